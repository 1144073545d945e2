"""Reads a config for tuning, and refuses a faulty one before anything runs."""

from importlib.util import find_spec
from typing import NamedTuple

from gsched.catalog.download import OnDownload
from gsched.core import limits
from gsched.core.errors import InputError, abridged
from gsched.core.system.notices import notice
from gsched.experiment.planning.config import ConfigFile, TuneEntry, read_config
from gsched.experiment.planning.instances import InstanceCollection, collect_instances
from gsched.experiment.planning.plan import lacking_sets
from gsched.experiment.planning.preparation import require_matches, specs_of
from gsched.experiment.planning.variants import AlgorithmVariant, runs_on_each, variants_of
from gsched.experiment.tuning.space import SearchSpace, setting_text, space_of


class TuningPlan(NamedTuple):
    file: ConfigFile
    keys: TuneEntry
    variants: list[AlgorithmVariant]
    spaces: list[SearchSpace]  # one for each algorithm to tune
    training: InstanceCollection
    test: InstanceCollection


def prepare_tuning(
    reference: str, seeds: int | None = None, watch: OnDownload = lambda done, total: None
) -> TuningPlan:
    file = read_config(reference)
    if not (keys := file.config.tune):
        raise InputError("the key 'tune' is missing; add `tune: {trials: 50, test: [instances]}`", str(file.path))
    if not any(entry.to_tune for entry in file.config.algorithms):
        cause = "nothing is to be tuned; give a parameter as {range: [0.1, 0.9]} or {choice: [a, b]}"
        raise InputError(cause, file.document.locate(("algorithms",)))
    if not find_spec("optuna"):
        raise InputError("tuning needs Optuna; install gsched with its extra: pip install '.[tune]'")
    variants = variants_of(file, seeds)
    training = collect_instances(file, file.config.instances, ("instances",), runs_on_each(variants), watch)
    test = collect_instances(file, keys.test, ("tune", "test"), runs_on_each(variants), watch)
    require_matches(file, [*training.infos.values(), *test.infos.values()])
    _require_apart(file, training, test)
    spaces = [_checked_space(variant, keys, training, test) for variant in variants if variant.entry.to_tune]
    for why in lacking_sets(training.infos.values()).values():
        notice(f"tuning on {len(training.instances):,} of {len(training.infos):,} instances: {why}")
    return TuningPlan(file, keys, variants, spaces, training, test)


def _require_apart(file: ConfigFile, training: InstanceCollection, test: InstanceCollection) -> None:
    seen = {instance.fingerprint() for instance in training.instances.values()}
    if both := [name for name, instance in test.instances.items() if instance.fingerprint() in seen]:
        remedy = "list others, or give generated ones another `seed`"
        cause = f"the search would see these test instances too: {abridged(both, 5)}; {remedy}"
        raise InputError(cause, file.document.locate(("tune", "test")))


def _checked_space(
    variant: AlgorithmVariant, keys: TuneEntry, training: InstanceCollection, test: InstanceCollection
) -> SearchSpace:
    if variant.label != variant.entry.title:
        cause = "a list makes a grid, which tuning does not run; write it as {choice: [...]}"
        raise InputError(cause, str(variant.place))
    for role, collection in (("training", training), ("test", test)):
        if not collection.matching(variant.entry.only):
            why = "; ".join(lacking_sets(collection.infos.values()).values()) or "widen its `only`"
            raise InputError(f"{variant.label} has no {role} instance; {why}", str(variant.place))
    names = training.matching(variant.entry.only)
    limits.require_at_most(keys.trials * variant.seeds * len(names), limits.RUNS, "runs", str(variant.place))
    space = space_of(variant, training.instances[names[0]].problem)
    settings = {setting_text(each): each for each in (space.default, *space.corners())}
    for collection in (training, test):
        specs_of([space.at(setting) for setting in settings.values()], collection)
    return space
