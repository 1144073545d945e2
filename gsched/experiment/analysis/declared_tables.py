"""The tables that a config declares, such as those of a paper with its published figures beside ours."""

from statistics import fmean, stdev

from gsched.experiment.analysis.study import Study, Table, Value
from gsched.experiment.running.plan import Cell
from gsched.experiment.running.store import Record
from gsched.experiment.running.subjects import lacking_sets
from gsched.experiment.running.table_entries import Column, TableEntry


def declared_table(study: Study, entry: TableEntry) -> Table:
    cells = {(cell.instance, cell.label): cell for cell in study.plan.cells}
    rows, holes, lacking = list[list[Value]](), [], dict[str, str]()
    for position, (row, subjects) in enumerate(study.plan.rows_of(entry)):
        values: dict[str, float | None] = {}
        used: dict[tuple[str, str], Cell] = {}
        for at, column in enumerate(entry.columns):
            chosen = [subject for subject in subjects if subject.matches(column.instances or ["*"])]
            if column.published is not None:
                values[column.title] = column.published[position]
            elif row.published is not None:
                values[column.title] = row.published[at]
            elif comparison := column.comparison:
                first, second = (values[title] for title in comparison.titles)
                values[column.title] = comparison.formula(first, second) if first is not None and second else None
            elif column.is_best_known:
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
    values = []
    for run in runs:
        facts = _facts(study, cell, run)
        if not facts.keys() >= column.value.keys():
            return None
        values.append(sum(weight * facts[name] for name, weight in column.value.items()))
    if column.stat == "std":
        return stdev(values) if len(values) > 1 else None
    return fmean(values)


def _facts(study: Study, cell: Cell, run: Record) -> dict[str, float]:
    own = {name: getattr(run, name) for name in ("objective", "lower_bound", "seconds", "iterations")}
    derived = {"optimal": 100 * (run.status == "optimal"), "deviation": study.deviation(cell, run.objective)}
    return own | derived | run.metrics | run.bounds
