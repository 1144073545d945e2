"""The rows of a chart. Steps on no machine get rows of their own, as few as hold them without overlap."""

import heapq
from collections import defaultdict

from gsched.core.schedule import Entry, Schedule
from gsched.core.units import Number
from gsched.problems.outline import InstanceOutline

NO_MACHINE = "No machine"


def on_rows(schedule: Schedule, outline: InstanceOutline) -> tuple[Schedule, dict[str, bool]]:
    """The schedule with a row's name for each missing machine, and whether each such row is open round the clock."""
    steps = sorted((entry.start, entry.end, index) for index, entry in enumerate(schedule) if entry.machine is None)
    if not steps:
        return schedule, {}
    on_clock, taken = set(map(tuple, outline.on_clock)), {*outline.machines, *(entry.machine for entry in schedule)}
    placed, rows, free = list(schedule), dict[str, bool](), defaultdict[bool, list[tuple[Number, str]]](list)
    for start, end, index in steps:
        heap = free[is_on_clock := schedule[index][1:3] in on_clock]
        if heap and heap[0][0] <= start:
            name = heapq.heappop(heap)[1]
        else:
            name = f"{NO_MACHINE} ({len(rows) + 1})" if rows else NO_MACHINE
            while name in taken:
                name += "~"
            rows[name] = is_on_clock
        heapq.heappush(heap, (end, name))
        placed[index] = schedule[index]._replace(machine=name)
    return placed, dict(sorted(rows.items(), key=lambda row: row[1]))  # rows with one calendar stand together


def row_of(bar: Entry) -> str:
    return bar.machine or NO_MACHINE
