"""Whether times are multiplied by a quantity, and by which. It may stand in the table of orders."""

import re

from gsched.core.dates import UNIT_SECONDS
from gsched.core.errors import InputError
from gsched.core.system.notices import notice
from gsched.formats.decoding.vocabulary import (
    bracketed,
    heading_key,
    means,
    mentions,
    says,
    split_at_per,
    unit_in,
)
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, EXTRA, Answer, Roles, TableColumn
from gsched.formats.tables.roles.piece_times import scale_by_title, size_of_a_piece


def settle_quantities(roles: Roles) -> None:
    """Decides or asks whether the times are multiplied by a quantity."""
    holders = [roles] * (not roles.is_routing) + roles.orders  # a routing's own rows hold no order's quantity
    found = [(holder, column) for holder in holders for column in holder.all("quantity")]
    found += [(holder, column) for holder in holders for column in holder.worded("quantity", fits=_holds_numbers)]
    holder, quantity = found[0] if found else (roles, None)
    times, beside = roles.all("duration", "times"), roles.one("per_piece") or roles.one("rate")
    if (
        beside
        and times
        and not _adds_to(beside, times[0], roles, quantity if holder is roles else None, bool(quantity))
    ):
        roles.assign(beside, EXTRA, f"{times[0]} holds the whole time")
        return
    scale_by_title(roles, times)
    scaled = beside or next((column for column in times if column.per), None)
    if quantity and times and not scaled:
        _ask_about_batches(roles, times[0], quantity)
    if quantity and (scaled or quantity.role or roles.one("base_quantity") or roles.headed("base_quantity")):
        if not roles.is_plant_sheet:
            _ask_about_what_remains(holder, quantity)
        holder.assign(quantity, "quantity", quantity.evidence or BY_HEADING)
        for column in [] if scaled else times:
            column.per = "per_piece"
        for column in (column for column in roles.columns if column.per):
            column.size = size_of_a_piece(roles, column, holder, quantity)
    elif quantity and times and set(quantity.numbers) - {0, 1}:
        _ask_whether_per_piece(roles, times, holder, quantity)
    elif not quantity and times and (not roles.is_plant_sheet or (scaled and scaled.values)):
        _look_for_quantity(roles, holders, scaled)
    if any(column.per for column in roles.columns if column.role != EXTRA):
        _find_base_quantity(roles)


def _ask_about_batches(roles: Roles, time: TableColumn, quantity: TableColumn) -> None:
    sizes = [column for column in roles.headed("at_once", fits=_holds_numbers) if column.cells != quantity.cells]
    if sizes and re.search("batch|cycle|shot", time.heading, re.IGNORECASE) and not roles.is_plant_sheet:
        reason = f"{time} may be for as many pieces as {sizes[0]} says"
        roles.guess(
            sizes[0], "base_quantity", reason, "so, with a part batch taking its share", roles.ignoring(sizes[0])
        )


def _ask_about_what_remains(holder: Roles, ordered: TableColumn) -> None:
    for column in () if ordered.role else filter(_holds_numbers, holder.unassigned):
        if (
            mentions(column.heading, "still_to_make")
            and mentions(column.heading, "quantity")
            and column.cells != ordered.cells
        ):
            holder.guess_first("quantity", [column, ordered], "two columns may say how many are to be made")
            return


def _holds_numbers(column: TableColumn) -> bool:
    return column.is_mostly_numeric


def _adds_to(
    beside: TableColumn, duration: TableColumn, roles: Roles, own: TableColumn | None, is_counted: bool
) -> bool:
    """Whether the time per piece comes on top of the duration. An export may as well show both it and the total."""
    if beside.evidence == BY_FLAG or heading_key(beside.heading) == "perpiece":
        return True
    if roles.is_plant_sheet or not is_counted or (mentions(duration.heading, "totals") and not roles.is_routing):
        return False
    if mentions(duration.heading, "fixed", *["whole"] * roles.is_routing) or not any(
        map(all, zip(beside.numbers, duration.numbers, strict=True))
    ):
        return True
    if own and _is_total(duration, beside, own, roles):
        return False
    roles.ask(
        f"{duration} and {beside} both give times",
        Answer(roles.flag(beside.per, beside), "they add up"),
        roles.ignoring(beside, f"{duration} holds the whole time"),
        roles.ignoring(duration, "that does not bear on the plan"),
    )
    return True


def _is_total(duration: TableColumn, each: TableColumn, quantity: TableColumn, roles: Roles) -> bool:
    """Whether every duration covers its pieces, allowing for rounding."""
    given, wanted = (roles.table.units.get(column.index) for column in (each, duration))
    factor = UNIT_SECONDS[given] / UNIT_SECONDS[wanted] if given and wanted else 1
    times = (1 / (time or 1) if each.per == "rate" else time for time in each.numbers)
    rows = zip(duration.numbers, times, quantity.numbers, strict=True)
    return all(total >= 0.95 * factor * time * count for total, time, count in rows)


