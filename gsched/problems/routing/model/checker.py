"""Checks executors' routes against their instance."""

import numpy as np

from gsched.core.checking import Audit, Slot
from gsched.core.schedule import OPERATION, RETURN, Schedule, Verdict
from gsched.problems.routing.model.instance import Routing


def check(instance: Routing, schedule: Schedule) -> Verdict:
    audit, units = Audit(instance.scale, numbered_operations=False), instance.scale.units
    slots = audit.slots(schedule, instance.machines, (OPERATION, RETURN) if instance.return_to_depot else (OPERATION,))
    audit.each_once(slots, ((place, 1) for place in instance.places[1:]))
    indexes = {place: index for index, place in enumerate(instance.places)}
    routes: dict[str, list[Slot]] = {executor: [] for executor in instance.machines}
    # Rows that share their times keep the order in which they were written.
    for slot in sorted(slots, key=lambda slot: (slot.entry.kind == RETURN, slot.start, slot.end)):
        if slot.entry.kind == RETURN or slot.entry.job in indexes:
            routes[slot.entry.machine].append(slot)
    for executor, (name, route) in enumerate(routes.items()):
        stops = np.array([0, *(indexes[slot.entry.job or ""] if slot.entry.kind == OPERATION else 0 for slot in route)])
        trips, service = instance.travel_times(executor, stops[:-1], stops[1:]), instance.service[executor, stops[1:]]
        for index, (slot, trip, duration) in enumerate(zip(route, trips.tolist(), service.tolist(), strict=True)):
            arrival = trip + (route[index - 1].end if index else 0)
            if slot.start < arrival:
                audit.too_early(slot, arrival, f"{name} can be there")
            if slot.end - slot.start != duration:
                audit.wrong_length(slot, duration)
        returns = sum(slot.entry.kind == RETURN for slot in route)
        if instance.return_to_depot and route and returns != 1:
            audit.report(f"{name} returns to the depot {returns} times; it must return once")
    objective = units(sum(slot.end for slot in slots))
    makespan = units(max((slot.end for slot in slots), default=0))
    return Verdict(audit.violations, objective, {"total_completion_time": objective, "makespan": makespan})
