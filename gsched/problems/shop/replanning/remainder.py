"""The operations and maintenance that have not begun, as a shop of their own."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from gsched.core.errors import InfeasibleError
from gsched.core.instance import Array
from gsched.core.schedule import MAINTENANCE, OPERATION, SETUP, Schedule, StaffedSchedule, staffing_of, with_ties_as_in
from gsched.core.units import Exact, Ticks
from gsched.problems.shop.model.checker.facts import Facts
from gsched.problems.shop.model.checker.open_time import OpenTime
from gsched.problems.shop.model.checker.work import stretches_of
from gsched.problems.shop.model.columns import only_rows
from gsched.problems.shop.model.horizon import require_short_horizon
from gsched.problems.shop.model.instance import NO_DUE, Labels, Maintenance, Past, Shop
from gsched.problems.shop.model.lanes import with_stand_ins
from gsched.problems.shop.model.measures import SETUPS, WORKERS
from gsched.problems.shop.model.people import Booking
from gsched.problems.shop.model.setups import Setups
from gsched.problems.shop.model.tables import OPERATIONS, ORDERS


class Remainder:
    """A machine is closed until its facts end. Finished jobs add a constant, `offset`, to the objective.

    They also put a floor under the makespan and the largest tardiness. For that the shop ends with a stand-in: a job
    of no length and no weight on no machine, which is released and due so as to reach just those values.
    """

    def __init__(self, facts: Facts) -> None:
        self.facts, whole = facts, facts.shop
        self.kept = np.setdiff1d(np.arange(len(whole.operations)), [*facts.operations, *facts.rowless])  # whole indexes
        self.tasks = [index for index in range(len(whole.maintenance)) if index not in facts.tasks_done]
        self.jobs, counts = np.unique(whole.operation_jobs[self.kept], return_counts=True)
        begun = np.diff(whole.first_operation)[self.jobs] - counts
        names = whole.job_names
        self.begun = {names[job]: count for job, count in zip(self.jobs.tolist(), begun.tolist(), strict=True)}
        # Work may have begun before its release, and the solvers' values must not fall below 0.
        self.job_releases = np.minimum(whole.job_releases[self.jobs], np.where(begun, math.floor(facts.now), NO_DUE))
        measured = self._finished_jobs()
        self.offset = whole.objective.value(
            dict.fromkeys(whole.measures, 0) | {name: measured[name] for name in measured.keys() - {"max_tardiness"}}
        )
        shop = self._shop()
        if whole.objective.weights.keys() & {"makespan", "max_tardiness"} or not len(self.kept):
            makespan = max((slot.end for slot in facts.operations.values()), default=0)
            release, tardiness = max(0, math.floor(makespan)), measured["max_tardiness"] * whole.scale.ticks_per_unit
            due = release - math.floor(tardiness) if tardiness else NO_DUE
            shop = with_stand_ins(shop, np.zeros(1, np.int64), clock=True, release=release, due=due)
        require_short_horizon(shop, shop.name)
        self.shop = shop

    def whole_schedule(self, rest: Schedule) -> Schedule:
        """The facts, and the rows of a schedule of the remainder under their own numbers."""
        facts = self.facts
        rows = [facts.work[node].entry for node in sorted(facts.work, key=facts.turns.__getitem__)]
        rows += [slot.entry for slot in facts.setups]
        rows += [
            row._replace(operation=row.operation + self.begun[row.job]) if row.job and row.operation else row
            for row in rest
        ]
        kinds = (OPERATION, MAINTENANCE, SETUP)
        in_order = sorted(rows, key=lambda row: (kinds.index(row.kind), facts.nodes.get(row[1:3], 0)))
        in_order = with_ties_as_in(rows, in_order) if SETUPS in facts.shop.rules else in_order
        new = [row._replace(operation=row.operation + self.begun[row.job]) for row in staffing_of(rest)]
        staffing = stretches_of(facts.shop, facts.staffing) + new
        return StaffedSchedule(in_order, staffing) if WORKERS in facts.shop.rules else in_order

    def old_schedule(self) -> Schedule:
        """What the old plan has of the remainder, under the remainder's numbers."""
        facts, kept = self.facts, set(self.kept.tolist())
        nodes = sorted(facts.planned.keys() - facts.work.keys(), key=facts.turns.__getitem__)
        old = {key: rows for key, rows in facts.old_staffing.items() if key[1] in kept and key not in facts.staffing}

        def renumbered(row: Any) -> Any:
            return row._replace(operation=row.operation - self.begun[row.job]) if row.job else row

        rows = (renumbered(facts.planned[node].entry) for node in nodes)
        return StaffedSchedule(rows, map(renumbered, stretches_of(facts.shop, old)))

    def _finished_jobs(self) -> dict[str, Exact]:
        whole, units = self.facts.shop, self.facts.shop.scale.exact_units
        measured: dict[str, Exact] = dict.fromkeys(("tardiness", "late_jobs", "max_tardiness", "flow_time"), 0)
        for job, end in self.facts.finished_jobs().items():
            weight = Fraction(int(whole.job_weights[job]), whole.job_weight_divisor)
            tardiness = units(max(0, end - int(whole.dues[job])))
            measured["tardiness"] += weight * tardiness
            measured["late_jobs"] += weight * (tardiness > 0)
            measured["max_tardiness"] = max(measured["max_tardiness"], tardiness)
            measured["flow_time"] += weight * units(end - int(whole.job_releases[job]))
        advances = zip(
            whole.job_weights[self.jobs].tolist(),
            (whole.job_releases[self.jobs] - self.job_releases).tolist(),
            strict=True,
        )
        measured["flow_time"] -= units(sum(weight * time for weight, time in advances)) / whole.job_weight_divisor
        return measured | {"setup_time": units(self.facts.setup_time)}

    def _shop(self) -> Shop:
        whole, kept, jobs = self.facts.shop, self.kept, self.jobs
        index = np.full(len(whole.operations), -1)
        index[kept] = np.arange(len(kept))
        options = index[whole.option_operations] >= 0
        arcs, lags = (np.column_stack([index[links[:, :2]], links[:, 2]]) for links in (whole.arcs, whole.lags))
        transfers = whole.transfers.copy()
        releases, option_releases = self._releases(transfers)
        transfers[:, 0] = index[transfers[:, 0]]
        free = [math.ceil(state.free) for state in self.facts.initial_states]
        setups, families, set_up_for = _prepared(self.facts)
        columns = only_rows(whole, ORDERS, jobs) | only_rows(whole, OPERATIONS, kept)
        columns.update(releases=releases[kept], families=families[kept], job_releases=self.job_releases)
        return replace(
            whole,
            **columns,
            operations=tuple((job, n - self.begun[job]) for job, n in map(whole.operations.__getitem__, kept)),
            first_option=np.append(0, np.cumsum(np.diff(whole.first_option)[kept])),
            option_machines=whole.option_machines[options],
            option_times=whole.option_times[options],
            arcs=arcs[(arcs >= 0).all(axis=1)],
            lags=lags[(lags >= 0).all(axis=1)],
            transfers=transfers[transfers[:, 0] >= 0],
            order=index[whole.order][index[whole.order] >= 0],
            maintenance=tuple(self._still_possible(whole.maintenance[task], free) for task in self.tasks),
            setups=setups,
            set_up_for=set_up_for,
            calendars=tuple(calendar.closed_until(time) for calendar, time in zip(whole.calendars, free, strict=True)),
            labels=Labels({}, {}, {}),
            progress=(),
            past=Past(option_releases[options], self._held(), self._loads(), self.begun, self._bookings()),
        )

    def _releases(self, transfers: Array) -> tuple[Array, Array]:
        """By operation and by option. It also enters in `transfers` when the last pieces of running work arrive."""
        facts, whole, worked = self.facts, self.facts.shop, self.facts.worked
        releases = np.maximum(whole.releases, math.ceil(facts.now))
        arrivals, rows = np.zeros_like(whole.option_times), {row[0]: row for row in transfers}
        for before, after, delay in whole.arcs.tolist():
            if (slot := facts.operations.get(before)) and after not in facts.operations:
                end, options = math.ceil(slot.end), slice(*whole.first_option[after : after + 2])
                machines, ready = whole.option_machines[options], np.array(end)
                gaps = np.maximum(whole.waits[before], delay * (machines != facts.machines.get(slot.entry.machine, -1)))
                if after == before + 1 and after in rows and not worked.is_in_oven(before):
                    passed = worked.when_done(before, whole.part_of(worked.time(before), *rows[after][1:3].tolist()))
                    passed = facts.first_transfers.get(after, passed)
                    ready = np.where(np.isin(machines, list(whole.batches)), end, math.ceil(passed))
                    rows[after][4] = max(0, end + gaps.max())
                arrivals[options] = np.maximum(arrivals[options], ready + gaps)
        common = OpenTime(whole.common_calendar)
        for before, after, lag in whole.lags.tolist() if common.ever_open else ():
            if (slot := facts.operations.get(before)) and after not in facts.operations:
                releases[after] = max(releases[after], math.ceil(common.done(common.until(slot.end) + lag)))
        arrivals = np.maximum(arrivals, releases[whole.option_operations])
        return np.minimum.reduceat(arrivals, whole.first_option[:-1]), arrivals

    def _still_possible(self, task: Maintenance, free: list[int]) -> Maintenance:
        whole = self.facts.shop
        if free[task.machine] > task.latest_start:
            raise InfeasibleError(
                f"{whole.name}: no schedule exists: the maintenance of {whole.machines[task.machine]} must start by "
                f"{whole.moment(task.latest_start)}, but the machine is not free until "
                f"{whole.moment(free[task.machine])}; widen its window, or remove it"
            )
        return task._replace(earliest_end=max(task.earliest_end, free[task.machine] + task.duration))

    def _held(self) -> Array:
        """Facts may exceed a capacity. Cutting those that end first leaves what is free unchanged."""
        facts, spare, held = self.facts, self.facts.shop.capacities.copy(), []
        for node, slot in sorted(facts.operations.items(), key=lambda item: -item[1].end):
            if slot.end > facts.now and facts.worked.leads(node):
                units = np.minimum(facts.worked.needs(node), spare)
                spare -= units
                held += [(resource, units[resource], math.ceil(slot.end)) for resource in np.flatnonzero(units)]
        return np.array(held, np.int64).reshape(-1, 3)

    def _bookings(self) -> list[Booking]:
        ahead = (row for rows in self.facts.staffing.values() for row in rows if row.end > self.facts.now)
        return [row._replace(start=max(0, math.floor(row.start)), end=math.ceil(row.end)) for row in ahead]

    def _loads(self) -> Array:
        facts, loads = self.facts, list[Ticks]([0] * len(self.facts.shop.machines))
        for node, (start, end, entry) in facts.work.items():
            if (machine := facts.machines.get(entry.machine)) is not None and facts.worked.leads(node):
                loads[machine] += facts.worked.time(node) if entry.kind == OPERATION else end - start
        return np.array([math.floor(load) for load in loads], np.int64)


def _prepared(facts: Facts) -> tuple[Setups, Array, Array]:
    """The set-ups, the operations' families and each machine's first one.

    An operation whose set-up has begun needs no other if it runs next. Where its family cannot say so, it gets a copy
    of that family, and its machine begins with another copy, from which the change takes no time.
    """
    whole, tables = facts.shop, facts.shop.setups.tables
    families, first = whole.families.copy(), np.array([state.family for state in facts.initial_states], np.int64)
    special = {
        machine: nodes
        for machine, (_, family, nodes) in enumerate(facts.initial_states)
        if nodes and tables[whole.setups.layers[machine], family, family] != 0
    }
    if not special:
        return whole.setups, families, first
    count, originals = len(whole.setups.families), list(range(len(whole.setups.families)))
    for machine, nodes in special.items():
        for node in (node for node in nodes if families[node] < count):
            families[node] = len(originals)
            originals.append(whole.families[node])
        first[machine] = len(originals)
        originals.append(whole.families[nodes[0]])
    rules = tables[:, originals][:, :, originals]
    for machine, nodes in special.items():
        rules[:, first[machine], families[list(nodes)]] = 0
    return Setups(tuple(whole.setups.families[i] for i in originals), rules, whole.setups.layers), families, first
