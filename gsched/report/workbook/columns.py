"""A plan's tables, each as a list of columns. A column that is empty throughout is left out."""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from gsched.core.dates import UNIT_SECONDS
from gsched.core.moves import Move
from gsched.core.progress import STATUSES
from gsched.core.result import JobOutcome
from gsched.core.schedule import MAINTENANCE, OPERATION, SETUP, Entry, Stretch
from gsched.core.units import Number
from gsched.formats.decoding.xlsx import FIRST_YEAR
from gsched.formats.schedules.spelling import Spelling
from gsched.formats.schedules.table import DATE_CELL_SECONDS, is_schedule_heading
from gsched.problems.job_details import OperationDetails
from gsched.problems.shop.model.instance import Shop
from gsched.report.plan import spans
from gsched.report.plan.delays import CLOSED, WORKING, DelayAnalysis
from gsched.report.plan.plan import PlanView
from gsched.report.plan.rows import NO_MACHINE
from gsched.report.plan.wording import day_ending
from gsched.report.workbook.sheets import Prompt, SheetRow, Value

WorkbookColumn = tuple[str, Callable[[Any], Value]]  # a heading, and the cell of a row
GENERAL_DIGITS = 11  # a spreadsheet shows a longer number with an exponent
NO_DETAILS = OperationDetails()


def table(
    columns: Sequence[WorkbookColumn], rows: Sequence[Any], look: Callable[[Any], str], kept: Container[str] = ()
) -> list[SheetRow]:
    """The columns under the `kept` headings stay even if they are empty."""
    filled = [(heading, [cell(row) for row in rows]) for heading, cell in columns]
    headings, cells = zip(
        *((h, own) for h, own in filled if h in kept or not rows or any(value is not None for value in own)),
        strict=True,
    )
    return [SheetRow(headings, "heading"), *map(SheetRow, zip(*cells, strict=True), map(look, rows))]


