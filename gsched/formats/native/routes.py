"""The jobs, tasks and products of a native file, as rows of operations with their names looked up."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from gsched.core import limits
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, counted, suggestion
from gsched.core.units import Time
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Name, Predecessors
from gsched.formats.native import keys
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.tables import NO_MACHINE, JobRow, OperationRow, Place, PlantTables, ProductRow, index_of

# The fields that a row takes as they stand. The others name machines or other rows.
_OF_OPERATIONS = {field.name for field in tables.OPERATIONS.fields} - {"times", "per_piece", "after", "lag"}
_OF_JOBS = {field.name for field in tables.ORDERS.fields} - {"name"}
_OF_PRODUCTS = {field.name for field in tables.PRODUCTS.fields} - {"name"}
_ONLY_OF_OPERATIONS = {*_OF_OPERATIONS, "times", "per_piece", "duration"} - _OF_JOBS


def is_in_full(operation: Any) -> bool:
    """An operation may also be given as its bare times."""
    return isinstance(operation, dict) and (
        isinstance(operation.get("times"), list | dict) or "per_piece" in operation or "duration" in operation
    )


def _in_full(operation: Any) -> Any:
    return operation if is_in_full(operation) else {"times": operation}


_IN_FULL = BeforeValidator(_in_full, json_schema_input_type=keys.OperationKeys | keys.TimesOrPairs)
Route = Annotated[list[Annotated[keys.OperationKeys, _IN_FULL]], Field(min_length=1)]


class JobKeys(keys.OrderKeys):
    name: Name | None = None
    after: Predecessors = Field(default_factory=dict)
    lag: keys.Lags | None = None


class NativeTask(keys.OperationKeys, JobKeys):
    model_config = keys.one_needed("times", "per_piece", "duration", "product")


class NativeJob(JobKeys):
    model_config = keys.one_needed("operations", "product")

    operations: Route | None = None


class NativeProduct(keys.ProductKeys):
    operations: Route


def _given(entry: Declaration, names: set[str]) -> dict[str, Any]:
    return {name: getattr(entry, name) for name in names & entry.model_fields_set}


class RouteReader:
    """`machines` are those that a list of times runs along, and `names` holds them and the groups."""

    def __init__(
        self, document: Document, machines: Sequence[str], names: Mapping[str, int], plant: PlantTables
    ) -> None:
        self.document, self.machines, self.names, self.plant = document, machines, names, plant

    def read_products(self, products: Sequence[NativeProduct]) -> None:
        for index, product in enumerate(products):
            if product.name in self.plant.products:
                cause = f"an earlier product is called '{product.name}' too; give each its own name"
                raise InputError(cause, self.document.locate(("products", index)))
            rows = self._route(product.name, product.operations, ("products", index))
            known = {f"{row.job}:{row.number}": row.number - 1 for row in rows}
            for row, step in zip(rows, product.operations, strict=True):
                _link(row, step, known, f"a product's step follows only its own, as '{row.job}:1'; put this on the job")
            self.plant.products[product.name] = ProductRow(
                product.name, operations=rows, **_given(product, _OF_PRODUCTS)
            )

    def read_jobs(self, jobs: Sequence[Any], problem: str) -> list[OperationRow]:
        key, operations, links = "tasks" if problem == "tasks" else "jobs", list[OperationRow](), []
        for index, job in enumerate(jobs):
            name, place = job.name or f"{key[0].upper()}{index + 1}", self.document.place(key, index)
            self.plant.jobs[name] = JobRow(name, where=place, **_given(job, _OF_JOBS))
            if job.product:
                rows = self._product(job, name, place).operations_for(name, len(operations))
            elif problem == "tasks":
                rows = [self._operation(name, 1, job, place, _OF_OPERATIONS - {"details"})]
            elif job.operations:
                rows = self._route(name, job.operations, (key, index))
            else:
                raise InputError(f"{name} has neither `operations` nor a `product`; add one", str(place))
            links += [(rows[0], job), *zip(rows, getattr(job, "operations", None) or (), strict=False)]
            operations += rows
            limits.require_at_most(len(operations), limits.OPERATIONS, "operations", place)
        known = {f"{row.job}:{row.number}": index for index, row in enumerate(operations)}
        known |= (lasts := {row.job: index for index, row in enumerate(operations)})
        for row, entry in links:
            _link(row, entry, known, lasts)
        return operations

    def _product(self, job: Any, name: str, place: Place) -> ProductRow:
        given = job.model_fields_set & {"operations", *_ONLY_OF_OPERATIONS}
        if own := sorted(key for key in given if getattr(job, key) is not None):
            raise InputError(f"{name} takes its steps from its product; remove `{own[0]}`, or `product`", str(place))
        if (product := self.plant.products.get(job.product)) is None:
            advice = suggestion(job.product, self.plant.products) if self.plant.products else "list it under `products`"
            raise InputError(f"unknown product '{job.product}'; {advice}", str(place))
        if isinstance(job, NativeTask) and product.operations[1:]:
            raise InputError(f"a task has one step, and {product.name} has more; list it under `jobs`", str(place))
        return product

    def _route(self, owner: str, steps: Sequence[Any], path: tuple[str, int]) -> list[OperationRow]:
        places = (self.document.place(*path, "operations", index) for index in range(len(steps)))
        return [self._operation(owner, n, step, next(places), _OF_OPERATIONS) for n, step in enumerate(steps, 1)]

    def _operation(self, owner: str, number: int, step: Any, place: Place, fields: set[str]) -> OperationRow:
        row = OperationRow(owner, number, {}, where=place, **_given(step, fields))
        if step.times is not None:
            row.times = self._by_machine(step.times, row)
        if step.duration is not None:
            is_bare = step.model_fields_set == {"duration"}  # then it may be the time on a machine of that name
            row.times[self.names.get("duration", NO_MACHINE) if is_bare else NO_MACHINE] = step.duration
        if isinstance(step.per_piece, list | dict):
            row.per_piece = self._by_machine(step.per_piece, row)
        elif step.per_piece is not None:
            if not row.times:
                cause = f"the time per piece of {owner} names no machine; write it like {{Saw: {step.per_piece}}}"
                raise InputError(f"{cause}, or add `duration: 0` for a step on none", str(place))
            row.per_piece = dict.fromkeys(row.times, step.per_piece)
        for index in (index for index in row.barred if index in row.machines):
            cause = f"{owner} has both a time and null for {[*self.names][index]}"
            raise InputError(f"{cause}; write 0 for no time", str(place))
        return row

    def _by_machine(self, times: Any, row: OperationRow) -> dict[int, Time]:
        if not self.names:
            raise InputError(
                "the key 'machines' is missing; add it, or give a `duration` for no machine", str(row.where)
            )
        if isinstance(times, list):
            if len(times) != len(self.machines):
                remedy = f"give {len(self.machines)}, with null for a machine that cannot run it"
                raise InputError(f"{row.job} has {counted(len(times), 'time')}; {remedy}", str(row.where))
            return {machine: time for machine, time in enumerate(times) if time is not None}
        named = {index_of(name, self.names, "machine", row.where): time for name, time in times.items()}
        if by_worker := {machine: own for machine, own in named.items() if isinstance(own, dict)}:
            row.by_worker, named = by_worker, named | {machine: min(own.values()) for machine, own in by_worker.items()}
        if None in named.values():
            row.barred = [*row.barred, *(machine for machine, time in named.items() if time is None)]
        return {machine: time for machine, time in named.items() if time is not None}


def _link(row: OperationRow, entry: Any, known: Mapping[str, int], advice: str | Mapping[str, int]) -> None:
    """Predecessors are named as `job` or `job:operation`. `advice` is for an unknown one, or the names to suggest."""
    for name in (*entry.after, *(entry.lag or ())):
        if name not in known:
            remedy = advice if isinstance(advice, str) else suggestion(name, advice)
            raise InputError(f"unknown predecessor '{name}' of {row.job}; {remedy}", str(row.where))
        row.follow(known[name], entry.after.get(name, 0), (entry.lag or {}).get(name, 0))
