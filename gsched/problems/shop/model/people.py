"""A shop's workers, and the crews that its operations ask for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from gsched.core.units import Ticks
from gsched.problems.shop.model.calendars import Calendar
from gsched.problems.shop.model.tables import WorkerRow

WHOLE = 10**6  # one worker, in the unit in which shares are counted
ANYONE = -1


class Skill(NamedTuple):
    name: str
    workers: tuple[int, ...]


Crew = tuple[tuple[Skill, int], ...]  # how much of each skill, in order


class Mode(NamedTuple):
    """One way to do an operation on a machine. There are several where its time depends on the worker."""

    time: int
    worker: int
    crew: Crew  # with that worker


class Booking(NamedTuple):
    """A stretch of real work of one worker."""

    start: Ticks
    end: Ticks
    worker: int
    share: int


@dataclass(frozen=True, eq=False)
class People:
    """Operations refer to `crews` and `pair_times` by index, where 0 stands for none."""

    workers: tuple[str, ...] = ()
    calendars: tuple[Calendar, ...] = ()  # by worker
    crews: tuple[Crew, ...] = ((),)
    pair_times: tuple[Mapping[int, Mapping[int, int]], ...] = ({},)  # each by machine, and then by worker
    rows: Sequence[WorkerRow] = field(default=(), compare=False)  # as the planner gave them

    def modes(self, staff: int, pairs: int, machine: int, time: int) -> list[Mode]:
        """The quickest first."""
        crew, times = self.crews[staff], self.pair_times[pairs].get(machine)
        if not times:
            return [Mode(time, ANYONE, crew)]
        doers = {worker: ((Skill(self.workers[worker], (worker,)), WHOLE),) for worker in times}
        return sorted(
            Mode(times[worker], worker, joined([crew, own]) if crew else own) for worker, own in doers.items()
        )


def joined(crews: Sequence[Crew]) -> Crew:
    """Of each skill the most that any of them needs."""
    return crews[0] if len(crews) == 1 else tuple(dict(sorted(need for crew in crews for need in crew)).items())


def places_in(crew: Crew) -> list[tuple[Skill, int]]:
    """Each place that one worker fills, with its share. Fractions come first."""
    parts = [(skill, amount % WHOLE) for skill, amount in crew if amount % WHOLE]
    wholes = ((skill, min(amount // WHOLE, len(skill.workers) + 1)) for skill, amount in crew)
    return parts + [(skill, WHOLE) for skill, count in wholes for _ in range(count)]


def crew_text(crew: Crew) -> str:
    return " and ".join(
        skill.name if amount == WHOLE else f"{amount / WHOLE:g} \u00d7 {skill.name}" for skill, amount in crew
    )


def find_crew(crew: Crew, room: Mapping[int, int]) -> list[tuple[int, int]] | None:
    """Workers for all places, with their shares; None if there are none. `room` has each one's free share, best first.

    The fractions are placed by backtracking, and the whole places are then matched by augmenting paths.
    """
    left, skilled = dict(room), [set(skill.workers) for skill, _ in crew]
    parts = [(able, amount % WHOLE) for able, (_, amount) in zip(skilled, crew, strict=True) if amount % WHOLE]

    def place(index: int) -> list[tuple[int, int]] | None:
        idle = [[worker for worker in left if worker in able and left[worker] >= WHOLE] for able in skilled]
        others = _matched(idle, [amount // WHOLE for _, amount in crew])
        if others is None or index == len(parts):
            return None if others is None else [(worker, WHOLE) for worker in others]
        (able, share), tried = parts[index], set()
        for worker in (worker for worker in room if worker in able and left[worker] >= share):
            if (kind := (left[worker], *(worker in each for each in skilled))) not in tried:  # else it fails alike
                tried.add(kind)
                left[worker] -= share
                if (rest := place(index + 1)) is not None:
                    return [(worker, share), *rest]
                left[worker] += share
        return None

    return place(0)


def _matched(able: list[list[int]], counts: list[int]) -> list[int] | None:
    """Both are by skill."""
    holders, unseen = dict[int, int](), list(map(iter, able))  # by worker: the skill that they serve

    def fill(skill: int, seen: set[int]) -> bool:
        seen.add(skill)
        idle = (worker for worker in unseen[skill] if worker not in holders)
        relieved = (worker for worker in able[skill] if holders[worker] not in seen and fill(holders[worker], seen))
        for worker in chain(idle, relieved):
            holders[worker] = skill
            return True
        return False

    return list(holders) if all(fill(skill, set()) for skill, n in enumerate(counts) for _ in range(n)) else None
