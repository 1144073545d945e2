"""Tables for routing: places with coordinates, or travel times as a matrix or with a row for each trip.

The depot is the place called so, or else the first.
"""

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.vocabulary import means
from gsched.formats.tables.fields import choose_unit
from gsched.formats.tables.roles.columns import Roles
from gsched.problems.routing.model.instance import Map, build_routing
from gsched.problems.shop.model.tables import indexed

DECIMALS = 3  # of distances, unless the user asks for a rounding
Trips = list[list[Time | None]]


def read_places(roles: Roles) -> Instance:
    table, source, records = roles.table, roles.source, list(roles.records)
    limits.require_at_most(len(records), limits.PLACES, "places", source.where)
    if len(records) < 2:
        raise InputError("give a row for the depot and at least one for a workstation", source.where)
    roles.leave_out_extras()
    choose_unit(roles)
    records.sort(key=lambda record: not means(record.text("name"), "depot"))
    names = [r.required("name") for r in records] if roles.one("name") else ["depot", *numbered("T", len(records) - 1)]
    on_globe = not {"x", "y"} <= set(table.columns)
    axes = ("latitude", "longitude") if on_globe else ("x", "y")
    points = [[float(record.number(axis)) for axis in axes] for record in records]
    service = [record.optional_time("service") or 0 for record in records[1:]]
    if records[0].row.cell(table.columns.get("service", len(table.headings))).strip("0.,-"):
        notice(f"{records[0]}: '{names[0]}' is the depot, so its service time is ignored")
    if on_globe:
        notice(f"{source.where}: travel times are great-circle distances in kilometres")
    rows, returns = [service] * source.hint("machines", 1), source.hint("return_to_depot", True)
    metric = "haversine" if on_globe else "euclidean"
    geography = Map(points, metric, source.hint("rounding", "nint"), 0 if source.hints.rounding else DECIMALS)
    return build_routing(source.name, rows, None, geography, returns, names, where=source.where)


def read_distances(roles: Roles) -> Instance:
    source, records = roles.source, roles.records
    roles.leave_out_extras()
    choose_unit(roles)
    names, trips = _listed(roles) if roles.one("from") else _matrix(roles)
    order = sorted(range(len(names)), key=lambda place: not means(names[place], "depot"))
    travel = [[_either_way(roles, names, trips, origin, target) for target in order] for origin in order]
    service: list[Time] = [0] * (len(order) - 1)
    if roles.one("service"):
        service = [records[place].optional_time("service") or 0 for place in order[1:]]
    notice(f"{source.where}: read as travel times, with '{names[order[0]]}' as the depot")
    rows, returns = [service] * source.hint("machines", 1), source.hint("return_to_depot", True)
    return build_routing(source.name, rows, [travel], None, returns, [names[p] for p in order], where=source.where)


def _matrix(roles: Roles) -> tuple[list[str], Trips]:
    columns, records = roles.all("times"), roles.records
    names = [record.required("name") for record in records] if roles.one("name") else [c.heading for c in columns]
    trips = [
        [None if target == origin else record.optional_time(column.index) for target, column in enumerate(columns)]
        for origin, record in enumerate(records)
    ]
    return names if all(names) else ["depot", *numbered("T", len(names) - 1)], trips


def _listed(roles: Roles) -> tuple[list[str], Trips]:
    ends = [(record.required("from"), record.required("to")) for record in roles.records]
    places = indexed(dict.fromkeys(name for pair in ends for name in pair))
    limits.require_at_most(len(places), limits.PLACES, "places", roles.source.where)
    if not places or len(places) * (len(places) - 1) > 2 * len(ends):
        raise InputError("some trips are missing; give a row for each pair of places", roles.source.where)
    trips: Trips = [[None] * len(places) for _ in places]
    for record, (origin, target) in zip(roles.records, ends, strict=True):
        if trips[places[origin]][places[target]] is not None:
            raise InputError(f"the trip from {origin} to {target} already has a row; remove one", str(record))
        if origin != target:
            trips[places[origin]][places[target]] = record.time("duration")
    return list(places), trips


def _either_way(roles: Roles, names: list[str], trips: Trips, origin: int, target: int) -> Time:
    """A trip that is left blank takes as long as the way back."""
    time = trips[target][origin] if trips[origin][target] is None else trips[origin][target]
    if time is None and origin != target:
        raise InputError(f"no time from {names[origin]} to {names[target]}, or back; fill it in", roles.source.where)
    return time or 0
