"""The workbook's set-ups: a list of rules, or a matrix from the family in each row to the family over each column."""

from collections.abc import Iterator

from gsched.core.errors import InputError
from gsched.core.system.notices import notice
from gsched.formats.decoding.vocabulary import means
from gsched.formats.decoding.xlsx import Sheet
from gsched.formats.tables.cells import sheet_grid
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.roles.columns import Roles
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook.finding import header_of, roles_of
from gsched.formats.workbook.layout import MATRIX_TITLE, title_meaning
from gsched.problems.shop.model.tables import SETUPS, OperationRow, SetupMatrix, SetupRow

Rule = SetupRow | SetupMatrix
Families = set[str | None]


def read_setups(shop: ShopReader, sheets: list[Sheet], operations: list[OperationRow]) -> list[Rule]:
    rules: list[Rule] = []
    used = {operation.family for operation in operations} | {job.family for job in shop.tables.jobs.values()}
    for sheet in sheets:
        with shop.faults.gathering():
            is_list = sheet.name != MATRIX_TITLE and header_of(sheet_grid(sheet), SETUPS) is not None
            rules += (_listed if is_list else _matrix)(shop, sheet, used)
    return rules


def _machine_of_sheet(shop: ShopReader, sheet: Sheet) -> int | None:
    """Returns the machine in a sheet's name, as in 'Setups Mill A'."""
    fitting = [name for name in shop.machines if sheet.name.casefold().rstrip(")").endswith(name.casefold())]
    is_general = (means(sheet.name, title_meaning(SETUPS)) and "(" not in sheet.name) or sheet.name == MATRIX_TITLE
    if is_general or not fitting:
        return None
    return shop.machines[max(fitting, key=len)]


def _listed(shop: ShopReader, sheet: Sheet, used: Families) -> Iterator[Rule]:
    roles, usual = roles_of(shop.source, sheet, SETUPS), _machine_of_sheet(shop, sheet)
    seen: dict[object, TableRecord] = {}
    shop.add_table(roles.table)
    roles.leave_out_extras()
    for record in roles.records:
        machine = shop.machine_or_any(record, usual)
        keys = machine, record.name_or_any("from", used), record.name_or_any("to", used)
        if (first := seen.setdefault(keys, record)) is not record:
            record.report("duration", f"row {first.row.line} has a rule for the same change; remove one")
        yield SetupRow(machine=machine, before=keys[1], after=keys[2], time=record.time("duration"), where=record)


def _matrix(shop: ShopReader, sheet: Sheet, used: Families) -> Iterator[Rule]:
    """Reads a matrix of set-ups. Its machine stands in a first column, in the corner, or in the sheet's name."""
    grid = sheet_grid(sheet)
    header = next((index for index, row in enumerate(grid.rows) if any(row.cells[1:])), None)
    if header is None:
        cause = "give the columns machine, from, to and time, or a matrix with the families down its side and across"
        raise InputError(cause, grid.place(shop.source, grid.rows[0]))
    roles = Roles(shop.source, grid, header)
    roles.table.units = {}  # a family may be called 'h'
    shop.add_table(roles.table)
    first, second, *_ = columns = [*roles.columns, roles.columns[-1]]
    by_row = means(first.heading, "machine") and (means(second.heading, "from") or not second.heading)
    side, families = columns[by_row], columns[by_row + 1 : -1]
    above = [cell for row in grid.rows[:header] for cell in row.filled]
    corner = next((shop.machines[name] for name in (first.heading, *above) if name in shop.machines), None)
    usual = _machine_of_sheet(shop, sheet) if corner is None else corner
    for column in roles.columns:
        role = "from" if column is side else "to" if column in families else "machine"
        roles.assign(column, role, "its place in the matrix")
    roles.finish()
    if usual is None and not by_row and not means(sheet.name, title_meaning(SETUPS)):
        notice(f"{shop.source.where}, sheet '{sheet.name}': these set-ups name no machine, and so hold for all")
    after = [column.heading or None for column in families]
    for record in roles.records:
        machine = shop.machine_or_any(record, usual) if by_row else usual
        times = [record.optional_time(column.index) for column in families]
        yield SetupMatrix(machine, [record.name_or_any("from", used)], after, [times], record)
