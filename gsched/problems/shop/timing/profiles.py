"""Resource profiles: how many units of each resource are free from each time on. Unlike `pools`, they have gaps."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.candidates import count_up_to
from gsched.kernels.jit import routine
from gsched.problems.shop.model.instance import Shop


@bundle
class Profiles(NamedTuple):
    first: Array  # resource r owns the steps from first[r] up to ends[r]
    ends: Array
    times: Array  # by step: when it begins
    free: Array


def new_profiles(shop: Shop) -> Profiles:
    """With all units free, and room for every operation and all running work."""
    users = np.count_nonzero(shop.needs, axis=0) + (len(shop.past.held) if shop.past else 0)
    first = np.append(0, np.cumsum(2 * users + 1))
    return Profiles(first, first[:-1] + 1, np.zeros(first[-1], np.int64), np.repeat(shop.capacities, np.diff(first)))


@routine
def shortage_ends(profiles: Profiles, resource: int, units: int, start: int, end: int) -> int:
    """When the first shortage between the two times is over; 0 if there is none."""
    for step in range(_step_at(profiles, resource, start), profiles.ends[resource]):
        if start == end or profiles.times[step] >= end:
            break
        if profiles.free[step] < units:
            return profiles.times[step + 1]
    return 0


@routine
def take_units(profiles: Profiles, resource: int, units: int, start: int, end: int) -> None:
    for step in range(_split_at(profiles, resource, start), _split_at(profiles, resource, end)):
        profiles.free[step] -= units


@routine
def _step_at(profiles: Profiles, resource: int, time: int) -> int:
    first = profiles.first[resource]
    return first + count_up_to(profiles.times[first : profiles.ends[resource]], time) - 1


@routine
def _split_at(profiles: Profiles, resource: int, time: int) -> int:
    """The step that begins at that time, which is made if need be."""
    step = _step_at(profiles, resource, time)
    if profiles.times[step] == time:
        return step
    for later in range(profiles.ends[resource], step, -1):
        profiles.times[later], profiles.free[later] = profiles.times[later - 1], profiles.free[later - 1]
    profiles.ends[resource] += 1
    profiles.times[step + 1] = time
    return step + 1
