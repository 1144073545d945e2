"""The columns of a plan that the planner fills in, and the sheet on which the plan remembers earlier progress."""

from collections.abc import Iterable
from fractions import Fraction

from gsched.core.instance import Instance
from gsched.core.progress import Report
from gsched.core.schedule import MAINTENANCE, OPERATION, Entry, Marks
from gsched.core.system.notices import notice
from gsched.core.units import shown
from gsched.formats.decoding.durations import to_duration
from gsched.formats.decoding.statuses import status_in, to_status
from gsched.formats.decoding.vocabulary import heading_key, means
from gsched.formats.tables.fields import to_quantity
from gsched.formats.tables.headed_table import HeadedTable, TableRecord
from gsched.problems.shop.model.instance import Shop

MARKS: dict[str, tuple[str, ...]] = {role: (role,) for role in ("status", "made", "remaining", "pinned")}
REPORTED_SHEET = "Reported"


def leave_out_labels(table: HeadedTable, instance: Instance) -> None:
    """A plan that lacks some of these columns may have one of the planner's own under such a heading."""
    if isinstance(instance, Shop) and MARKS.keys() <= table.columns.keys():
        return
    details = (
        (*instance.labels.job_details.values(), *instance.labels.operation_details.values())
        if isinstance(instance, Shop)
        else [MARKS]
    )
    labels = {heading_key(heading) for own in details for heading in own}
    if "status" in table.columns and not any(status_in(record.text("status")) for record in table.records()):
        labels.add("status")
    for role in labels & MARKS.keys():
        table.columns.pop(role, None)


def marks_in(rows: Iterable[tuple[TableRecord, Entry]], reported: list[Report], unit: str | None) -> Marks:
    pinned, progress = [], []
    for record, entry in rows:
        if record.has("pinned") and record.parsed("pinned", _is_set, False):
            pinned.append(entry)
        if entry.kind == OPERATION and any(map(record.has, ("status", "made", "remaining"))):
            progress.append(report_in(record, str(entry.job), entry.operation, unit))
        elif entry.kind == MAINTENANCE and record.has("status"):
            notice(f"{record}: maintenance goes by its times, and not by a status; enter when it really ran")
    return Marks(pinned, progress, reported)


def report_in(record: TableRecord, job: str, operation: int | None, unit: str | None) -> Report:
    mark, own_unit = record.table.mark, record.table.unit_of("remaining")
    parsers = {
        "made": lambda text: to_quantity(text, mark),
        "remaining": lambda text: to_duration(text, mark, own_unit, unit),
    }
    made, remaining = (
        shown(Fraction(record.parsed(*each))) if record.has(each[0]) else None for each in parsers.items()
    )
    status = record.parsed("status", to_status, None) if record.has("status") else None
    return Report(job, operation, status, made=made, remaining=remaining, where=str(record))


def _is_set(text: str) -> bool:
    if text in ("0", "1", "\u2713", "\u2714") or means(text, "yes", "no"):
        return text != "0" and not means(text, "no")
    raise ValueError(f"expected yes or no, found '{text:.40}'")
