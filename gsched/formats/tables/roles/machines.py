"""Tables that name the machine in their cells: which columns hold machines, and which their durations."""

import re
from itertools import combinations

from gsched.core.errors import InputError
from gsched.core.system.notices import notice
from gsched.formats.decoding.vocabulary import means, mentions, names_a_machine, stem, words
from gsched.formats.tables.names import machine_list
from gsched.formats.tables.roles import projects
from gsched.formats.tables.roles.columns import BY_HEADING, Answer, Roles, StepsBy, TableColumn
from gsched.formats.tables.roles.steps import counts_within


def _holds_machines(column: TableColumn) -> bool:
    names = list(column.values)[:100]
    return column.is_text and 2 * sum(map(names_a_machine, names)) > len(names)


def _is_unknown(column: TableColumn) -> bool:
    known = column.is_known_extra or means(column.heading, "job", "task", "thing")
    return bool(column.values) and not known and not means(column.heading, "sequence", "quantity", "identifier")


def _lacks_machines(roles: Roles) -> bool:
    hints = roles.source.hints
    return not (
        roles.all("machine", "times") or hints.machines or hints.speeds or hints.no_machine or hints.format == "wide"
    )


def find_pairs(roles: Roles) -> None:
    """Finds columns of machines and of times that alternate along the rows."""
    if roles.all("machine", "duration", "times") or roles.source.hints.format == "wide":
        return
    columns = [column for column in roles.unassigned if column.values]
    machines = [c for c in columns if mentions(c.heading, "machine", "station") and not mentions(c.heading, "duration")]
    durations = [column for column in columns if mentions(column.heading, "duration") and column.number_count]
    machines, durations = sorted(machines, key=_numbers_in), sorted(durations, key=_numbers_in)
    alike = len(machines) == len(durations) > 1 and all(
        _numbers_in(machine) == _numbers_in(duration) for machine, duration in zip(machines, durations, strict=True)
    )
    evidence = f"{BY_HEADING}, one of a pair"
    if not alike or len({column.is_text for column in machines}) > 1:
        unknown = [column for column in columns if _is_unknown(column)]
        if all(map(_numbers_in, unknown)):  # M1, T1, M2, T2, in any order
            unknown.sort(key=lambda column: (_numbers_in(column), column.heading))
        machines, durations = _alternating(unknown)
        evidence = "machines and times alternate"
    for machine, duration in zip(machines, durations, strict=True):
        roles.assign(machine, "machine", evidence)
        roles.assign(duration, "duration", evidence)
    roles.put_in_order([*machines, *durations])


def _numbers_in(column: TableColumn) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,9}", column.heading)]


