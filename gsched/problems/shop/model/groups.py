"""Groups of machines. Readers list a group's name among the machines', and here each name finds its machines."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from typing import TypeVar

from gsched.core.errors import InputError
from gsched.problems.shop.model.tables import NO_MACHINE, MachineRow, Place, indexed

Value = TypeVar("Value")


class Groups:
    """A name is given by its index among the reader's names, and a machine by its index among the machines."""

    def __init__(self, names: Sequence[str], rows: Mapping[int, MachineRow], where: str) -> None:
        self.names, parts = names, _parts(names, rows)
        own = [index for index in range(len(names)) if index not in parts]
        self.machines = [names[index] for index in own]
        self.members = {NO_MACHINE: [NO_MACHINE]} | {index: [machine] for machine, index in enumerate(own)}  # by name
        self.sizes = dict.fromkeys(self.members, 0)  # by name; 0 for a machine's own
        try:
            for group in (name for name in TopologicalSorter(parts).static_order() if name in parts):
                self.members[group] = sorted({machine for part in parts[group] for machine in self.members[part]})
                self.sizes[group] = len(self.members[group])
        except CycleError as error:
            group = error.args[1][0]
            cause = f"the group '{names[group]}' contains itself, or a machine of its name; rename one"
            raise InputError(cause, str(rows[group].where or where)) from None

    def spread(self, by_name: Mapping[int, Value], thing: str, place: Place) -> dict[int, Value]:
        """The values by machine. A machine's own outranks its groups', and a smaller group's a larger one's."""
        chosen: dict[int, int] = {}
        for name in sorted(by_name, key=self.sizes.__getitem__):
            for machine in self.members[name]:
                other = chosen.setdefault(machine, name)
                if self.sizes[other] == self.sizes[name] and by_name[other] != by_name[name]:
                    cause = (
                        f"{self.names[other]} and {self.names[name]} differ in the {thing} of {self.machines[machine]}"
                    )
                    raise InputError(f"{cause}; give that machine its own", str(place))
        return {machine: by_name[name] for machine, name in chosen.items()}

    def tiers(self) -> list[list[list[int]]]:
        """By machine: the names that stand for it, those of one rank together, and each rank outranked by the next."""
        names: list[list[int]] = [[] for _ in self.machines]
        for name in sorted(self.members.keys() - {NO_MACHINE}, key=lambda name: -self.sizes[name]):
            for machine in self.members[name]:
                names[machine].append(name)
        return [[list(tier) for _, tier in groupby(own, self.sizes.__getitem__)] for own in names]


def _parts(names: Sequence[str], rows: Mapping[int, MachineRow]) -> dict[int, list[int]]:
    """By group: the names that are directly in it. A machine that is alone in a group of its name is just that."""
    indexes, parts = indexed(names), dict[int, list[int]]()
    for index, row in rows.items():
        if row.count is not None:
            parts.setdefault(index, []).extend(indexes[name] for name in row.made_machines)
        for group in row.groups:
            parts.setdefault(indexes[group], []).append(index)
    trimmed = {group: own for group, own in parts.items() if own != [group]}
    return {
        group: [part for part in own if part != group or rows[group].count is None] for group, own in trimmed.items()
    }
