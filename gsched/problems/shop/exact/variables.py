"""The decisions of a shop as CP-SAT variables. `constraints` ties them together.

On a machine with a calendar, "work" is a time counted in the machine's open ticks only.
"""

from bisect import bisect_right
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
    time: int
    chosen: Any
    work: Any  # the start, counted in open ticks of the machine


class OperationVariables(NamedTuple):
    start: Any
    duration: Any  # pauses included
    end: Any
    span: Any
    options: dict[int, OptionVariables]  # by machine; those that cannot fit in the window are left out
    works: dict[WorkingTime, Any]  # for each calendar among them that ever closes: the start in its open ticks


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
        self.operations = [self._operation(node) for node in range(len(shop.operations))]
        self.stops: list[list[MaintenanceVariables]] = [[] for _ in shop.machines]
        for node, task in enumerate(shop.maintenance, len(shop.operations)):
            start = model.new_int_var(task.earliest_start, min(task.latest_start, shop.horizon), "")
            span = model.new_fixed_size_interval_var(start, task.duration, "")
            self.stops[task.machine].append(MaintenanceVariables(node, start, task.duration, span))

    def load(self, machine: int) -> Any:
        """The sum of the times of its chosen options."""
        options = self.options[machine]
        return cpsat.weighted_sum([option.chosen for option in options], [option.time for option in options])

    def _operation(self, node: int) -> OperationVariables:
        checkpoint()
        model, shop, head, deadline = self.model, self.shop, self.ranges.heads[node], self.ranges.deadlines[node]
        every = range(shop.first_option[node], shop.first_option[node + 1])
        fitting = [(index, shop.option_machines.item(index), shop.option_times.item(index)) for index in every]
        fitting = [(index, machine, time) for index, machine, time in fitting if head + time <= deadline]
        times = sorted({time for _, _, time in fitting})
        clocks = dict.fromkeys(self.clocks[machine] for _, machine, _ in fitting if machine in self.clocks)
        start, end = model.new_int_var(head, deadline - times[0], ""), model.new_int_var(head + times[0], deadline, "")
        if clocks and shop.pausable[node]:
            duration = model.new_int_var(times[0], deadline - head, "")
        else:
            duration = model.new_int_var_from_domain(cpsat.library().Domain.from_values(times), "")
        works = {clock: model.new_int_var(clock.work(head), clock.work(deadline), "") for clock in clocks}
        options = {}
        for index, machine, time in fitting:
            work = works[self.clocks[machine]] if machine in self.clocks else start
            options[machine] = OptionVariables(index, node, machine, time, model.new_bool_var(""), work)
            self.options[machine].append(options[machine])
        span = model.new_interval_var(start, duration, end, "")
        return OperationVariables(start, duration, end, span, options, works)


def time_of(model: Any, clock: WorkingTime, work: Any, least: int, most: int) -> Any:
    """An expression for the clock time at which the open tick `work` begins. `work` lies from `least` to `most`.

    It takes a literal for each closed time in that range, and one for each shift of a week, however many weeks it has.
    """
    in_shifts = _point(model, clock.closed, work, least, most)
    least, most = clock.closed.point(least), clock.closed.point(most)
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