def _alternating(columns: list[TableColumn]) -> tuple[list[TableColumn], list[TableColumn]]:
    for start in range(min(3, len(columns) - 3)):
        run = columns[start : start + (len(columns) - start) // 2 * 2]
        for machines, durations in ((run[::2], run[1::2]), (run[1::2], run[::2])):
            if all(column.is_numeric for column in durations) and _are_routes(machines, durations):
                return machines, durations
    return [], []


def _are_routes(machines: list[TableColumn], durations: list[TableColumn]) -> bool:
    """Whether the columns hold machines: names that they share, or in each row the numbers of all the machines."""
    if all(column.is_text for column in machines):
        return all(map(_holds_machines, machines)) or any(a.values & b.values for a, b in combinations(machines[:9], 2))
    if not all(column.is_whole for column in machines):
        return False
    rows = [[cell for cell in row if cell.isdecimal()] for row in zip(*(c.cells for c in machines), strict=True)]
    used = {int(cell) for row in rows for cell in row}
    if min(used) > 1 or max(used) - min(used) >= len(used) or any(len(set(row)) < len(row) for row in rows):
        return False
    stems = [{stem(column.heading) for column in side} for side in (machines, durations)]
    paired = all(len(each) == 1 for each in stems) and stems[0] != stems[1]
    by_chance = sum(map(len, rows)) < 6 or any(names_a_machine(column.heading) for column in durations)
    return paired or (len(used) == len(machines) and not by_chance)


def find_machine_by_cells(roles: Roles) -> None:
    """Finds a column whose cells name machines. This comes before the job, which it might be taken for."""
    if not _lacks_machines(roles) or roles.looks_wide:
        return
    found = [
        column for column in roles.unassigned if column.is_full and _is_unknown(column) and _holds_machines(column)
    ]
    names_elsewhere = any(
        not column.is_numeric or not _is_unknown(column) for column in roles.unassigned if column not in found
    )
    numeric = sum(column.is_numeric and _is_unknown(column) for column in roles.unassigned)
    if len(found) == 1 and names_elsewhere and (roles.one("duration") or numeric == 1 or found[0].repeats):
        if roles.one("duration") or (roles.one("operation") and numeric == 1):
            roles.assign(found[0], "machine", "its cells name machines")
        else:
            _guess_machine(roles, found, f"the cells of {found[0]} look like machines")


def find_machine(roles: Roles) -> None:
    """Guesses the column of machines, where no heading names it though the table may be a list of operations."""
    if not _lacks_machines(roles):
        return
    duration, unknown = roles.one("duration"), [column for column in roles.unassigned if _is_unknown(column)]
    if roles.looks_wide and not (duration and all(not names_a_machine(column.heading) for column in unknown)):
        return
    numeric, jobs = [column for column in unknown if column.is_numeric], roles.rows_by_job()
    texts = [column for column in unknown if column.is_text and column.is_full]
    small = [column for column in numeric if _counts_machines(column)]
    if duration:
        likely = [column for column in texts if column.repeats] + small + texts + numeric
    elif len(jobs) < len(roles.job_records):
        varying = [column for column in texts if column.varies_within(jobs)]
        likely = varying * bool(numeric) + small * (len(numeric) > 1)
    else:
        likely = [column for column in texts if column.repeats] * (len(numeric) == 1)
    if likely or duration:
        rest = [column for column in roles.unassigned if column.is_text and not means(column.heading, "remark")]
        named = [column for column in rest if _holds_machines(column) or mentions(column.heading, "machine", "station")]
        likely = named + likely + [column for column in rest if column.repeats and not column.is_known_extra]
    if likely:
        _guess_machine(roles, list(dict.fromkeys(likely)), "no heading says which column names the machines")


def _counts_machines(column: TableColumn) -> bool:
    if not (column.is_whole and column.is_full and column.repeats):
        return False
    return max(column.numbers) <= len(column.values) + 1 and (len(column.heading) != 1 or column.heading in "Mm")


def _guess_machine(roles: Roles, columns: list[TableColumn], reason: str) -> None:
    first, *others = columns
    answers = roles.rival_answers("machine", others[:3])
    if roles.one("duration"):
        answers.append(Answer("--machines N", "any of N equal machines can do the work"))
        answers += [Answer("--no-machine", "the work needs none")] * bool(roles.all("after", "before"))
    else:
        answers.append(Answer("--format wide", "each column of numbers is a machine"))
    roles.guess(first, "machine", reason, f"{first} names the machines", *answers)


def find_duration(roles: Roles) -> None:
    if roles.one("duration"):
        return
    table, jobs = roles.table, roles.rows_by_job()
    if roles.headed("from") or any(column.heading.casefold() == "start" for column in roles.columns):
        advice, numeric = "if this is a schedule, give its instance first", []
    else:
        advice = "add it, or name it with --column duration=HEADING"
        numeric = [column for column in roles.unassigned if column.is_mostly_numeric and _is_unknown(column)]
    _ask_about_rates(roles, numeric)
    timed = [column for column in numeric if mentions(column.heading, "duration") or column.index in table.units]
    numeric.sort(key=lambda c: (counts_within(c, jobs), not means(c.heading, "machine"), -len(c.values), -c.index))
    if not (likely := timed or numeric):
        roles.log_columns()
        raise InputError(f"the column 'duration' is missing; {advice}", table.grid.place(roles.source, table.header))
    if len(likely) == 1 and not counts_within(likely[0], jobs):
        roles.assign(likely[0], "duration", "it is the only column of times")
    else:
        roles.guess_first("duration", likely, "no heading says which column holds the durations")


def _ask_about_rates(roles: Roles, others: list[TableColumn]) -> None:
    """A speed taken for a duration would turn the fastest machine into the slowest."""
    rates = [column for column in roles.unassigned if column.is_numeric and mentions(column.heading, "rate")]
    rates = [column for column in rates if not mentions(column.heading, "money", "duration", "shifts")]
    if not rates or any(mentions(column.heading, "duration") for column in others):
        return
    rate, rivals = rates[0], [column for column in others if column not in rates]
    each = Answer(roles.flag("per_piece", rate), "it is the time for one piece")
    reason, meaning = "no heading says which column holds the times", f"{rate} counts pieces in a unit of time"
    roles.guess(rate, "rate", reason, meaning, each, *roles.rival_answers("duration", rivals[:3]))
    roles.finish()


def ask_about_counts(roles: Roles) -> None:
    """Asks about a column such as 'Number of machines' whose number goes with the machine that its row names."""
    machine = roles.all("machine")[0]
    for column in [] if roles.one("count") else roles.worded("count", fits=lambda each: each.is_whole):
        goes_with = len(set(zip(machine.cells, column.cells, strict=True))) == len(machine.values)
        if goes_with and max(column.numbers) > 1 and mentions(column.heading, "machines_sheet", "machine"):
            roles.guess(
                column, "count", f"{column} may count machines", "there are so many of each", roles.ignoring(column)
            )
            return


def find_alternatives(roles: Roles) -> None:
    """Finds alternative machines, in a column of their own or listed in one cell."""
    machines = roles.all("machine")
    if projects.find_teams(roles):
        return
    for column in roles.unassigned if len(machines) == 1 else ():
        heading, first = column.heading, machines[0]
        if column.values and mentions(heading, "alternative") and mentions(heading, "duration"):
            roles.assign(column, "duration", f"{BY_HEADING}: that of the alternative")
        elif column.values and mentions(heading, "alternative") and (names_a_machine(heading) or column.is_text):
            roles.assign(column, "machine", f"{BY_HEADING}: an alternative")
        elif column.is_text and column.values <= first.values and column.cells != first.cells:
            both = f"{roles.flag('machine', first)} {roles.flag('machine', column)}"
            roles.ask(f"{column} names machines too", Answer(both, "they are alternatives"), roles.ignoring(column))
    if len(durations := roles.all("duration")) not in (1, len(roles.all("machine"))):
        cause = f"there are {len(durations)} columns of durations; give one for all, or one for each column of machines"
        raise InputError(cause, roles.source.where)
    for column in roles.all("machine"):
        _find_lists(roles, column, {value for each in roles.all("machine") for value in each.values})


def _find_lists(roles: Roles, column: TableColumn, values: set[str]) -> None:
    """Decides whether cells list machines. 'Saw, Mill' does if its parts turn up elsewhere; 'Mill, large' does not."""
    if not (lists := [names for names in map(machine_list, sorted(column.values)) if len(names) > 1]):
        _report_joined_names(roles, values)
        return
    places = {(name, place > 0) for names in lists for place, name in enumerate(names)}
    parts = {name for name, _ in places}
    recurring = parts & values or len(places) > len(parts)
    alike = len(stems := {stem(name) for name in parts}) == 1 and None not in stems
    worded = all(map(names_a_machine, parts)) and not any("/" in value for value in column.values)
    plural = (words(column.heading) or ("",))[-1].endswith("machines")
    if recurring or alike or worded or plural or all(name.isdigit() for name in parts) or _capitalised(lists):
        column.has_lists = True
        column.evidence += "; a cell may list machines to choose from"
    else:
        name = min(value for value in column.values if machine_list(value)[1:])
        notice(f"{roles.source.where}: '{name}' is taken as one machine; give alternatives a row each")


def _report_joined_names(roles: Roles, values: set[str]) -> None:
    """Gives a notice of 'Saw + Mill' beside 'Mill', which may be one machine, either of two, or both at once."""
    for name in sorted(values):
        parts = re.split(r" *[+&] *| +", name)
        joined = all if {"+", "&"}.isdisjoint(name) else any
        if parts[1:] and joined(part in values for part in parts):
            notice(f"{roles.source.where}: '{name}' is taken as one machine; give alternatives a row each")
            return


def _capitalised(lists: list[list[str]]) -> bool:
    """Whether there are several lists, and all their parts begin with a capital as names do."""
    return len(lists) > 1 and all(not name[0].islower() and not name[0].isdigit() for names in lists for name in names)


def interpret_pairs(roles: Roles) -> None:
    """Decides whether the pairs of machine and time along a row are a job's route or an operation's alternatives."""
    durations = roles.all("duration")
    if len(durations) < 2 or roles.steps != StepsBy.NONE or mentions(durations[1].heading, "alternative"):
        return
    if roles.problem == "jobshop":
        roles.steps = StepsBy.COLUMNS
    elif roles.problem != "tasks":
        roles.ask(
            "each row has several pairs of machine and time",
            Answer("--problem jobshop", "they are the job's steps"),
            Answer("--problem tasks", "they are machines to choose from"),
        )
