"""A table of named places with coordinates and service times. The depot is the row called so, or else the first."""

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.notices import notice
from gsched.formats.decoding.numbers import is_absent
from gsched.formats.tables.headed import Table
from gsched.problems.routing.model.instance import Map, build_routing

COLUMNS = {
    "name": (
        "name",
        "place",
        "workstation",
        "location",
        "site",
        "stop",
        "customer",
        "city",
        "node",
        "job",
        "task",
        "id",
    ),
    "x": ("x", "xcoord", "xcoordinate", "easting"),
    "y": ("y", "ycoord", "ycoordinate", "northing"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon", "lng", "long"),
    "service": ("service", "servicetime", "duration", "time"),
}
DECIMALS = 3  # of distances, unless the user asks for a rounding


def is_places_header(meanings: set[str]) -> bool:
    return {"x", "y"} <= meanings or {"latitude", "longitude"} <= meanings


def read(table: Table) -> Instance:
    source, records = table.source, list(table.records())
    limits.require_at_most(len(records), limits.PLACES, "places", source.where)
    if len(records) < 2:
        raise InputError("give a row for the depot and at least one for a workstation", source.where)
    table.ignore(table.other_columns)
    records.sort(key=lambda record: record.text("name").casefold() != "depot")
    names = (
        [r.required("name") for r in records]
        if "name" in table.columns
        else ["depot", *numbered("T", len(records) - 1)]
    )
    on_globe = not {"x", "y"} <= set(table.columns)
    axes = ("latitude", "longitude") if on_globe else ("x", "y")
    points = [[float(record.number(axis)) for axis in axes] for record in records]
    service = [0 if is_absent(record.text("service")) else record.time("service") for record in records]
    if service[0]:
        notice(f"{records[0].where}: '{names[0]}' is the depot, so its service time is ignored")
    if on_globe:
        notice(f"{source.where}: travel times are great-circle distances in kilometres")
    rows = [service[1:]] * source.executors()
    metric = "haversine" if on_globe else "euclidean"
    geography = Map(points, metric, source.rounding("nint"), 0 if source.hints.rounding else DECIMALS)
    return build_routing(source.name, rows, None, geography, source.return_to_depot(), names, where=source.where)
