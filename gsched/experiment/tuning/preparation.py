"""Reads a config for tuning, and refuses a faulty one before anything runs."""

from dataclasses import replace
from importlib.util import find_spec
from typing import NamedTuple

from gsched.catalog.download import DownloadProgress
from gsched.core import limits
from gsched.core.errors import InputError, abridged
from gsched.core.system.notices import notice
from gsched.experiment.outside.solver import OutsideSolver
from gsched.experiment.planning.config import ConfigFile, TuneEntry, read_config
from gsched.experiment.planning.grids import shown
from gsched.experiment.planning.instances import InstanceCollection, collect_instances
from gsched.experiment.planning.plan import lacking_sets
from gsched.experiment.planning.preparation import require_matches, specs_of
from gsched.experiment.planning.variants import AlgorithmVariant, runs_on_each, variants_of
from gsched.experiment.tuning.space import SearchSpace, Setting, space_of


class Candidate(NamedTuple):
    """An algorithm to tune."""

    variant: AlgorithmVariant
    space: SearchSpace

    def values(self, setting: Setting) -> Setting:
        fixed = {name: value for name, value in self.variant.values.items() if name not in self.variant.entry.to_tune}
        return fixed | setting

    def at(self, setting: Setting) -> AlgorithmVariant:
        return replace(
            self.variant, values=self.values(setting), label=f"{self.variant.label} {setting_text(setting)}".strip()
        )


class TuningPlan(NamedTuple):
    file: ConfigFile
    keys: TuneEntry
    variants: list[AlgorithmVariant]
    candidates: list[Candidate]
    training: InstanceCollection
    test: InstanceCollection

    @property
    def solvers(self) -> list[OutsideSolver]:
        return [variant.solver for variant in self.variants if variant.solver]


def setting_text(setting: Setting) -> str:
    return " ".join(f"{name}={shown(value)}" for name, value in setting.items())


def prepare_tuning(
    reference: str, seeds: int | None = None, watch: DownloadProgress = lambda done, total: None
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
    candidates = [_candidate(variant, keys, training, test) for variant in variants if variant.entry.to_tune]
    for why in lacking_sets(training.infos.values()).values():
        notice(f"tuning on {len(training.instances):,} of {len(training.infos):,} instances: {why}")
    return TuningPlan(file, keys, variants, candidates, training, test)


def _require_apart(file: ConfigFile, training: InstanceCollection, test: InstanceCollection) -> None:
    seen = {instance.fingerprint() for instance in training.instances.values()}
    if both := [name for name, instance in test.instances.items() if instance.fingerprint() in seen]:
        remedy = "list others, or give generated ones another `seed`"
        cause = f"the search would see these test instances too: {abridged(both, 5)}; {remedy}"
        raise InputError(cause, file.document.locate(("tune", "test")))


def _candidate(
    variant: AlgorithmVariant, keys: TuneEntry, training: InstanceCollection, test: InstanceCollection
) -> Candidate:
    if variant.label != variant.entry.title:
        raise InputError(
            "a list makes a grid, which tuning does not run; write it as {choice: [...]}", str(variant.place)
        )
    own = {}
    for role, collection in (("training", training), ("test", test)):
        own[role] = [
            each for name, each in collection.instances.items() if collection.infos[name].matches(variant.entry.only)
        ]
        if not own[role]:
            why = "; ".join(lacking_sets(collection.infos.values()).values()) or "widen its `only`"
            raise InputError(f"{variant.label} has no {role} instance; {why}", str(variant.place))
    limits.require_at_most(keys.trials * variant.seeds * len(own["training"]), limits.RUNS, "runs", str(variant.place))
    candidate = Candidate(variant, space_of(variant, own["training"][0].problem))
    settings = {setting_text(each): each for each in (candidate.space.default, *candidate.space.corners())}
    for collection in (training, test):
        specs_of([candidate.at(setting) for setting in settings.values()], collection)
    return candidate
