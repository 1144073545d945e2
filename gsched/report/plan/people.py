"""A plan's workers: what each does, when they are away, and when a skill is not to be had."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import astuple
from functools import cache
from itertools import pairwise

from gsched.core.instance import Instance
from gsched.core.schedule import Stretch
from gsched.core.spans import outside, union
from gsched.core.units import Number
from gsched.problems.outline import Span
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import WORKERS
from gsched.problems.shop.model.people import WHOLE, People, Skill
from gsched.report.plan.timeline import Timeline


class Workforce:
    """It is empty where no operation has staff."""

    def __init__(self, instance: Instance, timeline: Timeline) -> None:
        people = instance.people if isinstance(instance, Shop) and WORKERS in instance.rules else People()
        self.names, self.reach, sharing = people.workers, timeline.reach, defaultdict(list)
        self.stretches: dict[str, list[Stretch]] = {name: [] for name in people.workers}  # in order of time
        for stretch in sorted(timeline.staffing, key=lambda stretch: (stretch.start, stretch.end)):
            self.stretches[stretch.worker].append(stretch)
        for name, calendar in zip(people.workers, people.calendars, strict=True):
            sharing[calendar].append(name)
        calendars = [(names, astuple(calendar)) for calendar, names in sharing.items() if not calendar.always_open]
        outline = timeline.outline._replace(machines=list(people.workers), calendars=calendars)
        self.away = outline.closed_times(self.reach, (time for each in timeline.staffing for time in each[4:6]))
        self.shortage = cache(self._shortage)

    def _shortage(self, skill: Skill, amount: int) -> list[Span]:
        """When those with the skill who are present have less than that to spare."""
        changes: Counter[Number] = Counter({0: 0, self.reach: 0})
        for name in (self.names[worker] for worker in skill.workers):
            present = [(*span, WHOLE) for span in outside(self.away[name], 0, self.reach)]
            taken = [(each.start, each.end, -int(each.share * WHOLE)) for each in self.stretches[name]]
            for start, end, share in present + taken:
                changes[start] += share
                changes[end] -= share
        spare, short = 0, []
        for start, end in pairwise(sorted(changes)):
            if (spare := spare + changes[start]) < amount:
                short.append((start, end))
        return union(short)


def bands(stretches: Sequence[Stretch]) -> list[float]:
    """For a worker's stretches in order: how far down their row each begins, so that shares lie side by side."""
    offsets, running = [], list[tuple[float, float, Number]]()
    for stretch in stretches:
        running = sorted(each for each in running if each[2] > stretch.start)
        gaps = outside(union(each[:2] for each in running), 0, 1)
        offset = next((top for top, bottom in gaps if bottom - top > stretch.share - 1e-6), 1 - stretch.share)
        running.append((offset, offset + stretch.share, stretch.end))
        offsets.append(offset)
    return offsets
