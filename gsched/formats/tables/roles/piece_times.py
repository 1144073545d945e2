"""Columns of times for one piece, and of rates: which they are, and what they count."""

from decimal import Decimal

from gsched.formats.decoding.vocabulary import (
    bracketed,
    heading_key,
    means,
    mentions,
    says,
    split_at_per,
    synonyms,
    unit_in,
    unit_of_word,
    words,
)
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, Answer, Roles, TableColumn

SCALED = ("per_piece", "rate")
PIECES = ("piece", "pc", "pce", "unit", "each", "ea", "part", "item", "stk", "st")
MEASURES = (
    {"g": 1, "kg": 10**3, "t": 10**6, "tonne": 10**6},
    {"ml": 1, "l": 10**3, "litre": 10**3, "liter": 10**3, "hl": 10**5},
    {"mm": 1, "cm": 10, "m": 10**3, "metre": 10**3, "meter": 10**3, "km": 10**6},
)


def scale_of(heading: str) -> str:
    """Whether a heading plainly says "per_piece" or "rate"; else nothing."""
    own, divisor = split_at_per(heading)
    if heading_key(heading) in synonyms("per_piece") or "".join(own[:-1]) in synonyms("per_piece"):
        return "per_piece"
    is_time = says(" ".join(own), "duration") or (
        _is_unit(own[-1:]) and all(mentions(word, "with_duration", "rate") for word in own[:-1])
    )
    if divisor and is_time and mentions(divisor[-1].removesuffix("s") or "s", "piece"):
        return "per_piece"
    is_rate = (own and all(map(_counts_output, own))) or means(" ".join(own), "rate")
    return "rate" if is_rate and _rate_unit(heading) else ""


def _counts_output(word: str) -> bool:
    """No list holds all that a line may turn out: cases, bottles, pages."""
    is_plural = len(word) > 3 and word.endswith("s") and not (unit_of_word(word) or mentions(word, "money", "shifts"))
    return is_plural or mentions(word, "quantity", "piece", "rate", "neutral") or means(word, "product")


def _rate_unit(heading: str) -> str | None:
    if heading_key(heading) in ("pph", "uph"):
        return "hours"
    divisor = tuple(word for word in split_at_per(heading)[1] if word != "mch" and not mentions(word, "machine"))
    return unit_of_word(divisor[0]) if _is_unit(divisor) else None


def _is_unit(words: tuple[str, ...]) -> bool:
    return len(words) == 1 and unit_of_word(words[0]) is not None


def find_piece_times(roles: Roles) -> None:
    """Where no other column holds durations, such a column takes their role, and `per` says how it counts."""
    hints = roles.source.hints
    if not roles.all(*SCALED) and (hints.machines or hints.speeds or hints.no_machine or _may_be_long(roles)):
        numeric = (column for column in roles.unassigned if column.is_mostly_numeric)
        found = sorted(
            (column for column in numeric if scale_of(column.heading)), key=lambda each: scale_of(each.heading)
        )
        if len(found) == 1 or len({scale_of(column.heading) for column in found}) == len(found) > 0:
            roles.assign(found[0], scale_of(found[0].heading), BY_HEADING)
    for column in roles.all(*SCALED):
        column.per = column.role or ""
        if column.per == "rate" and (unit := _rate_unit(column.heading)):
            roles.table.units[column.index] = unit
        if not roles.all("duration", "times") and not roles.worded("duration", fits=lambda each: each.number_count):
            column.role = "duration"


def _may_be_long(roles: Roles) -> bool:
    """Whether it has a column of machines. With a column for each machine, no heading speaks for all of them."""
    return bool(roles.one("machine") or roles.worded("machine", "station") or not roles.looks_wide)


def scale_by_title(roles: Roles, times: list[TableColumn]) -> None:
    """Over a column for each machine, only the table's name can say 'units per hour'."""
    title = bracketed(roles.source.title or "") or roles.source.title or ""
    for column in times if roles.one("times") and (scale := scale_of(title)) else ():
        column.per = scale
        if unit := _rate_unit(title) if scale == "rate" else unit_in(title):
            roles.table.units.setdefault(column.index, unit)


def size_of_a_piece(roles: Roles, time: TableColumn, holder: Roles, quantity: TableColumn) -> Decimal:
    """What the time or rate counts, in the quantity's unit: 1000 for 'Hours per tonne' beside 'Quantity (kg)'."""
    own, divisor = split_at_per(time.heading)
    counted = (own if time.per == "rate" else divisor)[-1:]
    ordered = words(bracketed(quantity.heading) or quantity.heading)[-1:]
    units = [word.removesuffix("s") for word in (*counted, *ordered)]
    for sizes in MEASURES if units[1:] else ():
        if sizes.keys() >= set(units):
            return Decimal(sizes[units[0]]) / sizes[units[1]]
    are_named = bracketed(quantity.heading) and not any(
        mentions(word, "quantity", "rate") or word in PIECES for word in (*counted, *ordered)
    )
    if are_named and len(set(units)) == 2 and quantity.evidence != BY_FLAG and not roles.is_plant_sheet:
        same = Answer(holder.flag("quantity", quantity), "those are the same, and else give both in one unit")
        roles.ask(f"{quantity} counts {ordered[0]}, and {time} counts {counted[0]}", same)
    return Decimal(1)
