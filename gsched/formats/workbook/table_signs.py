"""What a table shows of itself, by its name and its columns. `table_roles` weighs these signs over the whole set."""

from itertools import pairwise

from gsched.formats.decoding.dates import looks_like_date
from gsched.formats.decoding.statuses import status_in
from gsched.formats.decoding.vocabulary import means, mentions, names_a_machine, says, synonyms, words
from gsched.formats.tables.named_tables import (
    NamedTable,
    keys_of,
)
from gsched.formats.tables.names import spelling_key
from gsched.formats.tables.roles.columns import TableColumn
from gsched.formats.tables.roles.piece_times import scale_of
from gsched.formats.tables.roles.progress import says_made
from gsched.formats.workbook.joins import (
    Join,
    holds_names,
    is_key,
    order_key,
)
from gsched.formats.workbook.layout import GUIDE_TITLE

WORK = ("operations", "routings")
RULES = ("setups", "closed", "maintenance")
# Where a name has the words of several, the first counts: 'machine setups' are set-ups.
TITLED = (*RULES, "links", *WORK[::-1], "machines", "resources", "orders", "products")
SINGULAR = {"operations": "operation", "machines": "machine", "orders": "job", "products": "product", "links": "after"}
NO_TIMES, ANY_NUMBERS, SOME_TIMES, WORK_TIMES = range(4)


def is_beside_the_point(table: NamedTable) -> bool:
    """Stock has products and quantities just as orders have."""
    return table.title == GUIDE_TITLE or (mentions(table.title, "other_sheet") and not loose_title(table))


def exact_title(table: NamedTable) -> str:
    """Set-ups may fill several sheets, such as 'Setups Mill' and 'Setup matrix'."""
    if any("".join(words(table.title)[:count]) in synonyms("setups_sheet") for count in (1, 2)):
        return "setups"
    for role, needed in (("workers", "skills"), ("overtime", "from")):  # without that column it is the planner's own
        if means(table.title, f"{role}_sheet") and table.with_meaning(needed):
            return role
    if means(table.title, "progress_sheet") and _lists_progress(table):
        return "progress"
    return next((role for role in ("settings", *TITLED) if means(table.title, f"{role}_sheet")), "")


def _lists_progress(table: NamedTable) -> bool:
    """With statuses of its own, it is the planner's own."""
    known = table.with_meaning("status", fits=lambda column: not column.values or any(map(status_in, column.values)))
    is_counted = table.with_meaning("remaining") or any(says_made(column.heading) for column in table.columns)
    return bool(
        table.with_meaning("job", "task") and (known or is_counted) and not table.with_meaning("duration", "per_piece")
    )


def loose_title(table: NamedTable) -> str:
    own = words(table.title)
    text = " ".join([*own, *map("".join, pairwise(own))])
    named = (role for role in TITLED if mentions(text, f"{role}_sheet", SINGULAR.get(role, f"{role}_sheet")))
    return exact_title(table) or next(named, "")


def strength(table: NamedTable) -> int:
    """How surely it holds work to be planned, and not set-ups, maintenance or a finished schedule."""
    numeric = [column for column in table.columns if column.is_mostly_numeric]
    if by_columns(table) in ("setups", "maintenance") or loose_title(table) in RULES:
        return NO_TIMES
    is_timed = table.with_meaning("duration", "per_piece", "rate", "times", fits=numeric.__contains__)
    is_timed = is_timed or [column for column in numeric if scale_of(column.heading)]
    is_owned = table.with_meaning("job", "task", "product", "operation", "sequence")
    if (
        is_timed
        and table.with_meaning("machine", "station", "resource_names")
        and (is_owned or table.with_meaning("thing"))
    ):
        return WORK_TIMES if is_owned or loose_title(table) != "machines" else NO_TIMES
    is_wide = sum(names_a_machine(column.heading) for column in numeric) > 1
    if is_wide or (is_timed and (is_owned or table.with_meaning("thing"))):
        return SOME_TIMES
    is_listed = is_owned and table.with_meaning("machine") and not all(column.is_known_extra for column in numeric)
    has_steps = table.with_meaning("operation", "sequence") or loose_title(table) in WORK
    return ANY_NUMBERS if numeric and (is_listed or has_steps) else NO_TIMES


def rank_as_work(table: NamedTable) -> tuple[int, ...]:
    """The higher, the likelier it is the table of operations. Empty if it cannot be."""
    own, title = strength(table), loose_title(table)
    return (own >= SOME_TIMES and title in WORK, own, title in WORK, title in ("", *WORK)) if own else ()


def by_columns(table: NamedTable) -> str:
    has = table.with_meaning
    if has("earliest_end") and has("latest_end") and not has("job"):
        return "maintenance"
    is_timed = any(column.is_numeric and mentions(column.heading, "setup", "duration") for column in table.columns)
    if has("from", fits=_is_named) and has("to", fits=_is_named) and is_timed and not has("job"):
        return "setups"
    if has("after", "before") and not has("due", "quantity", "duration", "product"):
        return "links"
    key = order_key(table)
    if (key and is_key(key) and has("job", "task") and has("due", "quantity", "product", "release")) or (
        has("product") and has("due") and has("quantity")
    ):
        return "orders"
    return ""


def lists_machines_of(table: NamedTable, work: NamedTable) -> bool:
    """Whether it has a row for each machine that can run an operation, and the table of times has no machines."""
    steps = [each.with_meaning("operation", "task", "job")[:1] for each in (table, work)]
    is_complete = all(steps) and keys_of(steps[0][0]) == keys_of(steps[1][0])
    return is_complete and bool(table.with_meaning("machine")) and not work.with_meaning("machine", "station")


def has_demand(table: NamedTable) -> bool:
    """Whether it may list what is to be made. A bill of materials has quantities too, but no dates and no key."""
    has_key = order_key(table) or any(is_key(column) for column in table.columns if not column.is_numeric)
    return bool(table.with_meaning("due") or (has_key and table.with_meaning("quantity")))


def _is_named(column: TableColumn) -> bool:
    return not any(map(looks_like_date, column.values))


def is_by_product(join: Join) -> bool:
    """A table of orders with no names of its own lists products, unless it reads as well as a list of jobs."""
    key, column = order_key(join.other), join.other_column
    if key or column.role == "product" or column.repeats:
        return column is not key
    is_demand = join.other.with_meaning("quantity") and says(column.heading, "product")
    return bool(is_demand) and exact_title(join.table) != "operations"


def leads_between(table: NamedTable, column: TableColumn) -> bool:
    """Whether two of its columns have the values of that one, or else its first column and its headings."""
    keys = keys_of(column)
    named = [own for own in table.columns if own.values and keys_of(own) <= keys]
    if named and table.columns[2:] and all(spelling_key(own.heading) in keys for own in table.columns[1:]):
        return True
    is_pair = len(named) > 1 and named[0].cells != named[1].cells and len(table.columns) < 5
    return is_pair and (len(named) == len(table.columns) or holds_names(column))


def lacks_quantities(work: NamedTable, table: NamedTable) -> bool:
    """Whether the times are for one piece, and only that table can say how many there are."""
    is_scaled = any(scale_of(column.heading) for column in work.columns)
    return is_scaled and any(column.is_numeric for column in table.columns) and not work.with_meaning("quantity")
