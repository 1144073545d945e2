"""The instance as text, and the answer read back."""

import copy

import pytest

import gsched
from gsched.experiment.outside.exchange import export_instance, read_answer

SHOP = {
    "problem": "jobshop",
    "machines": ["Saw", "M1"],
    "jobs": [
        {"name": "J2", "operations": [{"times": {"Saw": 3}}, {"times": {"M1": 1.5}}]},
        {"name": "Axle", "operations": [{"times": {"M1": 2}}, {"times": {"Saw": 0}}]},
    ],
}
FLOW = {"problem": "flowshop", "jobs": ["big one", "a, b", "c"], "times": [[1, 2], [3, 4], [5, 6]]}


def shop_with(top=None, job=None, operation=None):
    content = copy.deepcopy(SHOP) | (top or {})
    content["jobs"][0] |= job or {}
    content["jobs"][0]["operations"][0] |= operation or {}
    return content


@pytest.mark.parametrize(
    ("content", "format", "lines"),
    [
        (SHOP, "fjs", ["2 2 1", "2 1 1 3 1 2 1.5", "2 1 2 2 1 1 0"]),
        (shop_with(operation={"times": [3, 4]}), "fjs", ["2 2 1.25", "2 2 1 3 2 4 1 2 1.5", "2 1 2 2 1 1 0"]),
        (SHOP, "orlib", ["2 2", "0 3 1 1.5", "1 2 0 0"]),
        (FLOW, "orlib", ["3 2", "0 1 1 2", "0 3 1 4", "0 5 1 6"]),
        (FLOW, "taillard", ["3 2 0 0 0", "processing times :", "1 3 5", "2 4 6"]),
    ],
)
def test_the_texts(content, format, lines):
    assert export_instance(gsched.read(content), format).text.splitlines()[-len(lines) :] == lines


def test_a_schedule_for_the_text_is_one_for_the_named_instance():
    exported = export_instance(shop := gsched.read(SHOP), "fjs")
    result = gsched.solve(exported.as_read, "heft")
    assert not gsched.check(shop, result.schedule)
    assert gsched.check(shop, exported.in_names_of(shop, result.schedule)).objective == result.objective


STOP = {"machine": "Saw", "duration": 1, "earliest_end": 2, "latest_end": 9}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (shop_with({"maintenance": [STOP]}), "would lose maintenance"),
        (shop_with({"objective": "flow_time"}), "would lose objective"),
        (shop_with({"calendars": [{"closed": [[1, 2]]}]}), "would lose calendars"),
        (shop_with({"resources": {"hand": 1}}, operation={"needs": {"hand": 1}}), "would lose needs, resources"),
        (shop_with(job={"due": 4}), "would lose due"),
        (shop_with(job={"release": 4}), "would lose release"),
        (shop_with(operation={"setup": 1}), "would lose setup"),
        (shop_with(operation={"wait": 1}), "would lose wait"),
        (shop_with(operation={"after": ["Axle:1"]}), "would lose after"),
        (FLOW | {"no_wait": True}, "would lose no_wait"),
        (FLOW | {"blocking": True}, "would lose blocking"),
        (FLOW | {"objective": "tardiness", "due": [1, 2, 3]}, "would lose due, objective"),
        (FLOW | {"setups": [[[0, 1, 1], [1, 0, 1], [1, 1, 0]]] * 2}, "would lose setups"),
    ],
)
def test_a_text_that_would_lose_a_rule_is_refused(content, words):
    for format in ("orlib", "taillard" if content["problem"] == "flowshop" else "fjs"):
        with pytest.raises(gsched.InputError, match=words):
            export_instance(gsched.read(content), format)


@pytest.mark.parametrize(
    ("content", "format"),
    [
        (FLOW, "fjs"),
        (SHOP, "taillard"),
        (shop_with(operation={"times": [3, 4]}), "orlib"),
        ("pipeline", "fjs"),
        ("service-round", "orlib"),
    ],
)
def test_and_so_is_one_for_another_problem(content, format):
    with pytest.raises(gsched.InputError, match="it is for plain"):
        export_instance(gsched.read(content), format)


def order_in(path, content=FLOW):
    return list(dict.fromkeys(row.job for row in read_answer(path, gsched.read(content))))


@pytest.mark.parametrize(
    "text",
    [
        *(
            "3 1 2",
            "3,1,2\n",
            "3\r\n1\r\n2\r\n",
            "\ufeff3; 1; 2",
            "[3, 1, 2]",
            "[3 1 2]",
            "[3.0, 1.0, 2.0]",
            '{"order": [3, 1, 2]}',
        ),
        *("c\nbig one\na, b\n", 'c, big one, "a, b"', '["c", "big one", "a, b"]'),
    ],
)
def test_spellings_of_an_order(write, text):
    assert order_in(write("schedule.json", text)) == ["c", "big one", "a, b"]


def test_jobs_that_are_named_by_numbers(write):
    numbered = FLOW | {"jobs": ["3", "1", "2"]}
    assert order_in(write("a", '["1", "2", "3"]'), numbered) == ["1", "2", "3"]
    assert order_in(write("a", "[1, 2, 3]"), numbered) == ["3", "1", "2"]
    assert order_in(write("a", "[30, 10, 20]"), FLOW | {"jobs": [10, 20, 30]}) == ["30", "10", "20"]


@pytest.mark.parametrize(
    ("text", "words"),
    [("0 1 2", "0, which is no job; give names, or numbers from 1 to 3"), ("1 2", "3 is missing"), ("c d", "d, which")],
)
def test_a_faulty_order(write, text, words):
    with pytest.raises(gsched.InputError, match=words):
        order_in(write("a", text))


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_rows_are_read_whatever_the_file_is_called(cli, tmp_path, suffix):
    cli("solve", "bindery", "--alg", "neh", "-o", f"plan.{suffix}")
    schedule = read_answer((tmp_path / f"plan.{suffix}").rename(tmp_path / "schedule.json"), gsched.read("bindery"))
    assert gsched.check("bindery", schedule)
