"""Tables with a column for each machine: which columns hold times, and what the machines are to a job."""

import math
import operator
import re
from statistics import median

from gsched.core.errors import InputError, abridged
from gsched.core.system.notices import notice
from gsched.formats.decoding.vocabulary import (
    heading_key,
    is_numbered_machine,
    means,
    mentions,
    names_a_machine,
    stem,
    words,
)
from gsched.formats.tables.roles.columns import BY_FLAG, EXTRA, Answer, Roles, StepsBy, TableColumn, counts_up
from gsched.formats.tables.roles.steps import rows_by_operation
from gsched.problems.shop.model.fields import Kind
from gsched.problems.shop.model.tables import OPERATIONS

MOST_REPORTED = 30
_ZERO = re.compile(r"0+([.,:]0+)*")
NOT_TIMES = ("never_times", "seldom_times", "identifier", "quantity")  # in the vocabulary


def find_times(roles: Roles) -> None:
    hints, duration = roles.source.hints, roles.one("duration")
    numeric = [
        column for column in roles.unassigned if column.number_count or (not column.values and any(column.cells))
    ]
    headings = {heading_key(column.heading) for column in numeric}
    named = [c.index for c in numeric if names_a_machine(c.heading) and not is_numbered_machine(c.heading)]
    first, last = min(named, default=0), max(named, default=0)
    for column in numeric:
        if _says_no_times(column.heading, headings, first < column.index < last):
            roles.assign(column, EXTRA, "its heading says that it holds no times")
            if _may_be_a_station(roles, column, numeric):
                offer_as_machine(roles, column)
        elif column.index == 0 and not column.heading and roles.one("job") and counts_up(column.cells):
            roles.assign(column, EXTRA, "it has no heading, and counts the rows")
    numeric = [column for column in numeric if column.role is None]
    machines = [column for column in numeric if names_a_machine(column.heading)]
    if not duration and (hints.machines or hints.speeds) and numeric and not machines and not roles.one("times"):
        duration = _single_duration(roles, numeric)
    if duration and (not machines or duration.evidence == BY_FLAG):
        return
    if duration:
        duration.role = None
        numeric = sorted([*numeric, duration], key=lambda column: column.index)
    _assign_times(roles, numeric, duration)
    if not roles.one("times"):
        roles.log_columns()
        raise InputError(
            "found no times; a table needs the columns job, operation, machine and duration, "
            f"or a column of times for each machine (the headings are {abridged(roles.table.headings)})",
            roles.source.where,
        )
    _report_release_among_machines(roles)


def _single_duration(roles: Roles, numeric: list[TableColumn]) -> TableColumn | None:
    """Finds the one column of durations, in a table whose machines come from --machines or --speeds."""
    if len(numeric) == 1:
        roles.assign(numeric[0], "duration", "it is the only column of times")
    elif len(numeric) != roles.source.hints.machines:
        roles.guess_first("duration", numeric, "with --machines or --speeds, one column holds the durations")
    return roles.one("duration")


def _may_be_a_station(roles: Roles, column: TableColumn, numeric: list[TableColumn]) -> bool:
    """Whether a column headed 'Start' or 'End' looks like a machine's times, and not like a schedule's."""
    has_one_time = roles.one("duration") or roles.source.hints.machines or roles.source.hints.speeds
    starts, ends = ([each for each in numeric if heading_key(each.heading) == word] for word in ("start", "end"))
    if column not in starts + ends or has_one_time or not column.is_numeric:
        return False
    others = [each for each in numeric if each not in starts + ends]
    is_a_period = starts and ends and all(map(operator.le, starts[0].numbers, ends[0].numbers))
    return not (is_a_period or _are_numbered(others)) and is_in_scale(column, others)


def _are_numbered(columns: list[TableColumn]) -> bool:
    return sum(is_numbered_machine(column.heading) for column in columns) > 1


def _report_release_among_machines(roles: Roles) -> None:
    """Gives a notice of a column 'Release' that stands among the machines, since it may be one of them."""
    release, times = roles.one("release"), roles.all("times")
    if not release or release.evidence == BY_FLAG or heading_key(release.heading) != "release" or roles.is_plant_sheet:
        return
    is_among = (roles.problem == "flowshop" or times[0].index < release.index < times[-1].index) and not _are_numbered(
        times
    )
    if is_among and release.is_numeric and is_in_scale(release, times):
        offer_as_machine(roles, release)


def offer_as_machine(roles: Roles, column: TableColumn) -> None:
    notice(f"{roles.source.where}: add {roles.flag('times', column)} if {column} is a machine")


