"""What tuning leaves: a config that holds the tuned settings against the defaults, and two tables."""

import json
from collections.abc import Mapping
from pathlib import Path
from statistics import fmean
from typing import Any

import yaml

from gsched.experiment.analysis import verdicts
from gsched.experiment.analysis.results import ExperimentResults, ResultTable, holes_text
from gsched.experiment.planning.config import AlgorithmEntry, ConfigFile, as_written, config_from
from gsched.experiment.planning.plan import InstanceInfo
from gsched.experiment.tuning.preparation import Candidate, TuningPlan, setting_text
from gsched.experiment.tuning.search import Trial, best_of, gain
from gsched.experiment.tuning.space import Setting
from gsched.formats.documents.parsing import Document

CONFIG_FILE = "tuned.yaml"
TABLES = ("tuning", "trials")


def tuned_config(tuning: TuningPlan, settings: Mapping[str, Setting], folder: Path) -> ConfigFile:
    """On the test instances: each tuned algorithm by its label, its default setting, and the config's others."""
    file, infos = tuning.file, list(tuning.test.infos.values())
    given = Document(file.document.text, file.document.where, _plain).value
    candidates = {candidate.variant.place.path: candidate for candidate in tuning.candidates}
    seeds = {variant.place.path: variant.seeds for variant in tuning.variants}
    tuned, others = [], []
    for index, (entry, keys) in enumerate(zip(file.config.algorithms, given["algorithms"], strict=True)):
        if not any(info.matches(entry.only) for info in infos):
            continue
        keys = _for_instances(entry, keys, infos) | {"seeds": seeds["algorithms", index]}
        if candidate := candidates.get(("algorithms", index)):
            for label, setting in zip(
                labels_of(candidate), (settings[candidate.variant.label], candidate.space.default), strict=True
            ):
                values = candidate.values(setting)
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
    return config_from(
        folder / CONFIG_FILE,
        yaml.safe_dump(kept, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120),
    )


def labels_of(candidate: Candidate) -> tuple[str, str]:
    return f"{candidate.variant.label} tuned", f"{candidate.variant.label} default"


def _for_instances(entry: AlgorithmEntry, keys: Any, infos: list[InstanceInfo]) -> dict[str, Any]:
    """Its keys, without the patterns that only training instances match."""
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
    """A number or a truth value, which needs no quotes, where it will be written as the same text."""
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
    table = ResultTable(TABLES[0], "Tuned against default", header, [], [0, 0, 0, 2, 2, 0, 0, 0, 4])
    contests, holes = [], []
    for candidate in tuning.candidates:
        label = candidate.variant.label
        pairs = [
            [results.specs[name, each] for each in labels_of(candidate)]
            for name in results.infos
            if (name, labels_of(candidate)[0]) in results.specs
        ]
        common = [pair for pair in pairs if not results.misses_runs(pair)]
        means = [[fmean(run.objective for run in results.runs(spec)) for spec in pair] for pair in common]
        contests.append(contest := verdicts.contest(results, [pair[0] for pair in pairs], [pair[1] for pair in pairs]))
        best = best_of(trials[label])
        assert best
        usual = {name: "(its own)" if value is None else value for name, value in candidate.space.usual.items()}
        on_test = fmean(gain(default, tuned) for tuned, default in means) if means else None
        settings = setting_text(best.setting), setting_text(usual)
        table.rows.append([label, *settings, best.gain, on_test, *contest.paired_test[:3]])
        in_training = [f"in training, {each}" for each in _holes(best)]
        holes.append("; ".join([*results.holes_by_label(spec for pair in pairs for spec in pair), *in_training]))
    for row, (p, verdict) in zip(table.rows, verdicts.correct_tests(contests), strict=True):
        row += [p, verdict]
    table.notes.append(
        "Gain: the mean percent by which the tuned setting's objective is lower. The training gain flatters, since the "
        "setting was chosen for it. Wins, ties, losses and the exact Wilcoxon test are on the test instances."
    )
    table.notes += [*verdicts.notes(contests), *results.coverage_notes(table.name, results.plan.infos)]
    table.mark_holes(holes)
    return table


def trials_table(trials: Mapping[str, list[Trial]]) -> ResultTable:
    names = list(dict.fromkeys(name for own in trials.values() for name in own[0].setting))
    table = ResultTable(
        TABLES[1],
        "Trials",
        ["algorithm", "trial", "state", "runs", "gain %", *names],
        [],
        [0, 0, 0, 0, 2, *[4] * len(names)],
    )
    for label, own in trials.items():
        for trial in own:
            values = [
                value if isinstance(value := trial.setting.get(name), int | float | None) else str(value)
                for name in names
            ]
            table.rows.append([label, trial.number, trial.state, trial.runs, trial.gain, *values])
    table.mark_holes(["; ".join(_holes(trial)) for own in trials.values() for trial in own])
    return table


def _holes(trial: Trial) -> list[str]:
    sides = {"this setting": trial.holes, "the default": trial.default_holes}
    return [f"{side}: {holes_text(holes)}" for side, holes in sides.items() if holes]
