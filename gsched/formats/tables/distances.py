"""Travel times between named places: a matrix from row to column, or a row for each trip."""

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.vocabulary import means
from gsched.formats.tables.plant_columns import settle_unit
from gsched.formats.tables.roles.columns import Roles
from gsched.problems.routing.model.instance import build_routing

Trips = list[list[Time | None]]


def read(roles: Roles) -> Instance:
    source, records = roles.source, roles.records
    roles.leave_out_extras()
    settle_unit(roles)
    names, trips = _listed(roles) if roles.one("from") else _matrix(roles)
    order = sorted(range(len(names)), key=lambda place: not means(names[place], "depot"))
    travel = [[_either_way(roles, names, trips, origin, target) for target in order] for origin in order]
    service: list[Time] = [0] * (len(order) - 1)
    if roles.one("service"):
        service = [records[place].time("service") if records[place].has("service") else 0 for place in order[1:]]
    notice(f"{source.where}: read as travel times, with '{names[order[0]]}' as the depot")
    places, rows = [names[place] for place in order], [service] * source.executors()
    return build_routing(source.name, rows, [travel], None, source.return_to_depot(), places, where=source.where)


def _matrix(roles: Roles) -> tuple[list[str], Trips]:
    columns, records = roles.all("times"), roles.records
    names = [record.required("name") for record in records] if roles.one("name") else [c.heading for c in columns]
    trips = [
        [
            record.time(column.index) if target != origin and record.has(column.index) else None
            for target, column in enumerate(columns)
        ]
        for origin, record in enumerate(records)
    ]
    return names if all(names) else ["depot", *numbered("T", len(names) - 1)], trips


def _listed(roles: Roles) -> tuple[list[str], Trips]:
    ends = [(record.required("from"), record.required("to")) for record in roles.records]
    places = {name: index for index, name in enumerate(dict.fromkeys(name for pair in ends for name in pair))}
    limits.require_at_most(len(places), limits.PLACES, "places", roles.source.where)
    if not places or len(places) * (len(places) - 1) > 2 * len(ends):
        raise InputError("some trips are missing; give a row for each pair of places", roles.source.where)
    trips: Trips = [[None] * len(places) for _ in places]
    for record, (origin, target) in zip(roles.records, ends, strict=True):
        if trips[places[origin]][places[target]] is not None:
            raise InputError(f"the trip from {origin} to {target} already has a row; remove one", record.where)
        if origin != target:
            trips[places[origin]][places[target]] = record.time("duration")
    return list(places), trips


def _either_way(roles: Roles, names: list[str], trips: Trips, origin: int, target: int) -> Time:
    """A trip that is left blank takes as long as the way back."""
    time = trips[target][origin] if trips[origin][target] is None else trips[origin][target]
    if time is None and origin != target:
        raise InputError(f"no time from {names[origin]} to {names[target]}, or back; fill it in", roles.source.where)
    return time or 0
