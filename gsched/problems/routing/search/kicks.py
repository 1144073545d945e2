"""Random double bridges, which carry a tour out of its local optimum."""

from gsched.core.instance import Array
from gsched.kernels.jit import inline, routine
from gsched.kernels.random import below, uniform
from gsched.problems.routing.search.network import Network
from gsched.problems.routing.search.tour import Move, Tour, exchange

NEAR_SHARE = 0.7  # of the kicks cut the tour at places that are near each other, so that the new steps are short
WIDE_SHARE = 0.2  # of the others have segments of any length
USUAL_SPAN = 50  # most places in a segment otherwise, and between the two


@routine
def draw_kick(network: Network, tour: Tour, stream: Array) -> Move:
    place = 1 + below(stream, len(tour.positions) - 1)
    a, c = tour.positions[place], _cut_near(network, tour, stream, place)
    route, other = tour.routes[a], tour.routes[c]
    near = uniform(stream) < NEAR_SHARE
    if near and route == other:
        b, d = _cut_near(network, tour, stream, place), _cut_near(network, tour, stream, place)
        if tour.routes[b] == route == tour.routes[d]:
            a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
            a, b, c, d = min(a, c), min(b, d), max(a, c), max(b, d)
            return Move(a, min(b, c), max(b, c), d, below(stream, 2) == 0, below(stream, 2) == 0)
    span = len(tour.places) if uniform(stream) < WIDE_SHARE else USUAL_SPAN
    end = tour.firsts[route + 1] - 1
    b = a + 1 + below(stream, min(span, end - a))
    if not near:
        other = below(stream, len(tour.costs))
        c = tour.firsts[other] + 1 + below(stream, tour.firsts[other + 1] - tour.firsts[other] - 1)
    if other != route:
        return exchange(a, b, False, c, c + below(stream, min(span, tour.firsts[other + 1] - 1 - c) + 1), False)
    if b == end:
        return Move(a, b, b, b, True, False)
    c = b + below(stream, min(span, end - b))
    return Move(a, b, c, c + 1 + below(stream, min(span, end - c)), below(stream, 4) == 0, below(stream, 4) == 0)


@inline
def _cut_near(network: Network, tour: Tour, stream: Array, place: int) -> int:
    """The position before or after a neighbour of the place, or a neighbour's neighbour."""
    near, neighbours = place, network.neighbours[network.kinds[tour.routes[tour.positions[place]]]]
    for _ in range(1 + below(stream, 2)):
        near = neighbours[near, below(stream, neighbours.shape[1])]
    return tour.positions[near or place] + below(stream, 2)
