"""The tables that a config declares, such as those of a paper with its published figures beside ours."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import fmean, stdev

from gsched.core.errors import abridged, counted
from gsched.experiment.analysis.study import Study, Table, Value
from gsched.experiment.planning.plan import Cell
from gsched.experiment.planning.subjects import Subject
from gsched.experiment.planning.table_entries import Column, Comparison, Selection, TableEntry
from gsched.experiment.running.store import Record


@dataclass
class _Figure:
    """One cell of a table: a mean over instances, or a number that stands alone."""

    selected: frozenset[str] = frozenset()  # the instances that its row and column ask for
    by_instance: dict[str, float | None] = field(default_factory=dict)  # those that it is the mean of
    cells: list[Cell] = field(default_factory=list)  # whose runs it shows
    alone: float | None = None

    @property
    def value(self) -> float | None:
        return _mean(self.by_instance.values()) if self.selected else self.alone

    def on(self, names: Iterable[str]) -> float | None:
        return _mean(self.by_instance[name] for name in names)

    def keep(self, names: set[str]) -> None:
        self.by_instance = {name: value for name, value in self.by_instance.items() if name in names}


def declared_table(study: Study, entry: TableEntry) -> Table:
    rows = study.plan.rows_of(entry)
    subjects = [subject for _, members in rows for subject in members]
    if entry.rows is None and all(column.published is None for column in entry.columns):
        # A set may lack hundreds of files; a note counts them.
        absent = {name for each in study.plan.sets for name in each.members if study.subjects[name].lacking}
        rows = [(row, members) for row, members in rows if not all(each.name in absent for each in members)]
    grid = [
        {
            column.title: _figure(study, row, members, column, (down, across))
            for across, column in enumerate(entry.columns)
        }
        for down, (row, members) in enumerate(rows)
    ]
    _keep_common_instances([figure for figures in grid for figure in figures.values()])
    header = [entry.heading or ("" if entry.rows else entry.by), *(column.title for column in entry.columns)]
    table = Table(entry.name, entry.title or entry.name, header, [], [0, *(column.digits for column in entry.columns)])
    holes, narrowed = [], []
    for (row, members), figures in zip(rows, grid, strict=True):
        narrowing = _narrowing(figures.values())
        for column in entry.columns:
            if column.comparison and row.published is None:
                figures[column.title] = _compared(column.title, column.comparison, figures, narrowing)
        table.rows.append([row.title, *(figure.value for figure in figures.values())])
        holes.append(", ".join([*_holes(study, members, figures), *narrowing]))
        narrowed += [row.title] if narrowing else []
    cells = _cells(figure for figures in grid for figure in figures.values())
    if entry.mean_row:
        table.rows.append(["mean", *(_mean(row[at] for row in table.rows) for at in range(1, len(header)))])
        holes.append(_flawed_runs(study, cells))
    table.notes += filter(None, [entry.note.strip()])
    table.cautions += study.hole_notes(cells)
    if narrowed:
        table.cautions.append(
            f"Not every algorithm has a result on every instance, so figures are taken on their common instances only, "
            f"in: {abridged(narrowed)}."
        )
    table.notes += [*table.cautions, *study.coverage_notes(entry.name, subjects)]
    if any("deviation" in column.value for column in entry.columns):
        table.notes += study.zero_notes(subjects)
    table.mark_holes(holes)
    return table


def _figure(study: Study, row: Selection, members: list[Subject], column: Column, at: tuple[int, int]) -> _Figure:
    if column.published is not None:
        return _Figure(alone=column.published[at[0]])
    if row.published is not None:
        return _Figure(alone=row.published[at[1]])
    if column.comparison:
        return _Figure()
    chosen = [subject for subject in members if subject.matches(column.instances)]
    selected = frozenset(subject.name for subject in chosen)
    if column.is_best_known:
        return _Figure(selected, {subject.name: subject.best_known for subject in chosen})
    label = column.algorithm or row.algorithm or ""
    cells = [cell for subject in chosen if (cell := study.cells.get((subject.name, label)))]
    return _Figure(
        selected, {cell.instance: _statistic(study, cell, column) for cell in cells if study.runs(cell)}, cells
    )


def _keep_common_instances(figures: list[_Figure]) -> None:
    """Figures that ask for the same instances will be read against each other, along a row or down a column."""
    alike = defaultdict(list)
    for figure in figures:
        alike[figure.selected].append(figure)
    for group in alike.values():
        if with_results := [set(figure.by_instance) for figure in group if figure.by_instance]:
            common = set.intersection(*with_results)
            for figure in group:
                figure.keep(common)


def _narrowing(figures: Iterable[_Figure]) -> list[str]:
    shares = {(len(each.by_instance), len(each.selected)) for each in figures if each.cells and len(each.selected) > 1}
    if any(shown for shown, _ in shares):  # a figure without any result is blank, and says enough by that
        shares = {share for share in shares if share[0]}
    return [f"on {shown:,} of {counted(asked, 'instance')}" for shown, asked in sorted(shares) if shown < asked]


def _compared(title: str, comparison: Comparison, figures: dict[str, _Figure], narrowing: list[str]) -> _Figure:
    """On the instances that both have. Two columns that ask for wholly different ones are meant to differ."""
    first, second = (figures[each] for each in comparison.titles)
    one, other = first.value, second.value
    if first.selected & second.selected:
        common = [name for name in first.by_instance if name in second.by_instance]
        one, other = first.on(common), second.on(common)
        if common and len(common) < max(len(first.by_instance), len(second.by_instance)):
            narrowing.append(f"{title} on {counted(len(common), 'common instance')}")
    elif not (first.selected and second.selected) and any(
        len(each.by_instance) < len(each.selected) for each in (first, second)
    ):
        return _Figure()  # a published figure is about all the instances
    return _Figure(alone=comparison.formula(one, other) if one is not None and other else None)


def _cells(figures: Iterable[_Figure]) -> list[Cell]:
    return list({(cell.instance, cell.label): cell for figure in figures for cell in figure.cells}.values())


def _flawed_runs(study: Study, cells: list[Cell]) -> str:
    """Says whose they are, where the row shows several algorithms."""
    return "; ".join(study.holes_by_label(cells)) if len({cell.label for cell in cells}) > 1 else study.holes(cells)


def _holes(study: Study, members: list[Subject], figures: dict[str, _Figure]) -> list[str]:
    lacking = "instance lacking" if any(subject.lacking for subject in members) else ""
    without = [title for title, figure in figures.items() if figure.cells and None in figure.by_instance.values()]
    return [
        *filter(None, [_flawed_runs(study, _cells(figures.values())), lacking]),
        *(f"the runs give no {title}" for title in without),
    ]


def _mean(values: Iterable[Value]) -> float | None:
    """None unless every value is there: a mean over fewer would not compare with its neighbours."""
    listed = list(values)
    present = [value for value in listed if isinstance(value, int | float)]
    return fmean(present) if present and len(present) == len(listed) else None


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
    known = {} if (value := study.best_known(cell)) is None else {"best_known": value}
    return own | derived | known | run.metrics | run.bounds
