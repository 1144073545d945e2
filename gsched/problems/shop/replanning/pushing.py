"""The old plan, pushed later just enough to be valid, with new work at the end.

This is the yardstick that planning again must never fall behind, so it is exact where a search's timing may cut
corners: an operation keeps its machine, its turn and its start unless a rule forbids that.
"""

import heapq
import itertools
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator, Mapping

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.bounds.working_time import working_times
from gsched.problems.shop.model.instance import Shop, Visit
from gsched.problems.shop.model.maintenance import maintenance_order
from gsched.problems.shop.model.solution import in_running_order

NO_MACHINE = -1


def pushed_later(shop: Shop, old: Mapping[int, Visit], run: Run) -> Array:
    """`old` has the visit of each node that was planned, in running order; a machine that is gone is NO_MACHINE."""
    turns = list(_turns(shop, old))
    timetable = _Timetable(shop, old, turns, run)
    for node in turns:
        timetable.place(node)
    return timetable.solution


def _turns(shop: Shop, old: Mapping[int, Visit]) -> Iterator[int]:
    """The old order as far as the precedences allow. A new operation comes last, or just before an old successor."""
    count, known = len(shop.operations), [visit for visit in old.values() if visit.machine != NO_MACHINE]
    ranks = {node: rank for rank, node in enumerate(in_running_order(shop, known))}
    keys = [(np.inf, np.inf, node) for node in range(count)]
    keys += [(task.latest_start, task.latest_end, 0) for task in shop.maintenance]
    for node, visit in old.items():
        keys[node] = int(visit.start), int(visit.end), ranks.get(node, 0)
    successors, waiting = [list[int]() for _ in keys], [0] * len(keys)
    for before, after, _ in shop.arcs.tolist():
        successors[before].append(after)
        waiting[after] += 1
    for node in shop.order[::-1].tolist():
        if node not in old:
            keys[node] = min([keys[node], *(keys[after] for after in successors[node])])
    ready = sorted((key, node) for node, key in enumerate(keys) if not waiting[node])
    while ready:
        yield (node := heapq.heappop(ready)[1])
        for after in successors[node]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, (keys[after], after))


class _Pool:
    """How many units of a resource are free from each time on."""

    def __init__(self, capacity: int) -> None:
        self.times, self.free = [0], [capacity]

    def shortage_ends(self, units: int, start: int, end: int) -> int:
        """When the first shortage between the two times is over; 0 if there is none."""
        step = bisect_right(self.times, start) - 1
        while start < end and step < len(self.times) and self.times[step] < end:
            if self.free[step] < units:
                return self.times[step + 1]
            step += 1
        return 0

    def take(self, units: int, start: int, end: int) -> None:
        for step in range(self._step_at(start), self._step_at(end)):
            self.free[step] -= units

    def _step_at(self, time: int) -> int:
        if self.times[step := bisect_right(self.times, time) - 1] < time:
            step += 1
            self.times.insert(step, time)
            self.free.insert(step, self.free[step - 1])
        return step


class _Timetable:
    def __init__(self, shop: Shop, old: Mapping[int, Visit], turns: list[int], run: Run) -> None:
        self.shop, self.old, self.count = shop, old, len(shop.operations)
        self.solution, self.placed = np.zeros((3, len(turns)), np.int64), itertools.count()
        self.clocks, self.releases = working_times(shop.calendars), shop.option_releases.tolist()
        self.free, self.families = [0] * len(shop.machines), shop.set_up_for.tolist()
        self.done: dict[int, tuple[int, int]] = {}  # by operation: its machine and end
        self.predecessors = [list[tuple[int, int]]() for _ in shop.operations]
        for before, after, delay in shop.arcs.tolist():
            self.predecessors[after].append((before, delay))
        self.pools = [_Pool(capacity) for capacity in shop.capacities.tolist()]
        for resource, units, until in shop.past.held.tolist() if shop.past else ():
            self.pools[resource].take(units, 0, until)
        self.stops = [deque[int]() for _ in shop.machines]  # the maintenance nodes still to come
        self.latest_starts: dict[int, int] = {}  # by such a node: the latest that leaves room for those after it
        if not self._queue([node - self.count for node in turns if node >= self.count]):
            self._queue(maintenance_order(shop, run))

    def _queue(self, order: list[int]) -> bool:
        """Says whether the maintenance tasks keep their windows in that order."""
        tasks, fits = self.shop.maintenance, True
        by_machine = sorted(order, key=lambda index: tasks[index].machine)
        for machine, own in itertools.groupby(by_machine, key=lambda index: tasks[index].machine):
            self.stops[machine], latest = deque(self.count + index for index in own), 2**62
            for node in reversed(self.stops[machine]):
                task = tasks[node - self.count]
                self.latest_starts[node] = latest = min(task.latest_start, latest - task.duration)
                fits &= task.earliest_start <= latest
        return fits

    def place(self, node: int) -> None:
        shop = self.shop
        if node >= self.count:
            while node in self.stops[machine := shop.maintenance[node - self.count].machine]:
                self._maintain(machine, on_time=True)
            return
        options = {shop.option_machines.item(option): option for option in range(*shop.first_option[node : node + 2])}
        if (machine := self.old[node].machine if node in self.old else NO_MACHINE) not in options:
            machine = min(options, key=lambda machine: self._slot(node, options[machine])[1])
        start, end = self._slot(node, options[machine])
        while self.stops[machine] and end > self.latest_starts[self.stops[machine][0]]:
            self._maintain(machine, on_time=False)
            start, end = self._slot(node, options[machine])
        for pool, units in self._needs(node):
            pool.take(units, start, end)
        self.solution[:, node], self.done[node] = (options[machine], start, next(self.placed)), (machine, end)
        self.free[machine], self.families[machine] = end, shop.families[node]

    def _maintain(self, machine: int, on_time: bool) -> None:
        """A task that must give up its turn goes as early as it can."""
        node = self.stops[machine].popleft()
        task = self.shop.maintenance[node - self.count]
        planned = int(self.old[node].start) if on_time and node in self.old else 0
        start = max(self.free[machine], task.earliest_start, min(planned, self.latest_starts[node]))
        self.solution[:, node] = len(self.shop.option_times) + node - self.count, start, next(self.placed)
        self.free[machine], self.families[machine] = start + task.duration, 0

    def _needs(self, node: int) -> list[tuple[_Pool, int]]:
        needs = self.shop.needs[node]
        return [(self.pools[resource], needs.item(resource)) for resource in needs.nonzero()[0].tolist()]

    def _slot(self, node: int, option: int) -> tuple[int, int]:
        shop, needs = self.shop, self._needs(node)
        machine, time = shop.option_machines.item(option), shop.option_times.item(option)
        clock, ready = (
            self.clocks[machine],
            max(self.releases[option], int(self.old[node].start) if node in self.old else 0),
        )
        for before, delay in self.predecessors[node]:
            other, end = self.done[before]
            ready = max(ready, end + max(shop.waits.item(before), delay * (other != machine)))
        setup = shop.setups.tables.item(shop.setups.layers[machine], self.families[machine], shop.families[node])
        work = clock.work(self.free[machine]) + (shop.own_setups.item(node) if setup < 0 else setup)
        while True:
            work = max(work, clock.work(ready))
            start, end = clock.time(work), clock.end(work, time)
            if end - start > time and not shop.pausable[node]:
                work = clock.after_pause(work, time)
            elif not (ready := max((pool.shortage_ends(units, start, end) for pool, units in needs), default=0)):
                return start, end
