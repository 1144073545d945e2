"""A schedule cut in two at a front, with soft heads on the early side and soft tails on the late side.

The soft length of a set of paths is `softness * log(sum(exp(length / softness)))`: a little above the longest, and
lowered by a gain on any path that is nearly as long. It follows the recursion of heads and tails, with `soft_max` for
`max`. The front passes an operation in constant time, and a change at the front spoils no length on either side of it.

Lengths are in a fixed point of their own, and only guide the search. Maintenance is a node without its deadline here;
the timetable puts it where it must be.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import fill, inline, routine, signed, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.timing.precedence import lag

EARLY, LATE = 0, 1  # the sides
USUAL_TIME = 1 << 16  # an operation's, in the fixed point
LONGEST = 1 << 40  # a million such times still fit 64 bits
NO_PATH = -(1 << 61)
BONUS_SHIFT, BONUSES = 8, 2048  # the table of `soft_max` reaches to a difference of eight usual times

# One record holds all that a sweep reads of an operation, which on a large shop spares most cache misses.
NODE = np.dtype(
    [
        ("length", np.int64),  # of the paths from its side's end of the schedule, its own time included
        ("time", np.int64),
        ("release", np.int64),
        ("predecessor", np.uint32),  # these two serve where the arcs form chains
        ("successor", np.uint32),
        ("outward", np.uint32),  # the next on its machine, away from the front
        ("machine", np.uint32),
        ("option", np.uint32),
        ("pending", np.bool_),  # whether the sweep under way has yet to pass it
    ],
    align=True,
)


@bundle
class SoftGraph(NamedTuple):
    nodes: Array  # of NODE, with one more for "no node"
    nearest: Array  # [side, machine]: the operation next to the front
    bonuses: Array  # what `soft_max` adds to the larger of two lengths, by their difference
    scale: float  # from ticks to the fixed point
    delays: bool  # whether any arc has one


def new_front(shop: ShopArrays, usual_ticks: float) -> SoftGraph:
    nodes, scale = np.zeros(len(shop.releases) + 1, NODE), USUAL_TIME / usual_ticks
    nodes["length"] = NO_PATH
    nodes["option"] = len(shop.times)
    nodes["release"][:-1] = np.minimum(shop.releases * scale, LONGEST)
    nodes["predecessor"][:-1], nodes["successor"][:-1] = shop.predecessors.only, shop.successors.only
    nearest = np.zeros((2, machine_count(shop)), np.uint32)
    return SoftGraph(nodes, nearest, np.zeros(BONUSES, np.int32), scale, bool(shop.predecessors.delays.any()))


def bonuses_for(softness: float) -> Array:
    """The softness is in usual times."""
    differences = (np.arange(BONUSES) + 0.5) * (1 << BONUS_SHIFT) / USUAL_TIME
    return (USUAL_TIME * softness * np.log1p(np.exp(-differences / softness))).astype(np.int32)


@inline
def soft_max(front: SoftGraph, first: int, second: int) -> int:
    return max(first, second) + front.bonuses[unsigned(min(abs(first - second) >> BONUS_SHIFT, BONUSES - 1))]


@inline
def fixed_point(front: SoftGraph, ticks: int) -> int:
    return signed(min(ticks * front.scale, LONGEST))


@inline
def job_length(shop: ShopArrays, front: SoftGraph, node: int, machine: int, side: int) -> int:
    """The soft head or tail that precedence arcs and the release alone give the node on that machine."""
    own = front.nodes[node]
    if shop.chains:
        length = front.nodes[own.predecessor if side == EARLY else own.successor].length
    else:
        length = _over_arcs(shop, front, node, machine, side)
    return max(length, own.release if side == EARLY else 0)


@routine
def _over_arcs(shop: ShopArrays, front: SoftGraph, node: int, machine: int, side: int) -> int:
    arcs, length = shop.predecessors if side == EARLY else shop.successors, NO_PATH
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        other = front.nodes[arcs.nodes[unsigned(arc)]]
        delay = fixed_point(front, lag(arcs, arc, machine, other.machine)) if front.delays else 0
        length = soft_max(front, length, other.length + delay)
    return length


@inline
def is_free(shop: ShopArrays, front: SoftGraph, node: int, side: int) -> bool:
    """Whether the sweep may pass the node next: it is pending, and none of its job neighbours on that side is."""
    own = front.nodes[node]
    if shop.chains or not own.pending:
        return own.pending and not front.nodes[own.predecessor if side == EARLY else own.successor].pending
    arcs = shop.predecessors if side == EARLY else shop.successors
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        if front.nodes[arcs.nodes[unsigned(arc)]].pending:
            return False
    return True


@inline
def assign(shop: ShopArrays, front: SoftGraph, node: int, option: int) -> None:
    own = front.nodes[node]
    own.option, own.machine, own.time = option, shop.machines[option], fixed_point(front, shop.times[option])


@inline
def push(front: SoftGraph, node: int, side: int, job: int) -> None:
    """Puts the node next to the front on that side, where its job gives it the length `job`."""
    own = front.nodes[node]
    own.outward, own.pending = front.nearest[side, own.machine], False
    own.length = soft_max(front, front.nodes[own.outward].length, job) + own.time
    front.nearest[side, own.machine] = node


@routine
def cut(shop: ShopArrays, front: SoftGraph, options: Array, order: Array, rank: int) -> None:
    """Sets up the schedule of this topological order, with the front before the node at `rank`."""
    for side in range(2):
        fill(front.nearest[side], unsigned32(len(order)))
    for step in range(len(order)):
        side = EARLY if step < rank else LATE
        node = order[step if side == EARLY else len(order) - 1 - step + rank]
        if front.nodes[node].option != options[node]:
            assign(shop, front, node, options[node])
        push(front, node, side, job_length(shop, front, node, front.nodes[node].machine, side))
