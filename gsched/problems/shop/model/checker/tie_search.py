"""Orders visits of no length at one instant so that no set-up falls between them.

That is a search for a Hamiltonian path. It is complete for up to ten visits; with more, it gives up on a last
family after MOST_DEAD_ENDS. `core.ties` will not do here: it finds one order that works, where this must keep the
precedences and find the least set-up for each family that can come last.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Generic, TypeVar

MOST_DEAD_ENDS = 12_000

Visit = TypeVar("Visit", bound=Hashable)
Counts = tuple[int, ...]  # the visits of each group that are still to run


class TieSearch(Generic[Visit]):
    def __init__(
        self,
        earlier: Mapping[Visit, set[Visit]],
        kind: Callable[[Visit], object],
        family: Callable[[Visit], int],
        setup: Callable[[int, Visit], int],
    ) -> None:
        """`earlier` holds all that must precede each visit. Visits of one `kind` have the same set-ups."""
        later: dict[Visit, set[Visit]] = {visit: set() for visit in earlier}
        for visit, others in earlier.items():
            for other in others:
                later[other].add(visit)
        alike: dict[object, list[Visit]] = {}
        for visit in sorted(earlier, key=lambda visit: len(earlier[visit])):
            alike.setdefault((kind(visit), frozenset(earlier[visit]), frozenset(later[visit])), []).append(visit)
        self.groups, self.setup = list(alike.values()), setup
        samples = [group[0] for group in self.groups]
        self.families = [family(sample) for sample in samples]
        self.after = [[i for i, other in enumerate(samples) if other in earlier[sample]] for sample in samples]
        self.free = {f: [i for i, sample in enumerate(samples) if not setup(f, sample)] for f in set(self.families)}
        self.lasts: dict[int, list[int]] = {}  # by family: the groups that nothing must follow
        for index, sample in enumerate(samples):
            if not later[sample]:
                self.lasts.setdefault(self.families[index], []).append(index)
        self.steps = 0  # taken so far
        self.dead_ends: dict[int, set[tuple[Counts, int]]] = {last: set() for last in self.lasts}

    def orders(self, before: int, most_steps: float) -> list[list[Visit]]:
        """For each family that can come last, the order with the least set-up from the family `before`."""
        firsts = [index for index, after in enumerate(self.after) if not after]
        firsts.sort(key=lambda index: self.setup(before, self.groups[index][0]))
        return [order for last in self.lasts if (order := self._search(firsts, last, most_steps))]

    def _reaches_all(self, counts: Counts, family: int) -> bool:
        """Whether changes that take no time lead from that family to every group that is still to run."""
        left, pending = {group for group, count in enumerate(counts) if count}, [family]
        while left and pending:
            reached = left.intersection(self.free[pending.pop()])
            left -= reached
            pending += {self.families[group] for group in reached}
        return not left

    def _search(self, firsts: list[int], last: int, most_steps: float) -> list[Visit] | None:
        dead_ends = self.dead_ends[last]
        path: list[tuple[Counts, int, Iterator[int]]] = [(tuple(map(len, self.groups)), -1, iter(firsts))]
        while path and len(dead_ends) < MOST_DEAD_ENDS and self.steps < most_steps:
            self.steps += len(self.groups)
            counts, group, choices = path[-1]
            if not any(counts):
                return [self.groups[group][-1 - counts[group]] for counts, group, _ in path[1:]]
            for choice in choices:
                if counts[choice] and not any(counts[other] for other in self.after[choice]):
                    rest = (*counts[:choice], counts[choice] - 1, *counts[choice + 1 :])
                    can_end = any(rest[index] for index in self.lasts[last]) or not any(rest)
                    state = rest, self.families[choice]
                    if can_end and state not in dead_ends and self._reaches_all(*state):
                        path.append((rest, choice, iter(self.free[self.families[choice]])))
                        break
            else:
                if len(path) > 1:
                    dead_ends.add((counts, self.families[group]))
                path.pop()
        return None
