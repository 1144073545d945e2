import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest

import gsched
from gsched.experiment.planning.preparation import prepare_experiment
from gsched.experiment.running import worker

pytestmark = pytest.mark.usefixtures("no_figures")


def csv_rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_results_do_not_depend_on_the_number_of_workers(lab, tmp_path):
    lab.write(instances=["ta001", "nfa-4x5", "service-round", "pipeline"], algorithms=["grasp", "auto"])
    lab.run(jobs=1)
    lab.run(jobs=2, out=tmp_path / "two")
    assert len(lab.objectives()) == 16
    assert lab.objectives() == lab.objectives(tmp_path / "two")


def test_only_what_is_missing_is_run_and_nothing_is_dropped(lab):
    def counts(**keys):
        outcome = lab.write(**keys).run()
        return outcome.runs, outcome.reused, len(csv_rows(lab.out / "runs.csv"))

    assert counts() == (8, 0, 8)
    assert counts() == (8, 8, 8)
    assert counts(seeds=3) == (12, 8, 12)
    assert counts(instances=["ta001", "ta002"]) == (8, 4, 8)
    assert counts(algorithms=[{"name": "grasp", "label": "renamed", "params": {"alpha": [0.5, 0.1]}}]) == (8, 4, 8)
    assert counts(budget={"iterations": 6}) == (8, 0, 8)
    assert len({run["key"] for run in lab.runs()}) == len(lab.runs()) == 28


def test_an_edited_instance_or_solver_never_reuses_a_result(lab, write, monkeypatch):
    lab.write(instances=["data/*.txt"], algorithms=["neh"], seeds=1)
    write("data/a.txt", "1 2\n3 4\n")
    assert lab.run().tables["summary"][0]["best"] == 7
    write("data/a.txt", "1 2\n3 5\n")
    assert lab.run().tables["summary"][0]["best"] == 8
    monkeypatch.setattr("gsched.problems.source_hash", lambda folder: "edited")
    assert lab.run().reused == 0


def test_grids_groups_and_scaled_budgets(lab):
    generated = {"generate": "jobshop", "jobs": [2, 3], "machines": 2, "count": 2, "group": "n{jobs}"}
    grasp = {
        "name": "grasp",
        "params": {"alpha": [0.1, 0.2], "weights": [1, 1, 1]},
        "groups": {"n3": {"params": {"patience": 7}}},
    }
    lab.write(instances=[generated], algorithms=[grasp], budget={"iterations": 10, "per": ["jobs", "machines"]})
    specs = prepare_experiment(str(lab.config)).plan.specs
    assert [(c.instance, c.label, c.iterations, c.parameters["patience"]) for c in specs[1::3]] == [
        ("n2_0", "grasp alpha=0.2", 40, 200),
        ("n3_0", "grasp alpha=0.1", 60, 7),
        ("n3_1", "grasp alpha=0.2", 60, 7),
    ]


def test_one_run_that_raises_leaves_a_marked_hole_and_is_retried(lab, cli, monkeypatch):
    honest = worker.solve
    lab.write(tables=[{"name": "t", "columns": [{"title": "g", "algorithm": "grasp"}]}])
    with monkeypatch.context() as patch:
        patch.setattr(
            worker, "solve", lambda *a: 1 / 0 if (a[0].name, a[1], a[4]) == ("ta011", "grasp", 1) else honest(*a)
        )
        assert "ZeroDivisionError" in cli("run", lab.config, "--out", lab.out, "--jobs", 1, status=1).stderr
    assert [row["holes"] for row in csv_rows(lab.out / "t.csv")] == ["", "1 run failed"]
    assert sum("ZeroDivisionError" in row["error"] for row in csv_rows(lab.out / "runs.csv")) == 1
    outcome = lab.run()
    assert (outcome.reused, outcome.failed, list(outcome.tables["t"][0])) == (7, 0, ["instance", "g"])


@pytest.mark.parametrize(("cut", "reused"), [(1, 8), (40, 7)])
def test_a_torn_last_line(lab, cut, reused):
    lab.write().run()
    whole = lab.objectives()
    lab.store.write_bytes(lab.store.read_bytes()[:-cut])
    assert lab.run().reused == reused
    assert lab.objectives() == whole


def test_a_damaged_line_in_the_middle_is_kept_and_its_run_redone(lab, caplog):
    lab.write().run()
    lab.store.write_bytes(b"#" + lab.store.read_bytes()[1:])
    assert lab.run().reused == 7
    assert "line 1 is damaged" in caplog.text
    assert lab.stored() == 9


def test_a_newer_store_is_refused_and_left_alone(lab):
    lab.write().run()
    with lab.store.open("a") as store:
        store.write(json.dumps({"format": 2, "new": True}) + "\n")
    before = lab.store.read_bytes()
    with pytest.raises(gsched.InputError, match=r"line 9: a newer gsched"):
        lab.run()
    assert lab.store.read_bytes() == before


def test_offline_an_experiment_does_what_it_can(lab, cli, nothing_fetched):
    columns = [{"title": "paper", "published": [1, 2]}, {"title": "ours", "algorithm": "neh"}]
    lab.write(instances=["car1", "ta001"], tables=[{"name": "both", "columns": columns}])
    output = cli("run", lab.config, "--out", lab.out, "--jobs", 1).stdout
    assert "Table 'both' lacks instances: the set 'orlib'" in output
    assert "gsched fetch orlib" in output
    assert [row["ours"] for row in csv_rows(lab.out / "both.csv")] == ["", "1286"]


