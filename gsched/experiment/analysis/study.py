"""A plan together with its stored runs: what every table and figure is made from."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from statistics import fmean

from gsched.core.errors import InputError, abridged, counted
from gsched.core.system.notices import notice
from gsched.experiment.planning.plan import PLAN_FILE, Cell, Plan
from gsched.experiment.planning.subjects import Subject, lacking_sets
from gsched.experiment.running.store import FAILED, INTERRUPTED, LATE, STORE_FILE, Record, read_records, stored_lines

Value = str | int | float | None
NOT_DONE = "not done"
FLAWS = (FAILED, NOT_DONE, INTERRUPTED, LATE)


@dataclass
class Table:
    name: str
    title: str
    header: list[str]
    rows: list[list[Value]]
    digits: list[int] = field(default_factory=list)  # by column, when shown; two where this ends
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # the notes on its holes, which a plot of it must repeat

    def mark_holes(self, holes: list[str]) -> None:
        """Adds a last column, if any row has runs that are missing or late."""
        if any(holes):
            self.header.append("holes")
            for row, hole in zip(self.rows, holes, strict=True):
                row.append(hole)


@dataclass
class Block:
    """Instances on which the same algorithms pursue the same objective, and so can be compared."""

    objective: str
    labels: list[str]
    cells: dict[str, dict[str, Cell]]  # by instance, then label
    title: str = ""

    def cells_of(self, *labels: str) -> list[Cell]:
        return [own[label] for own in self.cells.values() for label in labels]


class Study:
    def __init__(self, folder: Path, plan: Plan | None = None) -> None:
        if not (folder / STORE_FILE).is_file():
            raise InputError(f"there is no {STORE_FILE} here; name a folder that `gsched run` wrote", str(folder))
        self.folder, self.records = folder, read_records(folder, warn=plan is None)
        self.plan = plan or (Plan.load(folder) if (folder / PLAN_FILE).exists() else _plan_of_all_runs(folder))
        self.subjects = {subject.name: subject for subject in self.plan.subjects}
        self._runs: dict[tuple[str, int], list[Record]] = {}
        self.cells = {(cell.instance, cell.label): cell for cell in self.plan.cells}

    def runs(self, cell: Cell) -> list[Record]:
        """Those that gave a schedule."""
        if (setting := (cell.key, cell.seeds)) not in self._runs:
            self._runs[setting] = [
                record for key in cell.run_keys if (record := self.records.get(key)) and not record.error
            ]
        return self._runs[setting]

    def flaws(self, cells: Iterable[Cell]) -> Counter[str]:
        """How many of the planned runs are not in order, by what is wrong with them."""
        records = (self.records.get(key) for cell in cells for key in cell.run_keys)
        statuses = (record.status if record else NOT_DONE for record in records)
        return Counter(status for status in statuses if status in FLAWS)

    def lacks_runs(self, cells: Iterable[Cell]) -> bool:
        return bool(self.flaws(cells).keys() - {LATE})

    def holes(self, cells: Iterable[Cell]) -> str:
        return in_words(self.flaws(cells))

    def holes_by_label(self, cells: Iterable[Cell]) -> list[str]:
        by_label = defaultdict(list)
        for cell in cells:
            by_label[cell.label].append(cell)
        return [f"{label}: {holes}" for label, own in by_label.items() if (holes := self.holes(own))]

    def hole_notes(self, cells: Iterable[Cell]) -> list[str]:
        """For a figure, and for a table, whose marked rows may be cut off or far down."""
        holes = self.holes_by_label(cells)
        caution = "Figures are of the runs that gave a schedule, in time or not, so they may flatter"
        return [f"Not all runs are in order ({abridged(holes, 5)}). {caution}."] if holes else []

    def best_known(self, cell: Cell) -> float | None:
        return None if cell.objective else self.subjects[cell.instance].best_known

    @cached_property
    def _found(self) -> dict[tuple[str, str], tuple[float, float]]:
        """By instance and objective: the best and the worst value of any run."""
        found: dict[tuple[str, str], tuple[float, float]] = {}
        for cell in self.plan.cells:
            if values := [run.objective for run in self.runs(cell)]:
                values += found.get(key := (cell.instance, cell.objective), ())
                found[key] = min(values), max(values)
        return found

    def _reference(self, cell: Cell) -> float:
        return self._found[cell.instance, cell.objective][0] if (known := self.best_known(cell)) is None else known

    def deviation(self, cell: Cell, objective: float) -> float:
        """Percent above the best known value, or where there is none, above the best in this experiment.

        Nothing is a percent above 0, which is common for tardiness: there it is the percent of the worst run's value.
        """
        reference = self._reference(cell)
        return 100 * (objective - reference) / (reference or self._found[cell.instance, cell.objective][1] or 1)

    def mean_deviation(self, cell: Cell) -> float | None:
        runs = self.runs(cell)
        return self.deviation(cell, fmean(run.objective for run in runs)) if runs else None

    def deviations(self, block: Block) -> dict[str, dict[str, float]]:
        """By label, then instance: the mean deviation in percent. A label without any result is left out."""
        by_label = {
            label: {
                name: d for name, cells in block.cells.items() if (d := self.mean_deviation(cells[label])) is not None
            }
            for label in block.labels
        }
        return {label: values for label, values in by_label.items() if values}

    def common_part(self, block: Block) -> Block:
        """The algorithms that have results, on the instances where all of them do: what means may be taken over."""
        labels = list(self.deviations(block))
        cells = {name: own for name, own in block.cells.items() if all(self.runs(own[label]) for label in labels)}
        return replace(block, labels=labels, cells=cells if labels else {})

    def ranking(self, block: Block) -> list[str]:
        """The labels that have results, by mean deviation on their common instances; any with holes come last."""
        common = self.common_part(block)
        by_label = self.deviations(common)
        ranked = sorted(common.labels, key=lambda label: sum(by_label.get(label, {}).values()))
        return sorted(ranked, key=lambda label: bool(self.flaws(block.cells_of(label))))

    def coverage_notes(self, table: str, subjects: list[Subject]) -> list[str]:
        """What a table about these instances must say, so that nobody takes it for more."""
        reasons = [f"Table '{table}' lacks instances: {why}" for why in lacking_sets(subjects).values()]
        return [*(f"{shortfall}." for shortfall in self.plan.shortfalls(subjects)), *reasons]

    def zero_notes(self, subjects: list[Subject]) -> list[str]:
        names = {subject.name for subject in subjects}
        cells = [cell for cell in self.plan.cells if cell.instance in names and self.runs(cell)]
        zero = dict.fromkeys(cell.instance for cell in cells if self._reference(cell) == 0)
        return (
            [f"The best value is 0 on {abridged(zero, 5)}: a deviation there is the percent of the worst run's value."]
            if zero
            else []
        )

    @cached_property
    def blocks(self) -> list[Block]:
        units: dict[tuple[str, str], dict[str, Cell]] = {}
        for cell in self.plan.cells:
            units.setdefault((cell.instance, cell.objective), {})[cell.label] = cell
        blocks: dict[tuple[str, ...], Block] = {}
        for (instance, objective), cells in units.items():
            blocks.setdefault((objective, *cells), Block(objective, list(cells), {})).cells[instance] = cells
        everything = {instance for instance, _ in units}
        for block in blocks.values():
            block.title = ", ".join(filter(None, [self._scope(list(block.cells), len(everything)), block.objective]))
        return list(blocks.values())

    def _scope(self, names: list[str], total: int) -> str:
        for each in self.plan.sets:
            if set(names) <= set(each.members) and (shortfall := each.shortfall(set(names))):
                return f"{each.name} ({shortfall})"
        tags = dict.fromkeys(self.subjects[name].tag for name in names)
        whole_tags = "" not in tags and len(names) == sum(each.tag in tags for each in self.plan.subjects)
        return "all" if len(names) == total else abridged(tags, 3) if whole_tags else abridged(names, 1)


def in_words(flaws: Counter[str]) -> str:
    return ", ".join(f"{counted(flaws[flaw], 'run')} {flaw}" for flaw in FLAWS if flaws[flaw])


def _plan_of_all_runs(folder: Path) -> Plan:
    notice(f"{folder}: there is no {PLAN_FILE}, so the report shows the latest stored runs and no declared tables")
    cells: dict[tuple[str, str], Cell] = {}
    for _, run in stored_lines(folder / STORE_FILE, warn=False):
        budget, key = run["budget"], run["key"].rpartition("-")[0]
        cell = Cell(
            run["instance"],
            run["algorithm"],
            run["solver"],
            run["parameters"],
            **budget,
            seeds=run["seed"] + 1,
            key=key,
        )
        if (earlier := cells.get((cell.instance, cell.label))) and earlier.key == key:
            cell = replace(cell, seeds=max(cell.seeds, earlier.seeds))
        cells[cell.instance, cell.label] = cell
    subjects = [Subject(name, name) for name in dict.fromkeys(instance for instance, _ in cells)]
    return Plan(folder.resolve().name, subjects, list(cells.values()))
