"""A plan together with its stored runs: what every table and figure is made from."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from statistics import fmean

from gsched.core.errors import InputError, abridged, counted
from gsched.core.system.notices import notice
from gsched.experiment.planning.plan import PLAN_FILE, ExperimentPlan, InstanceInfo, RunSpec, lacking_sets
from gsched.experiment.running.store import FAILED, INTERRUPTED, LATE, STORE_FILE, StoredRun, read_store, stored_lines

Value = str | int | float | None
NOT_DONE = "not done"
HOLE_STATUSES = (FAILED, NOT_DONE, INTERRUPTED, LATE)


@dataclass
class ResultTable:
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
class ComparisonGroup:
    """Instances on which the same algorithms pursue the same objective, and so can be compared."""

    objective: str
    labels: list[str]
    specs: dict[str, dict[str, RunSpec]]  # by instance, then label
    title: str = ""

    def specs_of(self, *labels: str) -> list[RunSpec]:
        return [own[label] for own in self.specs.values() for label in labels]


class ExperimentResults:
    """A results folder. A hole is a planned run that failed, was not done, was interrupted or was late."""

    def __init__(self, folder: Path, plan: ExperimentPlan | None = None) -> None:
        if not (folder / STORE_FILE).is_file():
            raise InputError(f"there is no {STORE_FILE} here; name a folder that `gsched run` wrote", str(folder))
        self.folder, self.records = folder, read_store(folder, warn=plan is None)
        self.plan = plan or (
            ExperimentPlan.load(folder) if (folder / PLAN_FILE).exists() else _plan_of_all_runs(folder)
        )
        self.infos = {info.name: info for info in self.plan.infos}
        self._runs: dict[tuple[str, int], list[StoredRun]] = {}
        self.specs = {(spec.instance, spec.label): spec for spec in self.plan.specs}

    def runs(self, spec: RunSpec) -> list[StoredRun]:
        """The stored runs that gave a schedule."""
        if (setting := (spec.key, spec.seeds)) not in self._runs:
            stored = map(self.records.get, spec.run_keys)
            self._runs[setting] = [run for run in stored if run and not run.error]
        return self._runs[setting]

    def hole_counts(self, specs: Iterable[RunSpec]) -> Counter[str]:
        """The number of holes of each status."""
        records = (self.records.get(key) for spec in specs for key in spec.run_keys)
        statuses = (record.status if record else NOT_DONE for record in records)
        return Counter(status for status in statuses if status in HOLE_STATUSES)

    def misses_runs(self, specs: Iterable[RunSpec]) -> bool:
        return bool(self.hole_counts(specs).keys() - {LATE})

    def holes(self, specs: Iterable[RunSpec]) -> str:
        return holes_text(self.hole_counts(specs))

    def holes_by_label(self, specs: Iterable[RunSpec]) -> list[str]:
        by_label = defaultdict(list)
        for spec in specs:
            by_label[spec.label].append(spec)
        return [f"{label}: {holes}" for label, own in by_label.items() if (holes := self.holes(own))]

    def hole_notes(self, specs: Iterable[RunSpec]) -> list[str]:
        """A warning about the holes, to stand under a figure or a table, whose marked rows may be out of sight."""
        holes = self.holes_by_label(specs)
        caution = "Figures are of the runs that gave a schedule, in time or not, so they may flatter"
        return [f"Not all runs are in order ({abridged(holes, 5)}). {caution}."] if holes else []

    def best_known(self, spec: RunSpec) -> float | None:
        return None if spec.objective else self.infos[spec.instance].best_known

    @cached_property
    def _extremes(self) -> dict[tuple[str, str], tuple[float, float]]:
        """By instance and objective: the best and the worst value of any run."""
        found: dict[tuple[str, str], tuple[float, float]] = {}
        for spec in self.plan.specs:
            if values := [run.objective for run in self.runs(spec)]:
                values += found.get(key := (spec.instance, spec.objective), ())
                found[key] = min(values), max(values)
        return found

    def _reference(self, spec: RunSpec) -> float:
        return self._extremes[spec.instance, spec.objective][0] if (known := self.best_known(spec)) is None else known

    def deviation(self, spec: RunSpec, objective: float) -> float:
        """Percent above the best known value, or where there is none, above the best in this experiment.

        Nothing is a percent above 0, which is common for tardiness: there it is the percent of the worst run's value.
        """
        reference = self._reference(spec)
        return 100 * (objective - reference) / (reference or self._extremes[spec.instance, spec.objective][1] or 1)

    def mean_deviation(self, spec: RunSpec) -> float | None:
        runs = self.runs(spec)
        return self.deviation(spec, fmean(run.objective for run in runs)) if runs else None

    def deviations(self, group: ComparisonGroup) -> dict[str, dict[str, float]]:
        """By label, then instance: the mean deviation in percent. A label without any result is left out."""
        by_label: dict[str, dict[str, float]] = {label: {} for label in group.labels}
        for spec in group.specs_of(*group.labels):
            if (deviation := self.mean_deviation(spec)) is not None:
                by_label[spec.label][spec.instance] = deviation
        return {label: values for label, values in by_label.items() if values}

    def common_part(self, group: ComparisonGroup) -> ComparisonGroup:
        """The algorithms that have results, on the instances where all of them do: what means may be taken over."""
        labels = list(self.deviations(group))
        specs = {name: own for name, own in group.specs.items() if all(self.runs(own[label]) for label in labels)}
        return replace(group, labels=labels, specs=specs if labels else {})

    def ranking(self, group: ComparisonGroup) -> list[str]:
        """The labels that have results, by mean deviation on their common instances; any with holes come last."""
        common = self.common_part(group)
        by_label = self.deviations(common)
        ranked = sorted(common.labels, key=lambda label: sum(by_label.get(label, {}).values()))
        return sorted(ranked, key=lambda label: bool(self.hole_counts(group.specs_of(label))))

    def coverage_notes(self, table: str, infos: list[InstanceInfo]) -> list[str]:
        """Notes on the instances that are lacking, and on the public sets of which the table has only a part."""
        reasons = [f"Table '{table}' lacks instances: {why}" for why in lacking_sets(infos).values()]
        return [*(f"{shortfall}." for shortfall in self.plan.shortfalls(infos)), *reasons]

    def zero_notes(self, infos: list[InstanceInfo]) -> list[str]:
        names = {info.name for info in infos}
        specs = [spec for spec in self.plan.specs if spec.instance in names and self.runs(spec)]
        zero = dict.fromkeys(spec.instance for spec in specs if self._reference(spec) == 0)
        note = f"The best value is 0 on {abridged(zero, 5)}: a deviation there is the percent of the worst run's value."
        return [note] if zero else []

    @cached_property
    def comparison_groups(self) -> list[ComparisonGroup]:
        units: dict[tuple[str, str], dict[str, RunSpec]] = {}
        for spec in self.plan.specs:
            units.setdefault((spec.instance, spec.objective), {})[spec.label] = spec
        groups: dict[tuple[str, ...], ComparisonGroup] = {}
        for (instance, objective), specs in units.items():
            groups.setdefault((objective, *specs), ComparisonGroup(objective, list(specs), {})).specs[instance] = specs
        everything = {instance for instance, _ in units}
        for group in groups.values():
            group.title = ", ".join(filter(None, [self._scope(list(group.specs), len(everything)), group.objective]))
        return list(groups.values())

    def _scope(self, names: list[str], total: int) -> str:
        for each in self.plan.sets:
            if set(names) <= set(each.members) and (shortfall := each.shortfall(set(names))):
                return f"{each.name} ({shortfall})"
        tags = dict.fromkeys(self.infos[name].tag for name in names)
        whole_tags = "" not in tags and len(names) == sum(each.tag in tags for each in self.plan.infos)
        return "all" if len(names) == total else abridged(tags, 3) if whole_tags else abridged(names, 1)


def holes_text(counts: Counter[str]) -> str:
    return ", ".join(f"{counted(counts[status], 'run')} {status}" for status in HOLE_STATUSES if counts[status])


def _plan_of_all_runs(folder: Path) -> ExperimentPlan:
    notice(f"{folder}: there is no {PLAN_FILE}, so the report shows the latest stored runs and no declared tables")
    specs: dict[tuple[str, str], RunSpec] = {}
    for _, run in stored_lines(folder / STORE_FILE, warn=False):
        budget, key = run["budget"], run["key"].rpartition("-")[0]
        setting = run["instance"], run["algorithm"], run["solver"], run["parameters"]
        spec = RunSpec(*setting, **budget, seeds=run["seed"] + 1, key=key)
        if (earlier := specs.get((spec.instance, spec.label))) and earlier.key == key:
            spec = replace(spec, seeds=max(spec.seeds, earlier.seeds))
        specs[spec.instance, spec.label] = spec
    infos = [InstanceInfo(name, name) for name in dict.fromkeys(instance for instance, _ in specs)]
    return ExperimentPlan(folder.resolve().name, infos, list(specs.values()))
