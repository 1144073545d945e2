"""Tells which task each row of maintenance in an old plan stands for. The rows do not say."""

from collections.abc import Container, Iterator, Mapping

from gsched.core.checking import Slot
from gsched.core.units import Ticks
from gsched.problems.shop.model.instance import Shop


def match_maintenance(shop: Shop, stops: Mapping[int, Slot], begun: Container[int], now: Ticks) -> dict[int, int]:
    """By task: the node of its row.

    A row is the task that it fits. One that has begun and fits none is the nearest task that could have begun by now.
    """
    tasks, matched = shop.maintenance, dict[int, int]()
    by_machine: dict[str | None, list[int]] = {}
    for task in sorted(range(len(tasks)), key=lambda task: tasks[task].latest_end):
        by_machine.setdefault(shop.machines[tasks[task].machine], []).append(task)

    def fitting(node: int) -> Iterator[int]:
        start, end, entry = stops[node]
        alike = (task for task in by_machine.get(entry.machine, ()) if tasks[task].duration == end - start)
        return (task for task in alike if tasks[task].earliest_end <= end <= tasks[task].latest_end)

    def nearest(node: int) -> int | None:
        """Last week's row is not this week's task, unless that task's window reaches back before time 0."""
        _, end, entry = stops[node]
        free = (task for task in by_machine.get(entry.machine, ()) if task not in matched)
        due = (i for i in free if tasks[i].earliest_start < max(now, 1) and (end > 0 or not tasks[i].earliest_end))
        return min(due, key=lambda i: max(tasks[i].earliest_end - end, end - tasks[i].latest_end), default=None)

    unmatched = []
    for node in sorted(stops, key=lambda node: stops[node].end):
        if (found := next((task for task in fitting(node) if task not in matched), None)) is not None:
            matched[found] = node
        else:
            unmatched.append(node)
    for node in sorted(unmatched, key=lambda node: node not in begun):
        if node in begun:
            if (found := nearest(node)) is not None:
                matched[found] = node
            continue
        for task in fitting(node):  # a row that overran may have taken it, by fitting it by chance
            if matched[task] in begun and (found := nearest(matched[task])) is not None:
                matched[found], matched[task] = matched[task], node
                break
    return matched
