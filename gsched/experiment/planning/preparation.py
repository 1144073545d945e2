"""Works out the plan of a config, and refuses a faulty one before anything runs."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from gsched.catalog.download import OnDownload
from gsched.core import limits
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.experiment.outside.exchange import export_instance
from gsched.experiment.outside.solver import OutsideSolver
from gsched.experiment.planning.config import ConfigFile, read_config
from gsched.experiment.planning.environment import environment
from gsched.experiment.planning.instances import InstanceCollection, collect_instances
from gsched.experiment.planning.plan import ExperimentPlan, InstanceInfo, RunSpec
from gsched.experiment.planning.table_checks import require_valid_tables, unmatched
from gsched.experiment.planning.variants import AlgorithmVariant, runs_on_each, variants_of
from gsched.problems.outline import outline_of

MOST_CHARTS = 8
MOST_CHARTED_OPERATIONS = 2000


class Experiment(NamedTuple):
    plan: ExperimentPlan
    instances: dict[str, Instance]
    solvers: dict[str, OutsideSolver]  # by RunSpec.key


def prepare_experiment(
    reference: str, seeds: int | None = None, watch: OnDownload = lambda done, total: None
) -> Experiment:
    """`seeds` replaces the config's number. `watch` follows the downloads."""
    return experiment_of(read_config(reference), seeds, watch)


def experiment_of(
    file: ConfigFile, seeds: int | None = None, watch: OnDownload = lambda done, total: None
) -> Experiment:
    for index, entry in enumerate(file.config.algorithms):
        for key in entry.to_tune:
            cause = "a range or a choice is for `gsched tune`; to run several values, list them"
            raise InputError(cause, file.document.locate(("algorithms", index, "params", key)))
    config, variants = file.config, variants_of(file, seeds)
    collection = collect_instances(file, config.instances, ("instances",), runs_on_each(variants), watch)
    infos, instances = list(collection.infos.values()), collection.instances
    require_matches(file, infos)
    specs, solvers = specs_of(variants, collection)
    filled_in = config.model_dump(mode="json", exclude={"tables", "tune", "base"}, exclude_none=True)
    plan = ExperimentPlan(
        name=file.name,
        infos=infos,
        specs=specs,
        description=config.description,
        tables=config.tables,
        outlines={name: outline_of(instances[name])._asdict() for name in _charted(infos, instances)},
        config=filled_in
        | {"algorithms": [entry.filled_in() for entry in config.algorithms], "seeds": int(seeds or config.seeds)},
        environment=environment(),
        sets=collection.sets,
    )
    require_valid_tables(plan, instances, [variant.label for variant in variants], file.document)
    return Experiment(plan, instances, solvers)


def require_trust(solvers: Iterable[OutsideSolver], trust: bool) -> None:
    if trust is not True and (commands := described(solvers)):
        advice = "if you trust it, add --trust (in Python, trust=True)"
        raise InputError(f"this config runs code, with your rights; {advice}. It would run: {commands}")


def described(solvers: Iterable[OutsideSolver]) -> str:
    return "; ".join(dict.fromkeys(f"{solver} (in {solver.folder})" for solver in dict.fromkeys(solvers)))


def specs_of(
    variants: list[AlgorithmVariant], collection: InstanceCollection
) -> tuple[list[RunSpec], dict[str, OutsideSolver]]:
    """The runs of each algorithm on each of its instances, and their outside solvers by the key of the runs."""
    runs = sum(variant.seeds * len(collection.matching(variant.entry.only)) for variant in variants)
    limits.require_at_most(runs, limits.RUNS, "runs", variants[0].place.document.where)
    specs, solvers = [], {}
    for name, instance in collection.instances.items():
        info = collection.infos[name]
        own = [each for each in variants if info.matches(each.entry.only)]
        _require_distinct_labels(own)
        _require_formats_to_hold(instance, own)
        fingerprint = instance.fingerprint()
        for variant in own:
            specs.append(spec := variant.spec(info, instance, fingerprint))
            if variant.solver:
                solvers[spec.key] = variant.solver
    return specs, solvers


def require_matches(file: ConfigFile, infos: list[InstanceInfo]) -> None:
    names = [info.name for info in infos]
    for name in file.config.best_known.keys() - set(names):
        raise InputError(f"no instance '{name}'; {suggestion(name, names)}", file.document.locate(("best_known", name)))
    for index, entry in enumerate(file.config.algorithms):
        for key, patterns in (("only", entry.only), ("groups", list(entry.groups))):
            if cause := unmatched(patterns, infos):
                raise InputError(cause, file.document.locate(("algorithms", index, key)))


def _require_distinct_labels(variants: list[AlgorithmVariant]) -> None:
    first: dict[str, AlgorithmVariant] = {}
    for variant in variants:
        if first.setdefault(variant.label, variant) is not variant:
            raise InputError(f"two algorithms are called '{variant.label}'; give one a `label`", str(variant.place))


def _require_formats_to_hold(instance: Instance, variants: list[AlgorithmVariant]) -> None:
    for format, variant in {each.entry.format: each for each in variants if each.entry.format != "json"}.items():
        try:
            export_instance(instance, format)
        except InputError as error:
            raise InputError(str(error), str(variant.place)) from None


def _charted(infos: list[InstanceInfo], instances: dict[str, Instance]) -> list[str]:
    """The instances whose best schedules the report draws: a few of readable size, from as many groups as possible."""
    seen, ranks = Counter[str](), {}
    for info in infos:
        if info.name in instances and instances[info.name].size["operations"] <= MOST_CHARTED_OPERATIONS:
            seen[info.group] += 1
            ranks[info.name] = seen[info.group]
    return sorted(ranks, key=ranks.__getitem__)[:MOST_CHARTS]
