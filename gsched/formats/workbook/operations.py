"""The roles of the columns in a set's table of operations or routings, given what the other tables say."""

from gsched.core.errors import InputError
from gsched.formats.decoding.vocabulary import heading_key, means
from gsched.formats.tables.fields import NOTE
from gsched.formats.tables.named_tables import NamedTable
from gsched.formats.tables.roles import assign_roles
from gsched.formats.tables.roles.columns import BY_HEADING, EXTRA, Roles, StepsBy
from gsched.formats.tables.roles.header import TableStart, find_start
from gsched.formats.tables.roles.headings import holds_amounts, transfer_batches
from gsched.formats.workbook import layout
from gsched.formats.workbook.machine_columns import lists_values_of
from gsched.formats.workbook.orders import find_family
from gsched.formats.workbook.table_roles import TableSet
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import Kind

NOT_OF_ROUTINGS = ("quantity", "due", "weight", "job")  # a flag that gives one of these is meant for the orders
OF_THE_FLOOR = ("staff", "setup_staff", "worker", "size", "transfer")
NOT_OF_OPERATIONS = ("count", "group", "efficiency", "shifts", "capacity", "batch", "skills", "from", "to")


def work_roles(
    table: NamedTable, found: TableSet, orders: list[Roles], resources: dict[str, int], families: set[str]
) -> Roles:
    is_routing = table.role == "routings"

    def prepare(roles: Roles) -> None:
        roles.is_plant_sheet, roles.is_routing, roles.orders = found.is_plant, is_routing, orders
        if not found.is_plant:
            _by_keys(roles, table, found)
            find_family(roles, families)
        elif is_routing and not roles.all("job", "product"):
            roles.assign_by_heading("job", "product")
        _resource_columns(roles, resources)
        _of_people_and_ovens(roles, found)
        _own_columns(roles, resources)

    elsewhere = {flag for other in found.tables if other is not table for flag in other.flags}
    unfit = (*NOT_OF_OPERATIONS, *(NOT_OF_ROUTINGS if is_routing else ()))
    source = table.flagged_source(
        [role for role, name in table.flags if role not in unfit or (role, name) not in elsewhere]
    )
    if (start := find_start(source, table.grid)) is None and found.is_plant:
        owner = "product" if is_routing else "order"
        cause = f"this sheet needs the headings '{owner}', 'step', 'machine' and 'duration'; add them"
        raise InputError(cause, table.grid.place(source, table.grid.rows[0]))
    is_joined = not found.is_plant and (table in found.owners or not start)
    roles = assign_roles(
        source, table.grid, TableStart(table.header, True) if is_joined or not start else start, prepare
    )
    if roles.problem == "flowshop" and roles.layout == "wide":
        roles.steps = StepsBy.COLUMNS  # it is read as a job shop, and then made a flow shop
    unmarked = [column for column in roles.all(EXTRA) if column.values and not column.heading.startswith(NOTE)]
    roles.table.ignore([column.index for column in unmarked if column.heading], carried=True)
    roles.table.ignore([column.index for column in unmarked if not column.heading])
    return roles


def _by_keys(roles: Roles, table: NamedTable, found: TableSet) -> None:
    """The columns that name the rows of the orders, and of the machines."""
    by_index = {column.index: column for column in roles.unassigned}
    if (join := found.owners.get(table)) and join.column.index in by_index and not roles.all("job", "product"):
        roles.assign(
            by_index.pop(join.column.index), "job", f"{BY_HEADING}, or its values: they are in {join.other.title}"
        )
    headed = table.with_meaning("machine", "station", "resource_names")
    if not roles.one("machine") and not any(column.is_text for column in headed):
        columns = (column for column in headed or table.columns if column.is_full and column.index in by_index)
        if named := [c for c in columns if any(lists_values_of(each, c) for each in found.all("machines"))]:
            evidence = f"{BY_HEADING}, and " * bool(headed) + "the table of machines has its values"
            roles.assign(by_index[named[0].index], "machine", evidence)


def _resource_columns(roles: Roles, resources: dict[str, int]) -> None:
    for column in roles.unassigned:
        has_role = layout.gives_a_role(layout.OPERATIONS, column.heading) and not means(column.heading, *OF_THE_FLOOR)
        if column.heading.casefold() in map(str.casefold, resources) and not has_role:
            roles.assign(column, "resource", "it is headed as a resource is named")


def _of_people_and_ovens(roles: Roles, found: TableSet) -> None:
    """These headings are common among a planner's own labels, and so count only where there are workers, or ovens."""
    has_ovens = any(
        table.with_meaning("batch", fits=lambda column: column.values and holds_amounts(column))
        for table in found.all("machines")
    )
    transfer_batches(roles)
    for role in ("staff", "setup_staff", "worker") if found.all("workers") else ():
        roles.assign_by_heading(role)
    if has_ovens:
        roles.assign_by_heading("size", fits=holds_amounts)
    for column in roles.headed(*OF_THE_FLOOR) if roles.is_plant_sheet else ():
        roles.assign(column, EXTRA, "it is carried to the plan")


def _own_columns(roles: Roles, resources: dict[str, int]) -> None:
    """In the plant workbook, headings say all."""
    is_plain = (roles.one("job") or roles.headed("job")) and roles.headed("machine") and roles.headed("duration")
    for column in roles.unassigned:
        if column.heading == layout.STEP_LABEL:
            roles.assign(column, "label", BY_HEADING)
        elif roles.is_plant_sheet and heading_key(column.heading) == "perpiece":
            roles.assign(column, "per_piece", BY_HEADING)
        elif column.heading.startswith(NOTE) or (
            roles.is_plant_sheet and is_plain and not layout.has_role_in_operations(column.heading)
        ):
            roles.assign(column, EXTRA, "it is carried to the plan")
    for field in (*tables.OPERATIONS.plain, *tables.ORDERS_OWN):  # an empty column of due dates stays an extra
        is_wanted = resources and field.kind is Kind.NEEDS
        if is_wanted or (roles.is_plant_sheet and field.kind is not Kind.DEADLINE):
            roles.assign_by_heading(field.role)
    if roles.is_plant_sheet and roles.one("per_piece"):
        roles.assign_by_heading("duration")
