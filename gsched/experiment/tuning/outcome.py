"""What tuning leaves: a config that holds the tuned settings against the defaults, and two tables."""

import json
from collections.abc import Mapping
from pathlib import Path
from statistics import fmean
from typing import Any

import yaml

from gsched.experiment.analysis.results import ExperimentResults, ResultTable, holes_text
from gsched.experiment.analysis.standard_tables import SpecPairs, compare, verdict_notes
from gsched.experiment.planning.config import AlgorithmEntry, ConfigFile, as_written, config_from
from gsched.experiment.planning.plan import InstanceInfo
from gsched.experiment.tuning.preparation import TuningPlan
from gsched.experiment.tuning.search import Trial, best_of, gain
from gsched.experiment.tuning.space import Setting, setting_text
from gsched.formats.documents.parsing import Document

CONFIG_FILE = "tuned.yaml"
TABLES = ("tuning", "trials")


def tuned_config(tuning: TuningPlan, settings: Mapping[str, Setting], folder: Path) -> ConfigFile:
    """A config for the test instances, with each tuned setting (given by label), its default, and the rest."""
    file, infos = tuning.file, list(tuning.test.infos.values())
    given = Document(file.document.text, file.document.where, _plain).value
    spaces = {space.variant.place.path: space for space in tuning.spaces}
    seeds = {variant.place.path: variant.seeds for variant in tuning.variants}
    tuned, others = [], []
    for index, (entry, keys) in enumerate(zip(file.config.algorithms, given["algorithms"], strict=True)):
        if not any(info.matches(entry.only) for info in infos):
            continue
        keys = _for_instances(entry, keys, infos) | {"seeds": seeds["algorithms", index]}
        if space := spaces.get(("algorithms", index)):
            for label, setting in zip(space.labels, (settings[space.variant.label], space.default), strict=True):
                values = space.at(setting).values
                tuned.append(keys | {"label": label, "params": values if entry.python else _all_plain(values)})
        else:
            others.append(keys)
    content = {
        "name": f"{file.name}-tuned",
        "description": f"The settings that `gsched tune` found for {file.path.name}, on instances that it did not see.",
        "base": str(file.folder.resolve()),
        "instances": given["tune"]["test"],
        "budget": given.get("budget"),
        "best_known": {name: value for name, value in file.config.best_known.items() if name in tuning.test.infos},
        "algorithms": tuned + others,
    }
    kept = {key: value for key, value in content.items() if value}
    text = yaml.safe_dump(kept, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)
    return config_from(folder / CONFIG_FILE, text)


def _for_instances(entry: AlgorithmEntry, keys: Any, infos: list[InstanceInfo]) -> dict[str, Any]:
    """An algorithm's keys, without the patterns that match none of these instances."""
    kept: dict[str, Any] = {"name": keys} if isinstance(keys, str) else dict(keys)
    used = {pattern for pattern in (*entry.only, *entry.groups) if any(each.matches([pattern]) for each in infos)}
    if "only" in kept:
        kept["only"] = [pattern for pattern in entry.only if pattern in used]
    if "groups" in kept:
        kept["groups"] = {pattern: override for pattern, override in kept["groups"].items() if pattern in used}
    if entry.python and entry.params:
        kept["params"] = entry.params
    return kept


def _plain(word: str) -> Any:
    """The word as a number or a truth value, so that YAML needs no quotes, if that is written as the same text."""
    return value if json.dumps(value := as_written(word)) == word and "e-" not in word else word


def _all_plain(values: Setting) -> Setting:
    return {name: _plain(value) if isinstance(value, str) else value for name, value in values.items()}


def tuning_table(tuning: TuningPlan, trials: Mapping[str, list[Trial]], results: ExperimentResults) -> ResultTable:
    header = [
        "algorithm",
        "tuned",
        "default",
        "training gain %",
        "test gain %",
        "wins",
        "ties",
        "losses",
        "p",
        "verdict",
    ]
    table, holes = ResultTable(TABLES[0], "Tuned against default", header, [], [0, 0, 0, 2, 2, 0, 0, 0, 4]), []
    family = [_tuned_and_default(results, *space.labels) for space in tuning.spaces]
    for space, pairs, comparison in zip(tuning.spaces, family, compare(results, family), strict=True):
        common = [pair for pair in pairs if not results.misses_runs(pair)]
        means = [[fmean(run.objective for run in results.runs(spec)) for spec in pair] for pair in common]
        best = best_of(trials[label := space.variant.label])
        assert best
        usual = {name: "(its own)" if value is None else value for name, value in space.usual.items()}
        on_test = fmean(gain(default, tuned) for tuned, default in means) if means else None
        settings = setting_text(best.setting), setting_text(usual)
        wins, ties, losses, _, p, verdict = comparison
        table.rows.append([label, *settings, best.gain, on_test, wins, ties, losses, p, verdict])
        in_training = [f"in training, {each}" for each in _holes(best)]
        holes.append("; ".join([*results.holes_by_label(spec for pair in pairs for spec in pair), *in_training]))
    table.notes.append(
        "Gain: the mean percent by which the tuned setting's objective is lower. The training gain flatters, since the "
        "setting was chosen for it. Wins, ties, losses and the exact Wilcoxon test are on the test instances."
    )
    table.notes += [*verdict_notes(table), *results.coverage_notes(table.name, results.plan.infos)]
    table.mark_holes(holes)
    return table


def _tuned_and_default(results: ExperimentResults, tuned: str, default: str) -> SpecPairs:
    specs = results.specs
    return [(specs[name, tuned], specs[name, default]) for name in results.infos if (name, tuned) in specs]


def trials_table(trials: Mapping[str, list[Trial]]) -> ResultTable:
    names = list(dict.fromkeys(name for own in trials.values() for name in own[0].setting))
    header = ["algorithm", "trial", "state", "runs", "gain %", *names]
    table = ResultTable(TABLES[1], "Trials", header, [], [0, 0, 0, 0, 2, *[4] * len(names)])
    for label, own in trials.items():
        for trial in own:
            given = map(trial.setting.get, names)
            values = [value if isinstance(value, int | float | None) else str(value) for value in given]
            table.rows.append([label, trial.number, trial.state, trial.runs, trial.gain, *values])
    table.mark_holes(["; ".join(_holes(trial)) for own in trials.values() for trial in own])
    return table


def _holes(trial: Trial) -> list[str]:
    sides = {"this setting": trial.holes, "the default": trial.default_holes}
    return [f"{side}: {holes_text(holes)}" for side, holes in sides.items() if holes]
