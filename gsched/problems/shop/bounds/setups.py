"""The set-ups that no schedule can avoid."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.system.clock import checkpoint
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import SETUPS
from gsched.problems.shop.model.setups import NO_RULE

MOST_CHANGES = 3 * 10**7  # of family, to look at on all machines; one beyond its share counts as having every family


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
    """The set-up times on a machine, by [family that it is set up for, operation]."""
    times = shop.setups.tables[shop.setups.layers[machine]][np.ix_(families, shop.families[operations])]
    return np.where(times == NO_RULE, shop.own_setups[operations], times)


def least_setups(shop: Shop, in_time: Callable[[], bool] = lambda: True) -> LeastSetups:
    """The least set-ups of each option. Machines that are not reached while `in_time()` holds count as needing none."""
    least = LeastSetups(*np.zeros((3, len(shop.option_times)), np.int64))
    if SETUPS not in shop.rules:
        return least
    owners, maintained = shop.option_operations, {task.machine for task in shop.maintenance}
    tables, everyone = shop.setups.tables, np.arange(len(shop.setups.families))
    after_any_family = cache(lambda layer: _rules_after_others(tables[layer], everyone))
    for machine, options in enumerate(options_by_machine(shop)):
        if not in_time():
            break
        if machine in shop.batches:  # another member of its load may have had the set-up
            continue
        operations, layer = owners[options], shop.setups.layers[machine]
        families, kinds, counts = np.unique(shop.families[operations], return_inverse=True, return_counts=True)
        first, after_nothing = setup_times(shop, machine, np.array([shop.set_up_for[machine], 0]), operations)
        if len(families) ** 2 * len(shop.machines) <= MOST_CHANGES:
            rules = _rules_after_others(tables[layer], families)[:, kinds]
        else:
            rules = after_any_family(layer)[:, shop.families[operations]]
        rules = np.vstack([rules, np.where(counts > 1, tables[layer, families, families], FOREVER)[kinds]])
        *others, after_own = np.where(rules == NO_RULE, shop.own_setups[operations], rules)
        after_others = np.minimum(np.minimum(*others), after_nothing if machine in maintained else FOREVER)
        later = np.minimum(after_others, after_own)
        least.first[options], least.later[options] = first, np.where(later < FOREVER, later, first)
        least.entering[options] = np.minimum(first, after_others)
    return least


def _rules_after_others(table: Array, families: Array) -> Array:
    """For each family, behind any other of them: the shortest rule; and the same, but NO_RULE if one is missing."""
    changes = table[np.ix_(families, families)]
    np.fill_diagonal(changes, FOREVER)
    return np.array([changes.min(axis=0, where=among, initial=FOREVER) for among in (changes != NO_RULE, True)])


def least_setup_time(shop: Shop, least: LeastSetups) -> int:
    return max(_with_one_first_on_each_machine(shop, least), _with_an_entry_for_each_family(shop, least))


def _with_one_first_on_each_machine(shop: Shop, least: LeastSetups) -> int:
    each, savings = np.minimum.reduceat(least.later, shop.first_option[:-1]), np.zeros(len(shop.machines), np.int64)
    np.maximum.at(savings, shop.option_machines, each[shop.option_operations] - least.first)
    return int(each.sum() - savings.sum())


def _with_an_entry_for_each_family(shop: Shop, least: LeastSetups) -> int:
    each = np.minimum.reduceat(least.anywhere, shop.first_option[:-1])
    extras = np.minimum.reduceat(least.entering, shop.first_option[:-1]) - each
    groups = _groups_sharing_setups(shop)
    entries = np.full(groups.max() + 1, FOREVER)
    np.minimum.at(entries, groups, extras)
    return int(each.sum() + entries[entries < FOREVER].sum())


def _groups_sharing_setups(shop: Shop) -> Array:
    """By operation: a number shared by those of one family that can meet on a machine, directly or through others.

    These are the connected components of the (family, machine) pairs, by hooking and pointer jumping.
    """
    owners, firsts = shop.option_operations, shop.first_option[:-1]
    pairs = np.unique(shop.families[owners] * len(shop.machines) + shop.option_machines, return_inverse=True)[1]
    roots, partners = np.arange(pairs.max() + 1), pairs[firsts][owners]
    while ((ones := roots[pairs]) != (others := roots[partners])).any():
        checkpoint()
        np.minimum.at(roots, np.maximum(ones, others), np.minimum(ones, others))
        while (roots != roots[roots]).any():
            roots = roots[roots]
    return ones[firsts]
