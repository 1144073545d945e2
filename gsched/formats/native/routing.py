"""Routing as gsched's own YAML or JSON, read and written."""

from typing import Any

from pydantic import Field

from gsched.core.declaration import Declaration
from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, FromTo, Name
from gsched.formats.native.keys import NativeFile, in_units, require_width
from gsched.problems.routing.model.instance import Map, Routing, build_routing
from gsched.problems.routing.model.metrics import Metric, Rounding


class Executor(Declaration):
    name: Name | None = None
    service: list[Duration] | None = None
    travel: FromTo | None = None


class RoutingFile(NativeFile):
    return_to_depot: bool = True
    places: list[Name] | None = None
    coordinates: list[tuple[float, float]] | None = None
    metric: Metric = "euclidean"
    rounding: Rounding = "nint"
    decimals: int = Field(0, ge=0, le=6)
    executors: list[Executor] = Field(min_length=1)

    def build(self, source: Source, document: Document) -> Instance:
        first = self.executors[0]
        count = len(self.places or self.coordinates or first.travel or [0, *(first.service or [])])
        travel = [executor.travel or first.travel for executor in self.executors] if first.travel else None
        for index, executor in enumerate(self.executors):
            require_width(document, ("executors", index, "travel"), executor.travel or [], count)
            if executor.travel and not first.travel:
                raise InputError("give travel for the first executor too", document.locate(("executors", index)))
        service = [[0] * (count - 1) if executor.service is None else executor.service for executor in self.executors]
        geography = None
        if self.coordinates:
            geography = Map(self.coordinates, self.metric, source.hint("rounding", self.rounding), self.decimals)
        names = [executor.name or f"E{number}" for number, executor in enumerate(self.executors, 1)]
        returns, name = source.hint("return_to_depot", self.return_to_depot), self.name or source.name
        return build_routing(name, service, travel, geography, returns, self.places, names, source.where)


class TravelMatrix(Declaration):
    travel: FromTo = Field(min_length=2)


def read_travel_matrix(source: Source, document: Document) -> Instance:
    """Reads a bare list of rows as the times from row to column, with the depot first."""
    travel = TravelMatrix.parse({"travel": document.value}, lambda path: document.locate(path[1:])).travel
    require_width(document, (), travel, len(travel))
    notice(f"{source.where}: read as travel times, with the first place as the depot")
    service, returns = [[0] * (len(travel) - 1)] * source.hint("machines", 1), source.hint("return_to_depot", True)
    return build_routing(source.name, service, [travel], None, returns, where=source.where)


def routing_content(routing: Routing) -> dict[str, Any]:
    content: dict[str, Any] = {"return_to_depot": routing.return_to_depot, "places": list(routing.places)}
    if routing.coordinates is not None:
        content["coordinates"] = routing.coordinates.tolist()
    if routing.travel is None:
        decimals = len(str(routing.scale.ticks_per_unit)) - 1
        content |= {"metric": routing.metric, "rounding": routing.rounding, "decimals": decimals}
    executors = [
        {"name": name, "service": in_units(routing, row[1:])}
        for name, row in zip(routing.machines, routing.service, strict=True)
    ]
    for executor, layer in zip(executors, [] if routing.travel is None else routing.travel, strict=False):
        executor["travel"] = in_units(routing, layer)
    return content | {"executors": executors}
