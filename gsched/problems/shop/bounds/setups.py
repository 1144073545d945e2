"""The set-ups that no schedule can avoid."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import SETUPS
from gsched.problems.shop.model.setups import NO_RULE


class LeastSetups(NamedTuple):
    """By option: the least set-up before it, by what it follows on its machine."""

    first: Array  # nothing
    later: Array  # another operation, or maintenance; as `first` where there is neither
    entering: Array  # anything but an operation of its own family

    @property
    def anywhere(self) -> Array:
        return np.minimum(self.first, self.later)


def options_by_machine(shop: Shop) -> list[Array]:
    order = np.argsort(shop.option_machines, kind="stable")
    return np.split(order, np.searchsorted(shop.option_machines[order], np.arange(1, len(shop.machines))))


def setup_times(shop: Shop, machine: int, families: Array, operations: Array) -> Array:
    """The time by [family that the machine is set up for, operation]."""
    times = shop.setups.tables[shop.setups.layers[machine]][np.ix_(families, shop.families[operations])]
    return np.where(times == NO_RULE, shop.own_setups[operations], times)


def least_setups(shop: Shop) -> LeastSetups:
    least = LeastSetups(*np.zeros((3, len(shop.option_times)), np.int64))
    if SETUPS not in shop.rules:
        return least
    owners, maintained = shop.option_operations, {task.machine for task in shop.maintenance}
    for machine, options in enumerate(options_by_machine(shop)):
        operations = owners[options]
        families, counts = np.unique(shop.families[operations], return_counts=True)
        times = setup_times(shop, machine, np.array([shop.set_up_for[machine], 0, *families]), operations)
        first, after_maintenance = times[0], times[1] if machine in maintained else FOREVER
        own = families[:, None] == shop.families[operations]
        after_others = np.minimum(after_maintenance, times[2:].min(axis=0, where=~own, initial=FOREVER))
        after_own = times[2:].min(axis=0, where=own & (counts[:, None] > 1), initial=FOREVER)
        later = np.minimum(after_others, after_own)
        least.first[options], least.later[options] = first, np.where(later < FOREVER, later, first)
        least.entering[options] = np.minimum(first, after_others)
    return least


def least_setup_time(shop: Shop, least: LeastSetups) -> int:
    return max(_with_one_first_on_each_machine(shop, least), _with_an_entry_for_each_family(shop, least))


def _with_one_first_on_each_machine(shop: Shop, least: LeastSetups) -> int:
    each, savings = np.minimum.reduceat(least.later, shop.first_option[:-1]), np.zeros(len(shop.machines), np.int64)
    np.maximum.at(savings, shop.option_machines, each[shop.option_operations] - least.first)
    return int(each.sum() - savings.sum())


def _with_an_entry_for_each_family(shop: Shop, least: LeastSetups) -> int:
    each = np.minimum.reduceat(least.anywhere, shop.first_option[:-1])
    extras = np.minimum.reduceat(least.entering, shop.first_option[:-1]) - each
    return int(each.sum()) + sum(int(extras[group].min()) for group in _groups_sharing_setups(shop))


def _groups_sharing_setups(shop: Shop) -> Iterator[list[int]]:
    """Operations of one family that can meet on a machine, directly or through others."""
    by_family: dict[int, list[tuple[set[int], list[int]]]] = {}
    for operation, (family, times) in enumerate(zip(shop.families.tolist(), shop.times_by_machine(), strict=True)):
        groups = by_family.setdefault(family, [])
        met = [group for group in groups if not group[0].isdisjoint(times)]
        if not met:
            groups.append((set(times), [operation]))
            continue
        (machines, operations), *others = met
        machines.update(times)
        operations.append(operation)
        for other in others:
            machines.update(other[0])
            operations += other[1]
            groups.remove(other)
    return (operations for groups in by_family.values() for _, operations in groups)
