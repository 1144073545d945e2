"""Checks executors' routes against their instance."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from gsched.core.checking import Audit, Slot
from gsched.core.schedule import OPERATION, RETURN, Schedule, Verdict
from gsched.core.ties import in_working_order
from gsched.problems.routing.model.instance import Routing

RouteStop = tuple[int, Slot]  # a row, with the index of its place


def check(instance: Routing, schedule: Schedule) -> Verdict:
    audit = Audit(instance, numbered_operations=False)
    slots = audit.slots(schedule, instance.machines, (OPERATION, RETURN) if instance.return_to_depot else (OPERATION,))
    audit.each_once(slots, ((place, 1) for place in instance.places[1:]))
    for executor, (name, route) in enumerate(zip(instance.machines, routes_of(instance, slots), strict=True)):
        places, left = np.array([0, *(place for place, _ in route)]), [0, *(slot.end for _, slot in route)]
        trips = instance.travel_times(executor, places[:-1], places[1:]).tolist()
        durations = instance.service[executor, places[1:]].tolist()
        for (_, slot), departure, trip, duration in zip(route, left, trips, durations, strict=False):
            if slot.start < departure + trip:
                audit.too_early(slot, departure + trip, f"{name} can be there")
            if slot.end - slot.start != duration:
                audit.wrong_length(slot, duration)
        returns = sum(slot.entry.kind == RETURN for _, slot in route)
        if instance.return_to_depot and route and returns != 1:
            audit.report(f"{name} returns to the depot {returns} times; it must return once")
    ends, units = [slot.end for slot in slots], instance.scale.exact_units
    measured = {"total_completion_time": units(sum(ends)), "makespan": units(max(ends, default=0))}
    return audit.verdict(instance.objective, measured)


def routes_of(instance: Routing, slots: list[Slot]) -> list[list[RouteStop]]:
    """Each executor's stops, in the order in which it makes them."""
    indexes = {place: index for index, place in enumerate(instance.places)}
    stops: dict[str | None, list[RouteStop]] = {executor: [] for executor in instance.machines}
    for slot in slots:
        if slot.entry.kind == RETURN or slot.entry.job in indexes:
            stops[slot.entry.machine].append((0 if slot.entry.kind == RETURN else indexes[slot.entry.job or ""], slot))
    return [
        in_working_order(own, _when, partial(_reaches, instance, executor))
        for executor, own in enumerate(stops.values())
    ]


def _when(stop: RouteStop) -> tuple[object, ...]:
    start, end, entry = stop[1]
    return entry.kind == RETURN, start, end


def _reaches(instance: Routing, executor: int, last: RouteStop | None, stops: Sequence[RouteStop]) -> Iterator[bool]:
    here, departure = (last[0], last[1].end) if last else (0, 0)
    trips = instance.travel_times(executor, np.array([here]), np.array([place for place, _ in stops]))
    return (departure + trip <= slot.start for (_, slot), trip in zip(stops, trips.tolist(), strict=True))
