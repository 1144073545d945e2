"""Tells which task each row of maintenance in an old plan stands for. The rows do not say."""

from gsched.core.checking import Slot
from gsched.core.units import Ticks
from gsched.problems.shop.model.instance import Shop


def match_maintenance(shop: Shop, stops: list[Slot], now: Ticks) -> dict[int, Slot]:
    """A row is the task that it fits. A fact that fits none is the nearest task that could have begun by now."""
    pending: dict[str, list[int]] = {}
    tasks, matched, unmatched = shop.maintenance, {}, []
    for index in sorted(range(len(tasks)), key=lambda index: tasks[index].latest_end):
        pending.setdefault(shop.machines[tasks[index].machine], []).append(index)
    for slot in sorted(stops, key=lambda slot: slot.end):
        own = pending.get(slot.entry.machine, [])
        alike = (index for index in own if tasks[index].duration == slot.end - slot.start)
        fitting = (index for index in alike if tasks[index].earliest_end <= slot.end <= tasks[index].latest_end)
        if (found := next(fitting, None)) is not None:
            own.remove(found)
            matched[found] = slot
        elif slot.start < now:
            unmatched.append(slot)
    for slot in unmatched:
        own = pending.get(slot.entry.machine, [])
        if due := [index for index in own if tasks[index].earliest_start < now]:
            found = min(due, key=lambda i: max(tasks[i].earliest_end - slot.end, slot.end - tasks[i].latest_end))
            own.remove(found)
            matched[found] = slot
    return matched
