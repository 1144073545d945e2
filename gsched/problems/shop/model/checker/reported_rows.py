"""The old plan's rows, as the reports from the shop floor correct them."""

from collections.abc import Iterator

from gsched.core.checking import Slot
from gsched.core.errors import InputError, abridged, listed, suggestion
from gsched.core.progress import CANCELLED, DONE, OPEN, RUNNING, Report
from gsched.core.schedule import OPERATION, Entry
from gsched.core.system.notices import notice
from gsched.core.units import Ticks
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.checker.feedback import Feedback
from gsched.problems.shop.model.checker.open_time import OpenTime, open_times
from gsched.problems.shop.model.checker.work import Work, unstaffed_work
from gsched.problems.shop.model.instance import Shop


class ReportedRows:
    """Corrects `rows` in place. They are by node, as are all the sets."""

    def __init__(self, shop: Shop, feedback: Feedback, rows: dict[int, Slot], now: Ticks) -> None:
        self.shop, self.feedback, self.rows, self.now = shop, feedback, rows, now
        self.machines = {machine: index for index, machine in enumerate((*shop.machines, None))}
        self.open_times = open_times(shop.all_calendars)
        self.rowless = {node for node, (job, _) in enumerate(shop.operations) if job in feedback.cancelled}
        self.running = set[int]()
        self.resumed = dict[int, Ticks]()  # of running work: since when its time counts, if not from its row's start
        self.unstarted = set(feedback.with_status(OPEN))
        self.done = set(feedback.done)
        for node in self.rowless:
            rows.pop(node, None)
        self._find_running()
        for node in sorted(self.done - self.rowless, reverse=True):
            self._finish(node)
        self._resume_all()

    @property
    def certain(self) -> set[int]:
        """Those whose rows are facts, whatever the other rows say."""
        return (self.done - self.rowless) | self.running

    def _find_running(self) -> None:
        """A step that runs has the steps before it behind it, but for those that pass pieces on to it."""
        shop, takers = self.shop, set(self.shop.transfers[:, 0].tolist())
        claimed, unplaced, crowded = set[str | None](), list[str](), list[str]()
        for node, report in self.feedback.with_status(RUNNING).items():
            if node in self.rowless or node in self.done:
                continue
            machines = self._machines(node, report)
            is_shared = machines[0] is None or self.machines[machines[0]] in shop.batches
            if machines[1:] and not report.is_exported:
                cause = f"{shop.operation_name(node)} is running, and can do so on {listed(map(str, machines), 'or')}"
                raise InputError(f"{cause}; say on which, under `machine`", report.where)
            if node - 1 in self.unstarted and shop.operations[node][1] > 1:
                self.unstarted.add(node)
                continue
            if machines[1:] or (machines[0] in claimed and not is_shared):
                (unplaced if machines[1:] else crowded).append(shop.operation_name(node))
                self.unstarted.add(node)
            else:
                claimed.add(machines[0])
                self.running.add(node)
            for before in range(node - 1, node - shop.operations[node][1], -1):
                may_overlap = before + 1 in takers and before + 1 not in self.done and self._runs(before)
                if before not in self.running and before not in self.unstarted:
                    (self.running if may_overlap else self.done).add(before)
        crowded += self._go_on_as_remembered(claimed)
        for names, cause in ((unplaced, "nothing says which machine has it"), (crowded, "its machine runs other work")):
            if names:
                notice(f"the rest of this running work is planned anew, since {cause}: {abridged(names)}")

    def _go_on_as_remembered(self, claimed: set[str | None]) -> Iterator[str]:
        """Unless there is other news of its job's earlier steps. Yields the names of those that lose their machine."""
        for node, report in self.feedback.remembered.items():
            steps = range(node - self.shop.operations[node][1] + 1, node + 1)
            if report.status != RUNNING or node not in self.rows or node in self.done or node in self.rowless:
                continue
            machine, is_over = self.rows[node].entry.machine, self.rows[node].end <= self.now
            if report.start is not None and not is_over:
                self.resumed[node] = self.shop.scale.exact_ticks(report.start)
            if node in self.feedback.fresh or self.unstarted.intersection(steps):
                continue
            if is_over and not self.running.intersection(steps):
                self.done.update(steps)
            elif (
                machine and machine in claimed and self._runs(node) and self.machines[machine] not in self.shop.batches
            ):
                self.unstarted.add(node)
                yield self.shop.operation_name(node)
            elif self._runs(node) and not (machine and machine in claimed):
                self.running.add(node)

    def _has_begun(self, node: int) -> bool:
        """Running work may have a row that starts only when its machine opens."""
        if not (row := self.rows.get(node)) or row.start < self.now:
            return bool(row)
        ran = node in self.feedback.remembered and self.feedback.remembered[node].status == RUNNING
        return ran and row.start <= self._open_time(node, row.entry.machine).opens(self.now)

    def _runs(self, node: int) -> bool:
        return self._has_begun(node) and self.now < self.rows[node].end

    def _machines(self, node: int, report: Report) -> list[str | None]:
        """Those that it may be on."""
        shop, names = self.shop, list(self.machines)
        able = [names[index] for index in shop.machines_for(node)]
        if report.machine is None:
            return (
                [self.rows[node].entry.machine] if node in self.rows and self.rows[node].entry.machine in able else able
            )
        if report.status == RUNNING and report.machine not in able:
            cause = f"{shop.operation_name(node)} is running on {report.machine}, which cannot do it"
            remedy = suggestion(report.machine, filter(None, able)) if able[0] else "it takes no machine"
            raise InputError(f"{cause}; {remedy}", report.where)
        return [report.machine]

    def _open_time(self, node: int, machine: str | None) -> OpenTime:
        return self.open_times[
            self.machines[machine] + self.shop.on_clock.item(node) if machine in self.machines else -1
        ]

    def _times(self, node: int, report: Report) -> Iterator[Ticks | None]:
        """Its start and its end, where it gives them."""
        for time in (
            None if each is None else self.shop.scale.exact_ticks(each) for each in (report.start, report.end)
        ):
            if time is not None and time > self.now:
                moment = self.shop.moment
                cause = f"{self.shop.operation_name(node)} is {report.status}, but {moment(time)} is after now"
                raise InputError(f"{cause}, {moment(self.now)}; correct it, or give a later --now", report.where)
            yield time
        if report.start is not None and report.end is not None and report.end < report.start:
            raise InputError(f"{self.shop.operation_name(node)} ends before it starts; correct that", report.where)

    def _put(self, node: int, machine: str | None, start: Ticks, end: Ticks) -> None:
        times = map(self.shop.scale.units, (start, end))
        self.rows[node] = Slot(start, end, Entry(OPERATION, *self.shop.operations[node], machine, *times))

    def _finish(self, node: int) -> None:
        """The old row gives what the report leaves out, as far as it fits. Later steps have had their turn."""
        shop, report = self.shop, self.feedback.fresh.get(node) or Report("", None, DONE)
        (start, end), old, limit = self._times(node, report), self.rows.get(node), self.now
        for later in range(node + 1, len(shop.operations)):
            if shop.operations[later][1] == 1:
                break
            limit = min(limit, self.rows[later].end) if later in self.rows and later in self.done else limit
        machines = self._machines(node, report)
        machine = report.machine or (old.entry.machine if old else None if machines[1:] else machines[0])
        open_time = self._open_time(node, machine)
        time = shop.time_on(node, self.machines.get(machine, -1)) or int(shop.shortest_times[node])
        if (
            start is None
            and old
            and (old.start < (limit if end is None else end) or (old.end <= limit and end is None))
        ):
            start = old.start
        if start is not None and end is None:
            worked_off = open_time.done(open_time.until(start) + time) if open_time.ever_open else FOREVER
            end = max(start, min(limit, old.end if old and old.start == start else worked_off))
        if end is None:
            self.rowless.add(node)
            self.rows.pop(node, None)
            return
        if start is None:
            start = min(end, open_time.resumes(open_time.until(end) - time))
        self._put(node, machine, start, end)

    def _resume_all(self) -> None:
        """All that an oven has is one load, for which the newest reports speak."""
        old = unstaffed_work(self.shop, self.rows)
        past: dict[str | None, list[int]] = {}
        for node in (node for node, row in old.slots.items() if row.end <= self.now and node not in self.unstarted):
            past.setdefault(old.slots[node].entry.machine, []).append(node)
        loads: dict[str | None, list[int]] = {}
        for node, report in self.feedback.with_status(RUNNING).items():
            if node in self.running:
                machine = self._machines(node, report)[0]
                stays = self._has_begun(node) and old.slots[node].entry.machine == machine
                mates = [each for each in old.load(node) if self._is_silent(each)] if stays else []
                before = [each for each in past.get(machine, ()) if machine and each not in old.load(node)]
                self._resume(node, report, machine, self._inherited_span(node, before) if stays else None)
                if self.machines[machine] in self.shop.batches and node in self.running:
                    loads.setdefault(machine, []).extend([node, *mates])
        for machine, members in loads.items():
            self.running.update(members)
            start, end = min(self.rows[node].start for node in members), max(self.rows[node].end for node in members)
            if any(self.resumed.get(node) == self.now for node in members):
                end = max(start, self.now) + 1
                self.resumed = {n: since for n, since in self.resumed.items() if since == self.now or n not in members}
            for node in members:
                self._put(node, machine, start, end)
        self.resumed = {node: since for node, since in self.resumed.items() if node in self.running}

    def _inherited_span(self, node: int, before: list[int]) -> tuple[Ticks, Ticks]:
        """It cannot have begun before other work left its machine: work reported done, or that its row lies across."""
        start, end, _ = self.rows[node]
        rows = [self.rows[other] for other in before if other not in self.running]
        if not any(row.start < end and start < row.end for row in rows):
            rows = [self.rows[other] for other in before if other in self.done]
        return max([start, *(row.end for row in rows)]), end

    def _is_silent(self, node: int) -> bool:
        return node not in self.feedback.fresh and node not in self.done and node not in self.rowless

    def _resume(self, node: int, report: Report, machine: str | None, span: tuple[Ticks, Ticks] | None) -> None:
        """Where its time counts from now, this gives it a row that is just not over. `RunningWork` finds the end."""
        start, open_time = next(self._times(node, report)), self._open_time(node, machine)
        time, end = self.shop.time_on(node, self.machines[machine]) or 0, self.now
        if not open_time.ever_open or open_time.done(open_time.until(self.now) + max(time, 1)) >= FOREVER:
            notice(f"{self.shop.operation_name(node)} is planned again, since {machine} never opens to finish it")
            self.running.remove(node)
            self.unstarted.add(node)
            return
        if start is not None:
            end = open_time.done(open_time.until(start) + time)
        elif span:
            start, end = span
        else:
            start = open_time.opens(self.now) if time else self.now
        if time and (report.tells_what_is_left or end <= self.now):
            self.resumed[node], end = self.now, max(start, self.now) + 1
        self._put(node, machine, start, max(start, end))

    def first_transfers(self, whole: Shop, worked: Work) -> dict[int, Ticks]:
        """By the step that gets them: when running work that is partly done passes on its first pieces.

        `whole` has the full times.
        """
        times = {}
        for after, pieces, quantity, _, _ in whole.transfers.tolist():
            if (giver := after - 1) in self.resumed and giver in self.feedback.left:
                machine = self.machines[self.rows[giver].entry.machine]
                full = self.shop.scale.exact_ticks(whole.scale.exact_units(whole.time_on(giver, machine) or 0))
                left, since = self.shop.time_on(giver, machine) or 0, max(self.resumed[giver], self.rows[giver].start)
                ahead = min(left, self.shop.part_of(full, pieces, quantity) - (full - left))
                times[after] = (
                    worked.when_done(giver, worked.done_by(giver, since) + ahead) if ahead > 0 else min(since, self.now)
                )
        return times

    def to_remember(self, worked: Work) -> list[Report]:
        """For the next plan. Of a job's finished steps, the last one says all."""
        shop, feedback, reports = self.shop, self.feedback, dict[object, Report]()
        for node in sorted(self.done | self.running | feedback.left.keys()):
            job, number = shop.operations[node]
            if node in self.done:
                reports[job] = Report(job, number, DONE)
            elif node not in worked.slots or worked.slots[node].end > self.now:
                left, since = feedback.left.get(node) or Report(job, number, None), self.resumed.get(node)
                start, status = (
                    None if since is None else shop.scale.units(since),
                    RUNNING if node in self.running else OPEN,
                )
                reports[node] = Report(job, number, status, start=start, made=left.made, remaining=left.remaining)
        in_plant = {report.job for report in shop.progress if report.status == CANCELLED}
        cancelled = [Report(job, None, CANCELLED) for job in sorted(feedback.cancelled - in_plant)]
        return [report for report in reports.values() if report.job not in feedback.cancelled] + cancelled
