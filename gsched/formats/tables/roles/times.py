"""Tables with a column for each machine: which columns hold times, and what the machines are to a job."""

import math
import re
from statistics import median

from gsched.core.errors import InputError, abridged
from gsched.core.notices import notice
from gsched.formats.decoding.vocabulary import (
    heading_key,
    is_numbered_machine,
    means,
    mentions,
    names_a_machine,
    stem,
    words,
)
from gsched.formats.tables.roles.columns import BY_FLAG, EXTRA, Choice, Column, Roles, Steps, counts_up
from gsched.formats.tables.roles.steps import rows_by_operation

_ZERO = re.compile(r"0+([.,:]0+)*")
_OTHER = ("never_times", "seldom_times", "identifier", "quantity")


def find_times(roles: Roles) -> None:
    hints, duration = roles.source.hints, roles.one("duration")
    numeric = [column for column in roles.open if column.quantities or (not column.values and any(column.cells))]
    headings = {heading_key(column.heading) for column in numeric}
    for column in numeric:
        if _says_no_times(column.heading, headings):
            roles.give(column, EXTRA, "its heading says that it holds no times")
    numeric = [column for column in numeric if column.role is None]
    machines = [column for column in numeric if names_a_machine(column.heading)]
    if not duration and (hints.machines or hints.speeds) and numeric and not machines and not roles.one("times"):
        duration = _single_duration(roles, numeric)
    if duration and (not machines or duration.evidence == BY_FLAG):
        return
    if duration:
        duration.role = None
        numeric = sorted([*numeric, duration], key=lambda column: column.index)
    _judge(roles, numeric, duration)
    if not roles.one("times"):
        roles.record_account()
        raise InputError(
            "found no times; a table needs the columns job, operation, machine and duration, "
            f"or a column of times for each machine (the headings are {abridged(roles.table.headings)})",
            roles.source.where,
        )


def _single_duration(roles: Roles, numeric: list[Column]) -> Column | None:
    """The user counts the machines, so the table has one time for each task."""
    if len(numeric) == 1:
        roles.give(numeric[0], "duration", "it is the only column of times")
    elif len(numeric) != roles.source.hints.machines:
        others = [Choice(roles.flag("duration", column), f"{column} does") for column in numeric[1:5]]
        reason = "with --machines or --speeds, one column holds the durations"
        roles.guess(numeric[0], "duration", reason, f"{numeric[0]} does", *others)
    return roles.one("duration")


def _says_no_times(heading: str, headings: set[str]) -> bool:
    """The last word decides: a 'Mill cost' is a cost, and an 'End mill' is a mill."""
    own = [word for word in words(heading) if not word.isdigit() and not means(word, "duration")]
    others = [word for word in own if mentions(word, *_OTHER)]
    if not others:
        return means(heading, "job", "task", "thing", "due", "weight", "release", "quantity")
    beside = heading_key(heading).replace(others[0], "", 1) in headings - {""}  # 'Cost M1' beside 'M1'
    if beside and mentions(others[0], "never_times", "setup"):
        return True
    if own[-1] in others and not mentions(own[-1], "machine_kind"):
        is_numbered = own[-1] in ("no", "nr", "num", "number") and words(heading)[-1].isdigit()  # 'Press no 2'
        is_an_end = own[-1] in ("end", "start") and not all(mentions(word, "qualifier") for word in own[:-1])
        return not (is_numbered or is_an_end)
    if names_a_machine(heading) or _names_a_worker(heading) or is_numbered_machine(" ".join(words(heading)[-2:])):
        return False
    return mentions(heading, "never_times")


def _judge(roles: Roles, numeric: list[Column], duration: Column | None) -> None:
    if total := _row_total(numeric):
        roles.give(total, EXTRA, "it is the sum of the times in its row")
        numeric = [column for column in numeric if column is not total]
    machines = [column for column in numeric if names_a_machine(column.heading)] + roles.all("times")
    numbered = [column for column in machines if is_numbered_machine(column.heading)]
    largest = sorted((max(column.numbers, default=0) for column in numeric if column.values), reverse=True)
    stems = {stem(column.heading) for column in numeric}
    in_a_series = (len(stems) == 1 and None not in stems) or all(len(column.heading) < 2 for column in numeric)
    job = roles.one("job")
    for column in numeric:
        reason = None
        if column in machines or (in_a_series and (column.heading or not any(roles.table.headings))):
            pass
        elif not column.heading:
            reason = "has no heading"
        elif column is duration or _is_headed_oddly(column, numeric):
            reason = "is headed unlike a machine"
        elif not column.is_full and len(numbered) < 2:
            pass  # ids and quantities have no gaps
        elif numeric[1:] and len(column.cells) > 3 and counts_up(column.cells, starts=None):
            reason = "counts the rows"
        elif len(numbered) > 1 and len(numbered) >= len(numeric) - len(numbered):
            reason = f"is headed unlike '{numbered[0].heading}' and '{numbered[1].heading}'"
        elif job and column.index < job.index and any(job.index < each.index for each in numeric[1:]) and machines:
            reason = "stands before the jobs' names"
        elif (
            len(largest) > 2
            and column.values
            and column.numbers[1:]
            and median(column.numbers) > 2 * _largest_other(largest, column)
        ):
            reason = "holds far larger numbers than the others"
        elif len(machines) == len(numeric) - 1 > 1 and (_is_plural(column) or not _is_in_scale(column, machines)):
            reason = "is unlike the machines beside it"
        if not reason:
            roles.give(column, "times", "it is headed as a machine" if column in machines else "it holds times")
            continue
        choices = [Choice(roles.flag("times", column), "it is a machine")]
        choices += [Choice(roles.flag("job", column), "it names the jobs")] * (not job)
        roles.guess(column, EXTRA, f"{column} {reason}", "it holds no times", *choices)
    if roles.doubts and not roles.one("times"):
        roles.settle()


