"""All routes in one array, with running sums that price any move in constant time.

Silva, Subramanian, Vidal and Ochi (2012) price a move by concatenating subsequences, from a table of O(places^2).
Differences of running sums give the same subsequences, and take only O(places) to update.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, signed, unsigned
from gsched.problems.routing.search.network import TravelNetwork

# Up to a position: the sum of the steps, the sum of those sums, and both again with each step run backward.
SUMS = np.dtype([(name, np.int64) for name in ("time", "latency", "time_back", "latency_back")], align=True)

Prefix = tuple[int, int, int]  # a route so far: its last place, when that is completed, and the sum of completions


@bundle
class Tour(NamedTuple):
    network: TravelNetwork
    places: Array  # laid out like a solution
    positions: Array  # by place
    routes: Array  # by position
    firsts: Array  # by route: the position of its leading depot; one more item marks the end
    costs: Array  # by route
    sums: Array  # [kind, position]
    scratch: Array
    active: Array  # a stack of the places that the descent has yet to look at
    is_active: Array  # by place
    state: Any  # active: the height of that stack


def new_tour(network: TravelNetwork) -> Tour:
    kinds, count, _ = network.steps.shape
    routes = len(network.kinds)
    length = count - 1 + 2 * routes
    return Tour(
        network=network,
        places=np.zeros(length, np.uint32),
        positions=np.zeros(count, np.int64),
        routes=np.zeros(length, np.uint32),
        firsts=np.append(np.zeros(routes, np.int64), length),
        costs=np.zeros(routes, np.int64),
        sums=np.zeros((kinds, length), SUMS),
        scratch=np.zeros(length, np.uint32),
        active=np.zeros(count, np.uint32),
        is_active=np.zeros(count, np.bool_),
        state=record(active=0),
    )


@routine
def refresh(tour: Tour, start: int) -> int:
    """Updates everything after `places` changed from position `start` on, and returns the objective."""
    places, start = tour.places, max(start, 1)
    route = signed(tour.routes[start - 1])
    closed = places[start - 1] == 0 and start - 1 != tour.firsts[route]
    for position in range(start, len(places)):
        place = places[unsigned(position)]
        if closed:
            route += 1
            tour.firsts[route] = position
        closed = place == 0 and not closed
        tour.positions[place], tour.routes[unsigned(position)] = position, route
    for kind in range(len(tour.network.steps)):
        steps, sums, previous = tour.network.steps[kind], tour.sums[kind], places[start - 1]
        row = sums[start - 1]
        time, latency, time_back, latency_back = row.time, row.latency, row.time_back, row.latency_back
        for position in range(start, len(places)):
            place, row = places[unsigned(position)], sums[unsigned(position)]
            time, time_back = time + steps[previous, place], time_back + steps[place, previous]
            latency, latency_back, previous = latency + time, latency_back + time_back, place
            row.time, row.latency, row.time_back, row.latency_back = time, latency, time_back, latency_back
    total = 0
    for route in range(len(tour.costs)):
        tour.costs[route] = _prefix_up_to(tour, route, _route_end(tour, route))[2]
        total += tour.costs[route]
    return total


@inline
def _route_end(tour: Tour, route: int) -> int:
    """One past the last position that counts as a completion."""
    return tour.firsts[unsigned(route + 1)] - 1 + tour.network.returns


@inline
def _prefix_up_to(tour: Tour, route: int, end: int) -> Prefix:
    """The route as it is, up to but not including position `end`."""
    sums, first = tour.sums[tour.network.kinds[route]], tour.firsts[route]
    depot, last = sums[unsigned(first)], sums[unsigned(end - 1)]
    latency = last.latency - depot.latency - (end - 1 - first) * depot.time
    return tour.places[unsigned(end - 1)], last.time - depot.time, latency


@inline
def _extend(tour: Tour, kind: int, prefix: Prefix, start: int, end: int, backward: bool) -> Prefix:
    """The prefix followed by the places at positions `start` to `end` - 1."""
    if start == end:
        return prefix
    place, time, latency = prefix
    sums, count = tour.sums[kind], end - start
    first, last = sums[unsigned(start)], sums[unsigned(end - 1)]
    entry, way_out = tour.places[unsigned(start)], tour.places[unsigned(end - 1)]
    if backward:
        entry, way_out, duration = way_out, entry, last.time_back - first.time_back
        inner = count * last.time_back - (last.latency_back - first.latency_back + first.time_back)
    else:
        duration = last.time - first.time
        inner = last.latency - first.latency - (count - 1) * first.time
    time += tour.network.steps[kind, place, entry]
    return way_out, time + duration, latency + count * time + inner


@inline
def _change_with_rest(tour: Tour, route: int, prefix: Prefix, start: int) -> int:
    """The change in the route's cost if it were the prefix, and then as it is from position `start` on."""
    kind = tour.network.kinds[route]
    return _extend(tour, kind, prefix, start, _route_end(tour, route), False)[2] - tour.costs[route]


class TourMove(NamedTuple):
    """Exchanges the segments at positions [a, b) and [c, d), where b <= c; either may be empty or turned round.

    That covers swap, or-opt, 2-opt (an empty second segment at b) and every exchange between two routes.
    """

    a: int
    b: int
    c: int
    d: int
    turn_first: bool
    turn_second: bool


@inline
def exchange(start: int, end: int, turn: bool, other_start: int, other_end: int) -> TourMove:
    """The move that exchanges two segments, given in either order. `turn` reverses the one that is given first."""
    if end <= other_start:
        return TourMove(start, end, other_start, other_end, turn, False)
    return TourMove(other_start, other_end, start, end, False, turn)


@inline
def move_change(tour: Tour, move: TourMove) -> int:
    """What the move would add to the objective."""
    a, b, c, d, turn_first, turn_second = move
    route, other = tour.routes[unsigned(a)], tour.routes[unsigned(c)]
    kind = tour.network.kinds[route]
    prefix = _extend(tour, kind, _prefix_up_to(tour, route, a), c, d, turn_second)
    if route == other:
        prefix = _extend(tour, kind, _extend(tour, kind, prefix, b, c, False), a, b, turn_first)
        return _change_with_rest(tour, route, prefix, d)
    other_prefix = _extend(tour, tour.network.kinds[other], _prefix_up_to(tour, other, c), a, b, turn_first)
    return _change_with_rest(tour, route, prefix, b) + _change_with_rest(tour, other, other_prefix, d)


@routine
def apply(tour: Tour, move: TourMove) -> int:
    """Makes the move and returns the new objective."""
    a, b, c, d, turn_first, turn_second = move
    places, scratch = tour.places, tour.scratch
    for index in range(d - c):
        scratch[index] = places[d - 1 - index if turn_second else c + index]
    for index in range(c - b):
        scratch[d - c + index] = places[b + index]
    for index in range(b - a):
        scratch[d - b + index] = places[b - 1 - index if turn_first else a + index]
    for index in range(d - a):
        places[a + index] = scratch[index]
    return refresh(tour, a)
