"""When a machine is open with a whole crew present. That tells which work can be done, and how long it may take."""

from functools import cache

import numpy as np

from gsched.core.spans import union
from gsched.problems.shop.model.calendars import ALWAYS_OPEN, Calendar, Span, inside
from gsched.problems.shop.model.people import WHOLE, Crew, People, find_crew


class Coverage:
    def __init__(self, people: People, calendars: tuple[Calendar, ...]) -> None:
        self.people, every = people, {*calendars, *people.calendars}
        self.week = max((calendar.week for calendar in every if calendar.shifts), default=0)
        self.regular_from = max(calendar.regular_from for calendar in every)
        self.has_overtime = any(calendar.opened for calendar in every)
        self.weekly, self._until_regular = cache(self._weekly), cache(self._with_overtime)
        self.longest = cache(lambda calendar, crew: self.weekly(calendar, crew).longest_shift)
        self.is_crew = cache(lambda crew, present: find_crew(crew, dict.fromkeys(present, WHOLE)) is not None)

    def allows(self, calendar: Calendar, crew: Crew, time: int, pausable: bool) -> bool:
        """Whether the work could be done in any week, or else with overtime. Work of no length needs nobody."""
        crew, time = crew if time else (), max(time, 1)
        if self.longest(calendar, crew) >= (1 if pausable else time):
            return True
        lengths = [end - begin for begin, end in self._until_regular(calendar, crew)] if self.has_overtime else []
        return (sum(lengths) if pausable else max(lengths, default=0)) >= time

    def _weekly(self, calendar: Calendar, crew: Crew) -> Calendar:
        """By the shifts alone."""
        week = self.week or 1
        spans = self._covered(calendar.weekly, crew, [each.weekly for each in self.people.calendars], 3 * week)
        if any(end - begin >= 2 * week for begin, end in spans):
            return ALWAYS_OPEN
        return Calendar(week, tuple((begin - week, end - week) for begin, end in spans if week <= begin < 2 * week))

    def _with_overtime(self, calendar: Calendar, crew: Crew) -> list[Span]:
        return self._covered(calendar, crew, list(self.people.calendars), self.regular_from + self.week)

    def _covered(self, calendar: Calendar, crew: Crew, presence: list[Calendar], until: int) -> list[Span]:
        able = sorted({worker for skill, _ in crew for worker in skill.workers})
        stretches = {each: np.column_stack(each.stretches(until)) for each in {calendar, *(presence[w] for w in able)}}
        edges = np.unique(np.concatenate([[0], *(spans.ravel() for spans in stretches.values())]))
        edges = edges[edges < until].tolist()
        is_open = {each: inside(spans, np.array(edges)).tolist() for each, spans in stretches.items()}
        is_present = [is_open[presence[worker]] for worker in able]
        return union(
            span
            for index, span in enumerate(zip(edges, [*edges[1:], until], strict=False))
            if is_open[calendar][index]
            and self.is_crew(crew, tuple(worker for worker, own in zip(able, is_present, strict=True) if own[index]))
        )
