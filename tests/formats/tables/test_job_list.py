import pytest

import gsched
from tests.formats.files import arcs, routes

STEPS = "[{machine: Saw, duration: 3}, {machine: Mill, duration: 1.125}]"
JOBS = f"jobs: [{{id: A, operations: {STEPS}}}]"


def job(steps):
    return f"jobs: [{{id: A, operations: [{steps}]}}]"


@pytest.mark.parametrize(
    "text",
    [
        JOBS,
        f"- {{name: A, time: 99, steps: {STEPS}}}",
        f"jobs: {{A: {STEPS}}}",
        f"name: week\nmachines: [{{id: Saw}}, {{id: Mill}}]\n{JOBS}",
        "Aufträge: [{Auftrag: A, Schritte: [{Maschine: Saw, Dauer: 3}, {Maschine: Mill, Dauer: 1.125}]}]",
        "orders: [{orderId: A, tasks: [{workCenter: Saw, runTime: 3}, {workCenter: Mill, runTime: 1.125}]}]",
        job("{id: 7, name: cut, machine: Saw, time: 3}, {id: 2, name: cut, machine: Mill, time: 1.125}"),
        job("{operation: cut, machine: Saw, time: 3}, {operation: cut, machine: Mill, time: 1.125}"),
        job("{order: 2, machine: Mill, time: 1.125}, {order: 1, machine: Saw, time: 3}"),
        "[{job: A, step: 1, machine: Saw, time: 3}, {job: A, step: 2, machine: Mill, time: 1.125}]",
    ],
)
def test_spellings_of_one_shop(write, text):
    for format in (None, "job-list"):
        assert routes(gsched.read(write("a.yaml", text), format=format)) == {"A": [{"Saw": 3}, {"Mill": 1.125}]}


@pytest.mark.parametrize(
    "step",
    [
        "{machines: [Saw, Mill], duration: 3}",
        "{machines: [Saw, Mill], durations: [3, 3]}",
        "{machines: [Saw, Mill], processing_times: {Saw: 3, Mill: 3}}",
        "{machines: {Saw: 3, Mill: 3, Drill: null}}",
        "{options: [{machine: Saw, time: 3}, {machine: Mill, time: 3}]}",
    ],
)
def test_machines_to_choose_from(write, step):
    assert routes(gsched.read(write("a.yaml", job(step)))) == {"A": [{"Saw": 3, "Mill": 3}]}


def test_rules_count_as_in_a_table(write):
    text = f"objective: tardiness\njobs: [{{id: A, due_date: 4, weight: 2, release: 1, steps: {STEPS}}}]"
    table = "job,step,machine,duration,due,weight,release\nA,1,Saw,3,4,2,1\nA,2,Mill,1.125,4,2,1\n"
    expected = gsched.read(write("a.csv", table), objective="tardiness")
    assert gsched.read(write("a.yaml", text)).fingerprint() == expected.fingerprint()


def test_the_unit_beside_the_list_holds(write):
    assert routes(gsched.read(write("a.yaml", f"time_unit: hours\n{JOBS}"), unit="minutes"))["A"][0] == {"Saw": 180}


def test_each_operation_may_have_its_unit(write):
    text = job("{machine: Saw, time: 3, unit: h}, {machine: Mill, time: 3, unit: min}")
    assert routes(gsched.read(write("a.yaml", text))) == {"A": [{"Saw": 180}, {"Mill": 3}]}


def test_operations_name_operations_and_not_jobs(write):
    text = """jobs:
    - {id: 1, steps: [{id: 2, machine: Saw, time: 1}]}
    - {id: 2, steps: [{id: 1, machine: Saw, time: 1}]}
    - {id: 3, steps: [{id: 3, machine: Saw, time: 1, after: [2]}]}"""
    assert arcs(gsched.read(write("a.yaml", text))) == {("1", "3")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (job("{machine: Saw, time: 3},\n {machine: Saw, time: -1}"), r"line 2 \(jobs\[1\].operations\[2\]\).*'time'"),
        (f"jobs: [{{id: A, steps: {STEPS}}}, {{id: a, steps: {STEPS}}}]", "its own name"),
        (f"jobs: [{{id: A, steps: {STEPS}}}, {{id: B, steps: []}}]", r"jobs\[2\].*list of operations"),
        (f"machines: [Saw, Mil]\n{JOBS}", "unknown machine 'Mill'"),
        (f"machines: [{{id: Saw, count: 2}}]\n{JOBS}", "--ignore 'machines'"),
        (job("{resources: [Saw, Ann], time: 3}"), "listed under 'resources'"),
        (job("{step: 1, machine: Saw, time: 3}, {step: 1, machine: Mill, time: 3}"), "--column operation=step"),
        (job("{operation: OP7, machine: Saw, time: 3}, {operation: OP3, machine: Mill, time: 3}"), "does not rise"),
        (f"machines: [{{id: Saw, name: Mill}}]\n{JOBS}", "are one machine"),
        ("machines: [Saw]\n" + job("{machine: 0, time: 3}, {machine: Saw, time: 3}"), "unknown machine '0'"),
        (job("{machine: [Cut/Drill, 'Mill, large'], time: 3}"), "listed under 'machine'"),
        (f"blocking: true\n{JOBS}", "--ignore 'blocking'"),
        (f"jobs: [{{id: A, no_wait: true, steps: {STEPS}}}]", "--ignore no_wait"),
        (job("{machine: Saw, time: 3}, {machine: Mill, time: 3, minDelay: 2}"), r"operations\[2\].*--ignore minDelay"),
        (job("{machine: Saw, time: 3, deadline: 4}, {machine: Mill, time: 3}"), "its last operation"),
        (job("{machine: Saw, time: 3, after: []}, {machine: Mill, time: 3, after: []}"), "'after' is empty"),
        (f"problem: jobshop\nmachines: [Saw, Mill]\n{JOBS}", "unknown key 'machine'; choose from times"),
        (f"machines: 2\n{job('{time: {M1: 2}}')}", "unknown key 'id'"),
    ],
)
def test_faults_and_doubts_are_refused(write, text, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(write("a.yaml", text))


def test_a_quantity_is_asked_about_and_either_answer_holds(write):
    path = write("a.yaml", f"jobs: [{{id: A, quantity: 8, steps: {STEPS}}}]")
    with pytest.raises(gsched.InputError, match=r"--column quantity=quantity.*--ignore quantity"):
        gsched.read(path)
    assert routes(gsched.read(path, column={"quantity": "quantity"})) == {"A": [{"Saw": 24}, {"Mill": 9}]}
    assert routes(gsched.read(path, ignore=["quantity"])) == {"A": [{"Saw": 3}, {"Mill": 1.125}]}


def test_a_key_beside_the_list_may_be_ignored(write):
    assert gsched.read(write("a.yaml", f"breaks: [[1, 2]]\n{JOBS}"), ignore=["breaks"]).size["operations"] == 2
