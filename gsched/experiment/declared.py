"""The tables that a config declares, such as those of a paper with its published figures beside ours."""

from collections import defaultdict
from collections.abc import Callable
from statistics import fmean, stdev

from gsched.core.errors import InputError, suggestion
from gsched.core.files import file_name
from gsched.experiment.config import Column, Selection, TableEntry
from gsched.experiment.plan import Cell, Plan
from gsched.experiment.store import Record
from gsched.experiment.study import Study, Table, Value
from gsched.experiment.subjects import Subject, lacking_sets
from gsched.formats.document import Document
from gsched.formats.numbers import looks_numeric

METRICS = ("makespan", "max_workload", "total_workload", "total_completion_time")
BOUNDS = ("critical_path", "load", "assignment", "taillard")
VALUES = ("objective", "lower_bound", "seconds", "iterations", "optimal", "deviation", "best_known", *METRICS, *BOUNDS)
COMPARISONS: dict[str, Callable[[float, float], float]] = {
    "ratio": lambda a, b: a / b,
    "percent_above": lambda a, b: 100 * (a - b) / b,
    "percent_below": lambda a, b: 100 * (b - a) / b,
}
RESERVED_NAMES = ("runs", "summary", "algorithms", "comparisons", "report", "plan")


def _rows(entry: TableEntry, plan: Plan) -> list[tuple[Selection, list[Subject]]]:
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


def _comparison(column: Column) -> tuple[str, tuple[str, str]] | None:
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
        rows, titles = [row for row, _ in _rows(entry, plan)], list[str]()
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
    if comparison := _comparison(column):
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


def declared_table(study: Study, entry: TableEntry) -> Table:
    cells = {(cell.instance, cell.label): cell for cell in study.plan.cells}
    rows, holes, lacking = list[list[Value]](), [], dict[str, str]()
    for position, (row, subjects) in enumerate(_rows(entry, study.plan)):
        values: dict[str, float | None] = {}
        used: dict[tuple[str, str], Cell] = {}
        for at, column in enumerate(entry.columns):
            chosen = [subject for subject in subjects if subject.matches(column.instances or ["*"])]
            if column.published is not None:
                values[column.title] = column.published[position]
            elif row.published is not None:
                values[column.title] = row.published[at]
            elif comparison := _comparison(column):
                first, second = (values[title] for title in comparison[1])
                values[column.title] = (
                    COMPARISONS[comparison[0]](first, second) if first is not None and second else None
                )
            elif column.value == "best_known":
                values[column.title] = _mean([subject.best_known for subject in chosen])
            else:
                keys = ((subject.name, column.algorithm or row.algorithm or "") for subject in chosen)
                used |= (own := {key: cells[key] for key in keys if key in cells})
                values[column.title] = _mean(
                    [_statistic(study, cell, column) for cell in own.values() if study.runs(cell)]
                )
        absent = lacking_sets(subjects)
        lacking |= absent
        rows.append([row.title, *values.values()])
        holes.append(", ".join(filter(None, [study.holes(list(used.values())), "instance lacking" if absent else ""])))
    if entry.mean_row:
        rows.append(["mean", *(_mean(list(column)) for column in list(zip(*rows, strict=True))[1:])])
        holes.append("")
    header = [entry.heading or ("" if entry.rows else entry.by), *(column.title for column in entry.columns)]
    notes = [
        *filter(None, [entry.note.strip()]),
        *(f"Table '{entry.name}' lacks instances: {why}" for why in lacking.values()),
    ]
    table = Table(
        entry.name, entry.title or entry.name, header, rows, [0, *(column.digits for column in entry.columns)], notes
    )
    table.mark_holes(holes)
    return table


def _mean(values: list[float | None]) -> float | None:
    """None unless every value is there: a mean over other rows would not compare with its neighbours."""
    present = [value for value in values if value is not None]
    return fmean(present) if present and len(present) == len(values) else None


def _statistic(study: Study, cell: Cell, column: Column) -> float | None:
    """Over one instance's seeds. `best` takes the run with the best objective, so that its measures agree."""
    runs = study.runs(cell)
    if column.stat == "best":
        runs = [min(runs, key=lambda run: run.objective)]
    weights = column.value if isinstance(column.value, dict) else {column.value: 1}
    values = []
    for run in runs:
        facts = _facts(study, cell, run)
        if not facts.keys() >= weights.keys():
            return None
        values.append(sum(float(weight) * facts[name] for name, weight in weights.items()))
    if column.stat == "std":
        return stdev(values) if len(values) > 1 else None
    return fmean(values)


def _facts(study: Study, cell: Cell, run: Record) -> dict[str, float]:
    own = {name: getattr(run, name) for name in ("objective", "lower_bound", "seconds", "iterations")}
    derived = {"optimal": 100 * (run.status == "optimal"), "deviation": study.deviation(cell, run.objective)}
    return own | derived | run.metrics | run.bounds
