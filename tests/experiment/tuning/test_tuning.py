import json
import logging
import sys
from statistics import fmean

import pytest
import yaml

import gsched
from gsched.core.schedule import Entry
from gsched.experiment.outside import execution
from gsched.experiment.running import worker
from gsched.experiment.tuning.preparation import prepare_tuning

optuna = pytest.importorskip("optuna")
pytestmark = pytest.mark.usefixtures("no_figures")

# It starts the one operation late by its distance from the best setting, so the best setting is known.
SOLVER = """
def solve(instance, seed, seconds, x=0.1, kind="a", depth=1):
    if kind == "broken" or (kind == "frail" and seed and instance["times"][0][0] >= 108):
        raise ValueError
    delay = round(100 * abs(x - 0.7)) + 30 * (kind not in ("b", "frail", "slow")) + abs(depth - 8)
    return [("J1", 1, "M1", delay, delay + instance["times"][0][0])]
"""
SPACE = {"x": {"range": [0, 1.0]}, "kind": {"choice": ["a", "b", "broken"]}, "depth": {"range": [1, 30], "log": True}}


@pytest.fixture
def tuning(lab, write):
    write("solver.py", SOLVER)
    for time in range(100, 116):
        write(f"{'train' if time < 108 else 'test'}/t{time}.yaml", f"{{problem: flowshop, times: [[{time}]]}}")

    def configure(trials=32, params=SPACE, test=("test/*",), **keys):
        usual = {
            "instances": ["train/*"],
            "algorithms": [{"label": "mine", "python": "solver.py:solve", "params": params}],
        }
        lab.write(**usual | {"seeds": 1, "budget": {"seconds": 100}, "tune": {"trials": trials, "test": test}} | keys)
        return lambda **options: gsched.tune(lab.config, **{"out": lab.out, "jobs": 1, "trust": True} | options)

    return configure


@pytest.fixture
def in_process(monkeypatch):
    """Calls the solver here: hundreds of processes would test nothing that tests/experiment/outside does not."""
    exec(SOLVER, scope := {})

    def call(solver, instance, parameters, seed, seconds, stop):
        rows = scope["solve"]({"times": instance.times.tolist()}, seed, seconds, **parameters)
        schedule = [Entry("operation", *row) for row in rows]
        taken = 2 * seconds if str(parameters.get("kind")).startswith("slow") else 0.001
        return schedule, gsched.check(instance, schedule), execution.SolverExit("", 0, taken, "")

    monkeypatch.setattr(worker, "run_outside_solver", call)


def test_it_finds_the_known_best_drops_poor_settings_and_tests_on_other_instances(lab, tuning, in_process):
    outcome = tuning(trials=48)()
    best, (row,) = outcome.settings["mine"], outcome.tables["tuning"]
    assert (best["x"], best["kind"], type(best["depth"])) == (pytest.approx(0.7, abs=0.12), "b", int)
    assert [row[key] for key in ("default", "wins", "losses", "p", "verdict")] == [
        "x=0.1 kind=a depth=1",
        8,
        0,
        2 / 2**8,
        "differ",
    ]
    trials = outcome.tables["trials"]
    assert {(trial["state"], trial["runs"] == 8) for trial in trials} == {
        ("complete", True),
        ("dropped", False),
        ("failed", False),
    }
    gains = {
        state: fmean(trial["gain %"] for trial in trials if trial["state"] == state)
        for state in ("complete", "dropped")
    }
    assert gains["dropped"] < gains["complete"]
    on_test = [run["instance"] >= "t108" for run in lab.runs()]
    assert on_test == [False] * (len(on_test) - 16) + [True] * 16


def test_neither_test_instances_nor_workers_nor_a_break_change_the_search(lab, tuning, in_process, tmp_path):
    unbroken = tuning(trials=16)(out=tmp_path / "unbroken").tables["trials"]
    tuning(trials=8, test=["test/t115.yaml"])(jobs=2)
    kept = lab.store.read_text().splitlines(keepends=True)[:20]
    lab.store.write_text("".join(kept))
    assert tuning(trials=16, test=["test/t110.yaml"])(jobs=2).tables["trials"] == unbroken
    keys = [run["key"] for run in lab.runs() if "error" not in run]
    assert len(keys) == len(set(keys))
    assert lab.store.read_text().startswith("".join(kept))


