"""Writes the layouts that other solvers read. They hold times and routes only: the caller must see to the rest."""

from collections.abc import Callable, Iterable
from itertools import chain, pairwise
from typing import Any, NamedTuple

from gsched.core.errors import InputError
from gsched.core.units import Number
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.shop.model.instance import Shop

Jobs = list[list[dict[int, Number]]]  # by job and operation: times by machine, from 0


class LayoutWriter(NamedTuple):
    write: Callable[[Any], str]
    problems: tuple[str, ...]
    meaning: str


def fjs_text(shop: Shop) -> str:
    """Machines count from 1. The header ends with the mean number of machines that an operation can take."""
    jobs, flexibility = _jobs(shop), round(len(shop.option_times) / len(shop.operations), 2)
    rows = (
        [len(job), *chain.from_iterable([len(times), *_pairs(times, first_machine=1)] for times in job)] for job in jobs
    )
    return _text([len(jobs), len(shop.machines), f"{flexibility:g}"], *rows)


def orlib_text(shop: Shop | FlowShop) -> str:
    """Machines count from 0."""
    jobs = _jobs(shop)
    if any(len(job) != len(shop.machines) or max(map(len, job)) > 1 for job in jobs):
        raise InputError("each job must have one operation for each machine, and no choice of machines")
    rows = (chain.from_iterable(_pairs(times, first_machine=0) for times in job) for job in jobs)
    return _text([len(jobs), len(shop.machines)], *rows)


def taillard_text(shop: FlowShop) -> str:
    """Writes Taillard's layout, with the captions that programs for it skip. The seed and the bounds are 0."""
    return _text(
        ["number of jobs, number of machines, initial seed, upper bound and lower bound :"],
        [*shop.times.shape, 0, 0, 0],
        ["processing times :"],
        *(map(shop.scale.units, row) for row in shop.times.T.tolist()),
    )


def _jobs(shop: Shop | FlowShop) -> Jobs:
    units = shop.scale.units
    if isinstance(shop, FlowShop):
        return [[{machine: units(time)} for machine, time in enumerate(row)] for row in shop.times.tolist()]
    operations = [{machine: units(time) for machine, time in times.items()} for times in shop.times_by_machine()]
    return [operations[first:end] for first, end in pairwise(shop.first_operation.tolist())]


def _pairs(times: dict[int, Number], first_machine: int) -> list[Number]:
    return [number for machine, time in times.items() for number in (first_machine + machine, time)]


def _text(*rows: Iterable[object]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


WRITERS = {
    "fjs": LayoutWriter(fjs_text, ("jobshop",), "plain job shops, flexible or not"),
    "orlib": LayoutWriter(
        orlib_text, ("jobshop", "flowshop"), "plain shops in which each job has one operation on each machine"
    ),
    "taillard": LayoutWriter(taillard_text, ("flowshop",), "plain flow shops"),
}