def _says_no_times(heading: str, headings: set[str], among_machines: bool) -> bool:
    """Whether a heading rules out times. Its last word decides: a 'Mill cost' is a cost, and an 'End mill' a mill."""
    own = [word for word in words(heading) if not word.isdigit() and not means(word, "duration")]
    others = [word for word in own if mentions(word, *NOT_TIMES)]
    if not others:
        return means(heading, "job", "task", "thing", "due", "weight", "release", "quantity")
    beside = heading_key(heading).replace(others[0], "", 1) in headings - {""}  # 'Cost M1' beside 'M1'
    if beside and mentions(others[0], "never_times", "setup"):
        return True
    if own[-1] in others and not mentions(own[-1], "machine_kind"):
        is_numbered = own[-1] in ("no", "nr", "num", "number") and words(heading)[-1].isdigit()  # 'Press no 2'
        is_an_end = own[-1] in ("end", "start") and not all(mentions(word, "qualifier") for word in own[:-1])
        return not (is_numbered or is_an_end)
    if names_a_machine(heading) or sounds_like_a_station(heading) or is_numbered_machine(" ".join(words(heading)[-2:])):
        return False
    return mentions(heading, "never_times") and not among_machines


def _assign_times(roles: Roles, numeric: list[TableColumn], duration: TableColumn | None) -> None:
    if total := _row_total(numeric):
        roles.assign(total, EXTRA, "it is the sum of the times in its row")
        numeric = [column for column in numeric if column is not total]
    candidates = MachineCandidates(roles, numeric, duration)
    for column in numeric:
        if not (reason := candidates.why_not_a_machine(column)):
            is_named = column in candidates.machines
            roles.assign(column, "times", "it is headed as a machine" if is_named else "it holds times")
            continue
        answers = [Answer(roles.flag("times", column), "it is a machine")]
        answers += [Answer(roles.flag("job", column), "it names the jobs")] * (not candidates.job)
        roles.guess(column, EXTRA, f"{column} {reason}", "it holds no times", *answers)
    if not roles.questions and not candidates.in_a_series and len(roles.all("times")) > 1:
        _report_unnamed_machines(roles, [column for column in roles.all("times") if column not in candidates.machines])
    if roles.questions and not roles.one("times"):
        roles.finish()


def _report_unnamed_machines(roles: Roles, unknown: list[TableColumn]) -> None:
    """Gives a notice of the columns that were taken for machines only because they hold numbers."""
    if len(unknown) == 1:
        flag = roles.ignoring(unknown[0]).flag
        notice(f"{roles.source.where}: took {unknown[0]} for a machine; add {flag} if it holds no times")
    elif unknown:
        names = abridged((f"'{column.heading}'" for column in unknown), MOST_REPORTED)
        notice(f"{roles.source.where}: took {names} for machines; add --ignore HEADING for any that holds no times")


def _row_total(numeric: list[TableColumn]) -> TableColumn | None:
    if len(numeric) < 3 or len(numeric[0].cells) < 3:
        return None
    sums = [sum(row) for row in zip(*(column.numbers for column in numeric), strict=True)]
    for column in numeric:
        halves = (math.isclose(2 * number, total) for number, total in zip(column.numbers, sums, strict=True))
        if not names_a_machine(column.heading) and len(set(column.numbers)) > 1 and all(halves):
            return column
    return None


def choose_problem(roles: Roles) -> None:
    """Decides or asks whether a job takes one of the machines, or all of them in turn."""
    times, source = roles.all("times"), roles.source
    if roles.problem == "flowshop":
        _as_flow_shop(roles)
    elif len(times) > 1 and roles.problem == "jobshop" and roles.steps == StepsBy.NONE:
        roles.steps = StepsBy.COLUMNS
    elif times and not (roles.problem or roles.steps != StepsBy.NONE or roles.all("after", "before")):
        zeros_are_gaps = source.hints.zero == "cannot" or (not source.hints.zero and _zeros_look_like_gaps(roles))
        has_gaps = not all(column.is_full for column in times)
        if len(times) == 1 or (has_gaps and not roles.is_routing) or source.hints.zero == "cannot":
            names = abridged(column.heading or f"M{number}" for number, column in enumerate(times, 1))
            notice(f"{source.where}: read as tasks that each run on one of the machines {names}")
            return
        answers = [
            Answer(
                f"--problem {'job' if has_gaps else 'flow'}shop", "every job passes through all the machines in turn"
            ),
            Answer("--problem tasks" + " --zero time" * zeros_are_gaps, "each runs on just one of them"),
        ]
        cannot = [Answer("--zero cannot", "each runs on one, and 0 marks those that cannot run it")] * zeros_are_gaps
        if len(times) == len(roles.job_records) and not any(column.numbers[at] for at, column in enumerate(times)):
            answers.append(Answer("--problem routing", "these are travel times"))
        table = "this table, with a row for each machine," if roles.table.grid.transposed_lines else "this table"
        roles.ask(f"{table} has {'three' if cannot else 'two'} readings", *cannot, *answers)
        roles.problem = "flowshop"  # so that the zeros are not asked about again


def _as_flow_shop(roles: Roles) -> None:
    if roles.all("operation", "after", "before"):
        cause = "a flow shop has neither operations nor predecessors; leave out --problem"
        raise InputError(cause, roles.source.where)
    for column in roles.all(*(field.role for field in OPERATIONS.of_kind(Kind.DURATION))):
        if column.values:
            machine = Answer(roles.flag("times", column), "it is a machine")
            rule = Answer("--problem jobshop", f"it is the {column.role} at each step")
            roles.guess(column, EXTRA, f"a flow shop's table has no {column.role}", "it can be left out", machine, rule)


