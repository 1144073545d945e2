"""A routing solution is one array of places: each executor's route in turn, with the depot, 0, before and after it."""

import numpy as np

from gsched.core.checking import Audit
from gsched.core.instance import Array
from gsched.core.schedule import OPERATION, RETURN, Entry, Schedule
from gsched.problems.routing.model.checker import routes_of
from gsched.problems.routing.model.instance import Routing


def join_routes(routes: list[list[int]]) -> Array:
    return np.array([place for route in routes for place in (0, *route, 0)], np.uint32)


def to_schedule(instance: Routing, tour: Array) -> Schedule:
    units, schedule = instance.scale.units, []
    for executor, (first, last) in enumerate(np.flatnonzero(tour == 0).reshape(-1, 2).tolist()):
        stops = tour[first : last + 1 if instance.return_to_depot and last > first + 1 else last]
        service = instance.service[executor, stops[1:]]
        ends = np.cumsum(instance.travel_times(executor, stops[:-1], stops[1:]) + service)
        for place, start, end in zip(stops[1:].tolist(), (ends - service).tolist(), ends.tolist(), strict=True):
            kind, job, number = (OPERATION, instance.places[place], 1) if place else (RETURN, None, None)
            schedule.append(Entry(kind, job, number, instance.machines[executor], units(start), units(end)))
    return schedule


def from_schedule(instance: Routing, schedule: Schedule) -> Array:
    routes = routes_of(instance, Audit(instance.scale).slots(schedule, instance.machines, (OPERATION, RETURN)))
    return join_routes([[place for place, _ in route if place] for route in routes])
