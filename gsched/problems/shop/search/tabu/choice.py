"""What a tabu walk knows while it chooses a move: the best so far, and what is tabu."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, signed, unsigned
from gsched.kernels.random import below
from gsched.problems.shop.model.arrays import ShopArrays

PAIR_SLOTS = 1 << 14


@bundle
class TabuMoves(NamedTuple):
    stream: Array
    surcharges: Array  # by option: steers the search toward assignments that leave room
    option_tabu: Array  # by option: the iteration until which a node may not return to it
    pair_tabu: Array  # hashed by (a, b): the iteration until which a may not be put before b again
    path: Array
    current: Any  # of the walk's solution; `aspiration` is the walk's best value; no shift beyond `longest` can win
    allowed: Any  # the best move that is not tabu
    forbidden: Any  # a random one that is, in case none is allowed


def new_moves(shop: ShopArrays, stream: Array) -> TabuMoves:
    return TabuMoves(
        stream=stream,
        surcharges=np.zeros(len(shop.times)),
        option_tabu=np.zeros(len(shop.times), np.int64),
        pair_tabu=np.zeros(PAIR_SLOTS, np.int64),
        path=np.zeros(len(shop.releases), np.uint32),
        current=record(
            clock=0, length=0, longest=0, aspiration=0, workloads=0, total_load=0, busiest=0, most_load=0, second_load=0
        ),
        allowed=record(node=0, option=0, place=0, ties=0, score=0.0),
        forbidden=record(node=0, option=0, place=0, ties=0, score=0.0),
    )


@inline
def pair_slot(first: int, second: int) -> int:
    return unsigned((signed(first) * 10_141 + signed(second)) & (PAIR_SLOTS - 1))


@inline
def consider(moves: TabuMoves, node: int, option: int, place: int, estimate: int, score: float, tabu: bool) -> bool:
    """Says whether the move is allowed, and as good as any so far."""
    chosen, allowed = moves.allowed, not tabu or estimate < moves.current.aspiration
    if not allowed:
        if chosen.ties:
            return False
        chosen = moves.forbidden
    elif score > chosen.score:
        return False
    elif score < chosen.score:
        chosen.score, chosen.ties = score, 0
    chosen.ties += 1
    if below(moves.stream, chosen.ties) == 0:
        chosen.node, chosen.option, chosen.place = node, option, place
    return allowed
