"""The workbook's sheets: one for each table of a plant. The reader and the writer both follow them."""

from dataclasses import MISSING

from gsched.formats.decoding.vocabulary import heading_key, means
from gsched.formats.tables.roles.progress import tells_progress
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import FieldSpec, Kind, TableSpec

NEVER = "never"  # as a machine's shifts
STEP_LABEL = "step label"  # a column for labels that do not give the order of their steps
MATRIX_TITLE, GUIDE_TITLE = "Setup matrix", "Guide"


def _column(heading: str, kind: Kind, help: str, default: object = MISSING) -> FieldSpec:
    return FieldSpec(heading, kind, help, key=heading, heading=heading, role=heading, default=default)


# Times by machine take a row for each machine, and the planner's own labels a column for each.
_COLUMNS = {
    Kind.TIMES: (
        _column("machine", Kind.MACHINE, "A machine or a group that can do the step, or none, as for a subcontractor."),
        _column(
            "duration", Kind.DURATION, "How long it takes there, whatever the quantity, in the unit of the settings."
        ),
    ),
    Kind.DETAILS: (),
}
WORKER = _column(
    "worker", Kind.WORKER, "Only where the duration depends on who does it: then a row for each worker.", ""
)
NAME = _column("name", Kind.NAME, "The plan's title. Blank: the file's name.", "")
PROBLEM = _column("problem", Kind.NAME, "Leave it blank, unless orders of one step are to count as a job shop.", "")


def _sheet(table: TableSpec, *more: FieldSpec) -> TableSpec:
    """Returns a table as its sheet has it, with the columns that name a row first."""
    fields = sorted(table.fields, key=lambda field: field.kind not in (Kind.ORDER, Kind.NAME))
    columns = (column for field in fields for column in _COLUMNS.get(field.kind, [field]))
    return table._replace(fields=(*columns, *more))


AFTER = _column("after", Kind.PREDECESSORS, "Orders that must be done first, with semicolons between.", "")
SETTINGS, OPERATIONS = _sheet(tables.SETTINGS, NAME, PROBLEM), _sheet(tables.OPERATIONS, WORKER)
ORDERS, PRODUCTS = _sheet(tables.ORDERS, AFTER), _sheet(tables.PRODUCTS)
ROUTINGS = TableSpec(
    "Routings",
    "The steps of each product: a row for each machine or group that can do a step.",
    (_column("product", Kind.PRODUCT, "The product that this step belongs to."), *OPERATIONS.fields[1:]),
)
_OF_TIME = (tables.CLOSED, tables.OVERTIME)
LISTS = (tables.MACHINES, tables.WORKERS, *_OF_TIME, tables.SETUPS, tables.RESOURCES, tables.MAINTENANCE)
SHEETS = (SETTINGS, ORDERS, PRODUCTS, ROUTINGS, OPERATIONS, tables.PROGRESS, *LISTS)


def title_meaning(table: TableSpec) -> str:
    """The word under which the vocabulary has the other names of its sheet."""
    return f"{table.title.lower()}_sheet"


def gives_a_role(table: TableSpec, heading: str) -> bool:
    """A product has many headings, and only its own counts in a workbook that has that one."""
    roles = (field.role for field in table.fields if field.role != "product" or heading_key(heading) == "product")
    return means(heading, *roles) or (table is ORDERS and tells_progress(heading))


def has_role_in_operations(heading: str) -> bool:
    """Whether a heading means anything on the sheet of operations. Other columns there are the planner's own."""
    others = ("task", "sequence", "station", "before", "earliest_end", "latest_end")
    roles = (field.role for field in (*OPERATIONS.fields, *tables.ORDERS_OWN))
    return means(heading, *roles, *others) or means(heading.rstrip("0123456789 _"), "after") or tells_progress(heading)
