"""The set-up rules of a shop, and the table of times that follows from them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Array
from gsched.core.units import Scale, Time
from gsched.problems.shop.model.groups import Groups
from gsched.problems.shop.model.tables import Place, SetupMatrix, SetupRow

NO_RULE = -1


@dataclass(frozen=True, eq=False)
class Setups:
    """Families count from 1. In `rules`, family 0 is a key that the rule leaves out; elsewhere it is "nothing"."""

    families: tuple[str, ...]  # the first is ""
    rules: Array  # [layer, from, to]; layer 0 holds the rules that name no machine
    layers: Array  # by machine: the layer of its own rules, shared with machines whose rules are equal; 0 for none

    @cached_property
    def tables(self) -> Array:
        """The time by [layer, from, to], and NO_RULE where the operation's own `setup` applies."""
        general, same = self.rules[0], np.arange(1, len(self.families))
        tables = np.empty_like(self.rules)
        for table, own in zip(tables, self.rules, strict=True):
            table[:] = NO_RULE
            for part in (np.s_[:1, :1], np.s_[:, :1], np.s_[:1, :]):  # each overrides those before it
                for rules in (general, own):
                    np.copyto(table, rules[part], where=rules[part] != NO_RULE)
            table[same, same] = 0
            for rules in (general, own):
                np.copyto(table[1:, 1:], rules[1:, 1:], where=rules[1:, 1:] != NO_RULE)
            table[:, 0] = NO_RULE
        tables.flags.writeable = False
        return tables


class SetupBuilder:
    def __init__(self, rules: Sequence[SetupRow | SetupMatrix], in_use: Iterable[str | None], where: str):
        self.rules, self.where = rules, where
        names = {*in_use}
        for rule in rules:
            names.update((rule.before, rule.after) if isinstance(rule, SetupRow) else (*rule.before, *rule.after))
        self.families = ("", *sorted(name for name in names if name))
        limits.require_at_most(len(self.families) - 1, limits.FAMILIES, "families", where)
        self.indexes: Mapping[str | None, int] = {None: 0} | {name: i for i, name in enumerate(self.families)}

    def times(self) -> Iterator[Time]:
        for rule in self.rules:
            if isinstance(rule, SetupRow):
                yield rule.time
            elif isinstance(rule.times, np.ndarray):
                yield int(rule.times.max(initial=0))
            else:
                yield from {time for row in rule.times for time in row if time is not None}

    def build(self, groups: Groups, scale: Scale) -> Setups:
        by_name: dict[int | None, list[SetupRow | SetupMatrix]] = {}
        for rule in self.rules:
            by_name.setdefault(rule.machine, []).append(rule)
        rules, known = [self._layer(by_name.pop(None, []), scale, "any machine")], dict[bytes, int]()
        layers = np.zeros(len(groups.machines), np.int64)
        for machine, tiers in enumerate(groups.tiers() if by_name else ()):
            tiered = ([by_name[name] for name in tier if name in by_name] for tier in tiers)
            stack = [self._tier(tier, scale, groups.machines[machine]) for tier in tiered if tier]
            if stack and ((own := reduce(_overlaid, stack)) != NO_RULE).any():
                layers[machine] = known.setdefault(own.tobytes(), len(rules))
                if layers[machine] == len(rules):
                    rules.append(own)
                    what = "set-up times (families x families x machines with rules of their own)"
                    limits.require_at_most(len(rules) * own.size, limits.SETUP_TIMES, what, self.where)
        setups = Setups(self.families, np.array(rules), layers)
        setups.rules.flags.writeable = layers.flags.writeable = False
        return setups

    def _tier(self, by_group: list[list[SetupRow | SetupMatrix]], scale: Scale, machine: str) -> Array:
        """Groups of one size may give the same change, if they agree on its time."""
        tier = self._layer(by_group[0], scale, machine)
        for rules in by_group[1:]:
            layer = self._layer(rules, scale, machine)
            for before, after in np.argwhere((tier != NO_RULE) & (layer != NO_RULE) & (tier != layer))[:1]:
                raise _twice(machine, self.families[before], self.families[after], rules[0].where)
            tier = _overlaid(tier, layer)
        return tier

    def _layer(self, rules: list[SetupRow | SetupMatrix], scale: Scale, machine: str) -> Array:
        layer, indexes = np.full((len(self.families),) * 2, NO_RULE, np.int64), self.indexes
        for rule in rules:
            if isinstance(rule, SetupRow):
                if layer[cell := (indexes[rule.before], indexes[rule.after])] != NO_RULE:
                    raise _twice(machine, rule.before, rule.after, rule.where)
                layer[cell] = scale.ticks(rule.time)
                continue
            cells, ticks = np.ix_(*(self._headings(names, rule.where) for names in rule[1:3])), _ticks(rule, scale)
            for row, column in np.argwhere((layer[cells] != NO_RULE) & (ticks != NO_RULE))[:1]:
                raise _twice(machine, rule.before[row], rule.after[column], rule.where)
            layer[cells] = np.maximum(layer[cells], ticks)
        return layer

    def _headings(self, names: Sequence[str | None], where: Place) -> Array:
        indexes = np.array([self.indexes[name] for name in names], np.int64)
        if (counts := np.bincount(indexes, minlength=1)).max() > 1:
            name = self.families[counts.argmax()]
            raise InputError(f"the matrix of set-ups names the family '{name}' twice; remove one", str(where))
        return indexes


def _overlaid(under: Array, over: Array) -> Array:
    return np.where(over == NO_RULE, under, over)


def _ticks(rule: SetupMatrix, scale: Scale) -> Array:
    shape = len(rule.before), len(rule.after)
    if len(rule.times) != shape[0] or any(len(row) != shape[1] for row in rule.times):
        cause = f"the matrix of set-ups must have {shape[0]} rows of {shape[1]} times, one for each family"
        raise InputError(cause, str(rule.where))
    if isinstance(rule.times, np.ndarray):
        return np.where(rule.times < 0, NO_RULE, rule.times.astype(np.int64) * scale.ticks_per_unit)
    rows = [[NO_RULE if time is None else scale.ticks(time) for time in row] for row in rule.times]
    return np.array(rows, np.int64).reshape(shape)


def _twice(machine: str, before: str | None, after: str | None, where: Place) -> InputError:
    change = f"from {before or 'any family'} to {after or 'any family'}"
    return InputError(f"two set-up rules give the time {change} on {machine}; remove one", str(where))
