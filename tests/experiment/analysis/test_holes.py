"""Missing and late runs are marked wherever they count, and win no verdict."""

import csv
import json

import pytest

from gsched.experiment.analysis.results import ExperimentResults
from gsched.experiment.analysis.standard_tables import algorithms_table, comparisons_table
from gsched.experiment.planning.preparation import prepare_experiment
from gsched.experiment.running.store import overran
from gsched.report.experiment import build
from gsched.workflows import RunOptions, run_experiment

FLAWS = {
    "failed": {"error": "it crashed", "status": "failed"},
    "not done": {"key": "another"},
    "interrupted": {"interrupted": True, "status": "late"},
    "late": {"seconds": 4},
}
COLUMNS = [{"title": "A", "algorithm": "honest"}, {"title": "B", "algorithm": "other"}]


@pytest.fixture
def stored(lab, monkeypatch):
    """Runs of equal algorithms on a budget of 0.1 s. In the store, `other` gets a flaw and a lead on each instance."""

    def store(flaw, lead=1, seeds=(0,), labels=("honest", "other"), instances="ta00[1-7]"):
        # A budget is part of a run's identity, so the iterations keep the algorithms apart.
        budgets = {label: {"seconds": 0.1, "iterations": number} for number, label in enumerate(labels, 1)}
        algorithms = [{"name": "neh", "label": label, "budget": budget} for label, budget in budgets.items()]
        table = {"name": "t", "columns": COLUMNS, "mean_row": True, "plot": {"columns": ["A", "B"]}}
        lab.write(instances=[instances], algorithms=algorithms, tables=[table])
        with monkeypatch.context() as patch:
            patch.setattr(build, "build_report", lambda results: None)
            run_experiment(prepare_experiment(str(lab.config)), RunOptions(lab.out, jobs=1))
        runs = lab.runs()
        for run in runs:
            run |= {"seconds": 0.1, "status": "feasible", "objective": 2000 + labels.index(run["algorithm"]) // 2}
            if run["algorithm"] == "other":
                run |= {"objective": 2000 - lead} | (FLAWS[flaw] if run["seed"] in seeds else {})
        lab.store.write_text("".join(json.dumps(run) + "\n" for run in runs))
        return ExperimentResults(lab.out)

    return store


def rows_of(table):
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


@pytest.mark.parametrize("flaw", FLAWS)
def test_a_lead_with_flawed_runs_gets_no_verdict_and_no_rank(stored, flaw):
    results = stored(flaw)
    (row,) = rows_of(comparisons_table(results))
    verdict, losses = ("none: runs late", 7) if flaw == "late" else ("none: runs missing", 0)
    assert list(row.values())[1:] == ["honest", "other", 0, 0, losses, None, None, verdict, f"other: 7 runs {flaw}"]
    other = rows_of(algorithms_table(results))[1]
    assert (other["rank"], other["95% low"], other["holes"]) == (None, None, f"7 runs {flaw}")


def test_an_algorithm_that_is_behind_in_spite_of_late_runs_has_lost(stored):
    (row,) = rows_of(comparisons_table(stored("late", lead=-1)))
    assert (row["wins"], row["p"], row["verdict"], row["holes"]) == (7, 2 / 2**7, "differ", "other: 7 runs late")


def test_one_without_any_result_is_listed_and_makes_no_other_verdict_easier(stored):
    results = stored("failed", seeds=(0, 1), labels=("honest", "other", "third"))
    assert [(row["second"], row["p (Holm)"], row["verdict"]) for row in rows_of(comparisons_table(results))] == [
        ("third", 3 * 2 / 2**7, "differ"),
        ("other", None, "none: runs missing"),
        ("other", None, "none: runs missing"),
    ]


def test_among_many_the_others_are_not_held_against_a_flawed_leader(stored):
    results = stored("failed", labels=("honest", "other", *"abcdefg"), instances="ta001")
    assert {row["first"] for row in rows_of(comparisons_table(results))} == {"honest"}


@pytest.mark.parametrize("flaw", FLAWS)
def test_every_table_is_marked(stored, no_figures, lab, cli, flaw):
    stored(flaw, instances="ta001")
    printed = cli("report", lab.out).stdout
    tables = [
        f"{name}.{kind}" for name in ("t", "summary", "algorithms", "comparisons") for kind in ("csv", "md", "tex")
    ]
    for text in (printed, *((lab.out / name).read_text() for name in (*tables, "report.html"))):
        assert f"1 run {flaw}" in text
    assert (lab.out / "t.csv").read_text().splitlines()[-1] == f"mean,2000,1999,other: 1 run {flaw}"
    statuses = [row["status"] for row in csv.DictReader((lab.out / "runs.csv").read_text().splitlines())]
    assert statuses == ["feasible", "feasible", flaw, "feasible"]


def test_every_figure_is_marked(stored, monkeypatch):
    results, texts = stored("late", instances="ta001"), []

    def note_texts(axes):
        texts.append([each.get_text() for each in axes.figure.findobj(lambda artist: hasattr(artist, "get_text"))])
        return b""

    monkeypatch.setattr(build, "render", note_texts)
    build.build_report(results)
    plot, gaps, convergence, profile, schedule = texts
    assert all("other: 1 run late" in " ".join(own) for own in texts)
    assert all({"honest", "other *"} <= set(own) for own in (gaps, convergence, profile))
    assert "ta001 *" in plot
    assert "ta001: 1999 by other (late)" in schedule


@pytest.mark.parametrize(
    ("seconds", "budget", "late"), [(4, 0.1, True), (1, 0.1, False), (66, 60, False), (68, 60, True), (99, None, False)]
)
def test_a_run_may_take_a_tenth_and_a_second_more(seconds, budget, late):
    assert overran(seconds, budget) == late
