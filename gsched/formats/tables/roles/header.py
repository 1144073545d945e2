"""Where a table begins, whether it has a header, and which way round it lies."""

import re
import shlex
from collections.abc import Callable, Sequence
from itertools import takewhile
from statistics import mode
from typing import NamedTuple

from gsched.core.system.notices import notice
from gsched.formats.decoding.numbers import is_absent
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import (
    heading_key,
    is_numbered_machine,
    means,
    mentions,
    names_a_job,
    names_a_machine,
    stem,
    words,
)
from gsched.formats.tables.cells import Grid, Row
from gsched.formats.tables.headed_table import HEADER_WITHIN, is_unit_row
from gsched.formats.tables.roles.columns import Answer, Roles, TableColumn, counts_up, is_number_cell

JOB_WORDS = ("job", "task", "thing")
_OBVIOUS_HEADERS = (
    (JOB_WORDS, ("machine", "station"), ("duration",)),
    (("x",), ("y",)),
    (("latitude",), ("longitude",)),
    (("from",), ("to",), ("travel", "duration")),
)


class TableStart(NamedTuple):
    row: int
    is_header: bool


def obvious_header(grid: Grid) -> int | None:
    """The row whose headings alone say what the table is."""
    return next((row for needed in _OBVIOUS_HEADERS if (row := find_header(grid, needed)) is not None), None)


def find_header(grid: Grid, needed: Sequence[Sequence[str]]) -> int | None:
    """The first row with a heading for each needed column. A column is given by the meanings that may head it."""
    for index, row in enumerate(grid.rows[:HEADER_WITHIN]):
        texts = [cell for cell in row.filled if not cell[0].isdigit()]
        if len(texts) >= len(needed) and all(any(means(cell, *meanings) for cell in texts) for meanings in needed):
            return index
    return None


