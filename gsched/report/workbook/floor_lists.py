"""The lists of a plan's workers, and of its ovens' loads."""

from gsched.core.errors import counted
from gsched.core.schedule import SETUP, Entry, Stretch
from gsched.core.units import Number
from gsched.formats.schedules.spelling import Spelling
from gsched.report.plan import spans
from gsched.report.plan.plan import PlanView, key_of
from gsched.report.plan.rows import NO_MACHINE
from gsched.report.workbook.columns import WorkbookColumn, WorkbookColumns, table
from gsched.report.workbook.sheets import Share, SheetRow

PAGE_LINES = 20  # fit on a page printed across; a load is not split between two pages


def staffing_table(plan: PlanView, columns: WorkbookColumns) -> list[SheetRow]:
    """It is read back with the schedule."""
    workers, jobs = Spelling(plan.workforce.names), Spelling(plan.jobs)
    fields: list[WorkbookColumn] = [
        ("Worker", lambda row: workers.written(row.worker)),
        ("Kind", lambda row: row.kind),
        ("Job", lambda row: jobs.written(row.job)),
        ("Operation", lambda row: row.operation),
        ("Start", lambda row: columns.moment(row.start)),
        ("End", lambda row: columns.moment(row.end)),
        ("Share", lambda row: row.share),
        ("Step", lambda row: plan.outline.step_label(row) if row.job in plan.outline.steps else None),
    ]
    return table(fields, [row for own in plan.workforce.stretches.values() for row in own], _look)


def worker_list(plan: PlanView, columns: WorkbookColumns, worker: str) -> list[SheetRow]:
    notes = columns.note_columns()

    def bar(row: Stretch) -> Entry:
        return plan.operation_at[row.job, row.operation]

    def crew(row: Stretch, time: Number) -> list[str]:
        """Who is on that work then."""
        own = (each for each in plan.staffing_of(bar(row), row.kind) if each.start <= time < each.end)
        return list(dict.fromkeys(each.worker for each in own))

    def then(row: Stretch) -> str | None:
        if row.end == max(each.end for each in plan.staffing_of(bar(row), row.kind)):
            return None
        if worker in (after := crew(row, row.end)):
            return "carry on"
        relief = [name for name in after if name not in crew(row, row.start)]
        return f"hand over to {', '.join(relief or after)}" if after else "not finished"

    fields: list[WorkbookColumn] = [
        ("Start", lambda row: columns.moment(row.start)),
        ("End", lambda row: columns.moment(row.end)),
        ("Machine", lambda row: NO_MACHINE if bar(row).machine in plan.off_machine else bar(row).machine),
        ("Work", lambda row: "set up" if row.kind == SETUP else "run"),
        (columns.order_heading, lambda row: ", ".join(str(member.job) for member in plan.load_of(bar(row)))),
        ("Step", lambda row: plan.outline.step_label(row) if plan.wording.numbered else None),
        (f"Time{columns.in_unit}", lambda row: spans.tidy(row.end - row.start)),
        ("Share", lambda row: Share(row.share) if row.share < 1 else None),
        *(
            (note, lambda row, cell=cell: None if plan.load_of(bar(row))[1:] else cell(bar(row)))
            for note, cell in notes
        ),
        ("Pass on", lambda row: None if row.kind == SETUP else columns.transfer(bar(row))),
        ("With", lambda row: ", ".join(name for name in crew(row, row.start) if name != worker) or None),
        ("Then", then),
        ("Done", columns.progress),
    ]
    rows = plan.workforce.stretches[worker]
    lines = columns.list_heading(worker, "Work", counted(len({(row.job, row.operation) for row in rows}), "operation"))
    return lines + (table(fields, rows, _look) if rows else [SheetRow(["Nothing is planned"], "heading")])


def load_lists(plan: PlanView, columns: WorkbookColumns) -> list[SheetRow]:
    """A block for each load: a heading that says where and when, and then its members."""
    fields: list[WorkbookColumn] = [
        (columns.order_heading, lambda row: row.job),
        ("Step", lambda row: plan.outline.step_label(row) if plan.wording.numbered else None),
        ("Size", lambda row: plan.steps[key_of(row)].size),
        ("Family", lambda row: plan.steps[key_of(row)].family),
        *columns.note_columns(),
        ("Done", columns.progress),
    ]
    heading, *members = table(fields, [row for key in plan.load_numbers for row in plan.loads[key]], lambda _: "plain")
    lines, rows = columns.list_heading("Loads", "Load", counted(len(plan.loads), "load")), iter(members)
    room = PAGE_LINES
    for key, number in plan.load_numbers.items():
        when = " to ".join(map(plan.wording.moment, key[1:]))
        title = f"{key[0]}, load {number}: {when}; {plan.fill_text(plan.loads[key][0])}"
        block = [SheetRow([]), SheetRow([title], "subtitle"), heading, *(next(rows) for _ in plan.loads[key])]
        if len(block) > room and room < PAGE_LINES:
            block[0], room = SheetRow([], new_page=True), PAGE_LINES
        lines += block
        room -= len(block)
    return lines


def _look(row: Stretch) -> str:
    return "quiet" if row.kind == SETUP else "plain"
