"""Local search on a tour, and the random double bridges that kick a tour out of its optimum.

The descent uses neighbour lists and don't-look bits: it looks only at places next to a change.
"""

from gsched.core.instance import Array
from gsched.kernels.jit import halted, inline, routine, unsigned
from gsched.kernels.random import below, uniform
from gsched.problems.routing.search.tour import Tour, TourMove, apply, exchange, move_change

LONGEST_SEGMENT = 3  # that or-opt moves; each further length finds more moves, and slows the descent
FARTHEST = 1.3  # with one route, a new neighbour is at most this many times as far as the farther present one
NEAR_SHARE = 0.7  # of the kicks cut at places near each other: these are accepted more often, and change less
WIDE_SHARE = 0.2  # of the other kicks have segments of any length: these go further, and take longer to repair
USUAL_SPAN = 50  # most places in a segment otherwise, and between the two


@inline
def activate(tour: Tour, place: int) -> None:
    """Clears the don't-look bit of a workstation."""
    if place and not tour.is_active[place]:
        tour.is_active[place], tour.active[tour.state.active] = True, place
        tour.state.active += 1


@routine
def make_move(tour: Tour, move: TourMove) -> int:
    """Applies the move, activates the places at its cuts, and returns the new objective."""
    for cut in (move.a, move.b, move.c, move.d):
        activate(tour, tour.places[cut - 1])
        activate(tour, tour.places[cut])
    return apply(tour, move)


@routine
def descend(tour: Tour, value: int, halt: Array) -> int:
    while tour.state.active and not halted(halt):
        tour.state.active -= 1
        place = tour.active[tour.state.active]
        tour.is_active[place] = False
        gain, move = _best_move(tour, place)
        if gain < 0:
            value = make_move(tour, move)
            activate(tour, place)
    return value


PricedMove = tuple[int, TourMove]


@inline
def _better(tour: Tour, best: PricedMove, move: TourMove) -> PricedMove:
    cost = move_change(tour, move)
    return (cost, move) if cost < best[0] else best


@routine
def _best_move(tour: Tour, place: int) -> PricedMove:
    """The best of the moves that put the place next to one of its neighbours."""
    at, best = tour.positions[place], (0, TourMove(0, 0, 0, 0, False, False))
    for kind in range(len(tour.network.steps)):
        steps = tour.network.steps[kind]
        reach = FARTHEST * max(steps[tour.places[at - 1], place], steps[place, tour.places[at + 1]])
        for neighbour in tour.network.neighbours[kind, place]:
            if len(tour.costs) == 1 and steps[place, neighbour] > reach:
                break
            if neighbour:
                near = tour.positions[neighbour]
                if tour.network.kinds[tour.routes[near]] == kind:
                    for side in range(-1, 2, 2):
                        best = _place_beside(tour, best, at, near, side)
    for other in range(len(tour.costs)):  # the ends of a route are near everything
        for side in range(-1, 2, 2):
            near = tour.firsts[other] if side > 0 else tour.firsts[other + 1] - 1
            best = _place_beside(tour, best, at, near, side)
    return best


@routine
def _place_beside(tour: Tour, best: PricedMove, at: int, near: int, side: int) -> PricedMove:
    """Tries the moves that bring the place at position `at` right after (side 1) or before (-1) that at `near`."""
    if at == near + side:
        return best
    route, other = tour.routes[unsigned(at)], tour.routes[unsigned(near)]
    first, end = tour.firsts[route] + 1, tour.firsts[route + 1] - 1
    cut = near + (side > 0)
    for length in range(1, LONGEST_SEGMENT + 1):  # or-opt, with the place at either end of the segment
        if at + length <= end and not at <= near < at + length:
            best = _better(tour, best, exchange(at, at + length, side < 0, cut, cut))
        if length > 1 and at - length + 1 >= first and not at - length < near <= at:
            best = _better(tour, best, exchange(at - length + 1, at + 1, side > 0, cut, cut))
    if tour.places[unsigned(near + side)]:  # swap
        best = _better(tour, best, exchange(at, at + 1, False, near + side, near + side + 1))
    if route == other:  # 2-opt
        low, high = min(at, near) + (side > 0), max(at, near) + (side > 0)
        return _better(tour, best, TourMove(low, high, high, high, True, False))
    # The two routes exchange their ends.
    return _better(tour, best, exchange(at + (side < 0), end, False, cut, tour.firsts[other + 1] - 1))


@routine
def draw_kick(tour: Tour, stream: Array) -> TourMove:
    place = 1 + below(stream, len(tour.positions) - 1)
    a, c = tour.positions[place], _cut_near(tour, stream, place)
    route, other = tour.routes[a], tour.routes[c]
    near = uniform(stream) < NEAR_SHARE
    if near and route == other:
        b, d = _cut_near(tour, stream, place), _cut_near(tour, stream, place)
        if tour.routes[b] == route == tour.routes[d]:
            a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
            a, b, c, d = min(a, c), min(b, d), max(a, c), max(b, d)
            return TourMove(a, min(b, c), max(b, c), d, below(stream, 2) == 0, below(stream, 2) == 0)
    span = len(tour.places) if uniform(stream) < WIDE_SHARE else USUAL_SPAN
    end = tour.firsts[route + 1] - 1
    b = a + 1 + below(stream, min(span, end - a))
    if not near:
        other = below(stream, len(tour.costs))
        c = tour.firsts[other] + 1 + below(stream, tour.firsts[other + 1] - tour.firsts[other] - 1)
    if other != route:
        return exchange(a, b, False, c, c + below(stream, min(span, tour.firsts[other + 1] - 1 - c) + 1))
    if b == end:
        return TourMove(a, b, b, b, True, False)
    c = b + below(stream, min(span, end - b))
    return TourMove(a, b, c, c + 1 + below(stream, min(span, end - c)), below(stream, 4) == 0, below(stream, 4) == 0)


@inline
def _cut_near(tour: Tour, stream: Array, place: int) -> int:
    """The position before or after a neighbour of the place, or a neighbour's neighbour."""
    near, neighbours = place, tour.network.neighbours[tour.network.kinds[tour.routes[tour.positions[place]]]]
    for _ in range(1 + below(stream, 2)):
        near = neighbours[near, below(stream, neighbours.shape[1])]
    return tour.positions[near or place] + below(stream, 2)
