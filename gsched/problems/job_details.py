"""What the page and the workbook tell of each job and operation, in the user's names and units."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from gsched.core.instance import Instance
from gsched.core.units import Number, shown
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.shop.model.expansion import Factory, pieces
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.people import Crew

OperationKey = tuple[str, int]  # of an operation: its job, and its number from 1


class JobDetails(NamedTuple):
    release: Number = 0
    weight: Number = 1
    notes: Mapping[str, str] = {}  # the planner's own columns


class OperationDetails(NamedTuple):
    after: Sequence[tuple[OperationKey, Number]] = ()  # each predecessor, and the delay if that is on another machine
    lags: Mapping[OperationKey, Number] = {}
    release: Number = 0
    wait: Number = 0
    pausable: bool = True
    family: str | None = None
    needs: Mapping[str, int] = {}
    notes: Mapping[str, str] = {}
    staff: Crew = ()
    size: Number = 0  # in an oven
    transfer: Number | None = None  # pieces at a time, where they do pass on early

    @property
    def needs_text(self) -> str:
        return ", ".join(name if count == 1 else f"{count} \u00d7 {name}" for name, count in self.needs.items())


def job_details(instance: Instance) -> dict[str, JobDetails]:
    if not isinstance(instance, Shop | FlowShop):
        return dict.fromkeys(instance.job_names, JobDetails())
    weights = (instance.job_weights / instance.job_weight_divisor).tolist()
    if isinstance(instance, FlowShop):
        starts = map(instance.scale.units, instance.releases.tolist())
        return dict(zip(instance.jobs, map(JobDetails, starts, weights), strict=True))
    releases, notes, factory = instance.job_releases.tolist(), instance.labels.job_details, instance.labels.factory
    return {
        name: JobDetails(
            instance.scale.units(releases[job]), weights[job], _made(factory, name) | dict(notes.get(job, {}))
        )
        for job, name in enumerate(instance.job_names)
    }


def _made(factory: Factory | None, name: str) -> dict[str, str]:
    """An order's product and quantity, and the product's own labels."""
    if not (factory and (job := factory.jobs.get(name))):
        return {}
    notes = {"product": job.product, "quantity": None if job.quantity is None else f"{float(job.quantity):.15g}"}
    of_product = factory.products[job.product].details if job.product else None
    return {heading: text for heading, text in notes.items() if text} | dict(of_product or {})


def operation_details(instance: Instance) -> dict[OperationKey, OperationDetails]:
    if isinstance(instance, Shop):
        return _shop_operation_details(instance)
    stages = range(1, len(instance.machines) + 1) if isinstance(instance, FlowShop) else [1]
    return {
        (job, stage): OperationDetails([((job, stage - 1), 0)] if stage > 1 else ())
        for job in instance.job_names
        for stage in stages
    }


def capacities_of(instance: Instance) -> dict[str, int]:
    return (
        dict(zip(instance.resources, instance.capacities.tolist(), strict=True)) if isinstance(instance, Shop) else {}
    )


def _shop_operation_details(shop: Shop) -> dict[OperationKey, OperationDetails]:
    units, labels = shop.scale.units, shop.labels
    after: list[list[tuple[OperationKey, Number]]] = [[] for _ in shop.operations]
    for before, operation, delay in shop.arcs.tolist():
        after[operation].append((shop.operations[before], units(delay)))
    lags: dict[int, dict[OperationKey, Number]] = {}
    for before, operation, lag in shop.lags.tolist():
        lags.setdefault(operation, {})[shop.operations[before]] = units(lag)
    transfers = {
        node - 1: shown(Fraction(labels.factory.jobs[shop.operations[node][0]].quantity or 1) * part / whole)
        for node, part, whole, _, _ in shop.transfers.tolist()
        if labels.factory
    }
    columns = (column.tolist() for column in (shop.releases, shop.waits, shop.pausable, shop.families, shop.needs))
    return {
        key: OperationDetails(
            after=after[index],
            lags=lags.get(index, {}),
            release=units(release),
            wait=units(wait),
            pausable=bool(pausable),
            family=shop.setups.families[family] if family else None,
            needs={resource: count for resource, count in zip(shop.resources, needs, strict=True) if count},
            notes=labels.operation_details.get(index, {}),
            staff=shop.people.crews[shop.staff.item(index)],
            size=pieces(shop.sizes.item(index)) if shop.batches else 0,
            transfer=transfers.get(index),
        )
        for index, (key, release, wait, pausable, family, needs) in enumerate(
            zip(shop.operations, *columns, strict=True)
        )
    }
