"""`plan.xlsx`: a summary, the orders, the schedule, and a list for each machine, worker and oven load."""

from gsched.core.errors import counted
from gsched.core.schedule import OPERATION, SETUP, Entry, with_ties_as_in
from gsched.formats.schedules.marks import REPORTED_SHEET
from gsched.formats.schedules.table import SHEET, STAFFING_SHEET
from gsched.report.plan import summary
from gsched.report.plan.difference import Difference
from gsched.report.plan.plan import PlanView
from gsched.report.plan.rows import row_of
from gsched.report.workbook.columns import WorkbookColumns, table
from gsched.report.workbook.floor_lists import load_lists, staffing_table, worker_list
from gsched.report.workbook.sheets import MOST_PAGE_BREAKS, Share, SheetLayout, SheetRow, StyledWorkbook

MOST_DISPATCH_SHEETS = 100  # the lists of more machines or workers share sheets, each on pages of its own
DISPATCH_LAYOUT = SheetLayout("ddd d mmm hh:mm", frozen=3, widest=155, padding=9)  # with room to write in


def plan_workbook(plan: PlanView) -> bytes:
    book, columns, layout = StyledWorkbook(), WorkbookColumns(plan), SheetLayout(_date_format(plan))
    book.add_sheet("Summary", _summary(plan), layout)
    orders = [*plan.late_orders, *(order for order in plan.orders if not order.tardiness)]
    lines = table(columns.orders(), orders, lambda order: "late" if order.tardiness else "plain")
    book.add_sheet(f"{columns.order_heading}s", lines, layout)
    if plan.difference:
        book.add_sheet("Changes", _changes(plan.difference, columns), layout)
    book.add_sheet(SHEET, table(columns.schedule(), _by_job(plan), _look, marks := columns.marks()), layout, marks)
    if plan.staffing:
        book.add_sheet(STAFFING_SHEET, staffing_table(plan, columns), layout)
    if plan.loads:
        book.add_sheet("Loads", load_lists(plan, columns), DISPATCH_LAYOUT._replace(frozen=2))
    _add_lists(book, plan, "Dispatch lists", _dispatch_lists(plan, columns))
    _add_lists(book, plan, "Work lists", {name: worker_list(plan, columns, name) for name in plan.workforce.names})
    if plan.result.reported:
        remark = SheetRow(["The progress that the next plan takes over. Enter news on the sheet Schedule."], "remark")
        lines = table(columns.reported(), plan.result.reported, lambda _: "plain")
        book.add_sheet(REPORTED_SHEET, [remark, *lines], layout._replace(frozen=2))
    return book.finished()


def _date_format(plan: PlanView) -> str:
    """Dates show seconds if any has them, since a sheet that is saved as CSV keeps just what it shows."""
    dates = [date for row in (*plan.schedule, *plan.staffing) for time in row[4:6] if (date := plan.wording.date(time))]
    seconds = ":ss.000" if any(date.microsecond for date in dates) else ":ss" * any(date.second for date in dates)
    return f"yyyy-mm-dd hh:mm{seconds}"


def _look(row: Entry) -> str:
    return "plain" if row.kind == OPERATION else "quiet"


def _by_job(plan: PlanView) -> list[Entry]:
    """Each set-up before its operation, and maintenance last. Routes keep the order of their stops."""
    if plan.outline.problem == "routing":
        return plan.schedule
    ranks: dict[str | None, int] = {order.name: index for index, order in enumerate(plan.orders)}
    rows = sorted(
        plan.schedule, key=lambda row: (ranks.get(row.job, len(ranks)), row.operation or 0, row.kind != SETUP)
    )
    return with_ties_as_in(plan.schedule, rows)


def _summary(plan: PlanView) -> list[SheetRow]:
    lines = [SheetRow([plan.result.instance], "title")]
    for fact in (*summary.planners_facts(plan), *summary.solvers_facts(plan)):
        lines.append(SheetRow([fact.name.capitalize(), str(fact)], "late" if fact.alarming else "plain"))
    if advice := summary.lateness_advice(plan):
        lines.append(SheetRow(["Note", advice]))
    every = {plan.wording.machine: plan.machine_loads, "worker": plan.worker_loads, "resource": plan.resource_loads}
    for thing, loads in every.items():
        if loads:
            whose = "their hours" if thing == "worker" else "its open time"
            lines += [SheetRow([]), SheetRow([thing.capitalize(), f"Busy, as a share of {whose}"], "heading")]
            lines += [SheetRow([load.name, Share(load.share)]) for load in sorted(loads, key=lambda load: -load.share)]
    return lines


def _changes(difference: Difference, columns: WorkbookColumns) -> list[SheetRow]:
    """What moved comes first, and then what only starts at another time of its day."""
    moves = set(difference.moves)
    rows = sorted(difference.shifts, key=lambda move: (move not in moves, min(move.old_start, move.new_start)))
    if not rows:
        return [SheetRow(["Nothing has moved"], "heading")]
    return table(columns.changes(), rows, lambda move: "plain" if move in moves else "quiet")


def _dispatch_lists(plan: PlanView, columns: WorkbookColumns) -> dict[str, list[SheetRow]]:
    """The steps on no machine share one list."""
    shared = min(plan.off_machine, key=len, default="")
    names = {name: shared if name in plan.off_machine else name for name in plan.outline.machines}
    rows: dict[str, list[Entry]] = {machine: [] for machine in names.values()}
    for row in sorted(plan.schedule, key=lambda row: (row.start, row.end)):
        rows[names[row_of(row)]].append(row)
    return {machine: _dispatch_list(columns, machine, own) for machine, own in rows.items()}


def _add_lists(book: StyledWorkbook, plan: PlanView, kind: str, lists: dict[str, list[SheetRow]]) -> None:
    if len(lists) <= MOST_DISPATCH_SHEETS:
        for name, lines in lists.items():
            book.add_sheet(name, lines, DISPATCH_LAYOUT)
        return
    every, per_sheet = list(lists.values()), MOST_PAGE_BREAKS + 1
    for first in range(0, len(every), per_sheet):
        lines = [SheetRow([f"{kind} of {plan.result.instance}"], "remark")]
        for title, *rest in every[first : first + per_sheet]:
            lines += [title._replace(new_page=len(lines) > 1), *rest]
        book.add_sheet(kind, lines, DISPATCH_LAYOUT._replace(frozen=1))


def _dispatch_list(columns: WorkbookColumns, machine: str, rows: list[Entry]) -> list[SheetRow]:
    lines = columns.list_heading(machine, "Dispatch", counted(sum(row.kind == OPERATION for row in rows), "operation"))
    return lines + (
        table(columns.dispatch_list(), rows, _look) if rows else [SheetRow(["Nothing is planned"], "heading")]
    )