def test_a_command_is_tuned_and_its_config_runs_from_anywhere(lab, tuning, write, cli, tmp_path):
    row = "[dict(job='J1', machine='M1', start=delay, end=delay + json.load(open(sys.argv[1]))['times'][0][0])]"
    write("late.py", f"import json, sys\ndelay = int(sys.argv[3])\njson.dump({row}, open(sys.argv[2], 'w'))")
    command = [sys.executable, "-S", "late.py", "{instance}", "{output}", "{delay}"]
    entry = {"label": "late", "command": command, "params": {"delay": {"choice": [9, 2], "default": 5}}}
    tuning(trials=6, test=["test/t110.yaml"], instances=["train/t100.yaml"], algorithms=[entry, "neh"])
    assert "--trust" in cli("tune", lab.config, "--out", lab.out, status=2).stderr
    assert not lab.out.exists()
    result = cli("tune", lab.config, "--out", lab.out, "--trust", "--jobs", 1)
    assert "6 of 6 trials" in result.stderr
    assert all(words in result.stdout for words in ("delay=2", "too little data", "tuned.yaml"))
    (tmp_path / "far/away").mkdir(parents=True)
    outcome = gsched.run((lab.out / "tuned.yaml").rename(tmp_path / "far/away/c.yaml"), out=lab.out, trust=True)
    assert [(row["algorithm"], row["best"]) for row in outcome.tables["summary"]] == [
        ("late tuned", 112),
        ("late default", 115),
        ("neh", 110),
    ]
    assert outcome.reused == 3


def test_one_of_our_own_algorithms(lab, tuning):
    def shops(jobs, seed):
        return [{"generate": "flowshop", "jobs": jobs, "machines": 4, "count": 6, "seed": seed, "group": f"n{jobs}"}]

    params = {"alpha": {"range": [0, 1]}, "local_search": False}
    grasp = {"name": "grasp", "params": params, "groups": {"n9": {"budget": {"iterations": 2}}}}
    outcome = tuning(
        trials=8, instances=shops(9, 0), test=shops(10, 50), algorithms=[grasp], budget={"iterations": 3}
    )()
    assert any(0 < trial["alpha"] < 1 and trial["alpha"] != 0.5 for trial in outcome.tables["trials"])
    tuned, default = yaml.safe_load(outcome.config.read_text())["algorithms"]
    assert (tuned["params"], default["params"]) == (
        {"local_search": False} | outcome.settings["grasp"],
        {"local_search": False},
    )
    assert json.loads((lab.out / "plan.json").read_text())["name"] == "study-tuned"


def test_if_no_setting_works_it_says_so(tuning, in_process):
    with pytest.raises(gsched.GschedError, match="no setting of mine worked"):
        tuning(trials=2, params={"kind": {"choice": ["broken"]}})()


def test_a_setting_does_not_win_by_overrunning(tuning, in_process):
    tune = tuning(trials=8, params={"kind": {"choice": ["a", "slow"]}})
    for outcome in (tune(), tune()):  # the second reads the store
        assert outcome.settings["mine"] == {"kind": "a"}
        slow = {(trial["state"], trial["holes"]) for trial in outcome.tables["trials"] if trial["kind"] == "slow"}
        assert slow == {("late", "this setting: 2 runs late")}


def test_a_solver_that_is_always_late_is_tuned_but_gets_no_verdict(tuning, in_process):
    outcome = tuning(trials=8, params={"kind": {"choice": ["slower", "slow"], "default": "slower"}})()
    (row,) = outcome.tables["tuning"]
    assert (row["tuned"], row["p"], row["verdict"]) == ("kind=slow", None, "none: runs late")


