"""A table of named places with coordinates and service times. The depot is the row called so, or else the first."""

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.system.notices import notice
from gsched.formats.decoding.vocabulary import means
from gsched.formats.tables.plant_columns import settle_unit
from gsched.formats.tables.roles.columns import Roles
from gsched.problems.routing.model.instance import Map, build_routing

DECIMALS = 3  # of distances, unless the user asks for a rounding


def read(roles: Roles) -> Instance:
    table, source, records = roles.table, roles.source, list(roles.records)
    limits.require_at_most(len(records), limits.PLACES, "places", source.where)
    if len(records) < 2:
        raise InputError("give a row for the depot and at least one for a workstation", source.where)
    roles.leave_out_extras()
    settle_unit(roles)
    records.sort(key=lambda record: not means(record.text("name"), "depot"))
    names = (
        [r.required("name") for r in records]
        if "name" in table.columns
        else ["depot", *numbered("T", len(records) - 1)]
    )
    on_globe = not {"x", "y"} <= set(table.columns)
    axes = ("latitude", "longitude") if on_globe else ("x", "y")
    points = [[float(record.number(axis)) for axis in axes] for record in records]
    service = [record.time("service") if record.has("service") else 0 for record in records[1:]]
    if records[0].row.cell(table.columns.get("service", len(table.headings))).strip("0.,-"):
        notice(f"{records[0].where}: '{names[0]}' is the depot, so its service time is ignored")
    if on_globe:
        notice(f"{source.where}: travel times are great-circle distances in kilometres")
    rows = [service] * source.executors()
    metric = "haversine" if on_globe else "euclidean"
    geography = Map(points, metric, source.rounding("nint"), 0 if source.hints.rounding else DECIMALS)
    return build_routing(source.name, rows, None, geography, source.return_to_depot(), names, where=source.where)
