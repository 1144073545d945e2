"""When a piece of work really runs, and with whom, as CP-SAT variables.

Time is cut into periods wherever one of its machines opens or closes, or a worker who could do it comes or goes. A crew
stays until the work ends or a period does. So the work has at most one stretch in each period, and that model leaves
out no schedule, changes of hands included.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gsched.core.system.clock import checkpoint
from gsched.problems.shop.exact.variables import OperationVariables, Variables
from gsched.problems.shop.model.calendars import Calendar, inside
from gsched.problems.shop.model.people import WHOLE, Booking, Skill

MOST_CHOICES = 40_000  # of a worker in a period, over the whole model
MOST_WEEKS = 520  # in which an operation may lie

Demand = dict[tuple[Skill, int], Any]  # by skill and share: how many such places, as a number or an expression


class TooManyChoicesError(Exception):
    """The model would be too large to be of use."""


class Period(NamedTuple):
    begin: int
    end: int
    is_open: Any  # an expression: whether the operation's machine is
    present: set[int]
    works: Any
    start: Any  # of the stretch; its end is `stop`
    length: Any
    stop: Any
    places: dict[tuple[Skill, int, int], Any]  # by skill, share and worker: whether they fill such a place


class Stretches:
    """Of an operation or its set-up, which lies between `start` and `end` and takes `time`."""

    def __init__(
        self,
        variables: Variables,
        operation: OperationVariables,
        window: tuple[int, int],
        demand: Demand,
        span: tuple[Any, Any],
        time: Any,
    ) -> None:
        self.variables, self.model, self.demand, (self.start, self.end) = variables, variables.model, demand, span
        self.periods = [self._period(*each) for each in self._cut(operation, *window)]
        self.model.add(sum(period.length for period in self.periods) == time)
        for period, following in pairwise(self.periods):
            if period.places and period.end == following.begin:
                self._stay(period, following)

    def done_by(self, time: Any) -> Any:
        """An expression for the work that is done by then."""
        model, parts = self.model, []
        for period in self.periods:
            since = model.new_int_var(0, 2 * self.variables.shop.horizon, "")
            part = model.new_int_var(0, period.end - period.begin, "")
            model.add_max_equality(since, 0, time - period.start)
            model.add_min_equality(part, since, period.length)
            parts.append(part)
        return sum(parts)

    def bookings(self, values: Any) -> list[Booking]:
        """A worker's stretches in neighbouring periods become one."""
        rows: dict[tuple[object, int], Booking] = {}  # by place and end
        for period in (period for period in self.periods if values.value(period.works)):
            start, stop = values.value(period.start), values.value(period.stop)
            for place in (place for place, fills in period.places.items() if values.value(fills)):
                begun = rows.pop((place, start), None)
                rows[place, stop] = Booking(begun.start if begun else start, stop, place[2], place[1])
        return list(rows.values())

    def _cut(self, operation: OperationVariables, first: int, last: int) -> Iterator[tuple[int, int, Any, set[int]]]:
        shop = self.variables.shop
        if last - first > MOST_WEEKS * shop.coverage.week > 0:
            raise TooManyChoicesError
        workers = {worker: shop.people.calendars[worker] for skill, _ in self.demand for worker in skill.workers}
        machines = {machine: shop.calendars[machine] for machine in operation.options}
        spans = {each: np.column_stack(each.stretches(last)) for each in {*workers.values(), *machines.values()}}
        edges = np.unique(
            np.clip(np.concatenate([[first, last], *(own.ravel() for own in spans.values())]), first, last)
        )
        is_open: dict[Calendar, list[bool]] = {each: inside(own, edges).tolist() for each, own in spans.items()}
        needed = [skill for (skill, _), count in self.demand.items() if isinstance(count, int)]
        for index, (begin, end) in enumerate(pairwise(edges.tolist())):
            options = [operation.options[machine].present for machine, each in machines.items() if is_open[each][index]]
            present = {worker for worker, each in workers.items() if is_open[each][index]}
            if options and all(present.intersection(skill.workers) for skill in needed):
                yield begin, end, 1 if len(options) == len(machines) else sum(options), present

    def _period(self, begin: int, end: int, is_open: Any, present: set[int]) -> Period:
        checkpoint()
        model, variables, places = self.model, self.variables, dict[tuple[Skill, int, int], Any]()
        works, length = model.new_bool_var(""), model.new_int_var(0, end - begin, "")
        start, stop, until = (model.new_int_var(least, end, "") for least in (begin, begin, 0))
        model.add(start + length == stop)
        model.add(works <= is_open)
        model.add_min_equality(until, end, self.end)
        for rule in (length > 0, start >= self.start, stop == until):
            model.add(rule).only_enforce_if(works)
        model.add(start == end).only_enforce_if(~works)
        for (skill, share), count in self.demand.items():
            own = {(skill, share, worker): model.new_bool_var("") for worker in skill.workers if worker in present}
            model.add(sum(own.values()) == count).only_enforce_if(works)
            for (_, _, worker), fills in own.items():
                model.add_implication(fills, works)
                variables.duties[worker].append(
                    (model.new_optional_interval_var(start, length, stop, fills, ""), share)
                )
            places |= own
        variables.choices += 1 + len(places)
        if variables.choices > MOST_CHOICES:
            raise TooManyChoicesError
        return Period(begin, end, is_open, present, works, start, length, stop, places)

    def _stay(self, period: Period, following: Period) -> None:
        """Unless the work is over, its machine closes or one of them leaves, the same crew goes straight on."""
        model, stays, is_over = self.model, self.model.new_bool_var(""), self.model.new_bool_var("")
        model.add(self.end <= period.end).only_enforce_if(is_over)
        leaving = [fills for (_, _, worker), fills in period.places.items() if worker not in following.present]
        model.add(stays + is_over + sum(leaving) >= period.works + following.is_open - 1)
        model.add(following.start == following.begin).only_enforce_if(stays)
        for place in period.places.keys() & following.places.keys():
            model.add_implication(period.places[place], following.places[place]).only_enforce_if(stays)


def keep_workers_apart(variables: Variables) -> None:
    model, past = variables.model, variables.shop.past
    for start, end, worker, share in past.bookings if past else ():
        variables.duties[worker].append((model.new_fixed_size_interval_var(start, end - start, ""), share))
    for duties in filter(None, variables.duties):
        spans, shares = zip(*duties, strict=True)
        if min(shares) > WHOLE // 2:
            model.add_no_overlap(spans)
        else:
            model.add_cumulative(spans, shares, WHOLE)
