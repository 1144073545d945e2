"""Projects with limited resources, in PSPLIB's layout and in Patterson's. Each activity is a task on no machine."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gsched.core import limits
from gsched.core.errors import InputError, counted
from gsched.core.instance import Instance, numbered
from gsched.core.units import Time
from gsched.formats.benchmarks.cursor import Cursor, MismatchError, TextLine, WordReader, split_lines
from gsched.formats.decoding.source import Source
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import NO_MACHINE, OperationRow, PlantTables, ResourceRow

_PSPLIB = re.compile(r'^[ \t"]*(jobs\s+\(incl\.\s+supersource|precedence\s+relations\W*\n\W*jobnr)', re.I | re.M)
# Under the counts comes activity 0, with its modes, its successors and a lag in brackets for each.
_TIME_LAGS = re.compile(r"\s*\d+([ \t]+\d+)+[ \t]*\n\s*0([ \t]+\d+){3,}[ \t]+\[")


def recognises_psplib(source: Source) -> bool:
    return bool(_PSPLIB.search(source.head) or _TIME_LAGS.match(source.head))


def read_psplib(source: Source) -> Instance:
    """Kolisch and Sprecher (1996). The horizon, the due date and the cost of tardiness play no part."""
    if lagged := _TIME_LAGS.match(source.head):
        cause = "this is an RCPSP/max file, whose time lags from start to start gsched does not have"
        raise InputError(f"{cause}; give a .sm or .rcp file", source.line(lagged[0].count("\n") + 1))
    cursor = Cursor(source, *split_lines(source), name=source.name)
    with _with_remedy():
        count, renewable, resources = _sizes(cursor)
        release = _release(cursor)
        successors = [_successors(words, count) for words in _rows(cursor, "PRECEDENCE RELATIONS", count)]
        tasks = []
        for number, words in enumerate(_rows(cursor, "REQUESTS/DURATIONS", count), 1):
            if words.next() != "1":
                raise cursor.fault(f"the mode of {words.what} should be 1")
            tasks.append(_activity(words, number, resources))
            words.end()
        _enter(cursor, "RESOURCE AVAILABILITIES")
        capacities = _capacities(cursor, resources)
        for resource in resources[renewable:]:
            _leave_out_budget(cursor, tasks, resource, capacities.pop(resource))
        cursor.end()
    for task, (where, _) in zip(tasks, successors, strict=True):
        task.release, task.where = release, where
    return _project(cursor, tasks, [later for _, later in successors], capacities)


def opens_as_patterson(lines: list[TextLine]) -> bool:
    """Two counts, the capacities, and a longer row that starts with the dummy's zeros: no other layout begins so."""
    rows = [line.words for line in lines[:30] if line.is_data][:3]
    if len(rows) < 3 or len(rows[0]) != 2:
        return False
    width = len(rows[1])
    return rows[0][1] == str(width) and len(rows[2]) > width + 1 and set(rows[2][: width + 1]) == {"0"}


def read_patterson(cursor: Cursor) -> Instance:
    """`activities resources`, the capacities, then `duration needs count successors` for each activity."""
    with _with_remedy():
        header = cursor.take("the header (activities, resources)", 2)
        count = cursor.whole(header[0], "the number of activities", 1, limits.OPERATIONS)
        resources = numbered("R", cursor.whole(header[1], "the number of resources", 0, limits.RESOURCES))
        capacities, tasks, successors = _capacities(cursor, resources), [], []
        for number in range(1, count + 1):
            words = WordReader(cursor, f"activity {number}", may_wrap=True)
            tasks.append(_activity(words, number, resources))
            successors.append(_listed(words, count))
    return _project(cursor, tasks, successors, capacities)


@contextmanager
def _with_remedy() -> Iterator[None]:
    """The cursor's messages say what is wrong, but not all say what to do."""
    try:
        yield
    except MismatchError as error:
        if "; " not in str(error):
            error.args = (f"{error}; correct that, or the count that it goes by",)
        raise


def _find(cursor: Cursor, label: str) -> bool:
    """Moves past the first line that starts with the label, in any case and spacing."""
    wanted = re.sub(r"[\W_]", "", label).casefold()
    for index, line in enumerate(cursor.lines):
        if re.sub(r"[\W_]", "", line.text).casefold().startswith(wanted):
            cursor.index = index + 1
            return True
    return False


def _stated(cursor: Cursor, label: str, least: int, most: int, usual: int | None = None) -> int:
    """The number after a label's colon."""
    if _find(cursor, label):
        word, *_ = *cursor.lines[cursor.index - 1].text.partition(":")[2].split(), "missing"
        return cursor.whole(word, f"the count of '{label}'", least, most)
    if usual is None:
        raise cursor.fault(f"the line '{label} : N' is missing from the top of the file; add it")
    return usual


