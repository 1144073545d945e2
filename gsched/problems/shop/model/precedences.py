"""The arcs of a shop's rows and a topological order, without a container for each of a million operations."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from gsched.core import limits
from gsched.core.errors import InputError, abridged
from gsched.core.instance import Array
from gsched.core.units import Time
from gsched.problems.shop.model.tables import JobRow, OperationRow


def arcs_of(operations: Sequence[OperationRow], ticks: Callable[[Time], int]) -> Array:
    """Rows of (before, after, delay), by `after` and then by `before`."""
    steps = np.flatnonzero(
        [operation.number > 1 and index - 1 not in operation.after for index, operation in enumerate(operations)]
    )
    stated = (
        number
        for after, operation in enumerate(operations)
        for before, delay in operation.after.items()
        for number in (before, after, ticks(delay))
    )
    chained = np.column_stack([steps - 1, steps, np.zeros_like(steps)])
    arcs = np.concatenate([chained, np.fromiter(stated, np.int64).reshape(-1, 3)])
    return arcs[np.lexsort((arcs[:, 0], arcs[:, 1]))]


def lags_of(operations: Sequence[OperationRow], ticks: Callable[[Time], int]) -> Array:
    """Rows of (before, after, lag), for the arcs that have one."""
    lagged = ((after, operation.lag) for after, operation in enumerate(operations) if operation.lag)
    rows = [(before, after, ticks(lag)) for after, lags in lagged for before, lag in sorted(lags.items())]
    return np.array(rows, np.int64).reshape(-1, 3)


def transfers_of(operations: Sequence[OperationRow], jobs: Mapping[str, JobRow], ticks: Callable[[Time], int]) -> Array:
    """As `Shop.transfers` has them. A lag counts from the end of the step before, and so leaves no overlap."""
    rows = []
    for after, (giver, taker) in enumerate(pairwise(operations), 1):
        if giver.transfer and taker.number > 1 and after - 1 not in (taker.lag or ()):
            quantity = (jobs[giver.job].quantity if giver.job in jobs else None) or 1
            if (share := (Fraction(giver.transfer) / Fraction(quantity)).limit_denominator(limits.HORIZON)) < 1:
                rows.append((after, *share.as_integer_ratio(), ticks(giver.wait), 0))
    return np.array(rows, np.int64).reshape(-1, 5)


def in_order(problem: str, operations: Sequence[OperationRow], where: str) -> list[int]:
    """Breadth first, from those without a predecessor as they are first named. Stored instances rely on this order."""
    befores, afters, _ = arcs_of(operations, lambda _: 0).T
    waiting_for = np.bincount(afters, minlength=len(operations)).tolist()
    firsts = np.append(0, np.cumsum(np.bincount(befores, minlength=len(operations)))).tolist()
    successors = afters[np.argsort(befores, kind="stable")].tolist()
    named = (node for index, operation in enumerate(operations) for node in (index, *operation.after))
    order = list(dict.fromkeys(node for node in named if not waiting_for[node]))
    for node in order:
        for successor in successors[firsts[node] : firsts[node + 1]]:
            waiting_for[successor] -= 1
            if not waiting_for[successor]:
                order.append(successor)
    if len(order) < len(operations):
        _refuse_cycle(problem, operations, where)
    return order


def _refuse_cycle(problem: str, operations: Sequence[OperationRow], where: str) -> None:
    graph = {
        index: [index - 1] * (operation.number > 1) + [*operation.after] for index, operation in enumerate(operations)
    }
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        cycle = error.args[1]
        path = abridged(operations[index].name_in(problem) for index in cycle).replace(", ", " -> ")
        place = str(operations[max(cycle)].where or where)
        raise InputError(f"the precedences form a cycle: {path}; remove one of them", place) from None
