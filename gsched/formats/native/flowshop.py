"""Flow shops as gsched's own YAML or JSON, read and written, or as a bare JSON list of rows."""

from typing import Any

from pydantic import Field

from gsched.core.dates import iso_text
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.objective import MAKESPAN, Objective
from gsched.core.system.notices import notice
from gsched.core.units import shown
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, FromTo, Machines, Name
from gsched.formats.native.keys import (
    AnyObjective,
    Date,
    NativeFile,
    SignedPoint,
    Weight,
    in_units,
    machine_names,
    require_width,
)
from gsched.formats.native.routing import read_travel_matrix
from gsched.problems.flowshop.model.builder import Variant, build_flow_shop, require_one_each
from gsched.problems.flowshop.model.instance import FlowShop


class FlowShopFile(NativeFile):
    jobs: list[Name] | None = None
    machines: Machines | None = None
    times: list[list[Duration]] = Field(min_length=1)
    objective: AnyObjective | None = None
    start: Date | None = None
    unit: Name | None = None
    release: list[SignedPoint | None] | None = None
    due: list[SignedPoint | None] | None = None
    weights: list[Weight] | None = None
    setups: list[FromTo] | None = None
    no_wait: bool = False
    blocking: bool = False

    def build(self, source: Source, document: Document) -> Instance:
        jobs, machines = len(self.times), len(self.machines or self.times[0])
        require_width(document, ("times",), self.times, machines)
        for key, item in (("release", "release"), ("due", "due date"), ("weights", "weight")):
            if (values := getattr(self, key)) is not None:
                require_one_each(values, item, jobs, "job", document.place(key))
        if self.setups is not None:
            require_one_each(self.setups, "set-up table", machines, "machine", document.place("setups"))
            for machine, matrix in enumerate(self.setups):
                require_one_each(matrix, "row", jobs, "job", document.place("setups", machine))
                require_width(document, ("setups", machine), matrix, jobs)
        objective = MAKESPAN
        if self.objective is not None:
            objective = Objective.parse(self.objective, FlowShop.measures, document.place("objective"))
        variant = Variant(
            objective, self.due, self.weights, self.setups, self.no_wait, self.blocking, self.start, self.unit
        )._replace(releases=self.release)
        return build_flow_shop(self.name or source.name, self.times, self.jobs, self.machines, source.where, variant)


def flow_shop_content(shop: FlowShop) -> dict[str, Any]:
    content = {
        "objective": shop.objective != MAKESPAN and shop.objective.native(),
        "no_wait": shop.no_wait,
        "blocking": shop.blocking,
        "start": shop.start and iso_text(shop.start),
        "unit": shop.unit,
        "machines": machine_names(shop),
        "jobs": shop.jobs != numbered("J", len(shop.jobs)) and list(shop.jobs),
        "times": in_units(shop, shop.times),
        "release": shop.has_releases and [shop.moment(time) if time else None for time in shop.releases.tolist()],
        "due": shop.has_due_dates and [None if due is None else shop.moment(due) for due in shop.due_dates()],
        "weights": shop.is_weighted and list(map(shown, shop.weights)),
        "setups": shop.setups is not None and in_units(shop, shop.setups.transpose(2, 0, 1)),
    }
    return {key: value for key, value in content.items() if value}


def recognises_matrix(value: Any) -> bool:
    return isinstance(value, list)


def read_matrix(source: Source, document: Document) -> Instance:
    """Reads a bare list of rows, one for each job. With no more rows than columns, it asks which way they lie."""
    if source.hints.problem == "routing":
        return read_travel_matrix(source, document)
    rows = FlowShopFile.parse({"times": document.value}, lambda path: document.locate(path[1:])).times
    if len(set(map(len, rows))) > 1:
        raise InputError("the rows differ in length; give each a time for every machine", source.where)
    if source.hints.format == "machine-rows":
        rows = [list(column) for column in zip(*rows, strict=True)]
    elif source.hints.format != "job-rows":
        if len(rows) <= len(rows[0]):
            cause = "this matrix has two readings: add --format job-rows for a row per job, or --format machine-rows"
            cause += ", or --problem routing for travel times" * (len(rows) == len(rows[0]) > 1)
            raise InputError(cause, source.where)
        notice(f"{source.where}: read with a row per job; --format machine-rows reads it the other way")
    return build_flow_shop(source.name, rows, where=source.where)
