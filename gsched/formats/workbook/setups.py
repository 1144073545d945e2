"""The workbook's set-ups: a list of rules, or a matrix from the family in each row to the family over each column."""

from collections.abc import Iterator, Sequence

from gsched.core.errors import InputError
from gsched.core.system.notices import notice
from gsched.formats.decoding.vocabulary import means, unit_in, unit_of_word, words
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.named_tables import NamedTable, keys_of
from gsched.formats.tables.names import spelling_key
from gsched.formats.tables.roles.columns import EXTRA, Roles
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook.finding import header_of, roles_of
from gsched.formats.workbook.layout import MATRIX_TITLE, title_meaning
from gsched.problems.shop.model.tables import SETUPS, JobRow, OperationRow, ProductRow, SetupMatrix, SetupRow

Rule = SetupRow | SetupMatrix
Families = set[str | None]


def named_families(tables: list[NamedTable]) -> set[str]:
    """The names that set-ups lead from or to: in a list's two columns, or across a matrix."""
    names = set[str]()
    for table in tables:
        columns = table.with_meaning("from", "to") if _is_list(table) else []
        names.update(*map(keys_of, columns), () if columns else map(spelling_key, table.grid.rows[table.header].filled))
    return names


def _is_list(table: NamedTable) -> bool:
    if table.title == MATRIX_TITLE:
        return False
    if table.with_meaning("from") and table.with_meaning("to", fits=lambda column: column.is_text):
        return True
    side = {row.cell(0) for row in table.grid.rows} - {""}
    is_square = any(row.cells[2:] and side.issuperset(row.cells[1:]) for row in table.grid.rows[:3])
    return not is_square and header_of(table, SETUPS) is not None


def read_setups(shop: ShopReader, tables: list[NamedTable], operations: list[OperationRow]) -> list[Rule]:
    rules: list[Rule] = []
    owners: list[JobRow | ProductRow] = [*shop.tables.jobs.values(), *shop.tables.products.values()]
    used = {operation.family for operation in operations} | {owner.family for owner in owners}
    if tables and used <= {None} and not shop.roles.is_plant_sheet:
        used = _jobs_as_families(shop, named_families(tables))
    for table in tables:
        with shop.faults.gathering():
            rules += (_listed if _is_list(table) else _matrix)(shop, table, used)
    return rules


def _jobs_as_families(shop: ShopReader, named: set[str]) -> Families:
    """Where nothing has a family, set-ups lead from product to product, or from job to job."""
    plant = shop.tables
    products = [row for name, row in plant.products.items() if spelling_key(name) in named]
    owners: Sequence[JobRow | ProductRow] = products or [
        plant.job(job) for job in shop.jobs if spelling_key(job) in named
    ]
    for owner in owners:
        owner.family = owner.name
    return {owner.name for owner in owners}


def _machine_of_sheet(shop: ShopReader, title: str) -> int | None:
    """Returns the machine in a table's name, as in 'Setups Mill A'."""
    fitting = [name for name in shop.machines if title.casefold().rstrip(")").endswith(name.casefold())]
    is_general = (means(title, title_meaning(SETUPS)) and "(" not in title) or title == MATRIX_TITLE
    if is_general or not fitting:
        return None
    return shop.machines[max(fitting, key=len)]


def _listed(shop: ShopReader, table: NamedTable, used: Families) -> Iterator[Rule]:
    roles, usual = roles_of(table, SETUPS), _machine_of_sheet(shop, table.title)
    seen: dict[object, TableRecord] = {}
    roles.table.assume_unit(_stated_unit(shop, table.title))
    shop.add_table(roles.table)
    _ask_about_families(roles, used)
    roles.leave_out_extras()
    for record in roles.records:
        machine = shop.machine_or_any(record, usual)
        keys = machine, record.name_or_any("from", used), record.name_or_any("to", used)
        if (first := seen.setdefault(keys, record)) is not record:
            record.report("duration", f"row {first.row.line} has a rule for the same change; remove one")
        yield SetupRow(machine=machine, before=keys[1], after=keys[2], time=record.time("duration"), where=record)


def _ask_about_families(roles: Roles, used: Families) -> None:
    """Without their two families, all rules would be for any change."""
    unknown = [column for column in roles.all(EXTRA) if column.values & used]
    if missing := [role for role in ("from", "to") if not roles.one(role)][: len(unknown)]:
        flags = " ".join(map(roles.flag, missing, unknown))
        cause = f"no heading says which family is the one before: add {flags} if that is so"
        raise InputError(f"{cause}, or {roles.ignoring(unknown[0]).flag} if it is neither", roles.source.where)


def _matrix(shop: ShopReader, table: NamedTable, used: Families) -> Iterator[Rule]:
    """Reads a matrix of set-ups. Its machine stands in a first column, in the corner, or in the sheet's name."""
    grid, source = table.grid, table.source
    header = next((index for index, row in enumerate(grid.rows) if any(row.cells[1:])), None)
    if header is None:
        cause = "give the columns machine, from, to and time, or a matrix with the families down its side and across"
        raise InputError(cause, grid.place(source, grid.rows[0]))
    roles = Roles(source, grid, header)
    above, corner = [cell for row in grid.rows[:header] for cell in row.filled], grid.rows[header].cell(0)
    roles.table.units = {}  # a family may be called 'h'
    roles.table.assume_unit(_stated_unit(shop, corner, *above, table.title))
    shop.add_table(roles.table)
    first, second, *_ = columns = [*roles.columns, roles.columns[-1]]
    by_row = means(first.heading, "machine") and (means(second.heading, "from") or not second.heading)
    side, families = columns[by_row], columns[by_row + 1 : -1]
    named = next((shop.machines[name] for name in (first.heading, *above) if name in shop.machines), None)
    usual = _machine_of_sheet(shop, table.title) if named is None else named
    ends = [word for word in words(corner) if means(word, "from", "to")]
    is_turned = len(ends) == 2 and means(ends[0], "to") and means(ends[1], "from")  # 'To \\ From'
    for column in roles.columns:
        role = "machine" if column not in (side, *families) else "from" if (column is side) != is_turned else "to"
        roles.assign(column, role, "its place in the matrix")
    roles.finish()
    if usual is None and not by_row and not means(table.title, title_meaning(SETUPS)):
        notice(f"{table.where}: these set-ups name no machine, and so hold for all")
    across = [column.heading or None for column in families]
    for record in roles.records:
        machine = shop.machine_or_any(record, usual) if by_row else usual
        times = [record.optional_time(column.index) for column in families]
        if is_turned:
            yield SetupMatrix(machine, across, [record.name_or_any("to", used)], [[time] for time in times], record)
        else:
            yield SetupMatrix(machine, [record.name_or_any("from", used)], across, [times], record)


def _stated_unit(shop: ShopReader, *texts: str) -> str | None:
    """As in 'Changeover (min)' or 'Times in minutes'. 'Second press' and 'Day line' are machines."""
    for text in (text for text in texts if _machine_of_sheet(shop, text) is None):
        plurals = (word for word in words(text) if len(word) > 4 and word.endswith(("s", "n")))
        if unit := unit_in(text) or next(filter(None, map(unit_of_word, plurals)), None):
            return unit
    return None
