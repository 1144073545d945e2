"""The decisions of a shop as CP-SAT variables. `constraints` ties them together.

On a machine with a calendar, "work" is a time counted in the machine's open ticks only.
"""

from bisect import bisect_right
from collections import defaultdict
from typing import Any, NamedTuple

from gsched.core.search import cpsat
from gsched.core.system.clock import checkpoint
from gsched.problems.shop.exact.ranges import VariableRanges
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.working_time import Gaps, WorkingTime, working_times

MOST_WEEKS_TO_UNROLL = 3  # a literal for each shift of the window propagates better than a number of weeks


class OptionVariables(NamedTuple):
    number: int  # among all the options of the shop
    operation: int
    machine: int
    time: int  # the least, where it depends on the worker
    chosen: Any  # whether it takes the machine; one that joins another's load does not
    work: Any  # the start, counted in open ticks of the machine
    present: Any  # whether it is on the machine at all
    extent: Any  # the machine's open ticks from its start to its end


class OperationVariables(NamedTuple):
    start: Any
    duration: Any  # pauses included
    end: Any
    span: Any
    options: dict[int, OptionVariables]  # by machine; those that cannot fit in the window are left out
    works: dict[WorkingTime, Any]  # for each calendar among them that ever closes: the start in its open ticks
    # Only on a floor: its time, whether that is above 0, its options' extent, and whether it joins no other's load.
    time: Any = None
    takes_time: Any = None
    extent: Any = None
    leads: Any = None


class MaintenanceVariables(NamedTuple):
    node: int
    start: Any
    duration: int
    span: Any


class Variables:
    def __init__(self, model: Any, shop: Shop, ranges: VariableRanges) -> None:
        self.model, self.shop, self.ranges = model, shop, ranges
        self.clocks = {
            machine: clock
            for machine, clock in enumerate(working_times(shop.calendars))
            if not shop.calendars[machine].always_open
        }
        self.options: list[list[OptionVariables]] = [[] for _ in shop.machines]
        # These three fill as a floor's constraints are made.
        self.members: dict[int, list[tuple[int, Any]]] = defaultdict(list)  # by operation: who may join its load
        self.duties: list[list[tuple[Any, int]]] = [[] for _ in shop.people.workers]  # intervals, with their shares
        self.choices = 0
        self.operations = [self._operation(node) for node in range(len(shop.operations))]
        self.stops: list[list[MaintenanceVariables]] = [[] for _ in shop.machines]
        for node, task in enumerate(shop.maintenance, len(shop.operations)):
            start = model.new_int_var(task.earliest_start, min(task.latest_start, shop.horizon), "")
            span = model.new_fixed_size_interval_var(start, task.duration, "")
            self.stops[task.machine].append(MaintenanceVariables(node, start, task.duration, span))

    def _operation(self, node: int) -> OperationVariables:
        checkpoint()
        model, shop, head, deadline = self.model, self.shop, self.ranges.heads[node], self.ranges.deadlines[node]
        every = range(shop.first_option[node], shop.first_option[node + 1])
        fitting = [(index, shop.option_machines.item(index), shop.option_times.item(index)) for index in every]
        fitting = [(index, machine, time) for index, machine, time in fitting if head + time <= deadline]
        fitting = list({each[1]: each for each in reversed(fitting)}.values())[::-1]  # of two on a machine, the first
        times = sorted({time for _, _, time in fitting})
        clocks = dict.fromkeys(self.clocks[machine] for _, machine, _ in fitting if machine in self.clocks)
        start, end = model.new_int_var(head, deadline - times[0], ""), model.new_int_var(head + times[0], deadline, "")
        if (clocks and shop.pausable[node]) or shop.has_floor:
            duration = model.new_int_var(times[0], deadline - head, "")
        else:
            duration = model.new_int_var_from_domain(cpsat.library().Domain.from_values(times), "")
        works = {clock: model.new_int_var(clock.work(head), clock.work(deadline), "") for clock in clocks}
        options, extent = {}, model.new_int_var(times[0], deadline - head, "") if shop.has_floor else None
        for index, machine, time in fitting:
            work, chosen = works[self.clocks[machine]] if machine in self.clocks else start, model.new_bool_var("")
            present = model.new_bool_var("") if machine in shop.batches else chosen
            options[machine] = OptionVariables(
                index, node, machine, time, chosen, work, present, time if extent is None else extent
            )
            self.options[machine].append(options[machine])
        span = model.new_interval_var(start, duration, end, "")
        if not shop.has_floor:
            return OperationVariables(start, duration, end, span, options, works)
        work_time = model.new_int_var(times[0], deadline - head, "")
        takes_time, leads = model.new_bool_var(""), model.new_bool_var("")
        model.add(leads == sum(option.chosen for option in options.values()))
        return OperationVariables(start, duration, end, span, options, works, work_time, takes_time, extent, leads)