class WorkbookColumns:
    def __init__(self, plan: PlanView) -> None:
        self.plan, self.wording, self.jobs = plan, plan.wording, plan.jobs
        unit = plan.wording.unit
        self.in_unit = f" ({unit})" if unit else ""
        self.too_fine = bool(unit and UNIT_SECONDS[unit] / plan.instance.scale.ticks_per_unit <= 2 * DATE_CELL_SECONDS)
        self.order_heading = plan.wording.order.capitalize()
        self.late = {order.name for order in plan.late_orders}
        self.job_notes = _headings(job.notes for job in self.jobs.values())
        every = [*(job.notes for job in self.jobs.values()), *(step.notes for step in plan.steps.values())]
        self.notes = _headings(every)
        self.text_notes = {heading for own in every for heading, text in own.items() if not _is_plain_number(text)}

    def moment(self, time: Number | None) -> Value:
        """A date cell where the plant has dates, and text where such a cell would not give the time back."""
        if time is None or not (date := self.wording.date(time)):
            return time
        return str(date) if date.year < FIRST_YEAR or (self.too_fine and date.microsecond % 1000) else date

    def due(self, time: Number | None) -> Value:
        cell = self.moment(time)
        return (day_ending(cell) or cell) if isinstance(cell, datetime) else cell

    def orders(self) -> list[WorkbookColumn]:
        delays = DelayAnalysis(self.plan) if self.late else None
        old_ends = {each.name: each.old_completion for each in own.orders} if (own := self.plan.difference) else {}

        def main_delay(order: JobOutcome) -> str | None:
            """The longest delay. Closed time counts only if there is no other: a planner can do least about it."""
            parts = delays.of(order.name) if delays and order.tardiness else []
            parts = sorted((part for part in parts if part[0] != WORKING), key=lambda part: part[0] == CLOSED)
            return f"{parts[0][0].words}: {self.wording.length(parts[0][1])}" if parts else None

        def status(order: JobOutcome) -> str:
            return f"{self.wording.length(order.tardiness)} late" if order.tardiness else "on time"

        return [
            (self.order_heading, lambda order: order.name),
            *(
                (note, lambda order, note=note: self._noted(note, self.jobs[order.name].notes))
                for note in self.job_notes
            ),
            ("Weight", lambda order: self.jobs[order.name].weight if self.plan.has_weights else None),
            ("Release", lambda order: self.moment(self.jobs[order.name].release or None)),
            ("Due", lambda order: self.due(order.due)),
            ("Completion", lambda order: self.moment(order.completion)),
            ("Old completion", lambda order: self.moment(old_ends.get(order.name))),
            (f"Lateness{self.in_unit}", lambda order: None if order.due is None else order.tardiness),
            ("Status", lambda order: None if order.due is None else status(order)),
            ("Main delay", main_delay),
        ]

    def schedule(self) -> list[WorkbookColumn]:
        """A schedule's six fields, the planner's marks, and then what only informs."""
        jobs, machines = Spelling(self.jobs), Spelling(self.plan.outline.machines)
        outline, pinned = self.plan.outline, {row[:3] + row[4:] for row in self.plan.result.pinned or ()}
        return [
            ("Kind", lambda row: row.kind),
            ("Job", lambda row: row.job and jobs.written(row.job)),
            ("Operation", lambda row: row.operation),
            ("Machine", lambda row: "" if row.machine in self.plan.off_machine else machines.written(row.machine)),
            ("Start", lambda row: self.moment(row.start)),
            ("End", lambda row: self.moment(row.end)),
            ("Step", lambda row: outline.step_label(row) if row.job in outline.steps else None),
            *((heading, lambda _: None) for heading in ("Status", "Made", "Remaining")),
            ("Pinned", lambda row: "yes" if row[:3] + row[4:] in pinned else None),
            ("Family", lambda row: self._step(row).family),
            *((f"Your {note}" if is_schedule_heading(note) else note, cell) for note, cell in self.note_columns()),
        ]

    def marks(self) -> dict[str, Prompt]:
        """The columns of the schedule that the planner fills in."""
        if not isinstance(self.plan.instance, Shop):
            return {}
        return {
            "Status": Prompt(
                "done, with the steps before it; running; open, to be planned anew; or cancelled, for its whole order.",
                STATUSES,
            ),
            "Made": Prompt("How many pieces have been through this step."),
            "Remaining": Prompt(f"Or the working time that is left{self.in_unit}."),
            "Pinned": Prompt(
                "yes: the next plan keeps this machine and start, which you may change first.", ("yes", "no")
            ),
        }

    def reported(self) -> list[WorkbookColumn]:
        jobs, steps = Spelling(self.jobs), self.plan.outline.steps
        return [
            ("Job", lambda report: jobs.written(report.job)),
            ("Operation", lambda report: report.operation),
            (
                "Step",
                lambda report: (
                    steps[report.job][report.operation - 1] if report.operation and report.job in steps else None
                ),
            ),
            ("Status", lambda report: report.status),
            ("Made", lambda report: report.made),
            (f"Remaining{self.in_unit}", lambda report: report.remaining),
            ("As of", lambda report: self.moment(report.start)),
        ]

    def changes(self) -> list[WorkbookColumn]:
        plan, wording = self.plan, self.wording

        def change(move: Move) -> str:
            when = "another time" if not wording.clock else "another day" if move.counts(wording.clock) else "same day"
            return "another machine" if move.changes_machine else when

        def step(move: Move) -> str:
            return plan.outline.step_label(plan.operation_at[move.job, move.operation])

        return [
            (self.order_heading, lambda move: move.job),
            ("Step", lambda move: step(move) if wording.numbered else None),
            ("Change", change),
            ("Old machine", lambda move: move.old_machine),
            ("New machine", lambda move: move.new_machine),
            ("Old start", lambda move: self.moment(move.old_start)),
            ("New start", lambda move: self.moment(move.new_start)),
            ("Shift", lambda move: wording.shift(spans.tidy(move.new_start - move.old_start))),
        ]

    def dispatch_list(self) -> list[WorkbookColumn]:
        def of_work(cell: Callable[[Entry], Value]) -> Callable[[Entry], Value]:
            return lambda row: cell(row) if row.kind == OPERATION else None

        numbers, made = self.plan.load_numbers, {each[:2]: each.made for each in self.plan.result.reported or ()}

        def following(row: Entry) -> str | None:
            entry = self.plan.operation_at.get((str(row.job), (row.operation or 0) + 1))
            return entry and (NO_MACHINE if entry.machine in self.plan.off_machine else entry.machine)

        def what(row: Entry) -> str:
            names = {OPERATION: str(row.job), SETUP: "Set-up", MAINTENANCE: "Maintenance"}
            return names.get(row.kind, "Back at the depot")

        return [
            ("Start", lambda row: self.moment(row.start)),
            ("End", lambda row: self.moment(row.end)),
            (self.order_heading, what),
            ("Step", of_work(lambda row: self.plan.outline.step_label(row) if self.wording.numbered else None)),
            (f"Time{self.in_unit}", lambda row: spans.length(self.plan.pieces(row))),
            ("Family", lambda row: self._step(row).family),
            ("Workers", lambda row: self.plan.workers_text(row) or None),
            ("Load", lambda row: numbers.get(row[3:]) if row.kind == OPERATION else None),
            ("Needs", of_work(lambda row: self._step(row).needs_text or None)),
            *((note, of_work(cell)) for note, cell in self.note_columns()),
            ("Already made", of_work(lambda row: made.get((str(row.job), row.operation)))),
            ("Due", of_work(lambda row: self.due(self.plan.outline.dues.get(str(row.job))))),
            ("Late", of_work(lambda row: "late" if row.job in self.late else None)),
            ("Pass on", of_work(self.transfer)),
            ("Then to", of_work(following)),
            ("Done", self.progress),
        ]

    def list_heading(self, title: str, kind: str, count: str) -> list[SheetRow]:
        as_of = "" if self.plan.now is None else f", as of {self.wording.moment(self.plan.now)}"
        return [
            SheetRow([title], "title"),
            SheetRow([f"{kind} list of {self.plan.result.instance}{as_of}: {count}"], "remark"),
        ]

    def transfer(self, row: Entry) -> str | None:
        return f"{pieces} at a time" if (pieces := self._step(row).transfer) else None

    def progress(self, row: Entry | Stretch) -> str:
        now = self.plan.now
        runs = row[1:3] in self.plan.running if isinstance(row, Entry) else row[2:4] in self.plan.running
        return "\u2610" if now is None or (row.start >= now and not runs) else "done" if row.end <= now else "begun"

    def _step(self, row: Entry) -> OperationDetails:
        return self.plan.step(row) or NO_DETAILS

    def _noted(self, heading: str, *notes: Mapping[str, str]) -> Value:
        text = next(filter(None, (own.get(heading) for own in notes)), None)
        return text if text is None or heading in self.text_notes else float(text)

    def note_columns(self) -> list[WorkbookColumn]:
        def cell(row: Entry, note: str) -> Value:
            return self._noted(note, self._step(row).notes, self.jobs[row.job].notes) if row.job else None

        return [(note, partial(cell, note=note)) for note in self.notes]


def _headings(notes: Iterable[Mapping[str, str]]) -> list[str]:
    return list(dict.fromkeys(heading for own in notes for heading in own))


def _is_plain_number(text: str) -> bool:
    """Whether the text looks the same as a number in a cell. 007, 1.10 and a long serial number would change."""
    return len(text) <= GENERAL_DIGITS and bool(re.fullmatch(r"0|-?([1-9]\d*|(0|[1-9]\d*)\.\d*[1-9])", text, re.ASCII))
