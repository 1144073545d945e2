"""A plan together with its stored runs: what every table and figure is made from."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from statistics import fmean

from gsched.core.errors import InputError, abridged, counted
from gsched.core.notices import notice
from gsched.experiment.running.plan import PLAN_FILE, Cell, Plan
from gsched.experiment.running.store import STORE_FILE, Record, read_records, stored_lines
from gsched.experiment.running.subjects import Subject

Value = str | int | float | None


@dataclass
class Table:
    name: str
    title: str
    header: list[str]
    rows: list[list[Value]]
    digits: list[int] = field(default_factory=list)  # by column, when shown; two where this ends
    notes: list[str] = field(default_factory=list)

    def mark_holes(self, holes: list[str]) -> None:
        """Adds a last column, if any row lacks runs."""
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


class Study:
    def __init__(self, folder: Path, plan: Plan | None = None) -> None:
        if not (folder / STORE_FILE).is_file():
            raise InputError(f"there is no {STORE_FILE} here; name a folder that `gsched run` wrote", str(folder))
        self.folder, self.records = folder, read_records(folder, warn=plan is None)
        self.plan = plan or (Plan.load(folder) if (folder / PLAN_FILE).exists() else _plan_of_all_runs(folder))
        self.subjects = {subject.name: subject for subject in self.plan.subjects}

    def runs(self, cell: Cell) -> list[Record]:
        return [record for key in cell.run_keys if (record := self.records.get(key)) and not record.error]

    def holes(self, cells: list[Cell]) -> str:
        """In words, the planned runs that have no result."""
        records = [self.records.get(key) for cell in cells for key in cell.run_keys]
        counts = {"failed": sum(bool(record and record.error) for record in records), "not done": records.count(None)}
        return ", ".join(f"{counted(count, 'run')} {state}" for state, count in counts.items() if count)

    def best_known(self, cell: Cell) -> float | None:
        return None if cell.objective else self.subjects[cell.instance].best_known

    @cached_property
    def _best_found(self) -> dict[tuple[str, str], float]:
        best: dict[tuple[str, str], float] = {}
        for cell in self.plan.cells:
            for run in self.runs(cell):
                key = cell.instance, cell.objective
                best[key] = min(best.get(key, run.objective), run.objective)
        return best

    def deviation(self, cell: Cell, objective: float) -> float:
        """Percent above the best known value, or where there is none, above the best in this experiment."""
        reference = self.best_known(cell) or self._best_found[cell.instance, cell.objective]
        return 100 * (objective - reference) / (reference or 1)

    def mean_deviation(self, cell: Cell) -> float | None:
        runs = self.runs(cell)
        return self.deviation(cell, fmean(run.objective for run in runs)) if runs else None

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
        tags = dict.fromkeys(self.subjects[name].tag for name in names)
        return "all" if len(names) == total else abridged(names, 1) if "" in tags else abridged(tags, 3)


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
