"""Two plans side by side: their measures, the orders that end sooner or later, and what moved."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from gsched.core.dates import iso_text
from gsched.core.errors import InputError, abridged
from gsched.core.system.notices import notice
from gsched.core.units import Number
from gsched.formats.schedules.plans import StatedPlan, read_plan
from gsched.problems.outline import InstanceOutline
from gsched.report.plan.difference import Difference
from gsched.report.plan.timeline import Timeline


class Comparison(Difference):
    """Both plans count from the earlier start. Each is held to its own due dates, or else to the other's."""

    def __init__(self, first: Path, second: Path, date_order: str | None = None) -> None:
        self.names = (first.name, second.name) if first.name != second.name else (str(first), str(second))
        a, b = self._on_one_clock(read_plan(first, date_order), read_plan(second, date_order))
        # Finished steps may have no rows, so a route's length is its last number.
        steps = [dict(sorted((row.job, row.operation) for row in plan.operations)) for plan in (a, b)]
        if not (shared := [job for job in steps[1] if job in steps[0]]):
            raise InputError(f"{first} and {second} have no order in common; compare two plans of one plant")
        machines = sorted({row.machine for plan in (a, b) for row in plan.operations if row.machine}, key=_by_number)
        super().__init__(_timeline(a, b, machines), _timeline(b, a, machines))
        if rerouted := [job for job in shared if steps[0][job] != steps[1][job]]:
            notice(
                f"these have another number of steps in each plan, so no move of theirs counts: {abridged(rerouted)}"
            )
            self.shifts, self.moves = ([m for m in own if m.job not in rerouted] for own in (self.shifts, self.moves))
        self.unit = a.unit or b.unit
        self.measures: dict[str, tuple[Number, Number]] = {
            name: (value, b.measures[name]) for name, value in a.measures.items() if name in b.measures
        }
        if a.unit and b.unit and a.unit != b.unit:
            notice(f"the measures are left out, since one plan counts in {a.unit} and the other in {b.unit}")
            self.measures = {}

    def _on_one_clock(self, a: StatedPlan, b: StatedPlan) -> tuple[StatedPlan, StatedPlan]:
        if a.clock and b.clock:
            clock = a.clock._replace(start=min(a.clock.start, b.clock.start))
            return a.on_clock(clock), b.on_clock(clock)
        if a.clock or b.clock:
            dated, other = self.names if a.clock else self.names[::-1]
            raise InputError(f"{dated} has dates and {other} has none; solve both plants with a `start`")
        if a.unit and b.unit and a.unit != b.unit:
            raise InputError(f"{self.names[0]} counts in {a.unit} and {self.names[1]} in {b.unit}; use one --unit")
        return a, b

    def to_dict(self) -> dict[str, Any]:
        """The object that `gsched compare --json` prints."""
        clock = self.new.wording.clock
        return {
            "plans": self.names,
            **({"start": iso_text(clock.start), "unit": clock.unit} if clock else {}),
            "measures": {name: {"old": old, "new": new} for name, (old, new) in self.measures.items()},
            "jobs": [order._asdict() for order in self.orders],
            "became_late": self.became_late,
            "no_longer_late": self.no_longer_late,
            "moved": [move._asdict() for move in self.moves],
        }


def _by_number(name: str) -> tuple[str, str]:
    """M2 comes before M10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name), name


def _timeline(plan: StatedPlan, other: StatedPlan, machines: list[str]) -> Timeline:
    """Operations that share a machine and their times can only be a load."""
    jobs, loads = {row.job for row in plan.operations}, Counter(row[3:] for row in plan.operations)
    outline = InstanceOutline(
        "jobshop",
        machines,
        [],
        {},
        start=plan.clock and iso_text(plan.clock.start),
        unit=plan.clock.unit if plan.clock else plan.unit or other.unit,
        dues={job: due for job, due in (plan.dues or other.dues).items() if job in jobs},
        batches={machine: count for (machine, _, _), count in loads.items() if machine and count > 1},
    )
    return Timeline(plan.operations, outline)
