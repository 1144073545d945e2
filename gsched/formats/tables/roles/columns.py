"""The columns of a table, the role that each has been given and why, and the questions left for the user."""

import re
import shlex
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import NamedTuple

from gsched.core.dates import UNIT_SECONDS
from gsched.core.errors import InputError
from gsched.formats.decoding.dates import looks_like_date
from gsched.formats.decoding.durations import unit_parts
from gsched.formats.decoding.numbers import is_absent, looks_numeric
from gsched.formats.decoding.source import ColumnRole, Source
from gsched.formats.decoding.vocabulary import INEXACT, mentions, names_a_machine, rank, says
from gsched.formats.decoding.xlsx import BadCell
from gsched.formats.tables.cells import Grid
from gsched.formats.tables.headed_table import HeadedTable, TableRecord
from gsched.formats.tables.names import without_zero_decimal

EXTRA, IGNORED = "extra", "ignored"  # an extra column is carried to the outputs; neither bears on the plan
BY_FLAG, BY_HEADING = "you said so", "its heading"


@lru_cache(maxsize=2**16, typed=True)
def is_number_cell(cell: str) -> bool:
    """Whether a cell holds a number, a length of time, or a spreadsheet's error in the place of one."""
    if cell.isdigit() or isinstance(cell, BadCell):
        return True
    return not looks_like_date(cell) and (looks_numeric(cell) or bool(unit_parts(cell)))


def _rough_size(cell: str) -> float:
    """Returns a cell's number, in minutes if it states a unit."""
    parts = ((number, UNIT_SECONDS[unit] / 60) for number, unit in unit_parts(cell) or [(cell, "minutes")])
    return sum(float(n.replace(",", ".")) * size for n, size in parts if re.fullmatch(r"\d{1,18}([.,]\d+)?", n))


def counts_up(cells: Sequence[str], starts: Iterable[int] | None = (0, 1)) -> bool:
    """Whether the cells go up by one from one of the `starts`, or from any number if that is None."""
    if not cells or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    first = int(cells[0])
    return (starts is None or first in starts) and all(int(cell) == first + i for i, cell in enumerate(cells))


class TableColumn:
    def __init__(self, index: int, heading: str, records: Sequence[TableRecord]) -> None:
        self.index, self.heading = index, heading
        self.role: str | None = None
        self.evidence = ""
        self.has_lists = False  # whether its cells list several machines
        self.per = ""  # of a column of times: "per_piece" or "rate", where the quantity bears on them
        self.size = Decimal(1)  # of what such a column counts, in the unit of the quantity
        self.load(records)

    def load(self, records: Sequence[TableRecord]) -> None:
        self.cells = [without_zero_decimal(record.row.cell(self.index)) for record in records]
        self.values = {cell for cell in set(self.cells) if not is_absent(cell)}
        self.number_count = sum(map(is_number_cell, self.values))  # among the distinct values
        vars(self).pop("numbers", None)

    def __str__(self) -> str:
        return f"the column '{self.heading}'" if self.heading else f"column {self.index + 1}"

    @property
    def shown_role(self) -> str:
        return self.per if self.per and self.role == "duration" else self.role or EXTRA

    @property
    def is_numeric(self) -> bool:
        return bool(self.values) and self.number_count == len(self.values)

    @property
    def is_text(self) -> bool:
        return 2 * self.number_count < len(self.values)

    @property
    def is_mostly_numeric(self) -> bool:
        return self.number_count > 0 and not self.is_text

    @property
    def is_full(self) -> bool:
        return self.values.issuperset(self.cells)

    @property
    def repeats(self) -> bool:
        return len(self.values) < sum(cell in self.values for cell in self.cells)

    def varies_within(self, row_groups: list[list[int]]) -> bool:
        return any(len({self.cells[row] for row in rows}) > 1 for rows in row_groups)

    def is_headed_exactly(self, meaning: str) -> bool:
        return (found := rank(self.heading, meaning)) is not None and found < INEXACT

    @property
    def is_whole(self) -> bool:
        return bool(self.values) and all(value.isdecimal() and len(value) < 19 for value in self.values)

    @property
    def looks_like_machine_times(self) -> bool:
        """Whether it holds times under a machine's name or number, or with gaps where a machine cannot run."""
        is_named = names_a_machine(self.heading) or any(map(str.isdigit, self.heading))
        return any(self.cells) and not self.is_text and (is_named or not self.is_full)

    @property
    def is_known_extra(self) -> bool:
        return mentions(self.heading, "never_times", "seldom_times", "attribute")

    @cached_property
    def numbers(self) -> list[float]:
        """Each cell's rough value, or 0 where it has none, by which columns are compared."""
        sizes = {value: _rough_size(value) for value in self.values}
        return [sizes.get(cell, 0.0) for cell in self.cells]