def test_a_setting_that_crashes_in_the_test_gets_no_verdict(tuning, in_process):
    (row,) = tuning(trials=8, params={"kind": {"choice": ["a", "frail"]}}, seeds=2)().tables["tuning"]
    assert list(row.values())[4:] == [None, 0, 0, 0, None, "none: runs missing", "mine tuned: 8 runs failed"]


def test_a_gain_over_a_default_that_failed_is_marked(tuning, in_process):
    (row,) = tuning(trials=2, params={"kind": {"choice": ["a", "b"], "default": "broken"}})().tables["tuning"]
    assert row["holes"] == "mine default: 8 runs failed; in training, the default: 8 runs failed"


@pytest.mark.parametrize("batch", [5, 24])
def test_only_eight_settings_are_random_whatever_the_batch(tuning, in_process, monkeypatch, batch):
    draws, draw = [], optuna.samplers.RandomSampler.sample_independent
    monkeypatch.setattr(optuna.samplers.RandomSampler, "sample_independent", lambda *a: draws.append(a) or draw(*a))
    keys = {"trials": 24, "batch": batch, "test": "test/t110.yaml"}
    outcome = tuning(params={"x": SPACE["x"]}, instances="train/t100.yaml", tune=keys)()
    assert (len(draws), len(outcome.tables["trials"])) == (7, 24)  # the default is the first of the eight


@pytest.mark.parametrize(
    ("parameter", "keys", "whole"),
    [
        ("x=0.5", {}, False),
        ("*, x=-0.5", {}, False),
        ("x: float = 1", {}, False),
        ("x", {"default": 0.5}, False),
        (None, {"default": 0.5}, False),
        ("x=1", {}, True),
        (None, {}, True),
    ],
)
def test_a_range_from_0_to_1_has_fractions_or_a_notice(lab, tuning, write, caplog, parameter, keys, whole):
    write("f.py", f"def solve(instance, seed, seconds, {parameter}): ...")
    solver = {"python": "f.py:solve"} if parameter else {"command": [sys.executable, "f.py", "{x}"]}
    tuning(algorithms=[solver | {"params": {"x": {"range": [0, 1], **keys}}}])
    (space,) = prepare_tuning(str(lab.config)).spaces
    assert space.dimensions[0].middle == (0 if whole else 0.5)
    assert ("only 0 and 1" in caplog.text) == whole


def test_optunas_logger_is_left_as_it_was(tuning, in_process, caplog):
    caplog.set_level(logging.NOTSET, "optuna")
    tuning(trials=1)()
    assert logging.getLogger("optuna").level == logging.NOTSET


def grasp_with(**params):
    return {"algorithms": [{"name": "grasp", "params": params}]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"tune": None}, "the key 'tune' is missing"),
        ({"tune": {"trials": 3}}, "the key 'test' is missing"),
        ({"params": {"x": 1}}, "nothing is to be tuned"),
        ({"test": ["test/*", "train/t101.yaml"]}, "would see these test instances too: t101"),
        ({"params": {"x": {"range": [1, 0]}}}, r"params.x\): a range goes from the lower"),
        ({"params": {"x": {"range": [0, 1], "log": True}}}, "must begin above 0"),
        ({"params": {"x": {"range": [0, 1], "lg": True}}}, "did you mean 'log'"),
        ({"params": {"x": {"choice": []}}}, "at least 1 item"),
        ({"params": {"x": {"range": [0, 1]}, "depth": [1, 2]}}, "write it as {choice"),
        (grasp_with(alpha={"range": [0, 2]}), "parameter alpha of grasp"),
        (grasp_with(alhpa={"range": [0, 1]}), "did you mean 'alpha'"),
        (grasp_with(weights={"choice": ["1,1,1"]}), "the weights are the objective"),
    ],
)
def test_a_faulty_config_is_refused_before_any_run(lab, tuning, keys, message):
    with pytest.raises(gsched.InputError, match=message):
        tuning(**keys)()
    assert not lab.out.exists()


def test_without_optuna_it_names_the_extra(tuning, monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(gsched.InputError, match=r"\[tune\]"):
        tuning()()
