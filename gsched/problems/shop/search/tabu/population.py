"""The solutions that all cores of a tabu search share.

They keep a distance that shrinks with the budget (Constantino and Segura, 2022): the search is broad while it has time.
"""

import threading
from itertools import compress
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.search.tabu.walk import WalkResult

FOUNDING_SHARE = 0.3  # of the budget; on a large shop the population stays at what was founded by then
# Left to itself it grows while its size times the share of the budget spent is below this: as the budget's square root.
BREADTH, FEWEST, MOST = 0.3, 8, 30
FIRST_RADIUS = 0.75  # of the founders' mean distance
FAR = 2**62


class PopulationMember(NamedTuple):
    layout: WalkResult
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
    def founding(self) -> bool:
        count, progress = len(self.members), self.run.progress
        wanted = count < self.size if self.size else count < FEWEST or (count < MOST and count * progress < BREADTH)
        return count < 2 or (wanted and progress < FOUNDING_SHARE)

    def admit(self, child: PopulationMember) -> None:
        with self._lock:
            gains = all(child.layout.value < member.layout.value for member in self.members)
            self.walks_since_gain = 0 if gains else self.walks_since_gain + 1
            members, own = [*self.members, child], [_distance(child, member) for member in self.members]
            distances = np.full((len(members), len(members)), FAR)
            distances[:-1, :-1], distances[-1, :-1], distances[:-1, -1] = self._distances, own, own
            if self.founding:
                self._spread = float(np.mean(own or [0]))
            else:
                staying = np.arange(len(members)) != self._leaver(members, distances)
                members, distances = list(compress(members, staying)), distances[staying][:, staying]
            self.members, self._distances = members, distances

    def _leaver(self, members: list[PopulationMember], distances: Array) -> int:
        """The worse of the closest two if they are too close, and else the worst of all; on a tie, the older."""
        radius = max(1.0, FIRST_RADIUS * self._spread * (1 - self.run.progress))
        closest = divmod(int(distances.argmin()), len(members))
        rivals = closest if distances[closest] < radius else range(len(members))
        return max(rivals, key=lambda index: members[index].fitness)


def _distance(one: PopulationMember, other: PopulationMember) -> int:
    return int(np.count_nonzero(one.layout.links != other.layout.links))