def _names_a_worker(heading: str) -> bool:
    """As 'Price tagger' and 'Size sorting' do, and 'Priority order' does not."""
    last = words(heading)[-1]
    return bool(re.search("...(er|or|ing)$", last)) and not mentions(last, "job", *_OTHER)


def _is_headed_oddly(column: Column, numeric: list[Column]) -> bool:
    return mentions(column.heading, *_OTHER) and not (_names_a_worker(column.heading) and _is_in_scale(column, numeric))


def _is_plural(column: Column) -> bool:
    """As things that are counted are."""
    return bool(re.search("[^su]s$", column.heading))


def _is_in_scale(column: Column, columns: list[Column]) -> bool:
    others = [number for each in columns[:20] if each is not column for number in each.numbers[:200] if number]
    own = [number for number in column.numbers if number]
    return bool(others) and (len(own) < 3 or (4 * max(own) > median(others) and median(own) <= 2 * max(others)))


def _largest_other(largest: list[float], column: Column) -> float:
    """Two columns may both be out of scale, so the largest counts only in part."""
    others = list(largest)
    others.remove(max(column.numbers))
    return (others[0] if len(others) < 3 else max(others[1], others[0] / 2)) or math.inf


def _row_total(numeric: list[Column]) -> Column | None:
    if len(numeric) < 3 or len(numeric[0].cells) < 3:
        return None
    sums = [sum(row) for row in zip(*(column.numbers for column in numeric), strict=True)]
    for column in numeric:
        halves = (math.isclose(2 * number, total) for number, total in zip(column.numbers, sums, strict=True))
        if not names_a_machine(column.heading) and len(column.values) > 1 and all(halves):
            return column
    return None


def settle_problem(roles: Roles) -> None:
    """Whether a job takes one of the machines, or all in turn."""
    times, source = roles.all("times"), roles.source
    if roles.problem == "flowshop":
        _as_flow_shop(roles)
    elif len(times) > 1 and roles.problem == "jobshop" and roles.steps == Steps.NONE:
        roles.steps = Steps.COLUMNS
    elif times and not (roles.problem or roles.steps != Steps.NONE or roles.all("after", "before")):
        zeros_are_gaps = source.hints.zero == "cannot" or (not source.hints.zero and _zeros_look_like_gaps(roles))
        if len(times) == 1 or not all(column.is_full for column in times) or source.hints.zero == "cannot":
            names = abridged(column.heading or f"M{number}" for number, column in enumerate(times, 1))
            notice(f"{source.where}: read as tasks that each run on one of the machines {names}")
            return
        choices = [
            Choice("--problem flowshop", "every job passes through all the machines in turn"),
            Choice("--problem tasks" + " --zero time" * zeros_are_gaps, "each runs on just one of them"),
        ]
        cannot = [Choice("--zero cannot", "each runs on one, and 0 marks those that cannot run it")] * zeros_are_gaps
        if len(times) == len(roles.work) and not any(column.numbers[at] for at, column in enumerate(times)):
            choices.append(Choice("--problem routing", "these are travel times"))
        table = "this table, with a row for each machine," if roles.table.grid.turned_lines else "this table"
        roles.ask(f"{table} has {'three' if cannot else 'two'} readings", *cannot, *choices)
        roles.problem = "flowshop"  # so that the zeros are not asked about again


def _as_flow_shop(roles: Roles) -> None:
    if roles.all("operation", "after", "before"):
        cause = "a flow shop has neither operations nor predecessors; leave out --problem"
        raise InputError(cause, roles.source.where)
    for column in roles.all("setup", "wait"):
        if column.values:
            machine = Choice(roles.flag("times", column), "it is a machine")
            rule = Choice("--problem jobshop", f"it is the {column.role} at each step")
            roles.guess(column, EXTRA, f"a flow shop's table has no {column.role}", "it can be left out", machine, rule)


def _zeros_look_like_gaps(roles: Roles) -> bool:
    """Most operations have a zero beside positive alternatives."""
    columns = roles.all("times", "duration")
    zeros = {value for column in columns for value in column.values if _ZERO.fullmatch(value)}
    if not zeros:
        return False
    positive = {value for column in columns for value in column.values} - zeros
    operations = [{column.cells[row] for column in columns for row in rows} for rows in rows_by_operation(roles)]
    mixed = sum(not cells.isdisjoint(zeros) and not cells.isdisjoint(positive) for cells in operations)
    return 2 * mixed > len(operations)


def doubt_zeros(roles: Roles) -> None:
    if roles.source.hints.zero or roles.is_plant or roles.problem == "flowshop" or roles.steps == Steps.COLUMNS:
        return
    if _zeros_look_like_gaps(roles):
        roles.ask(
            "most operations take 0 on one machine and longer on another",
            Choice("--zero cannot", "0 marks a machine that cannot run it"),
            Choice("--zero time", "it takes no time there"),
        )
