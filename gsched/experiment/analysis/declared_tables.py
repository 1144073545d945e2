"""The tables that a config declares, such as those of a paper with its published figures beside ours."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import fmean, stdev

from gsched.core.errors import abridged, counted
from gsched.experiment.analysis.results import ExperimentResults, ResultTable, Value
from gsched.experiment.planning.config import FORMULAS, ColumnEntry, Selection, TableEntry
from gsched.experiment.planning.plan import InstanceInfo, RunSpec
from gsched.experiment.running.store import StoredRun


@dataclass
class _TableCell:
    """One cell of a table: a mean over instances, or a number that stands alone."""

    selected: frozenset[str] = frozenset()  # the instances that its row and column ask for
    by_instance: dict[str, float | None] = field(default_factory=dict)  # those that it is the mean of
    specs: list[RunSpec] = field(default_factory=list)  # whose runs it shows
    alone: float | None = None

    @property
    def value(self) -> float | None:
        return _mean(self.by_instance.values()) if self.selected else self.alone

    def on(self, names: Iterable[str]) -> float | None:
        return _mean(self.by_instance[name] for name in names)


def declared_table(results: ExperimentResults, entry: TableEntry) -> ResultTable:
    rows = results.plan.rows_of(entry)
    infos = [info for _, members in rows for info in members]
    if entry.rows is None and all(column.published is None for column in entry.columns):
        # A set may lack hundreds of files; a note counts them.
        absent = {name for each in results.plan.sets for name in each.members if results.infos[name].lacking}
        rows = [(row, members) for row, members in rows if not all(each.name in absent for each in members)]
    grid = [
        {
            column.title: _table_cell(results, row, members, column, (down, across))
            for across, column in enumerate(entry.columns)
        }
        for down, (row, members) in enumerate(rows)
    ]
    _keep_common_instances([cell for cells in grid for cell in cells.values()])
    header = [entry.heading or ("" if entry.rows else entry.by), *(column.title for column in entry.columns)]
    digits = [0, *(column.digits for column in entry.columns)]
    table = ResultTable(entry.name, entry.title or entry.name, header, [], digits)
    holes, narrowed = [], []
    for (row, members), cells in zip(rows, grid, strict=True):
        narrowing = _narrowing(cells.values())
        for column in entry.columns:
            if column.comparison and row.published is None:
                cells[column.title] = _compared(column.title, *column.comparison, cells, narrowing)
        table.rows.append([row.title, *(cell.value for cell in cells.values())])
        holes.append(", ".join([*_holes(results, members, cells), *narrowing]))
        narrowed += [row.title] if narrowing else []
    specs = _specs(cell for cells in grid for cell in cells.values())
    if entry.mean_row:
        table.rows.append(["mean", *(_mean(row[at] for row in table.rows) for at in range(1, len(header)))])
        holes.append(_run_holes(results, specs))
    table.notes += filter(None, [entry.note.strip()])
    table.cautions += results.hole_notes(specs)
    if narrowed:
        table.cautions.append(
            f"Not every algorithm has a result on every instance, so figures are taken on their common instances only, "
            f"in: {abridged(narrowed)}."
        )
    table.notes += [*table.cautions, *results.coverage_notes(entry.name, infos)]
    if any("deviation" in column.value for column in entry.columns):
        table.notes += results.zero_notes(infos)
    table.mark_holes(holes)
    return table


def _table_cell(
    results: ExperimentResults, row: Selection, members: list[InstanceInfo], column: ColumnEntry, at: tuple[int, int]
) -> _TableCell:
    if column.published is not None:
        return _TableCell(alone=column.published[at[0]])
    if row.published is not None:
        return _TableCell(alone=row.published[at[1]])
    if column.comparison:
        return _TableCell()
    chosen = [info for info in members if info.matches(column.instances)]
    selected = frozenset(info.name for info in chosen)
    if column.is_best_known:
        return _TableCell(selected, {info.name: info.best_known for info in chosen})
    label = column.algorithm or row.algorithm or ""
    specs = [spec for info in chosen if (spec := results.specs.get((info.name, label)))]
    values = {spec.instance: _statistic(results, spec, column) for spec in specs if results.runs(spec)}
    return _TableCell(selected, values, specs)


def _keep_common_instances(cells: list[_TableCell]) -> None:
    """Cells that select the same instances are read against each other, so each keeps only those that all have."""
    alike = defaultdict(list)
    for cell in cells:
        alike[cell.selected].append(cell)
    for group in alike.values():
        if with_results := [set(cell.by_instance) for cell in group if cell.by_instance]:
            common = set.intersection(*with_results)
            for cell in group:
                cell.by_instance = {name: value for name, value in cell.by_instance.items() if name in common}


def _narrowing(cells: Iterable[_TableCell]) -> list[str]:
    """Remarks for a row whose cells rest on fewer instances than they select."""
    shares = {(len(each.by_instance), len(each.selected)) for each in cells if each.specs and len(each.selected) > 1}
    if any(shown for shown, _ in shares):  # a cell without any result is blank, and says enough by that
        shares = {share for share in shares if share[0]}
    return [f"on {shown:,} of {counted(asked, 'instance')}" for shown, asked in sorted(shares) if shown < asked]


def _compared(
    title: str, formula: str, titles: tuple[str, str], cells: dict[str, _TableCell], narrowing: list[str]
) -> _TableCell:
    """The formula of two cells, on the instances that both have, unless they select wholly different ones."""
    first, second = (cells[each] for each in titles)
    one, other = first.value, second.value
    if first.selected & second.selected:
        common = [name for name in first.by_instance if name in second.by_instance]
        one, other = first.on(common), second.on(common)
        if common and len(common) < max(len(first.by_instance), len(second.by_instance)):
            narrowing.append(f"{title} on {counted(len(common), 'common instance')}")
    elif not (first.selected and second.selected) and any(
        len(each.by_instance) < len(each.selected) for each in (first, second)
    ):
        return _TableCell()  # a published figure is about all the instances
    return _TableCell(alone=FORMULAS[formula](one, other) if one is not None and other else None)


def _specs(cells: Iterable[_TableCell]) -> list[RunSpec]:
    return list({(spec.instance, spec.label): spec for cell in cells for spec in cell.specs}.values())


def _run_holes(results: ExperimentResults, specs: list[RunSpec]) -> str:
    """The missing and late runs in words, by algorithm if there are several."""
    return "; ".join(results.holes_by_label(specs)) if len({spec.label for spec in specs}) > 1 else results.holes(specs)


def _holes(results: ExperimentResults, members: list[InstanceInfo], cells: dict[str, _TableCell]) -> list[str]:
    lacking = "instance lacking" if any(info.lacking for info in members) else ""
    without = [title for title, cell in cells.items() if cell.specs and None in cell.by_instance.values()]
    return [
        *filter(None, [_run_holes(results, _specs(cells.values())), lacking]),
        *(f"the runs give no {title}" for title in without),
    ]


def _mean(values: Iterable[Value]) -> float | None:
    """None unless every value is there: a mean over fewer would not compare with its neighbours."""
    listed = list(values)
    present = [value for value in listed if isinstance(value, int | float)]
    return fmean(present) if present and len(present) == len(listed) else None


def _statistic(results: ExperimentResults, spec: RunSpec, column: ColumnEntry) -> float | None:
    """The column's value over one instance's seeds. `best` takes all measures from the run of the best objective."""
    runs = results.runs(spec)
    if column.stat == "best":
        runs = [min(runs, key=lambda run: run.objective)]
    values = []
    for run in runs:
        available = _run_values(results, spec, run)
        if not available.keys() >= column.value.keys():
            return None
        values.append(sum(weight * available[name] for name, weight in column.value.items()))
    if column.stat == "std":
        return stdev(values) if len(values) > 1 else None
    return fmean(values)


def _run_values(results: ExperimentResults, spec: RunSpec, run: StoredRun) -> dict[str, float]:
    own = {name: getattr(run, name) for name in ("objective", "lower_bound", "seconds", "iterations")}
    derived = {"optimal": 100 * (run.status == "optimal"), "deviation": results.deviation(spec, run.objective)}
    known = {} if (value := results.best_known(spec)) is None else {"best_known": value}
    return own | derived | known | run.metrics | run.bounds
