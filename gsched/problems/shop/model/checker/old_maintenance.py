"""Tells which task each row of maintenance in an old plan stands for. The rows do not say."""

from collections.abc import Container, Mapping

from gsched.core.checking import Slot
from gsched.core.units import Ticks
from gsched.problems.shop.model.instance import Shop


def match_maintenance(shop: Shop, stops: Mapping[int, Slot], begun: Container[int], now: Ticks) -> dict[int, int]:
    """By task: the node of its row.

    A row is the task that it fits. One that has begun and fits none is the nearest task that could have begun by now.
    """
    pending: dict[str, list[int]] = {}
    tasks, matched, unmatched = shop.maintenance, {}, []
    for index in sorted(range(len(tasks)), key=lambda index: tasks[index].latest_end):
        pending.setdefault(shop.machines[tasks[index].machine], []).append(index)
    for node, slot in sorted(stops.items(), key=lambda item: item[1].end):
        own = pending.get(slot.entry.machine, [])
        alike = (index for index in own if tasks[index].duration == slot.end - slot.start)
        fitting = (index for index in alike if tasks[index].earliest_end <= slot.end <= tasks[index].latest_end)
        if (found := next(fitting, None)) is not None:
            own.remove(found)
            matched[found] = node
        elif node in begun:
            unmatched.append(node)
    for node in unmatched:
        end, own = stops[node].end, pending.get(stops[node].entry.machine, [])
        # Last week's row is not this week's task, unless that task's window reaches back before time 0.
        if due := [i for i in own if tasks[i].earliest_start < max(now, 1) and (end > 0 or not tasks[i].earliest_end)]:
            found = min(due, key=lambda i: max(tasks[i].earliest_end - end, end - tasks[i].latest_end))
            own.remove(found)
            matched[found] = node
    return matched
