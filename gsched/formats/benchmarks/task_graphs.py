"""Task graph layouts: gsched's own text, the arc list of Birgin et al. (2014), and the Standard Task Graph set."""

from gsched.core import limits
from gsched.core.errors import InputError, counted
from gsched.core.instance import Instance, numbered
from gsched.core.units import Time
from gsched.formats.benchmarks.cursor import Cursor, WordReader
from gsched.formats.benchmarks.jobshop import first_machine
from gsched.formats.decoding.numbers import is_absent
from gsched.formats.timed_tasks import build_on_speeds
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow


def read_tasks(cursor: Cursor) -> Instance:
    """`tasks N machines M`, then a row of times for each task, with its predecessors after a colon."""
    header = [word for word in cursor.take("the header") if word != ":"]
    if [word.casefold() for word in header[::2]] != ["tasks", "machines"] or len(header) != 4:
        raise cursor.fault("the header should read 'tasks N machines M'")
    count, machines = cursor.sizes(header[1::2])
    tasks = []
    for number in range(1, count + 1):
        name, words = f"T{number}", cursor.take(f"the row of task {number}")
        colon = words.index(":") if ":" in words else len(words)
        if colon != machines:
            raise cursor.fault(
                f"{name} has {counted(colon, 'time')}; give {machines}, with - where a machine cannot run it"
            )
        for word in words[colon + 1 :]:
            if not (word.isascii() and word.isdigit() and len(word) < 10 and 1 <= int(word) <= count):
                raise cursor.fault(f"unknown predecessor {word:.40} of {name}; tasks are numbered 1 to {count}")
        times = {machine: cursor.time(word) for machine, word in enumerate(words[:colon]) if not is_absent(word)}
        if cursor.source.hint("zero") == "cannot":
            times = {machine: time for machine, time in times.items() if time}
        tasks.append(
            OperationRow(name, 1, times, after={int(word) - 1: 0 for word in words[colon + 1 :]}, where=cursor.where)
        )
    return build_shop(cursor.name, "tasks", numbered("M", machines), tasks, where=cursor.source.where)


def read_arc_list(cursor: Cursor) -> Instance:
    """`tasks arcs machines`, a row for each arc, then a row of options for each task; all numbered from 0."""
    header = cursor.take("the header (tasks, arcs, machines)", 3)
    count, machines = cursor.sizes(header[::2])
    width = 3 if len(cursor.peek()) == 3 else 2  # a third number names the job
    arcs = []
    for _ in range(cursor.whole(header[1], "the number of arcs", 0, limits.OPTIONS)):
        arcs.append([cursor.whole(word, "a task of an arc", 0, count - 1) for word in cursor.take("an arc", width)[:2]])
    tasks = []
    for number in range(1, count + 1):
        words = WordReader(cursor, f"task {number - 1}")
        tasks.append(OperationRow(f"T{number}", 1, words.options(machines), where=cursor.where))
        words.end()
    used = {machine for task in tasks for machine in task.times}
    base = first_machine(cursor, used, machines) if machines in used else 0
    for task in tasks:
        task.times = {machine - base: time for machine, time in task.times.items()}
    for before, after in arcs:
        tasks[after].after[before] = 0
    return build_shop(cursor.name, "tasks", numbered("M", machines), tasks, where=cursor.source.where)


def read_stg(cursor: Cursor) -> Instance:
    """The count, then `id time count predecessors` for each task, between a dummy entry and a dummy exit."""
    count = cursor.whole(cursor.take("the number of tasks", 1)[0], "the number of tasks", 1, limits.OPERATIONS)
    tasks = []
    for number in range(count + 2):
        words = WordReader(cursor, f"task {number}")
        words.whole("the task's number", number, number)
        time = words.time()
        arcs = words.whole("the count of predecessors", 0, count + 1)
        after: dict[int, Time] = {task - 1: 0 for _ in range(arcs) if (task := words.whole("a predecessor", 0, count))}
        words.end()
        if 1 <= number <= count:
            tasks.append(OperationRow(f"T{number}", 1, {0: time}, after=after, where=cursor.where))
        elif time:
            raise InputError(f"task {number} is a dummy, and its time should be 0", cursor.where)
    return build_on_speeds(cursor.source, tasks)
