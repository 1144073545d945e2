"""The parameter settings that an algorithm of a config stands for, and the runs of each on an instance."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.search.budget import A_FEW_SECONDS, Budget, whole_number
from gsched.core.system.notices import notice
from gsched.experiment.outside.solver import COMMAND, OutsideSolver, from_command, from_function
from gsched.experiment.planning import grids
from gsched.experiment.planning.config import AlgorithmEntry, ConfigFile
from gsched.experiment.planning.plan import InstanceInfo, RunSpec
from gsched.formats.documents.parsing import LazyPlace
from gsched.problems import find_algorithm, solver_version
from gsched.problems.solving import require_served

LIST_PARAMETERS = {"weights": 3}  # of our own algorithms


@dataclass(frozen=True)
class AlgorithmVariant:
    """An algorithm with one setting of its parameters: one point of the grid that the config gives it."""

    entry: AlgorithmEntry
    place: LazyPlace
    label: str
    values: dict[str, Any]
    seeds: int
    solver: OutsideSolver | None  # None: one of our own algorithms

    def spec(self, info: InstanceInfo, instance: Instance, fingerprint: str) -> RunSpec:
        values, budget = self.values, self.entry.budget
        for pattern, override in self.entry.groups.items():
            if info.matches([pattern]):
                values, budget = values | override.params, override.budget or budget
        try:
            limit = budget.scaled(instance) if budget else Budget()
            if self.solver:
                self.solver.require_parameters(values)
                version, name, limit = self.solver.version, self.solver.kind, Budget(limit.seconds) or A_FEW_SECONDS
            else:
                version, name = solver_version(instance.problem), str(self.entry.name)
                algorithm = find_algorithm(instance.problem, name)
                settings, limit = algorithm.parse(values), limit or algorithm.default_budget
                require_served(settings.applied_to(instance), name)
                values = settings.model_dump(mode="json", exclude_none=True)
        except InputError as error:
            raise InputError(str(error), str(self.place)) from None
        setting = name, values, limit.seconds and float(limit.seconds), limit.iterations
        identity = json.dumps([(fingerprint, version), setting], sort_keys=True)
        return RunSpec(info.name, self.label, *setting, self.seeds, hashlib.sha256(identity.encode()).hexdigest()[:20])


def variants_of(file: ConfigFile, seeds: int | None) -> list[AlgorithmVariant]:
    """`seeds` replaces the config's number; an algorithm with its own number never gets more than that."""
    if seeds is not None:
        seeds = whole_number(seeds, "the number of seeds must be a whole number from 1", 1)
    variants, total = [], 0
    for index, entry in enumerate(file.config.algorithms):
        count = min(entry.seeds, seeds or entry.seeds) if entry.seeds else seeds or file.config.seeds
        entry = entry.model_copy(update={"budget": entry.budget or file.config.budget})
        place = file.document.place("algorithms", index)
        solver = None if entry.name else _outside_solver(file, entry, place)
        axes = grids.axes(entry.params, None if solver else LIST_PARAMETERS)
        for pattern, override in entry.groups.items():
            for key in (key for key in override.params if key in axes or key in entry.to_tune):
                cause = f"'{key}' has a grid or a range, whose labels would be wrong for this group; remove one of them"
                raise InputError(cause, file.document.locate((*place.path, "groups", pattern, "params", key)))
        for point in grids.points(axes, str(file.path), count):
            limits.require_at_most(total := total + count, limits.RUNS, "runs", str(file.path))
            unnamed = [f"{key}={grids.shown(value)}" for key, value in point.items() if f"{{{key}}}" not in entry.title]
            label = " ".join([grids.fill_in(entry.title, point), *unnamed])
            variants.append(AlgorithmVariant(entry, place, label, entry.params | point, count, solver))
    return variants


def runs_on_each(variants: list[AlgorithmVariant]) -> int:
    """The least number of runs that an instance gets."""
    return max(1, sum(variant.seeds for variant in variants if variant.entry.only == ["*"]))


def _outside_solver(file: ConfigFile, entry: AlgorithmEntry, place: LazyPlace) -> OutsideSolver:
    try:
        if entry.command:
            solver = from_command(entry.command, file.folder, entry.files, entry.format, entry.grace)
        else:
            solver = from_function(str(entry.python), file.folder, entry.files, entry.grace)
    except InputError as error:
        raise InputError(str(error), str(place)) from None
    if solver.kind == COMMAND:
        for name in (name for name in entry.params if name not in solver.placeholders):
            notice(f"{place}: the command has no {{{name}}}, so that parameter changes nothing")
    if entry.budget and entry.budget.iterations and not entry.budget.seconds:
        notice(f"{place}: an outside solver's budget is in seconds; {entry.title} gets {A_FEW_SECONDS.seconds}")
    every = [entry.params, *(override.params for override in entry.groups.values())]
    return replace(solver, parameters=" or ".join(json.dumps(each, ensure_ascii=False) for each in every if each))
