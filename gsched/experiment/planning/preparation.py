"""Works out the plan of a config, and refuses a faulty one before anything runs."""

from collections.abc import Iterable
from typing import NamedTuple

from gsched.catalog.download import Watch
from gsched.core import limits
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.experiment.outside.handover import hand_over
from gsched.experiment.outside.solver import OutsideSolver
from gsched.experiment.planning.config import ConfigFile, read_config
from gsched.experiment.planning.environment import environment
from gsched.experiment.planning.gathering import Gathered, gather
from gsched.experiment.planning.plan import Cell, Plan
from gsched.experiment.planning.subjects import Subject
from gsched.experiment.planning.table_checks import require_sound, unmatched
from gsched.experiment.planning.variants import Variant, runs_on_each, variants_of
from gsched.problems.outline import outline_of

MOST_CHARTS = 8
MOST_CHARTED_OPERATIONS = 2000


class Experiment(NamedTuple):
    plan: Plan
    instances: dict[str, Instance]
    solvers: dict[str, OutsideSolver]  # by the key of their cells


def prepare_experiment(reference: str, seeds: int | None = None, watch: Watch = lambda done, total: None) -> Experiment:
    """`seeds` replaces the config's number. `watch` follows the downloads."""
    return experiment_of(read_config(reference), seeds, watch)


def experiment_of(file: ConfigFile, seeds: int | None = None, watch: Watch = lambda done, total: None) -> Experiment:
    for index, entry in enumerate(file.config.algorithms):
        for key in entry.to_tune:
            cause = "a range or a choice is for `gsched tune`; to run several values, list them"
            raise InputError(cause, file.document.locate(("algorithms", index, "params", key)))
    config, variants = file.config, variants_of(file, seeds)
    gathered = gather(file, config.instances, ("instances",), runs_on_each(variants), watch)
    subjects, instances = list(gathered.subjects.values()), gathered.instances
    require_matches(file, subjects)
    cells, solvers = cells_of(variants, gathered)
    filled_in = config.model_dump(mode="json", exclude={"tables", "tune", "base"}, exclude_none=True)
    plan = Plan(
        name=file.name,
        subjects=subjects,
        cells=cells,
        description=config.description,
        tables=config.tables,
        backdrops={name: outline_of(instances[name])._asdict() for name in _charted(subjects, instances)},
        config=filled_in
        | {"algorithms": [entry.filled_in() for entry in config.algorithms], "seeds": int(seeds or config.seeds)},
        environment=environment(),
        sets=gathered.sets,
    )
    require_sound(plan, instances, [variant.label for variant in variants], file.document)
    return Experiment(plan, instances, solvers)


def require_trust(solvers: Iterable[OutsideSolver], trust: bool) -> None:
    if trust is not True and (commands := described(solvers)):
        advice = "if you trust it, add --trust (in Python, trust=True)"
        raise InputError(f"this config runs code, with your rights; {advice}. It would run: {commands}")


def described(solvers: Iterable[OutsideSolver]) -> str:
    return "; ".join(dict.fromkeys(f"{solver} (in {solver.folder})" for solver in dict.fromkeys(solvers)))


def cells_of(variants: list[Variant], gathered: Gathered) -> tuple[list[Cell], dict[str, OutsideSolver]]:
    """With the outside solver of each cell that has one."""
    subjects = [gathered.subjects[name] for name in gathered.instances]
    runs = sum(variant.seeds for variant in variants for subject in subjects if subject.matches(variant.entry.only))
    limits.require_at_most(runs, limits.RUNS, "runs", variants[0].place.document.where)
    cells, solvers = [], {}
    for subject in subjects:
        instance = gathered.instances[subject.name]
        own = [each for each in variants if subject.matches(each.entry.only)]
        _require_distinct_labels(own)
        _require_formats_to_hold(instance, own)
        fingerprint = instance.fingerprint()
        for variant in own:
            cells.append(cell := variant.cell(subject, instance, fingerprint))
            if variant.solver:
                solvers[cell.key] = variant.solver
    return cells, solvers


def require_matches(file: ConfigFile, subjects: list[Subject]) -> None:
    names = [subject.name for subject in subjects]
    for name in file.config.best_known.keys() - set(names):
        raise InputError(f"no instance '{name}'; {suggestion(name, names)}", file.document.locate(("best_known", name)))
    for index, entry in enumerate(file.config.algorithms):
        for key, patterns in (("only", entry.only), ("groups", list(entry.groups))):
            if cause := unmatched(patterns, subjects):
                raise InputError(cause, file.document.locate(("algorithms", index, key)))


def _require_distinct_labels(variants: list[Variant]) -> None:
    first: dict[str, Variant] = {}
    for variant in variants:
        if first.setdefault(variant.label, variant) is not variant:
            raise InputError(f"two algorithms are called '{variant.label}'; give one a `label`", str(variant.place))


def _require_formats_to_hold(instance: Instance, variants: list[Variant]) -> None:
    for format, variant in {each.entry.format: each for each in variants if each.entry.format != "json"}.items():
        try:
            hand_over(instance, format)
        except InputError as error:
            raise InputError(str(error), str(variant.place)) from None


def _charted(subjects: list[Subject], instances: dict[str, Instance]) -> list[str]:
    """A few instances of readable size, from as many groups as possible."""
    seen: dict[str, int] = {}
    ranked = []
    for subject in subjects:
        if subject.name in instances and instances[subject.name].size["operations"] <= MOST_CHARTED_OPERATIONS:
            seen[subject.group] = seen.get(subject.group, 0) + 1
            ranked.append((seen[subject.group], subject.name))
    return [name for _, name in sorted(ranked, key=lambda pair: pair[0])[:MOST_CHARTS]]
