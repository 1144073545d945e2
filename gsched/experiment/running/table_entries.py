"""What the tables of a config select, and their faults."""

from collections import defaultdict
from collections.abc import Callable

from gsched.core.errors import InputError, suggestion
from gsched.core.files import file_name
from gsched.experiment.running.config import Column, Selection, TableEntry
from gsched.experiment.running.plan import Plan
from gsched.experiment.running.subjects import Subject
from gsched.formats.decoding.numbers import looks_numeric
from gsched.formats.documents.parsing import Document

METRICS = ("makespan", "max_workload", "total_workload", "total_completion_time")
BOUNDS = ("critical_path", "load", "assignment", "taillard")
VALUES = ("objective", "lower_bound", "seconds", "iterations", "optimal", "deviation", "best_known", *METRICS, *BOUNDS)
COMPARISONS: dict[str, Callable[[float, float], float]] = {
    "ratio": lambda a, b: a / b,
    "percent_above": lambda a, b: 100 * (a - b) / b,
    "percent_below": lambda a, b: 100 * (b - a) / b,
}
RESERVED_NAMES = ("runs", "summary", "algorithms", "comparisons", "report", "plan")


def rows_of(entry: TableEntry, plan: Plan) -> list[tuple[Selection, list[Subject]]]:
    subjects = [subject for subject in plan.subjects if subject.matches(entry.instances)]
    if entry.rows is not None:
        return [
            (row, [subject for subject in subjects if subject.matches(row.instances or ["*"])]) for row in entry.rows
        ]
    if entry.by == "algorithm":
        names = {subject.name for subject in subjects}
        labels = dict.fromkeys(cell.label for cell in plan.cells if cell.instance in names)
        return [(Selection(title=label, algorithm=label), subjects) for label in labels]
    groups = defaultdict(list)
    for subject in subjects:
        groups[subject.group if entry.by == "group" else subject.name].append(subject)
    return [(Selection(title=title), members) for title, members in groups.items()]


def comparison_of(column: Column) -> tuple[str, tuple[str, str]] | None:
    return next(((kind, pair) for kind in COMPARISONS if (pair := getattr(column, kind))), None)


def require_sound(plan: Plan, labels: list[str], document: Document) -> None:
    """Finds the faults of declared tables before the runs, not after."""
    taken = set(RESERVED_NAMES)
    for index, entry in enumerate(plan.tables):

        def refuse(cause: str, *path: str | int, index: int = index) -> InputError:
            return InputError(cause, document.locate(("tables", index, *path)))

        if (name := file_name(entry.name).casefold()) in taken:
            raise refuse(f"another file is called '{name}'; give the table another name", "name")
        taken.add(name)
        rows, titles = [row for row, _ in rows_of(entry, plan)], list[str]()
        if not rows and not any(subject.lacking for subject in plan.subjects):
            raise refuse("no instance, group or tag matches, so the table has no rows", "instances")
        for key, items, across in (("rows", entry.rows or [], entry.columns), ("columns", entry.columns, rows)):
            for at, item in enumerate(items):
                if item.algorithm is not None and item.algorithm not in labels:
                    raise refuse(f"no algorithm '{item.algorithm}'; {suggestion(item.algorithm, labels)}", key, at)
                if item.published is not None and len(item.published) != len(across):
                    raise refuse(
                        f"{len(item.published)} published figures for {len(across)} cells; use null for none", key, at
                    )
        for at, column in enumerate(entry.columns):
            if cause := _column_fault(column, titles, any(row.algorithm for row in rows)):
                raise refuse(cause, "columns", at)
            titles.append(column.title)
        for title in entry.plot.columns if entry.plot else ():
            if title not in titles:
                raise refuse(f"no column '{title}'; {suggestion(title, titles)}", "plot")


def _column_fault(column: Column, earlier: list[str], rows_name_algorithms: bool) -> str | None:
    if column.title in earlier:
        return f"two columns are called '{column.title}'; rename one"
    if comparison := comparison_of(column):
        unknown = [title for title in comparison[1] if title not in earlier]
        return f"no earlier column '{unknown[0]}'; {suggestion(unknown[0], earlier)}" if unknown else None
    weights = column.value if isinstance(column.value, dict) else {str(column.value): "1"}
    for name, weight in weights.items():
        if name not in VALUES:
            return f"unknown value '{name}'; {suggestion(name, VALUES)}"
        if not isinstance(weight, str) or "," in weight or not looks_numeric(weight):
            return f"the weight of {name} should be a number"
    if not (column.algorithm or rows_name_algorithms or column.published is not None or column.value == "best_known"):
        return "name the column's `algorithm`, or give its `published` figures"
    return None