def _zeros_look_like_gaps(roles: Roles) -> bool:
    """Whether most operations have a zero beside positive alternatives."""
    columns = roles.all("times", "duration")
    zeros = {value for column in columns for value in column.values if _ZERO.fullmatch(value)}
    if not zeros:
        return False
    positive = {value for column in columns for value in column.values} - zeros
    operations = [{column.cells[row] for column in columns for row in rows} for rows in rows_by_operation(roles)]
    mixed = sum(not cells.isdisjoint(zeros) and not cells.isdisjoint(positive) for cells in operations)
    return 2 * mixed > len(operations)


def ask_about_zeros(roles: Roles) -> None:
    if roles.source.hints.zero or roles.is_plant_sheet or roles.problem == "flowshop" or roles.steps == StepsBy.COLUMNS:
        return
    if _zeros_look_like_gaps(roles):
        roles.ask(
            "most operations take 0 on one machine and longer on another",
            Answer("--zero cannot", "0 marks a machine that cannot run it"),
            Answer("--zero time", "it takes no time there"),
        )


def sounds_like_a_station(heading: str) -> bool:
    """Whether a heading ends in an agent or activity: 'Price tagger' and 'Size sorting', but not 'Priority order'."""
    last = words(heading)[-1]
    return bool(re.search("...(er|or|ing)$", last)) and not mentions(last, "job", *NOT_TIMES)


class MachineCandidates:
    """Compares the columns of numbers in a wide table, to find any that is unlike the machines beside it."""

    def __init__(self, roles: Roles, columns: list[TableColumn], duration: TableColumn | None) -> None:
        self.columns, self.duration, self.job = columns, duration, roles.one("job")
        self.machines = [column for column in columns if names_a_machine(column.heading)] + roles.all("times")
        self.numbered = [column for column in self.machines if is_numbered_machine(column.heading)]
        self.largest = sorted((max(column.numbers) for column in columns if column.values), reverse=True)
        stems = {stem(column.heading) for column in columns}
        self.in_a_series = (len(stems) == 1 and None not in stems) or all(len(each.heading) < 2 for each in columns)
        self.has_header = any(roles.table.headings)

    def why_not_a_machine(self, column: TableColumn) -> str | None:
        if column in self.machines or (self.in_a_series and (column.heading or not self.has_header)):
            return None
        return self._of_heading(column) or (self._of_cells(column) if column.is_full else None)  # an id has no gaps

    def _of_heading(self, column: TableColumn) -> str | None:
        heading, numbered = column.heading, self.numbered
        if not heading:
            return "has no heading"
        if column is self.duration or "%" in heading or means(heading, "measure"):
            return "is headed unlike a machine"
        if mentions(heading, *NOT_TIMES) and not (sounds_like_a_station(heading) and is_in_scale(column, self.columns)):
            return "is headed unlike a machine"
        if len(numbered) > 1 and 2 * len(numbered) >= len(self.columns):
            return f"is headed unlike '{numbered[0].heading}' and '{numbered[1].heading}'"
        return None

    def _of_cells(self, column: TableColumn) -> str | None:
        if self.columns[1:] and len(column.cells) > 3 and counts_up(column.cells, starts=None):
            return "counts the rows"
        if self.job and self.machines and column.index < self.job.index < self.columns[-1].index:
            return "stands before the jobs' names"
        if len(self.largest) > 2 and column.numbers[1:] and median(column.numbers) > 2 * self._largest_beside(column):
            return "holds far larger numbers than the others"
        if len(self.columns) > 2 and _is_round(column) and sum(map(_is_round, self.columns[:50])) == 1:
            return "is alone in holding round numbers"
        is_plural = re.search("[^su]s$", column.heading)  # as things that are counted are
        if len(self.machines) == len(self.columns) - 1 > 1 and (is_plural or not is_in_scale(column, self.machines)):
            return "is unlike the machines beside it"
        return None

    def _largest_beside(self, column: TableColumn) -> float:
        """Returns the scale of the other columns. Their largest counts only in part, as it may be out of scale too."""
        others = self.largest[:4]
        if (own := max(column.numbers)) in others:
            others.remove(own)
        return (others[0] if len(others) < 3 else max(others[1], others[0] / 2)) or math.inf


def _is_round(column: TableColumn) -> bool:
    return len(column.cells) > 3 and len(column.values) > 1 and all(n and n % 5 == 0 for n in column.numbers)


def is_in_scale(column: TableColumn, columns: list[TableColumn]) -> bool:
    others = [number for each in columns[:20] if each is not column for number in each.numbers[:200] if number]
    own = [number for number in column.numbers if number]
    return bool(others) and (len(own) < 3 or (4 * max(own) > median(others) and median(own) <= 2 * max(others)))
