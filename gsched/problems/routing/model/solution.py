"""A routing solution is one array of places: each executor's route in turn, with the depot, 0, before and after it."""

from collections.abc import Iterator

import numpy as np

from gsched.core.checking import Audit
from gsched.core.instance import Array
from gsched.core.schedule import OPERATION, RETURN, Entry, Schedule
from gsched.problems.routing.model.checker import routes_of
from gsched.problems.routing.model.instance import Routing


def join_routes(routes: list[list[int]]) -> Array:
    return np.array([place for route in routes for place in (0, *route, 0)], np.uint32)


def _timed_routes(instance: Routing, tour: Array) -> Iterator[tuple[Array, Array, Array]]:
    """For each executor, the places at which it completes a stop, with their starts and ends."""
    for executor, (first, last) in enumerate(np.flatnonzero(tour == 0).reshape(-1, 2).tolist()):
        stops = tour[first : last + 1 if instance.return_to_depot and last > first + 1 else last]
        service = instance.service[executor, stops[1:]]
        ends = np.cumsum(instance.travel_times(executor, stops[:-1], stops[1:]) + service)
        yield stops[1:], ends - service, ends


def value_of(instance: Routing, tour: Array) -> int:
    return sum(int(ends.sum()) for _, _, ends in _timed_routes(instance, tour))


def to_schedule(instance: Routing, tour: Array) -> Schedule:
    units, schedule = instance.scale.units, []
    for executor, (places, starts, ends) in zip(instance.machines, _timed_routes(instance, tour), strict=True):
        for place, start, end in zip(places.tolist(), starts.tolist(), ends.tolist(), strict=True):
            kind, job, number = (OPERATION, instance.places[place], 1) if place else (RETURN, None, None)
            schedule.append(Entry(kind, job, number, executor, units(start), units(end)))
    return schedule


def from_schedule(instance: Routing, schedule: Schedule) -> Array:
    routes = routes_of(instance, Audit(instance).slots(schedule, instance.machines, (OPERATION, RETURN)))
    return join_routes([[place for place, _ in route if place] for route in routes])
