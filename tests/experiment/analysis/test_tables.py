"""Tables compare like with like, and say where they had to leave instances out."""

import pytest

import gsched
from gsched.experiment.analysis.results import ResultTable
from gsched.experiment.planning.preparation import prepare_experiment
from gsched.experiment.running import worker
from gsched.report.experiment.markup import shown_rows

pytestmark = pytest.mark.usefixtures("no_figures")

NEH_TWICE = [{"name": "neh", "label": "A"}, {"name": "neh", "label": "B", "only": "ta001"}]
GAIN = {"title": "gain", "percent_below": ["B", "A"]}


def table_of(lab, algorithms=NEH_TWICE, listed=("ta001", "ta031"), **table):
    lab.write(instances=listed, algorithms=algorithms, seeds=1, tables=[{"name": "t", **table}])
    return [list(row.values()) for row in lab.run().tables["t"]]


def column(label, **keys):
    return {"title": label, "algorithm": label, **keys}


def test_neh_does_not_beat_neh(lab):
    columns = [column("A"), column("B"), GAIN, {"title": "known", "value": "best_known"}]
    assert table_of(lab, rows=[{"title": "all"}], columns=columns) == [
        ["all", 1286, 1286, 0, 1278, "on 1 of 2 instances"]
    ]
    assert "common instances only" in (lab.out / "t.md").read_text()


def test_nor_down_a_column(lab):
    rows = table_of(lab, by="algorithm", columns=[{"title": "mean"}])
    assert [row[:2] for row in rows] == [["A", 1286], ["B", 1286]]


def test_nor_where_the_columns_choose_overlapping_instances(lab):
    columns = [column("A"), column("B", algorithm="A", instances="ta001"), GAIN]
    assert table_of(lab, rows=[{"title": "all"}], columns=columns)[0][3:] == [0, "gain on 1 common instance"]


def test_columns_that_choose_wholly_different_instances_are_meant_to_differ(lab):
    columns = [column("A", instances="ta031"), column("B", instances="ta001"), {"title": "x", "ratio": ["A", "B"]}]
    assert table_of(lab, rows=[{"title": "all"}], columns=columns) == [["all", 2733, 1286, 2733 / 1286]]


def test_a_part_of_the_instances_is_not_held_against_a_figure_for_all(lab):
    columns = [{"title": "A", "published": [2000]}, column("B"), GAIN]
    assert table_of(lab, rows=[{"title": "all"}], columns=columns) == [["all", 2000, 1286, None, "on 1 of 2 instances"]]


def test_failing_on_the_hard_instance_gains_an_algorithm_nothing(lab, monkeypatch):
    honest = worker.solve
    monkeypatch.setattr(
        worker, "solve", lambda *a: 1 / 0 if a[0].name == "ta011" and a[3].iterations == 2 else honest(*a)
    )
    frail = {"name": "neh", "label": "frail", "budget": {"iterations": 2}}
    complete, frail = lab.write(algorithms=["neh", frail], seeds=1).run().tables["algorithms"]
    assert (
        (complete["count"], complete["deviation %"])
        == (frail["count"], frail["deviation %"])
        == (1, pytest.approx(800 / 1278))
    )
    assert "common instances only" in (lab.out / "algorithms.md").read_text()


def test_groups_with_the_same_numbers_under_other_keys_stay_apart(lab):
    sizes = [{"jobs": 20, "machines": 5}, {"machines": 20, "jobs": 5}, {"jobs": 3, "machines": 2}]
    instances = [{"generate": "flowshop", **size} for size in sizes]
    rows = table_of(lab, ["neh"], instances, by="group", columns=[column("neh")])
    assert [row[0] for row in rows] == ["flowshop-jobs=20-machines=5", "flowshop-machines=20-jobs=5", "flowshop-3-2"]


def test_an_instance_counts_in_each_of_its_groups_and_tags(lab, cli):
    instances = [{"path": "ta001", "group": "a", "tag": "x"}, {"path": "ta00[12]", "group": "b", "tag": "y"}]
    assert table_of(lab, ["neh"], instances, by="group", columns=[column("neh")]) == [["a", 1286], ["b", 1325.5]]
    assert table_of(lab, ["neh"], instances, by="group", instances="y", columns=[column("neh")]) == [["b", 1325.5]]
    cli("report", lab.out)
    assert (lab.out / "t.csv").read_text().splitlines()[1:] == ["b,1325.5"]
    assert len(lab.runs()) == 2


def test_a_best_value_of_zero_counts_and_gives_bounded_deviations(lab):
    lab.write(instances=["ta001"], algorithms=["neh"], seeds=1, best_known={"ta001": 0})
    assert lab.run().tables["summary"][0]["deviation_percent"] == 100
    assert "The best value is 0 on ta001" in (lab.out / "algorithms.md").read_text()


def test_any_measure_that_the_checker_gives_can_be_shown(lab):
    (row,) = table_of(lab, ["grasp"], ["service-round"], columns=[column("grasp", value="makespan")])
    assert row[1:] == [lab.runs()[0]["metrics"]["makespan"]]


def test_a_bound_that_the_runs_do_not_give_is_marked(lab):
    (row,) = table_of(lab, ["heft"], ["pipeline"], columns=[column("heft", title="model", value="assignment")])
    assert row[1:] == [None, "the runs give no model"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"value": "makespn"}, r"columns\[1\].value.*did you mean 'makespan'"),
        ({"value": "flow_time"}, "unknown value 'flow_time' for these instances"),
        ({"value": "cp_sat"}, "unknown value 'cp_sat'"),
        ({"value": "max_workload"}, "unknown value 'max_workload' for these instances"),
        ({"value": {"makespan": 1, "assignment": 2}}, "unknown value 'assignment'"),
        ({"value": {"makespan": "much"}}, "should be a valid number"),
        ({"value": "secnds", "published": [1, 2]}, "a column shows one thing"),
        ({"instances": "ta01"}, "no instance, group or tag matches 'ta01'"),
        ({"algorithm": "B", "instances": "ta031"}, "'B' runs on none of this column's instances"),
    ],
)
def test_a_column_that_would_stay_blank_is_refused(lab, keys, message):
    with pytest.raises(gsched.InputError, match=message):
        table_of(lab, columns=[column("A") | keys])
    assert not lab.out.exists()


def test_a_group_cannot_override_a_grid(lab):
    grasp = {"name": "grasp", "params": {"alpha": [0.1, 0.9]}, "groups": {"20x5": {"params": {"alpha": 0.5}}}}
    with pytest.raises(gsched.InputError, match=r"groups.20x5.params.alpha\): 'alpha' has a grid"):
        prepare_experiment(str(lab.write(algorithms=[grasp]).config))


def test_a_small_p_is_not_shown_as_zero():
    assert shown_rows(ResultTable("t", "", ["p", "gap"], [[1e-12, 1e-12]], [4, 2])) == [["<0.0001", "0"]]
