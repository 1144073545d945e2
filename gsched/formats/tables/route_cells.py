"""A table in which one cell holds a job's whole route, such as 'Saw[9] -> Mill[2]', unfolded to a row for each step."""

import re

from gsched.formats.decoding.dates import looks_like_date
from gsched.formats.decoding.vocabulary import means, mentions, unit_in
from gsched.formats.tables.cells import Grid, Row
from gsched.formats.tables.headed_table import HEADER_WITHIN

_ARROW = re.compile(r"\s*(?:-+>|=>|>+|[\u2192\u21d2\u2794])\s*")
_LISTED = re.compile(r"\s*(?:-*>|[-,;|\u2192])\s*")
_TIME = r"\d[\d.,:]*(?: ?[^\W\d]{1,7})?"
_STEP = re.compile(
    rf"\(\s*'?([^,()']+)'?\s*,\s*({_TIME})\s*\)"  # (Saw, 9)
    rf"|([^\s\[(:=,;|][^\[(:=,;|]*?)\s*(?:[\[(]\s*({_TIME})\s*[\])]|[:=]\s*(\d+(?:\.\d+)?(?: ?[^\W\d]{{1,7}})?))"
)

QUOTES = "'\""
LONGEST = 2000  # characters; the search for pairs takes their square

Steps = list[tuple[str, str]]  # each with its machine and its time


def with_routes_unfolded(grid: Grid) -> Grid:
    """The grid as it is, unless all the cells under one heading are routes.

    Without arrows, or a heading such as 'Route', the pairs may be machines to choose from. They then get no column of
    steps, so that this is asked.
    """
    grid = _with_lists_paired(grid)
    for header, row in enumerate(grid.rows[1:HEADER_WITHIN]):
        for index in (index for index, cell in enumerate(row.cells) if cell and _steps(cell)):
            above, rows = grid.rows[header], grid.rows[header + 1 :]
            has_times = any(_has_times(each, index) for each in grid.rows[: header + 1])  # `above` may be no header
            if above.cell(index) and not _steps(above.cell(index)) and not has_times:
                routes = [_steps(each.cell(index)) for each in rows]
                if all(routes) and any(route[1:] for route in routes):
                    return grid._replace(rows=[*grid.rows[:header], *_unfolded(above, rows, index, routes)])
    return grid


def _with_lists_paired(grid: Grid) -> Grid:
    """A route 'M1-M2' beside its times '9-2' becomes one cell, 'M1(9); M2(2)'. So does a list of machines."""
    headings = grid.rows[0].cells if grid.rows[1:] else []
    routes = [at for at, heading in enumerate(headings) if mentions(heading, "routings_sheet", "sequence")]
    times = [at for at, heading in enumerate(headings) if mentions(heading, "duration") or means(heading, "duration")]
    is_route = bool(routes)
    if not routes and times and not any(mentions(heading, "operation") for heading in headings):
        are_lists = any(re.match(r"\[|\d+,\d+,\d", row.cell(times[0])) for row in grid.rows[1:9])
        routes = [at for at, heading in enumerate(headings) if are_lists and means(heading, "machine")]
    if len(routes) != 1 or len(times) != 1 or not any(_LISTED.search(row.cell(routes[0])) for row in grid.rows[1:9]):
        return grid
    rows = [Row(row.line, [*row.cells, *[""] * (len(headings) - len(row.cells))]) for row in grid.rows]
    for row in rows[1:]:
        machines, lengths = (_LISTED.split(row.cells[at].strip("[]() ")) for at in (routes[0], times[0]))
        if len(machines) != len(lengths) or not all(re.fullmatch(r"\d+(\.\d+)?", each) for each in lengths):
            return grid
        row.cells[routes[0]] = "; ".join(
            f"{name.strip(QUOTES)}({time})" for name, time in zip(machines, lengths, strict=True)
        )
    unit = unit_in(headings[times[0]])
    rows[0].cells[routes[0]] = ("route" if is_route else "machines") + (f" ({unit})" if unit else "")
    for row in rows:
        row.cells[times[0]] = ""
    return grid._replace(rows=rows)


def _has_times(header: Row, index: int) -> bool:
    """Whether the column is one of remarks, links, resources or staff, or the table has its times elsewhere."""
    others = [heading for at, heading in enumerate(header.cells) if at != index]
    is_named = mentions(header.cell(index), "remark", "after", "needs", "staff", "resources_sheet")
    return is_named or (
        any(mentions(each, "machine") for each in others) and any(mentions(each, "duration") for each in others)
    )


def _steps(cell: str) -> Steps:
    """Empty unless the cell is nothing but pairs of a name and a time."""
    if not 3 < len(cell) < LONGEST or not re.search(r"[\[(]|[^\W\d]\d* ?[:=]", cell) or looks_like_date(cell):
        return []
    text = re.sub(r"^[\[{](.*)[\]}]$", r"\1", cell) if cell[0] in "[{" else cell
    if _STEP.sub("", text := _ARROW.sub(";", text)).strip(" ,;|\n-") == "":
        return [((m[1] or m[3]).strip(" -'\""), m[2] or m[4] or m[5]) for m in _STEP.finditer(text)]
    return []


def _unfolded(header: Row, rows: list[Row], index: int, routes: list[Steps]) -> list[Row]:
    heading, width = header.cell(index), max(len(row.cells) for row in (header, *rows))
    is_route = mentions(heading, "routings_sheet", "product", "operation", "operations_sheet", "sequence") or any(
        _ARROW.search(row.cell(index)) for row in rows
    )

    def row_of(row: Row, machine: str, *more: str) -> Row:
        cells = [*map(row.cell, range(width)), *more[: 1 + is_route]]
        cells[index] = machine
        return Row(row.line, cells)

    unit = f" ({unit})" if (unit := unit_in(heading)) else ""
    steps = (
        row_of(row, *step, str(n)) for row, route in zip(rows, routes, strict=True) for n, step in enumerate(route, 1)
    )
    return [row_of(header, "machine", f"duration{unit}", "step"), *steps]