ColumnTest = Callable[[TableColumn], object]


class StepsBy(Enum):
    """What tells a job's operations apart."""

    NONE = auto()  # it has one
    LABELS = auto()
    ROWS = auto()
    COLUMNS = auto()


class Answer(NamedTuple):
    """A flag that answers a question about a table, and the case in which the user should add it."""

    flag: str
    meaning: str


class Roles:
    """A table, with the role of each column and the layout that they imply. Readers build from this alone."""

    def __init__(self, source: Source, grid: Grid, header: int | None) -> None:
        self.table = table = HeadedTable(source, grid, header)
        self.source, self.problem = source, source.hints.problem
        if not self.problem and (self.source.hints.no_wait or self.source.hints.blocking):
            self.problem = "flowshop"
        self.records = list(table.records())
        self.job_records = self.records  # all but the rows of maintenance
        every = (TableColumn(index, heading, self.job_records) for index, heading in enumerate(table.headings))
        self.columns = [column for column in every if column.heading or any(column.cells)]
        self.layout, self.steps = "", StepsBy.NONE
        self.ids: TableColumn | None = None  # by which predecessors are named, if not by job
        self.names_left_blank = False
        self.is_plant_sheet = False  # a sheet of the plant workbook, which was written for gsched
        self.work_together = False  # whether a cell of machines lists resources that a task needs all at once
        self.orders: list[Roles] = []  # the other tables of a set that describe its jobs
        self.is_routing = False  # whether its jobs are products
        self.questions: list[tuple[str, str]] = []  # the text of each, and the flag of its likeliest answer

    @property
    def unassigned(self) -> list[TableColumn]:
        return [column for column in self.columns if column.role is None]

    def all(self, *roles: str) -> list[TableColumn]:
        return [column for column in self.columns if column.role in roles]

    def one(self, role: str) -> TableColumn | None:
        return next(iter(self.all(role)), None)

    def headed(self, *meanings: str, fits: ColumnTest = bool) -> list[TableColumn]:
        """Returns the unassigned columns whose headings have one of the meanings, the best first."""
        ranked = [
            ((found >= INEXACT, order, found, column.index), column)
            for order, meaning in enumerate(meanings)
            for column in self.unassigned
            if (found := rank(column.heading, meaning)) is not None and fits(column)
        ]
        return list(dict.fromkeys(column for _, column in sorted(ranked, key=lambda pair: pair[0])))

    def worded(self, *meanings: str, fits: ColumnTest = bool) -> list[TableColumn]:
        """Like `headed`, and then those whose longer headings say the same."""
        longer = (column for meaning in meanings for column in self.unassigned if says(column.heading, meaning))
        return list(dict.fromkeys([*self.headed(*meanings, fits=fits), *filter(fits, longer)]))

    @property
    def looks_wide(self) -> bool:
        """Whether the unassigned columns of numbers seem to be machines, as they are in a wide table."""
        machines = (column.looks_like_machine_times and not column.is_known_extra for column in self.unassigned)
        return self.problem == "flowshop" or any(machines)

    def assign(self, column: TableColumn, role: str, evidence: str) -> None:
        column.role, column.evidence = role, evidence

    def assign_by_heading(self, role: str, *meanings: str, fits: ColumnTest = bool) -> TableColumn | None:
        """Gives the role to the column whose heading fits best, unless one has it already. Returns that column."""
        if not self.one(role) and (found := self.headed(*(meanings or [role]), fits=fits)):
            if sum(column.heading.casefold() == found[0].heading.casefold() for column in found) > 1:
                self.table.require_single([found[0].index])
            self.assign(found[0], role, BY_HEADING)
        return self.one(role)

    def assign_by_words(self, role: str, *meanings: str, fits: ColumnTest = bool) -> TableColumn | None:
        """Like `assign_by_heading`, but longer headings count too. Asks if several of those differ in their cells."""
        if not self.assign_by_heading(role, *meanings, fits=fits) and (
            found := self.worded(*(meanings or [role]), fits=fits)
        ):
            if any(column.cells != found[0].cells for column in found):
                self.guess_first(role, found, f"several columns may give the {role.replace('_', ' ')}")
            else:
                self.assign(found[0], role, BY_HEADING)
        return self.one(role)

    def guess(self, column: TableColumn, role: str, reason: str, meaning: str, *others: Answer) -> None:
        """Asks whether the column has the role, and assumes so for now, so that all questions come at once."""
        self.assign(column, role, f"a guess: {reason}")
        self.ask(reason, Answer(self.flag(role, column), meaning), *others)

    def guess_first(self, role: str, columns: Sequence[TableColumn], reason: str, *others: Answer) -> None:
        """Guesses that the first of the columns has the role, and offers the next few as other answers."""
        self.guess(columns[0], role, reason, f"{columns[0]} does", *self.rival_answers(role, columns[1:5]), *others)

    def rival_answers(self, role: str, columns: Iterable[TableColumn]) -> list[Answer]:
        """Returns an answer for each of the other columns that might have the role."""
        return [Answer(self.flag(role, column), f"{column} does") for column in columns]

    def ask(self, reason: str, *answers: Answer) -> None:
        """Adds a question for the user. The likeliest answer comes first."""
        text = f"{reason}: add " + ", or ".join(f"{flag} if {meaning}" for flag, meaning in answers)
        self.questions.append((text, answers[0].flag))

    def flag(self, role: str, column: TableColumn) -> str:
        heading = column.heading
        named = heading and "\n" not in heading and self.table.headings.count(heading) == 1
        is_ignored = role in (EXTRA, IGNORED)
        name = self.source.qualified(
            heading if named and (is_ignored or not heading.isdigit()) else str(column.index + 1)
        )
        return f"--ignore {shlex.quote(name)}" if is_ignored else "--column " + shlex.quote(f"{role}={name}")

    def ignoring(self, column: TableColumn, meaning: str = "it does not bear on the plan") -> Answer:
        return Answer(self.flag(IGNORED, column), meaning)

    def set_job_records(self, records: list[TableRecord]) -> None:
        self.job_records = records
        for column in self.columns:
            column.load(records)

    def job_names(self) -> list[str]:
        """Returns the job's name for each of the `job_records`. Several columns may name a job together."""
        columns = [column.cells for column in self.all("job")]
        if len(columns) == 1:
            return columns[0]
        joined = [" / ".join(parts) for parts in zip(*columns, strict=True)]
        return joined or [str(index) for index in range(len(self.job_records))]

    def rows_by_job(self) -> list[list[int]]:
        return groups(name.casefold() for name in self.job_names())

    def leave_out_extras(self, carried: bool = False) -> None:
        """Gives a notice of the extra columns. If `carried`, those with a heading and cells go into the outputs."""
        kept = [column.index for column in self.all(EXTRA) if carried and column.heading and any(column.cells)]
        self.table.ignore(kept, carried=True)
        self.table.ignore([column.index for column in self.all(EXTRA) if column.index not in kept])

    def put_in_order(self, columns: Sequence[TableColumn]) -> None:
        """Reorders the columns as given, for tables whose headings and not their places say how they follow."""
        places = {column.index: place for place, column in enumerate(columns)}
        self.columns.sort(key=lambda column: places.get(column.index, -1))

    def log_columns(self) -> None:
        log, sheet = self.source.log, self.table.grid.sheet
        name = self.source.title or (sheet.name if sheet else None)
        renamed = {"job": "product"} if self.is_routing else {}
        log.columns = [each for each in log.columns if each.sheet != name] + [
            ColumnRole(
                name, column.index + 1, column.heading, renamed.get(role := column.shown_role, role), column.evidence
            )
            for column in sorted(self.columns, key=lambda column: column.index)
        ]

    def finish(self) -> None:
        """Makes the remaining columns extras. Refuses the table with the questions, if there are any."""
        for column in self.unassigned:
            self.assign(column, EXTRA, "nothing in it bears on the plan" if column.values else "it is empty")
        self.log_columns()
        if len(self.questions) == 1:
            raise InputError(self.questions[0][0], self.source.where)
        if self.questions:
            texts, flags = zip(*self.questions, strict=True)
            lines = ["this table can be read in several ways", *texts, f"likeliest: {' '.join(flags)}"]
            raise InputError("\n  ".join(lines), self.source.where)
        self.table.columns = {column.role or EXTRA: column.index for column in reversed(self.columns)}
        self.table.unused = {column.index for column in self.all(EXTRA, IGNORED)}


def groups(keys: Iterable[object]) -> list[list[int]]:
    """The indexes of equal keys, in the order in which the keys first appear."""
    found: dict[object, list[int]] = {}
    for index, key in enumerate(keys):
        found.setdefault(key, []).append(index)
    return list(found.values())