def find_start(source: Source, grid: Grid) -> TableStart | None:
    """Finds the table's first row. Returns None for bare numbers, unless an option says that they are a table."""
    hints = source.hints
    named = {heading_key(heading) for _, heading in hints.column or () if not heading.isdigit()}
    for index, row in enumerate(grid.rows[: HEADER_WITHIN if named else 0]):
        if named <= set(map(heading_key, row.filled)):
            return TableStart(index, True)
    if (obvious := obvious_header(grid)) is not None:
        return TableStart(obvious, True)
    sample = grid.rows[: 2 * HEADER_WITHIN]
    usual = mode(len(row.filled) for row in reversed(sample[len(sample) // 2 :]))
    is_table = hints.column or hints.ignore or hints.transpose is not None or hints.problem == "routing"
    if (hints.machines or hints.speeds) and _lists_times(sample):
        return TableStart(0, False)
    for index, row in enumerate(sample[:HEADER_WITHIN]):
        below = [each for each in sample[index + 1 :] if not is_unit_row(each)]
        if below and _continues(row, below):
            return TableStart(index, False)
        if below and _is_header(row, below, usual):
            return TableStart(index, True)
        if all(is_number_cell(word) or is_absent(word) for word in " ".join(row.filled).split()):
            return TableStart(index, False) if is_table else None
        if len(row.filled) > 1 and _are_named_rows([row, *below]) and (below or hints.machines or hints.speeds):
            return TableStart(index, False)
    header = find_header(grid, (JOB_WORDS, ("machine", "duration")))
    return None if header is None else TableStart(header, True)


def _lists_times(rows: list[Row]) -> bool:
    """Whether each row holds just one time, alone or after a running number."""
    widths = {len(row.filled) for row in rows}
    is_numbered = widths == {2} and len(rows) > 1 and counts_up([row.filled[0] for row in rows], starts=None)
    return (widths == {1} or is_numbered) and all(is_number_cell(row.filled[-1]) for row in rows)


def _continues(row: Row, below: list[Row]) -> bool:
    """Whether a row belongs to the series below it, as 't0' over 't1' and 't2' does, and so is no header."""
    start = stem(row.cell(0))
    is_series = start is not None and len(below) > 1 and all(stem(each.cell(0)) == start for each in below)
    return is_series and _are_named_rows(below)


def _is_header(row: Row, below: list[Row], usual: int) -> bool:
    filled, first = row.filled, below[0]
    corner = min(next(i for i, cell in enumerate(each.cells) if cell) for each in (row, first))
    width = len(filled) + (not row.cell(corner))
    wide_enough = width >= max(usual, len(first.filled)) or (width > 2 and width + 1 >= len(first.filled))
    if width < 2 or not wide_enough or len(first.filled) < 2 or (filled[0].startswith("#") and filled[0] != "#"):
        return False
    if not any(is_number_cell(cell) or is_absent(cell) for cell in first.filled):
        return False
    if not any(is_number_cell(cell) or cell == "-" for cell in filled):
        return True
    label, labels = row.cell(corner), [each.cell(corner) for each in below]
    if label and _are_times(filled[1:], label):
        return False
    if any(means(cell, *JOB_WORDS) for cell in filled) or means(_of_rows(label), *JOB_WORDS, "machine", "station"):
        return True
    if not label or label.startswith("Unnamed: "):  # as pandas calls a blank heading
        has_numbered_columns = width > 2 and counts_up(row.cells[corner + 1 :])
        return has_numbered_columns or counts_up(labels) or not any(map(is_number_cell, labels))
    if label == "0":  # a data frame's own headings
        return width > 2 and counts_up(filled) and all(len(each.filled) == width for each in below)
    unlike_the_names = not re.search(r"\d", label) and all(re.search(r"\d", each) for each in labels)
    return width > 2 and counts_up(filled[1:]) and unlike_the_names


def _are_times(cells: list[str], name: str) -> bool:
    """Whether the cells after a word such as 'Model' are a job's times. Numbered headings would rise."""
    if not all(cell.isdecimal() and len(cell) < 19 for cell in cells) or counts_up(cells):
        return False
    return len(cells) == 1 or (means(name, "thing") and cells != sorted(set(cells), key=int))


def _of_rows(corner: str) -> str:
    """Returns the part of a corner cell that names the rows: 'Machine' of 'Machine / Job'."""
    return re.split(r"[/\\]", corner)[0]


def _are_named_rows(rows: list[Row]) -> bool:
    """Whether all the rows have numbers, and most have a name in one and the same column."""
    names = (i for i, cell in enumerate(rows[0].cells) if not is_absent(cell) and not is_number_cell(cell))
    if (at := next(names, None)) is None or not all(any(map(is_number_cell, row.filled)) for row in rows):
        return False
    named = sum(bool(row.cell(at)) and not is_number_cell(row.cell(at)) for row in rows)
    return 2 * named > len(rows) + (len(rows) > 2)


def ask_about_header(roles: Roles) -> None:
    """Asks whether a first row that goes 1, 2, 3 after a word is a job, or numbers the machines."""
    if roles.table.header.line or roles.source.hints.column or not roles.records:
        return
    name, *rest = roles.records[0].row.filled
    numbers = list(takewhile(is_number_cell, rest))
    if not is_number_cell(name) and stem(name) is None and len(name) > 1 and numbers[1:] and counts_up(numbers):
        as_header = Answer("--column " + shlex.quote(f"job={name}"), "it is the header")
        roles.ask(f"the row of '{name}' counts up", as_header, Answer("--column job=1", "it is a job"))


def has_a_row_per_machine(roles: Roles) -> bool:
    """Decides by the corner, the headings and the first column whether to transpose. Asks where they disagree."""
    if (stated := roles.source.hint("transpose")) is not None:
        return bool(stated)
    hints = roles.source.hints
    if len(roles.columns) < 2 or hints.column or hints.machines or hints.speeds or not _is_matrix(*roles.columns):
        return False
    labels, *others = roles.columns
    headings, corner = [column.heading for column in others if column.number_count], labels.heading
    first = _of_rows(corner)
    plain = 2 if first == corner else 1
    lists_jobs = _most(lambda heading: means(stem(heading) or "", "job"), headings)  # the corner may then name them
    for_machines = (
        plain * means(first, "machine", "station")
        + 2 * (_most(_is_surely_a_job, headings) and (lists_jobs or not means(corner, *JOB_WORDS)))
        + (2 if _most(_is_surely_a_machine, labels.cells) else _most(_ends_as_a_machine, labels.cells))
        + (not corner and _most(lambda heading: stem(heading) == "t", headings))
    )
    for_jobs = (
        (1 if lists_jobs else 2 * plain) * means(first, *JOB_WORDS)
        + (bool(corner) and means(first, "identifier") and not _most(_is_surely_a_job, headings))
        + (3 if _most(_is_surely_a_machine, headings) else 2 * _most(_may_be_a_machine, headings))
        + 3 * _most(names_a_job, labels.cells)
    )
    is_process = not for_jobs and means(corner, "operation", "sequence")
    if for_machines + is_process >= for_jobs + 2:
        return True
    if for_machines + is_process > for_jobs or (for_machines == for_jobs > 0):
        roles.ask(
            "this table may have a row for each machine",
            Answer("--transpose", "it has"),
            Answer("--no-transpose", "its rows are jobs"),
        )
    elif not for_jobs and labels.is_text and _is_an_unknown_series(headings):
        notice(f"{roles.source.where}: took '{headings[0]}' and the like for machines; add --transpose for jobs")
    return False


def _is_matrix(labels: TableColumn, *others: TableColumn) -> bool:
    meant = (*JOB_WORDS, "operation", "machine", "duration", "after", "x", "latitude")
    return (
        not labels.repeats
        and any(column.number_count for column in others)
        and not any(means(column.heading, *meant) and len(heading_key(column.heading)) > 1 for column in others)
    )


def _is_an_unknown_series(headings: list[str]) -> bool:
    """Whether the headings number an unknown word, as 'Car 1' and 'Car 2' do, and so may be jobs or machines."""
    word, *others = {stem(heading) or "" for heading in headings}
    is_known = (
        len(word) < 3 or names_a_machine(headings[0]) or mentions(headings[0], "operation", "sequence", "duration")
    )
    return len(headings) > 1 and not others and not is_known


def _is_surely_a_job(label: str) -> bool:
    """Whether a label names a job beyond doubt. T1 does not, since it may be a time."""
    return names_a_job(label) and stem(label) != "t"


def _ends_as_a_machine(label: str) -> bool:
    """Whether a label's last word names a machine, as in 'Bench drill' but not in 'Drill bit'."""
    return _may_be_a_machine(" ".join([word for word in words(label) if len(word) > 1 and not word.isdigit()][-1:]))


def _is_surely_a_machine(label: str) -> bool:
    return is_numbered_machine(label) and _may_be_a_machine(label)


def _may_be_a_machine(label: str) -> bool:
    """Whether a label names a machine. P1 and R1 do not count, since they may be products or processes."""
    return names_a_machine(label) and stem(label) not in ("p", "r")


def _most(test: Callable[[str], bool], labels: Sequence[str]) -> bool:
    return 2 * sum(map(test, labels[:100])) > len(labels[:100])
