"""Finds the order of visits that have no length and share an instant on one machine: a tie.

A solver's schedule states an order that works. One that a person has sorted may not, and small ties may have an order
with less set-up time, so other orders are tried: briefly where the stated one works, and at length where it does not.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from gsched.problems.shop.model.checker.changeovers import UNTOUCHED, Changeovers, timelines_of
from gsched.problems.shop.model.checker.tie_search import TieSearch
from gsched.problems.shop.model.instance import Visit

SPARE_STEPS = 500_000  # of search, for all the ties of a schedule whose stated orders work: tenths of a second


class _Sequence(NamedTuple):
    """One way through a machine's visits so far, as a linked list from the last."""

    misfits: int  # set-ups that lack room
    time: int
    last: list[Visit]
    earlier: "_Sequence | None"


def untied(changeovers: Changeovers, visits: Sequence[Visit], thorough: bool = True) -> list[Visit]:
    """The visits in an order that keeps the precedences, and in which the set-ups fit and take the least time.

    Unless `thorough`, the search stays brief even if they do not fit. Where set-ups are staffed, the staffing
    fixes them, and so the stated order holds.
    """
    ties, ordered, is_free = _Ties(changeovers, visits), [], not changeovers.shop.setup_staff.any()
    for timeline in timelines_of(visits):
        if any(first.start == second.end for first, second in pairwise(timeline)):
            sequence = ties.best_sequence(timeline, SPARE_STEPS * is_free)
            may_try = thorough and is_free and sequence.misfits
            timeline = _visits(ties.best_sequence(timeline, math.inf) if may_try else sequence)
        ordered += timeline
    return ordered


def _visits(sequence: _Sequence | None) -> list[Visit]:
    backward: list[Visit] = []
    while sequence:
        backward += reversed(sequence.last)
        sequence = sequence.earlier
    return backward[::-1]


class _Ties:
    def __init__(self, changeovers: Changeovers, visits: Sequence[Visit]) -> None:
        self.changeovers, self.visits, self.steps = changeovers, visits, 0

    def best_sequence(self, timeline: list[Visit], most_steps: float) -> _Sequence:
        """The best sequence to each family is all that need be kept from one instant to the next."""
        changeovers = self.changeovers
        sequences, free = {UNTOUCHED: _Sequence(0, 0, [], None)}, changeovers.initial_states[timeline[0].machine].free
        for (start, end), together in groupby(timeline, key=lambda visit: visit[:2]):
            group, longer = list(together), dict[int, _Sequence]()
            orders = (
                self._orders(group, list(sequences), most_steps) if start == end else ((f, group) for f in sequences)
            )
            for before, order in orders:
                sequence, steps = sequences[before], list(changeovers.along(order, before, free))
                misfits = sequence.misfits + sum(step.time > step.room for step in steps)
                new = _Sequence(misfits, sequence.time + sum(step.time for step in steps), order, sequence)
                if (left := changeovers.family(order[-1])) not in longer or new[:2] < longer[left][:2]:
                    longer[left] = new
            sequences, free = longer, max(free, end)
        return min(sequences.values(), key=lambda sequence: sequence[:2])

    def _orders(self, tie: list[Visit], families: list[int], most_steps: float) -> Iterator[tuple[int, list[Visit]]]:
        """The orders that are worth trying after each of the families."""
        stated = self._after_predecessors(tie)
        yield from ((before, stated) for before in families)
        if len(tie) > 1 and self.steps + len(tie) ** 2 < most_steps:
            search = self._search(tie)
            for before in families:
                yield from ((before, order) for order in search.orders(before, most_steps - self.steps))
            self.steps += len(tie) ** 2 + search.steps

    def _after_predecessors(self, tie: list[Visit]) -> list[Visit]:
        """As stated, but with each visit's ancestors moved in front of it."""
        members, seen, order = {visit.node: visit for visit in tie}, set[int](), []
        pending = [(visit.node, False) for visit in reversed(tie)]
        while pending:
            node, is_ready = pending.pop()
            if is_ready and node in members:
                order.append(members[node])
            elif node not in seen:
                seen.add(node)
                pending += [(node, True), *((before, False) for before in self._predecessors.get(node, ()))]
        return order

    def _search(self, tie: list[Visit]) -> TieSearch[Visit]:
        changeovers, members = self.changeovers, {visit.node: visit for visit in sorted(tie)}
        earlier = {
            visit: {members[other] for other in self._ancestors(node) & members.keys()}
            for node, visit in members.items()
        }

        def kind(visit: Visit) -> object:
            is_operation = visit.node < changeovers.count
            return (changeovers.family(visit), changeovers.own_setups[visit.node]) if is_operation else None

        return TieSearch(earlier, kind, changeovers.family, changeovers.time)

    def _ancestors(self, node: int) -> set[int]:
        found, pending = set[int](), [node]
        while pending:
            fresh = self._predecessors.get(pending.pop(), set()) - found
            found |= fresh
            pending += fresh
        return found

    @cached_property
    def _predecessors(self) -> dict[int, set[int]]:
        """The arcs between operations of no length at one instant, on any machines."""
        instants = {visit.node: visit.start for visit in self.visits if visit.start == visit.end}
        predecessors: dict[int, set[int]] = {}
        for before, after, _ in self.changeovers.shop.arcs.tolist():
            if before in instants and instants[before] == instants.get(after):
                predecessors.setdefault(after, set()).add(before)
        return predecessors