def _sizes(cursor: Cursor) -> tuple[int, int, list[str]]:
    """The numbers of activities and of renewable resources, and the names of all resources."""
    if _stated(cursor, "projects", 1, limits.OPERATIONS, usual=1) > 1:
        raise cursor.fault("this is a multi-project file, which gsched does not read; give each project its own")
    count = _stated(cursor, "jobs (incl. supersource/sink)", 1, limits.OPERATIONS)
    renewable = _stated(cursor, "renewable", 0, limits.RESOURCES)
    budgets = _stated(cursor, "nonrenewable", 0, limits.RESOURCES, usual=0)
    if _stated(cursor, "doubly constrained", 0, limits.RESOURCES, usual=0):
        raise cursor.fault("gsched has no doubly constrained resources; state them as renewable ones")
    return count, renewable, [*numbered("R", renewable), *numbered("N", budgets)]


def _release(cursor: Cursor) -> Time:
    if not _find(cursor, "PROJECT INFORMATION"):
        return 0
    cursor.skip_text()
    return cursor.time(cursor.take("the row under 'PROJECT INFORMATION'", 6)[2])


def _enter(cursor: Cursor, heading: str) -> None:
    if not _find(cursor, heading):
        raise cursor.fault(f"the section '{heading}' should follow, but is missing; the file may be cut short")
    cursor.skip_text()


def _rows(cursor: Cursor, heading: str, count: int) -> Iterator[WordReader]:
    """A section's row for each activity, past its number."""
    _enter(cursor, heading)
    for number in range(1, count + 1):
        words = WordReader(cursor, f"activity {number}")
        if (first := words.next()) != str(number):
            cause = f"expected activity {number} of {count} under '{heading}', found '{first:.20}'"
            raise cursor.fault(f"{cause}; list each once and in order, or correct the count of jobs at the top")
        yield words
    if cursor.numbers_ahead():
        cursor.end()


def _successors(words: WordReader, count: int) -> tuple[str, list[int]]:
    """Where they are listed, for the message on a cycle, and their numbers."""
    if (modes := words.whole(f"the number of modes of {words.what}", 1, limits.OPTIONS)) > 1:
        cause = f"{words.what} has {modes} modes, and gsched does not read multi-mode projects"
        raise words.cursor.fault(f"{cause}; keep one mode of each activity")
    return words.cursor.where, _listed(words, count)


def _listed(words: WordReader, count: int) -> list[int]:
    length = words.whole(f"the number of successors of {words.what}", 0, count)
    successors = [words.whole(f"a successor of {words.what}", 1, count) for _ in range(length)]
    words.end()
    return successors


def _activity(words: WordReader, number: int, resources: Sequence[str]) -> OperationRow:
    where, duration = words.cursor.where, words.time()
    needs = {name: words.whole(f"what {words.what} needs of {name}", 0, limits.CAPACITY) for name in resources}
    needs = {name: units for name, units in needs.items() if units}
    return OperationRow(str(number), 1, {NO_MACHINE: duration}, needs=needs, where=where)


def _capacities(cursor: Cursor, resources: Sequence[str]) -> dict[str, int]:
    if not resources:
        return {}
    units = cursor.wholes("the row of capacities", len(resources), "a capacity", 0, limits.CAPACITY)
    return dict(zip(resources, units, strict=True))


def _leave_out_budget(cursor: Cursor, tasks: list[OperationRow], resource: str, capacity: int) -> None:
    """With one mode, every schedule uses up the same amount: the resource allows all of them, or none."""
    if (used := sum((task.needs or {}).get(resource, 0) for task in tasks)) > capacity:
        cause = f"the nonrenewable resource {resource} has {counted(capacity, 'unit')}, but the project uses up {used}"
        raise cursor.fault(f"{cause}, so no schedule exists; raise its availability")
    for task in tasks:
        task.needs = {name: units for name, units in (task.needs or {}).items() if name != resource}
    cursor.source.leave_out(f"the nonrenewable resource {resource}, of which there is enough")


def _project(
    cursor: Cursor, tasks: list[OperationRow], successors: list[list[int]], capacities: dict[str, int]
) -> Instance:
    for before, later in enumerate(successors):
        for number in later:
            tasks[number - 1].follow(before)
    plant = PlantTables(resources=[ResourceRow(*each) for each in capacities.items()])
    return build_shop(cursor.name, "tasks", (), tasks, (), cursor.source.where, plant)
