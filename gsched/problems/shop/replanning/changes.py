"""How far a plan departs from the one before."""

from bisect import bisect_right

from gsched.core.result import Changes
from gsched.core.schedule import OPERATION, Schedule
from gsched.core.units import Ticks
from gsched.problems.shop.model.checker.facts import Facts


def count_changes(facts: Facts, schedule: Schedule) -> Changes:
    """The changes of order are the fewest operations to take out so that the others keep their machine's order."""
    moved, stayed = 0, []
    for row in schedule:
        if row.kind == OPERATION and (node := facts.nodes[row[1:3]]) in facts.planned and node not in facts.operations:
            old = facts.planned[node]
            moved += row.machine != old.entry.machine
            if row.machine and row.machine == old.entry.machine:
                stayed.append((row.start, row.end, old[:2], row.machine))
    runs: dict[str, list[tuple[Ticks, Ticks]]] = {}  # the least last member of a rising run of each length
    for _, _, times, machine in sorted(stayed):
        length = bisect_right(run := runs.setdefault(machine, []), times)
        run[length : length + 1] = [times]
    return Changes(moved, len(stayed) - sum(map(len, runs.values())))
