"""Reads progress: from a table of its own, or from the columns of an export's operations or orders."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from gsched.core.errors import abridged
from gsched.core.progress import CANCELLED, DONE, RUNNING
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.statuses import status_in, to_status
from gsched.formats.decoding.vocabulary import mentions
from gsched.formats.tables.fields import FieldReader, OperationRecords, to_quantity
from gsched.formats.tables.headed_table import ColumnKey, TableRecord
from gsched.formats.tables.names import plain_label
from gsched.formats.tables.roles.columns import Roles, groups
from gsched.formats.tables.roles.progress import OF_PROGRESS, quantity_beside
from gsched.problems.shop.model.tables import PlantTables, ProgressRow


def progress_row(fields: FieldReader, record: TableRecord, job: str, machine: str | None) -> ProgressRow:
    """From the table Progress."""
    start, end = (fields.moment(record, role, signed=True) if record.has(role) else None for role in ("start", "end"))
    return ProgressRow(
        job,
        step=plain_label(record.text("operation")) or None,
        status=record.parsed("status", to_status, None) if record.has("status") else None,
        machine=machine,
        made=_amount(record, "made"),
        remaining=record.optional_time("remaining"),
        start=start,
        end=end,
        where=record,
    )


def _amount(record: TableRecord, column: ColumnKey) -> Time | None:
    return (
        record.parsed(column, lambda text: to_quantity(text, record.table.mark), None) if record.has(column) else None
    )


class ExportedProgress:
    """Gathers it in `rows`. What an export leaves unclear is planned in full, with a notice."""

    def __init__(self, plant: PlantTables, machines: dict[int, str], lengths: dict[str, int]) -> None:
        """`lengths` has each job's number of steps."""
        self.listed = {row.job for row in plant.progress}  # in a table of progress
        self.jobs, self.machines, self.lengths = plant.jobs, machines, lengths
        self.rows = dict[tuple[str, int | None], ProgressRow]()

    def of_orders(self, roles: Roles, records: Iterable[tuple[str, TableRecord]], column: str = "status") -> None:
        """That an order has begun does not say which of its steps have. Its finished pieces speak of the last one."""
        self._mention_unknown(roles, column)
        begun, told = [], self.listed | {job for job, _ in self.rows}
        for job, record in records:
            status = status_in(record.text(column))
            made = self._made(roles, record, job) if column == "status" else None
            if status in (DONE, CANCELLED) or (made or 0) >= self._quantity(job):
                status = CANCELLED if status == CANCELLED else DONE
                self.rows[job, None] = ProgressRow(job, status=status, is_exported=True, where=record)
            elif job not in told:
                begun += [job] * bool(status == RUNNING or made)
                self._add(ProgressRow(job, made=made, operation=self.lengths[job], is_exported=True, where=record))
        if begun:
            cause = f"{roles.source.where}: nothing says which steps are done of {abridged(dict.fromkeys(begun))}"
            notice(f"{cause}, which have begun; give the steps a status, or add a table Progress")

    def of_steps(self, roles: Roles, rows: OperationRecords, machines_of: dict[int, list[int]]) -> None:
        """`machines_of` is by id of a record."""
        if not roles.all(*OF_PROGRESS):
            return
        by_job = [[rows[index] for index in own] for own in groups(operation.job for _, operation in rows)]
        if self._speaks_of_orders(roles, by_job):
            self.of_orders(roles, ((own[0][1].job, own[0][0]) for own in by_job))
            return
        self._mention_unknown(roles, "status")
        skipped = []
        for own in by_job:
            job, statuses = own[0][1].job, [status_in(record.text("status")) for record, _ in own]
            if {*statuses} - {None, DONE} == {CANCELLED} and statuses[-1] == CANCELLED and None not in statuses:
                self.rows[job, None] = ProgressRow(job, status=CANCELLED, is_exported=True, where=own[0][0])
                continue
            for (record, operation), status in zip(own, statuses, strict=True):
                skipped += [str(record)] * (status == CANCELLED)
                on = machines_of.get(id(record), [])
                row = ProgressRow(
                    job,
                    status=None if status == CANCELLED else status,
                    machine=self.machines.get(on[0]) if status == RUNNING and len(on) == 1 else None,
                    made=self._made(roles, record, job),
                    remaining=record.optional_time("remaining") or None,
                    operation=operation.number,
                    is_exported=True,
                    where=record,
                )
                self._add(row)
        if roles.one("order_status"):
            self.of_orders(roles, ((own[0][1].job, own[0][0]) for own in by_job), "order_status")
        if skipped:
            notice(f"{abridged(skipped, 3)}: a cancelled step is planned while its order goes on; delete its row")

    def _add(self, row: ProgressRow) -> None:
        """A step may have a row for each of its machines. The one that has got furthest speaks for it."""
        key, ranks = (row.job, row.operation), {DONE: 2, RUNNING: 1}
        if (other := self.rows.get(key)) and other.status == row.status == RUNNING and other.machine != row.machine:
            other.machine = None
        elif (row.status or row.made is not None or row.remaining) and (
            not other or ranks.get(row.status or "", 0) > ranks.get(other.status or "", 0)
        ):
            self.rows[key] = row

    @staticmethod
    def _speaks_of_orders(roles: Roles, by_job: list[OperationRecords]) -> bool:
        """So it does if a row holds a whole route, or if each order has one status, and all steps of one would run."""
        if len(roles.job_records) < sum(map(len, by_job)):
            return True
        statuses = [
            Counter(record.text("status") for record, _ in {id(each[1]): each for each in own}.values())
            for own in by_job
        ]
        is_uniform = all(len(own.keys() - {""}) < 2 for own in statuses)
        is_headed = any(mentions(column.heading, "job") for column in roles.all("status"))
        return is_uniform and (
            is_headed or any(status_in(text) == RUNNING and n > 1 for own in statuses for text, n in own.items())
        )

    def _quantity(self, job: str) -> Time:
        return (self.jobs[job].quantity if job in self.jobs else None) or 1

    def _made(self, roles: Roles, record: TableRecord, job: str) -> Time | None:
        """As a part of the job's quantity, which is 1 where the plant keeps none."""
        if not (made := _amount(record, "made")):
            return made
        column = quantity_beside(roles)
        if whole := (column and _amount(record, column.index)) or (self.jobs[job].quantity if job in self.jobs else 0):
            return round(Decimal(min(made, whole)) / whole * self._quantity(job), 15).normalize()
        notice(f"{record.place('made')}: did not plan by this, since {job} has no quantity that gsched goes by")
        return None

    @staticmethod
    def _mention_unknown(roles: Roles, role: str) -> None:
        if (column := roles.one(role)) and (unknown := sorted(v for v in column.values if not status_in(v))):
            words = abridged(f"'{value}'" for value in unknown)
            notice(f"{roles.source.where}: did not plan by the status {words}; write done, running, open or cancelled")
