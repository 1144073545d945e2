"""NumPy's and pandas' values keep their labels and their units."""

from datetime import timedelta
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import gsched
from gsched.formats.native.writing import native_content
from tests.formats.files import routes

SHOP = {"machines": ["Saw", "Mill"], "unit": "minutes"}
FLOW = {"jobs": ["A", "B"], "machines": ["Saw", "Mill"], "times": [[1, 2], [3, 4]]}
TURNED = pd.DataFrame([[4, 3], [2, 1]], ["B", "A"], ["Mill", "Saw"])


def task(times, **keys):
    return SHOP | {"tasks": [{"name": "A", "times": times}]} | keys


def job(operations):
    return SHOP | {"jobs": [{"name": "A", "operations": operations}]}


def between(names):
    return pd.DataFrame([[0, 7], [5, 0]], names, names)


@pytest.mark.parametrize(
    ("content", "times"),
    [
        (task(pd.Series({"Mill": 5, "Saw": 3})), {"Saw": 3, "Mill": 5}),
        (task(pd.Series({"Mill": 5})), {"Mill": 5}),
        (task(pd.Series([np.nan, 5])), {"Mill": 5}),
        (task(pd.Series([3, 5], [17, 4])), {"Saw": 3, "Mill": 5}),
        (task(pd.Series([3, 5], [17, 4]), machines=np.array([4, 17])), {"4": 5, "17": 3}),
        (task(pd.Series({"M2": 5, "M1": 3}), machines=2), {"M1": 3, "M2": 5}),
        (task(pd.Series({"a": 5, "b": 3}), machines=2), {"M1": 5, "M2": 3}),
        (task({np.int64(4): 5}, machines=pd.Series([4], ["first"])), {"4": 5}),
        (job([pd.Series({"Mill": 5, "Saw": 3})]), {"Saw": 3, "Mill": 5}),
        (job(pd.Series({"cut": [3, 5]})), {"Saw": 3, "Mill": 5}),
        (job(pd.DataFrame({"Mill": [5], "Saw": [3]})), {"Saw": 3, "Mill": 5}),
        (job(pd.DataFrame({"times": [{"Mill": 5}], "wait": [np.nan]})), {"Mill": 5}),
        (SHOP | {"tasks": pd.DataFrame({"name": ["A"], "times": [[3, 5]]})}, {"Saw": 3, "Mill": 5}),
    ],
)
def test_times_go_by_their_labels(content, times):
    assert routes(gsched.read(content)) == {"A": [times]}


@pytest.mark.parametrize(
    ("labelled", "plain"),
    [
        (FLOW | {"times": TURNED}, FLOW),
        (FLOW | {"times": [TURNED.loc["A"], TURNED.loc["B"]]}, FLOW),
        ({"times": TURNED}, {"jobs": ["B", "A"], "machines": ["Mill", "Saw"], "times": [[4, 3], [2, 1]]}),
        ({"times": [pd.Series({"a": 1, "b": 2}), pd.Series({"b": 4, "a": 3})]}, {"times": FLOW["times"]}),
        (FLOW | {"times": pd.Series({"B": [3, 4], "A": [1, 2]})}, FLOW),
        (FLOW | {"due": np.array(["NaT", "NaT"], "M8[ns]")}, FLOW),
        (FLOW | {"due": pd.Series({"B": 9})}, FLOW | {"due": [None, 9]}),
        (FLOW | {"weights": pd.Series({"B": 3, "A": 2})}, FLOW | {"weights": [2, 3]}),
        (FLOW | {"setups": [between(["B", "A"])] * 2}, FLOW | {"setups": [[[0, 5], [7, 0]]] * 2}),
        (task([1, 2], resources=pd.Series({"operator": 2})), task([1, 2], resources={"operator": 2})),
        (
            task([1, 2], setups=[{"families": ["oak", "ash"], "times": between(["ash", "oak"])}]),
            task([1, 2], setups=[{"families": ["oak", "ash"], "times": [[0, 5], [7, 0]]}]),
        ),
        (
            {"places": ["yard", "farm"], "executors": [{"travel": between(["farm", "yard"])}]},
            {"places": ["yard", "farm"], "executors": [{"travel": [[0, 5], [7, 0]]}]},
        ),
    ],
)
def test_so_does_all_else(labelled, plain):
    assert native_content(gsched.read(labelled)) == native_content(gsched.read(plain))


@pytest.mark.parametrize(
    "times",
    [
        [timedelta(hours=3), None],
        [pd.Timedelta(hours=3), None],
        [np.timedelta64(3, "h"), np.timedelta64("NaT")],
        np.array([3, "NaT"], "m8[h]").astype("m8[ns]"),
        pd.Series({"Mill": pd.NaT, "Saw": pd.Timedelta(hours=3)}),
        pd.to_timedelta(["3h", None]),
    ],
)
def test_a_length_of_time_is_converted_to_the_unit(times):
    assert routes(gsched.read(task(times))) == {"A": [{"Saw": 180}]}
    assert routes(gsched.read(task(times, unit="days"))) == {"A": [{"Saw": 0.125}]}


def test_also_in_a_schedule():
    row = {"job": "A", "machine": "Saw", "start": np.timedelta64(0, "ns"), "end": np.timedelta64(180 * 10**9, "ns")}
    for schedule in ([row], {"schedule": [row]}, pd.DataFrame([row])):
        assert gsched.check(task([3, 5]), schedule).objective == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (task(pd.Series({"mill": 5, "Saw": 3})), r"tasks\[1\].times\): unknown label 'mill'; did you mean 'Mill'"),
        (task(pd.Series([3, 5], ["Saw", "Saw"])), "'Saw' appears twice"),
        (task(pd.Series([3, 5], [17, 5]), machines=[4, 17]), "unknown label '5'"),
        (FLOW | {"times": TURNED[:1]}, "nothing has the label 'A'"),
        (task(np.array([3, 5], "m8[ns]"), unit=None), "give the instance a `unit`"),
        (task(np.array([3, 5], "m8[M]")), "'3 months' is; write it in days"),
        (task([3, 5], start=np.datetime64("2026-03")), "'2026-03' is not a date"),
    ],
)
def test_what_stays_in_doubt_is_refused(content, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(content)


def test_row_numbers_tie_a_sorted_series_to_its_table():
    table = pd.DataFrame({"A": [1, 5, 3], "B": [4, 2, 9], "due": [100, 100, 1]})
    for times, due in permutations([table, table.sort_values("due")]):
        content = {"times": times[["A", "B"]], "due": due["due"], "objective": "tardiness"}
        assert gsched.solve(content, iterations=5).objective == 11


def test_row_numbers_that_are_the_machines_names_count_as_names():
    content = {"machines": [1, 0], "tasks": [{"times": pd.Series([3, 9])}]}
    assert gsched.solve(content, "greedy").schedule[0][3:] == ("0", 0, 3)
