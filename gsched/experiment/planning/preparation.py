"""Works out the plan of a config, and refuses a faulty one before anything runs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from gsched.catalog.download import Watch
from gsched.core import limits
from gsched.core.budget import whole_number
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.experiment.planning import grids
from gsched.experiment.planning.config import AlgorithmEntry, ConfigFile, read_config
from gsched.experiment.planning.environment import environment
from gsched.experiment.planning.gathering import count_generated, gather
from gsched.experiment.planning.plan import Cell, Plan, cell_key
from gsched.experiment.planning.subjects import Subject
from gsched.experiment.planning.table_checks import require_sound, unmatched
from gsched.problems import find_algorithm, solver_version
from gsched.problems.backdrop import backdrop_of
from gsched.problems.solving import require_served

LIST_PARAMETERS = {"weights": 3}
MOST_CHARTS = 8
MOST_CHARTED_OPERATIONS = 2000


class Experiment(NamedTuple):
    plan: Plan
    instances: dict[str, Instance]


class Variant(NamedTuple):
    """One point of an algorithm entry's grid."""

    position: int  # in the config
    entry: AlgorithmEntry
    label: str
    values: dict[str, Any]
    seeds: int


def prepare_experiment(reference: str, seeds: int | None = None, watch: Watch = lambda done, total: None) -> Experiment:
    """`seeds` replaces the config's number; an algorithm with its own number never gets more than that."""
    file = read_config(reference)
    if seeds is not None:
        seeds = whole_number(seeds, "the number of seeds must be a whole number from 1", 1)
    config, variants = file.config, list(_variants(file, seeds))
    everywhere = max(1, sum(variant.seeds for variant in variants if variant.entry.only == ["*"]))
    limits.require_at_most(
        everywhere * sum(map(count_generated, config.instances)), limits.RUNS, "runs", str(file.path)
    )
    gathered = gather(file, config.instances, ("instances",), watch)
    subjects, instances = list(gathered.subjects.values()), gathered.instances
    _require_matches(file, subjects)
    runs = sum(variant.seeds for variant in variants for subject in subjects if subject.matches(variant.entry.only))
    limits.require_at_most(runs, limits.RUNS, "runs", str(file.path))
    cells = [cell for name, each in instances.items() for cell in _cells(file, gathered.subjects[name], each, variants)]
    plan = Plan(
        name=config.name or file.path.stem,
        subjects=subjects,
        cells=cells,
        description=config.description,
        tables=config.tables,
        backdrops={name: backdrop_of(instances[name])._asdict() for name in _charted(subjects, instances)},
        config=config.model_dump(mode="json", exclude={"tables"}, exclude_none=True) | {"seeds": seeds or config.seeds},
        environment=environment(),
        sets=gathered.sets,
    )
    require_sound(plan, instances, [variant.label for variant in variants], file.document)
    return Experiment(plan, instances)


def _variants(file: ConfigFile, seeds: int | None) -> Iterator[Variant]:
    total = 0
    for index, entry in enumerate(file.config.algorithms):
        count = min(entry.seeds, seeds or entry.seeds) if entry.seeds else seeds or file.config.seeds
        axes = grids.axes(entry.params, LIST_PARAMETERS)
        for pattern, override in entry.groups.items():
            for key in sorted(axes.keys() & override.params.keys()):
                cause = f"'{key}' has a grid, whose labels would be wrong for this group; remove it here or there"
                raise InputError(cause, file.document.locate(("algorithms", index, "groups", pattern, "params", key)))
        for point in grids.points(axes, str(file.path), count):
            limits.require_at_most(total := total + count, limits.RUNS, "runs", str(file.path))
            template = entry.label or entry.name
            unnamed = [f"{key}={grids.shown(value)}" for key, value in point.items() if f"{{{key}}}" not in template]
            label = " ".join([grids.fill_in(template, point), *unnamed])
            yield Variant(index, entry, label, entry.params | point, count)


def _require_matches(file: ConfigFile, subjects: list[Subject]) -> None:
    names = [subject.name for subject in subjects]
    for name in file.config.best_known.keys() - set(names):
        raise InputError(f"no instance '{name}'; {suggestion(name, names)}", file.document.locate(("best_known", name)))
    for index, entry in enumerate(file.config.algorithms):
        for key, patterns in (("only", entry.only), ("groups", list(entry.groups))):
            if cause := unmatched(patterns, subjects):
                raise InputError(cause, file.document.locate(("algorithms", index, key)))


def _cells(file: ConfigFile, subject: Subject, instance: Instance, variants: list[Variant]) -> Iterator[Cell]:
    identity, labels = (instance.fingerprint(), solver_version(instance.problem)), set()
    for index, entry, label, values, seeds in variants:
        if not subject.matches(entry.only):
            continue
        place, budget = file.document.place("algorithms", index), entry.budget or file.config.budget
        if label in labels:
            raise InputError(f"two algorithms are called '{label}'; give one a `label`", str(place))
        labels.add(label)
        for pattern, override in entry.groups.items():
            if subject.matches([pattern]):
                values, budget = values | override.params, override.budget or budget
        try:
            algorithm = find_algorithm(instance.problem, entry.name)
            settings = algorithm.parse(values)
            require_served(settings.applied_to(instance), entry.name)
            parameters = settings.model_dump(mode="json", exclude_none=True)
            limit = budget.scaled(instance) or algorithm.default_budget
        except InputError as error:
            raise InputError(str(error), str(place)) from None
        setting = entry.name, parameters, limit.seconds and float(limit.seconds), limit.iterations
        yield Cell(subject.name, label, *setting, seeds, cell_key(identity, setting))


def _charted(subjects: list[Subject], instances: dict[str, Instance]) -> list[str]:
    """A few instances of readable size, from as many groups as possible."""
    seen: dict[str, int] = {}
    ranked = []
    for subject in subjects:
        if subject.name in instances and instances[subject.name].size["operations"] <= MOST_CHARTED_OPERATIONS:
            seen[subject.group] = seen.get(subject.group, 0) + 1
            ranked.append((seen[subject.group], subject.name))
    return [name for _, name in sorted(ranked, key=lambda pair: pair[0])[:MOST_CHARTS]]
