"""Finds the faults of a config's tables before the runs, not after."""

from gsched.core.errors import InputError, suggestion
from gsched.core.files import file_name
from gsched.experiment.running.plan import Plan
from gsched.experiment.running.table_entries import Column
from gsched.formats.documents.parsing import Document

METRICS = ("makespan", "max_workload", "total_workload", "total_completion_time")
BOUNDS = ("critical_path", "load", "assignment", "taillard")
VALUES = ("objective", "lower_bound", "seconds", "iterations", "optimal", "deviation", "best_known", *METRICS, *BOUNDS)
RESERVED_NAMES = ("runs", "summary", "algorithms", "comparisons", "report", "plan")


def require_sound(plan: Plan, labels: list[str], document: Document) -> None:
    taken = set(RESERVED_NAMES)
    for index, entry in enumerate(plan.tables):

        def refuse(cause: str, *path: str | int, index: int = index) -> InputError:
            return InputError(cause, document.locate(("tables", index, *path)))

        if (name := file_name(entry.name).casefold()) in taken:
            raise refuse(f"another file is called '{name}'; give the table another name", "name")
        taken.add(name)
        rows, titles = [row for row, _ in plan.rows_of(entry)], list[str]()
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
    if comparison := column.comparison:
        unknown = [title for title in comparison.titles if title not in earlier]
        return f"no earlier column '{unknown[0]}'; {suggestion(unknown[0], earlier)}" if unknown else None
    if unknown := [name for name in column.value if name not in VALUES]:
        return f"unknown value '{unknown[0]}'; {suggestion(unknown[0], VALUES)}"
    if not (column.algorithm or rows_name_algorithms or column.published is not None or column.is_best_known):
        return "name the column's `algorithm`, or give its `published` figures"
    return None
