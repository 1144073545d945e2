"""Puts rows of no length that share an instant into an order that works, if there is one.

A schedule gives only times, but a trip or a set-up depends on which row came just before. To find an order is to find
a Hamiltonian path, so CP-SAT proposes one where the order as written fails. The checker still tests each step of it.
"""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import compress, groupby, pairwise
from typing import Any, TypeVar

Row = TypeVar("Row")
MayFollow = Callable[[Any, Sequence[Any]], Iterable[bool]]  # which of some rows may come right after one; None: first


def in_working_order(rows: Iterable[Row], times: Callable[[Row], Any], may_follow: MayFollow) -> list[Row]:
    """The rows by their times. Equal ones stay as they are, unless that fails and another order does not."""
    groups = [list(group) for _, group in groupby(sorted(rows, key=times), key=times)]
    stretches = [(tied, list(stretch)) for tied, stretch in groupby(groups, key=lambda group: len(group) > 1)]
    ordered: list[Row] = []
    for index, (tied, stretch) in enumerate(stretches):
        written = [row for group in stretch for row in group]
        if tied:
            before = ordered[-1] if ordered else None
            after = stretches[index + 1][1][0] if index + 1 < len(stretches) else []
            if not all(all(may_follow(one, [other])) for one, other in pairwise([before, *written, *after])):
                written = _path([[before], *stretch, after], may_follow) or written
        ordered += written
    return ordered


def _path(groups: list[list[Any]], may_follow: MayFollow) -> list[Any] | None:
    """An order of the inner groups' rows that leads from the first group's one row to the last's, if that has one."""
    rows: list[Any] = []
    numbers = []
    for group in filter(None, groups):
        numbers.append(range(len(rows), len(rows) + len(group)))
        rows += group
    arcs = [(last, 0) for last in numbers[-1]]
    for origins, targets in [*pairwise(numbers), *((own, own) for own in numbers if len(own) > 1)]:
        candidates = rows[targets.start : targets.stop]
        steps = [(i, j) for i in origins for j in compress(targets, may_follow(rows[i], candidates)) if i != j]
        if not steps:
            return None
        arcs += steps
    if len({i for i, _ in arcs}) + len({j for _, j in arcs}) < 2 * len(rows) or not (successors := _circuit(arcs)):
        return None
    path = [0]
    while len(path) < len(rows) - len(groups[-1]):
        path.append(successors[path[-1]])
    return [rows[number] for number in path[1:]]


def _circuit(arcs: list[tuple[int, int]]) -> dict[int, int]:
    """Each node's successor on a circuit through them all; nothing if there is none."""
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    used = {arc: model.new_bool_var("") for arc in arcs}
    model.add_circuit([(*arc, literal) for arc, literal in used.items()])
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    with ThreadPoolExecutor(1) as pool:  # this thread stays free for Ctrl-C
        solving = pool.submit(solver.solve, model)
        try:
            status = solving.result()
        finally:
            while not solving.done():
                solver.stop_search()
    return dict(arc for arc in arcs if solver.value(used[arc])) if status == cp_model.OPTIMAL else {}