def test_declared_tables_compute_what_they_say(lab):
    columns = [
        {"title": "paper", "published": [2572]},
        {"title": "neh", "algorithm": "neh"},
        {"title": "known", "value": "best_known"},
        {"title": "gap", "algorithm": "neh", "value": "deviation"},
        {"title": "best", "algorithm": "grasp", "stat": "best", "value": {"makespan": 2}},
        {"title": "below", "percent_below": ["neh", "paper"]},
        {"title": "above", "percent_above": ["paper", "neh"]},
    ]
    (row,) = lab.write(instances=["ta001"], tables=[{"name": "t", "columns": columns}]).run().tables["t"]
    best = min(run["objective"] for run in lab.runs() if run["algorithm"] == "grasp")
    assert list(row.values()) == ["ta001", 2572, 1286, 1278, pytest.approx(800 / 1278), 2 * best, 50, 100]


def test_a_result_below_the_best_known_is_flagged(lab, cli):
    lab.write(best_known={"ta001": 1290})
    assert "neh beats the best known value of ta001: 1286 against 1290" in cli("run", lab.config, "--jobs", 1).stdout


def test_a_dry_run_lists_and_stores_nothing(lab, cli):
    lab.write(algorithms=["ig"], budget={"seconds": 30})
    result = cli("run", lab.config, "--out", lab.out, "--dry-run", "--jobs", 1)
    assert "4 runs: 4 to do" in result.stdout
    assert "0:02:00" in result.stdout
    assert not lab.out.exists()
    assert "share cores" in cli("run", lab.config, "--dry-run", "--jobs", 1000).stderr


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seed": 1}, r"line \d+ \(seed\): unknown key 'seed'; did you mean 'seeds'"),
        ({"budget": {"secs": 1}}, "did you mean 'seconds'"),
        ({"algorithms": [{"name": "grasp", "parms": {}}]}, "did you mean 'params'"),
        ({"algorithms": [{"name": "grasp", "params": {"alhpa": 1}}]}, r"algorithms\[1\].*did you mean 'alpha'"),
        ({"algorithms": ["heft"]}, "'flowshop' has no algorithm 'heft'"),
        ({"algorithms": ["neh", "neh"]}, "two algorithms are called"),
        ({"algorithms": [{"name": "neh", "only": "ta01"}]}, "no instance, group or tag matches"),
        ({"instances": ["nothing/*.txt"]}, "no file or catalog name matches"),
        ({"instances": [{"path": "ta001", "machine": 3}]}, "did you mean 'machines'"),
        ({"instances": [{"generate": "tasks", "task": 3}]}, "did you mean 'tasks'"),
        ({"instances": [{"generate": "tasks", "count": 10**6}]}, "runs are more than the limit"),
        ({"seeds": 10**9}, "seeds"),
        ({"tables": [{"name": "runs", "columns": [{"title": "a", "algorithm": "neh"}]}]}, "another file is called"),
        ({"tables": [{"name": "t", "columns": [{"title": "a", "algorithm": "nhe"}]}]}, "did you mean 'neh'"),
        ({"tables": [{"name": "t", "columns": [{"title": "a", "published": [1]}]}]}, "1 published figures for 2"),
    ],
)
def test_a_faulty_config_is_refused_before_any_run(lab, keys, message):
    with pytest.raises(gsched.InputError, match=message):
        lab.write(**keys).run()
    assert not lab.out.exists()


@pytest.mark.parametrize(("name", "runs"), [("tupia", 760), ("rajkumar", 248), ("jozefczyk", 1770), ("taillard", 960)])
def test_the_shipped_configs_plan(name, runs):
    assert sum(spec.seeds for spec in prepare_experiment(name).plan.specs) == runs


@pytest.mark.parametrize(
    ("name", "stand_in", "runs"), [("prabhaharan", "bindery", 984), ("brandimarte", "workshop", 180)]
)
def test_so_do_those_on_public_sets(monkeypatch, name, stand_in, runs):
    shop = gsched.read(stand_in)
    monkeypatch.setattr("gsched.experiment.planning.instances.fetch", lambda wanted, watch: {})
    monkeypatch.setattr("gsched.catalog._read_listed", lambda listing, hints: replace(shop, name=listing.name))
    assert sum(spec.seeds for spec in prepare_experiment(name).plan.specs) == runs


FIRST_RUN = """
import sys
from gsched.core.system import clock
from gsched.experiment.planning.preparation import prepare_experiment
from gsched.experiment.running import runner, worker

def note(event, arguments):
    if event == "import" and (own := getattr(clock._current, "clock", None)) and own.running.is_set():
        print(arguments[0])

(task,) = runner.tasks_of(prepare_experiment(sys.argv[1]))
sys.addaudithook(note)
print(worker.execute(task).objective)
"""


def test_a_workers_first_run_spends_none_of_its_time_on_imports(lab):
    lab.write(instances=["ta001"], algorithms=["neh"], seeds=1)
    assert subprocess.check_output([sys.executable, "-c", FIRST_RUN, lab.config], text=True).split() == ["1286"]
