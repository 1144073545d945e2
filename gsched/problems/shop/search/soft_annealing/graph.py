"""The disjunctive graph cut in two along a topological order, with soft heads before the cut and soft tails after it.

The soft length of a set of paths is `softness * log(sum(exp(length / softness)))`: a little above the longest, and
lowered by a gain on any path that is nearly as long. It follows the recursion of heads and tails, with `soft_max` for
`max`. An operation crosses the cut in constant time, and a change at the cut spoils no length on either side of it.

Lengths are in a fixed point of their own, and only guide the search. Maintenance is a node without its deadline here;
`offer_operations` puts it where it must be.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import fill, inline, routine, signed, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.search.soft_annealing import tuned
from gsched.problems.shop.timing.precedence import lag

EARLY, LATE = 0, 1  # the sides of the cut
MEAN_TIME = 1 << 16  # of an operation, in the fixed point
LONGEST = 1 << 40  # a million such times still fit 64 bits
NO_PATH = -(1 << 61)
BONUS_SHIFT, BONUSES = 8, 2048  # the table of `soft_max` reaches to a difference of eight mean times
DRAWS = 1024

# One record holds all that a pass reads of an operation, which on a large shop spares most cache misses.
NODE = np.dtype(
    [
        ("length", np.int64),  # of the paths from its side's end of the schedule, its own time included
        ("time", np.int64),
        ("release", np.int64),
        ("predecessor", np.uint32),  # these two serve where the arcs form chains
        ("successor", np.uint32),
        ("outward", np.uint32),  # the next on its machine, away from the cut
        ("machine", np.uint32),
        ("option", np.uint32),
        ("pending", np.bool_),  # whether the pass under way has yet to reach it
    ],
    align=True,
)


@bundle
class SoftGraph(NamedTuple):
    """One thread's graph, and the working memory of its passes."""

    shop: ShopArrays
    nodes: Array  # of NODE, with one more for "no node"
    nearest: Array  # [side, machine]: the operation next to the cut
    bonuses: Array  # what `soft_max` adds to the larger of two lengths, by their difference
    scale: float  # from ticks to the fixed point
    delays: bool  # whether any arc has one
    costs: Array  # by option, in the fixed point: the worth of the machine time that it takes
    stream: Array
    draws: Array  # quantiles of the exponential distribution
    window: Array  # its nodes as they stood before a pass or a sort
    buckets: Array
    queue: Array  # a node at the cut, and those behind it on its machine
    state: Any  # `temperature` is in the fixed point; `cost_weight` is the share of its cost that a reassignment pays

    @inline
    def soft_max(self, first: int, second: int) -> int:
        return max(first, second) + self.bonuses[unsigned(min(abs(first - second) >> BONUS_SHIFT, BONUSES - 1))]

    @inline
    def fixed_point(self, ticks: int) -> int:
        return signed(min(ticks * self.scale, LONGEST))

    @inline
    def job_length(self, node: int, machine: int, side: int) -> int:
        """The soft head or tail that precedence arcs and the release alone give the node on that machine."""
        own = self.nodes[node]
        if self.shop.chains:
            length = self.nodes[own.predecessor if side == EARLY else own.successor].length
        else:
            length = self.length_over_arcs(node, machine, side)
        return max(length, own.release if side == EARLY else 0)

    @routine
    def length_over_arcs(self, node: int, machine: int, side: int) -> int:
        arcs, length = self.shop.predecessors if side == EARLY else self.shop.successors, NO_PATH
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            other = self.nodes[arcs.nodes[unsigned(arc)]]
            delay = self.fixed_point(lag(arcs, arc, machine, other.machine)) if self.delays else 0
            length = self.soft_max(length, other.length + delay)
        return length

    @inline
    def is_free(self, node: int, side: int) -> bool:
        """Whether the node may cross the cut next: it is pending, and none of its job neighbours on that side is."""
        own = self.nodes[node]
        if self.shop.chains or not own.pending:
            return own.pending and not self.nodes[own.predecessor if side == EARLY else own.successor].pending
        arcs = self.shop.predecessors if side == EARLY else self.shop.successors
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if self.nodes[arcs.nodes[unsigned(arc)]].pending:
                return False
        return True

    @inline
    def assign(self, node: int, option: int) -> None:
        own = self.nodes[node]
        own.option, own.machine = option, self.shop.machines[option]
        own.time = self.fixed_point(self.shop.times[option])

    @inline
    def push(self, node: int, side: int, job: int) -> None:
        """Puts the node next to the cut on that side, where its job gives it the length `job`."""
        own = self.nodes[node]
        own.outward, own.pending = self.nearest[side, own.machine], False
        own.length = self.soft_max(self.nodes[own.outward].length, job) + own.time
        self.nearest[side, own.machine] = node

    @routine
    def cut_at(self, options: Array, order: Array, rank: int) -> None:
        """Sets up the schedule of this topological order, with the cut before the node at `rank`."""
        for side in range(2):
            fill(self.nearest[side], unsigned32(len(order)))
        for step in range(len(order)):
            side = EARLY if step < rank else LATE
            node = order[step if side == EARLY else len(order) - 1 - step + rank]
            if self.nodes[node].option != options[node]:
                self.assign(node, options[node])
            self.push(node, side, self.job_length(node, self.nodes[node].machine, side))


def new_soft_graph(shop: ShopArrays, mean_ticks: float, costs: Array, stream: Array, window: int) -> SoftGraph:
    """For windows of up to that many operations. `costs` are by option, in ticks."""
    nodes, scale = np.zeros(len(shop.releases) + 1, NODE), MEAN_TIME / mean_ticks
    nodes["length"] = NO_PATH
    nodes["option"] = len(shop.times)
    nodes["release"][:-1] = np.minimum(shop.releases * scale, LONGEST)
    nodes["predecessor"][:-1], nodes["successor"][:-1] = shop.predecessors.only, shop.successors.only
    return SoftGraph(
        shop=shop,
        nodes=nodes,
        nearest=np.zeros((2, machine_count(shop)), np.uint32),
        bonuses=np.zeros(BONUSES, np.int32),
        scale=scale,
        delays=bool(shop.predecessors.delays.any()),
        costs=np.minimum(costs * MEAN_TIME / mean_ticks, LONGEST),
        stream=stream,
        draws=-np.log((np.arange(DRAWS) + 0.5) / DRAWS),
        window=np.zeros(window, np.uint32),
        buckets=np.zeros(window + 1, np.uint32),
        queue=np.zeros(tuned.MOST_OVERTAKEN + 1, np.uint32),
        state=record(temperature=0.0, cost_weight=0.0),
    )


def bonuses_for(softness: float) -> Array:
    """The softness is in mean times."""
    differences = (np.arange(BONUSES) + 0.5) * (1 << BONUS_SHIFT) / MEAN_TIME
    return (MEAN_TIME * softness * np.log1p(np.exp(-differences / softness))).astype(np.int32)