def _look_for_quantity(roles: Roles, holders: list[Roles], scaled: TableColumn | None) -> None:
    """Asks about any column of numbers where the times need a quantity, and else about a 'Volume' or the like."""
    first, jobs = scaled or roles.all("duration", "times")[0], roles.rows_by_job()
    heading = f"{first.heading} {bracketed(first.heading)}"
    is_wanted = scaled or (mentions(heading, "maybe_per_piece", "piece") and roles.orders) or roles.is_routing
    if not scaled and (
        mentions(heading, "whole", "fixed") or not (is_wanted or roles.orders or _is_open(roles, heading))
    ):
        return
    unknown = [
        (holder, column)
        for holder in holders
        for column in filter(_may_be_a_quantity, holder.unassigned)
        if (is_wanted or mentions(column.heading, "maybe_quantity"))
        and not (holder is roles and column.varies_within(jobs))
    ]
    if scaled:  # 'Sheets' beside 'Sheets per hour', or failing all else any numbers that the orders have
        numeric = [(holder, column) for holder in holders for column in holder.unassigned if column.is_numeric]
        unknown = [
            each for each in numeric if heading_key(each[1].heading) in split_at_per(first.heading)[0]
        ] or unknown
        unknown = unknown or [each for each in numeric if each[0] is not roles and not roles.is_plant_sheet]
    if unknown:
        answers = [Answer(holder.flag("quantity", column), f"{column} holds it") for holder, column in unknown[:4]]
        none = Answer(" ".join(holder.ignoring(column).flag for holder, column in unknown), "there is none")
        roles.ask(f"{first} may have to be multiplied by a quantity", *answers, *[none] * (first.per != "rate"))
    elif first.per == "rate":
        raise InputError(f"{first} is a rate, and needs a quantity; add that column", roles.source.where)


def _may_be_a_quantity(column: TableColumn) -> bool:
    is_other = says(column.heading, "due", "release", "weight") or mentions(column.heading, "priority", "duration")
    is_other = is_other or bool(unit_in(column.heading))
    is_other = is_other or (mentions(column.heading, "identifier", "measure") and not mentions(column.heading, "whole"))
    is_altered = mentions(column.heading, "changes_the_meaning", "setup")
    is_altered = (is_altered and not means(column.heading, "maybe_quantity")) or bool(split_at_per(column.heading)[1])
    is_named = mentions(column.heading, "maybe_quantity", "quantity")
    return (
        column.is_numeric
        and column.is_full
        and not is_altered
        and (is_named or (not is_other and len(column.values) >= min(2, len(column.cells))))
    )


def _is_open(roles: Roles, heading: str) -> bool:
    """Whether times may be for one piece though the quantity stands on their own rows. A duration is for all of it."""
    return mentions(heading, "maybe_per_piece", "piece") or not (roles.one("duration") and mentions(heading, "span"))


def _ask_whether_per_piece(roles: Roles, times: list[TableColumn], holder: Roles, quantity: TableColumn) -> None:
    """In the plant workbook a duration is always for the whole order."""
    heading, is_single = f"{times[0].heading} {bracketed(times[0].heading)}", len(times) == 1
    subject = times[0] if is_single else "the times"
    multiply = Answer(holder.flag("quantity", quantity), f"{'it is' if is_single else 'they are'} for one piece")
    if (is_single and mentions(heading, "whole", "fixed")) or (
        roles.is_plant_sheet and not mentions(heading, "maybe_per_piece", "piece")
    ):
        return
    is_of_rows = (
        holder is roles
        and quantity.varies_within(roles.rows_by_job())
        and not mentions(heading, "maybe_per_piece", "piece")
    )
    if is_of_rows or (holder is roles and not _is_open(roles, heading) and not _repeats(roles)):
        remedy = f"add {multiply.flag} if {multiply.meaning}"
        notice(f"{roles.source.where}: did not multiply {subject} by {quantity}; {remedy}")
        return
    holder.assign(quantity, "quantity", "a guess: the times may be for one piece")
    whole = holder.ignoring(quantity, "for the whole order")
    roles.ask(f"{subject} may have to be multiplied by {quantity}", multiply, whole)


def _repeats(roles: Roles) -> bool:
    """Whether orders of one product have the same times, though their quantities differ."""
    products, times = roles.worded("product", fits=lambda column: column.repeats), roles.all("duration", "times")
    if not products or not (counts := roles.worded("quantity", fits=_holds_numbers)):
        return False
    keys = [column.cells for column in (products[0], *roles.all("operation", "machine"))]
    steps, timed, counted = (
        set(zip(*keys, *(column.cells for column in more), strict=True)) for more in ((), times, counts[:1])
    )
    return len(timed) == len(steps) < len(counted)


def _find_base_quantity(roles: Roles) -> None:
    """A routing may give its times for so many pieces, as SAP's does."""
    if roles.assign_by_heading("base_quantity", fits=_holds_numbers) or roles.is_plant_sheet or not roles.is_routing:
        return
    if found := roles.worded("quantity", fits=lambda column: column.is_numeric and set(column.numbers) != {1}):
        reason = f"{found[0]} stands beside times per piece"
        roles.guess(found[0], "base_quantity", reason, "they are for so many pieces", roles.ignoring(found[0]))
