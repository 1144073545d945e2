"""The population that all cores of a tabu search share.

Members keep a distance that shrinks with the budget (Constantino and Segura, 2022), so the search is broad while it has
time. The distance is the number of nodes that differ in their option or in their successor on the machine.
"""

import threading
from itertools import compress
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.search.tabu import tuned
from gsched.problems.shop.search.tabu.walk import WalkResult

FAR = 2**62


class PopulationMember(NamedTuple):
    best: WalkResult
    cost_weight: float
    fitness: tuple[int, float]  # the value, and on a tie the cost of its machine time


class TabuPopulation:
    def __init__(self, run: Run, size: int | None) -> None:
        self.run, self.size = run, size
        self.members: list[PopulationMember] = []  # replaced whole, so a reader needs no lock
        self.walks_since_gain = 0
        self._distances = np.zeros((0, 0), np.int64)  # the diagonal is FAR
        self._spread = 0.0
        self._lock = threading.Lock()

    @property
    def is_growing(self) -> bool:
        """Whether the initial population is still being made."""
        count, progress = len(self.members), self.run.progress
        wanted = self.size or (tuned.MOST_MEMBERS if count * progress < tuned.BREADTH else tuned.FEWEST_MEMBERS)
        return count < 2 or (count < wanted and progress < tuned.INITIAL_SHARE)

    def admit(self, child: PopulationMember) -> None:
        with self._lock:
            gains = all(child.best.value < member.best.value for member in self.members)
            self.walks_since_gain = 0 if gains else self.walks_since_gain + 1
            members = [*self.members, child]
            own = [int(np.count_nonzero(child.best.links != member.best.links)) for member in self.members]
            distances = np.full((len(members), len(members)), FAR)
            distances[:-1, :-1], distances[-1, :-1], distances[:-1, -1] = self._distances, own, own
            if self.is_growing:
                self._spread = float(np.mean(own or [0]))
            else:
                staying = np.arange(len(members)) != self._leaver(members, distances)
                members, distances = list(compress(members, staying)), distances[staying][:, staying]
            self.members, self._distances = members, distances

    def _leaver(self, members: list[PopulationMember], distances: Array) -> int:
        """The worse of the closest two if they are too close, and else the worst of all; on a tie, the older."""
        radius = max(1.0, tuned.FIRST_RADIUS * self._spread * (1 - self.run.progress))
        closest = divmod(int(distances.argmin()), len(members))
        candidates = closest if distances[closest] < radius else range(len(members))
        return max(candidates, key=lambda index: members[index].fitness)