def time_of(model: Any, clock: WorkingTime, work: Any, least: int, most: int) -> Any:
    """An expression for the clock time at which the open tick `work` begins. `work` lies from `least` to `most`.

    It takes a literal for each closed time in that range, and one for each shift of a week, however many weeks it has.
    """
    in_shifts = _point(model, clock.closed, work, least, most)
    least, most = clock.closed.point(least), clock.closed.point(most)
    if not clock.weekly_from:
        return _in_weeks(model, clock, in_shifts, least, most)
    if most < clock.weekly_from:
        return in_shifts
    least = max(least, clock.weekly_from)
    late, is_late = model.new_int_var(least, most, ""), model.new_bool_var("")
    time = model.new_int_var(0, clock.time(clock.closed.place(most)), "")
    model.add_max_equality(late, in_shifts, clock.weekly_from)
    model.add(in_shifts >= clock.weekly_from).only_enforce_if(is_late)
    model.add(in_shifts < clock.weekly_from).only_enforce_if(~is_late)
    weekly = _in_weeks(model, clock, *(each - clock.head_start for each in (late, least, most)))
    model.add(time == weekly).only_enforce_if(is_late)
    model.add(time == in_shifts).only_enforce_if(~is_late)
    return time


def _in_weeks(model: Any, clock: WorkingTime, in_shifts: Any, least: int, most: int) -> Any:
    """Likewise, by the weekly shifts alone."""
    first, last = least // clock.weekly, most // clock.weekly
    if last - first < MOST_WEEKS_TO_UNROLL:
        gaps, before = clock.off_shift.repeated(clock.week, last - first + 1), first * clock.weekly
        return first * clock.week + _point(model, gaps, in_shifts - before, least - before, most - before)
    weeks, rest = model.new_int_var(first, last, ""), model.new_int_var(0, clock.weekly - 1, "")
    model.add(in_shifts == weeks * clock.weekly + rest)
    return weeks * clock.week + _point(model, clock.off_shift, rest, 0, clock.weekly - 1)


def _point(model: Any, gaps: Gaps, place: Any, least: int, most: int) -> Any:
    """An expression for `gaps.point(place)`, where `place` is a variable from `least` to `most`."""
    first, end = bisect_right(gaps.places, least), bisect_right(gaps.places, most)
    if first == end:
        return place + gaps.skipped[first]
    point, passed = model.new_int_var(gaps.point(least), gaps.point(most), ""), []
    for gap in range(first, end):
        passed.append(literal := model.new_bool_var(""))
        model.add(place >= gaps.places[gap]).only_enforce_if(literal)
        model.add(place < gaps.places[gap]).only_enforce_if(~literal)
        model.add(point >= gaps.ends[gap]).only_enforce_if(literal)
        model.add(point < gaps.begins[gap]).only_enforce_if(~literal)
    lengths = [gaps.ends[gap] - gaps.begins[gap] for gap in range(first, end)]
    model.add(point == place + gaps.skipped[first] + cpsat.weighted_sum(passed, lengths))
    return point
