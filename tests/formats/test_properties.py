import json
import random
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gsched
from gsched.core.system.files import shipped_folder
from gsched.formats import Hints, read_file
from gsched.formats.native.writing import native_text
from tests.formats.benchmarks.projects import PATTERSON, PSPLIB
from tests.plants import random_plant
from tests.samples import flow_shops, job_shops, routings, task_graphs

DECIMALS = st.decimals(0, 1000, places=6).map(str)
NAMES = st.sampled_from(
    ["no", "null", "~", "010", "1:30", "a: b", "=1+1", "<b>", "Säge", "-", "#x", "'q'", "a,b", "'=1"]
)
SAMPLES = [
    *(path.read_bytes() for path in sorted(shipped_folder("instances").glob("[!n]*"))),
    json.dumps({"problem": "routing", "executors": [{"service": [4], "travel": [[0, 3], [3, 0]]}]}).encode(),
    b'{"machines": 2, "jobs": [[[{"machine": 0, "processing": 2}], [{"machine": 1, "processing": 3}]]]}',
    b'{"operations": [{"operation": 0, "machine": 0, "duration": 2}], "precedences": []}',
    b'{"workflow": {"specification": {"tasks": [{"id": "a"}]}, '
    b'"execution": {"tasks": [{"id": "a", "runtimeInSeconds": 1}]}}}',
    b'{"duration_matrix": [[1, 2]], "machines_matrix": [[[0, 1], [1]]], "due_dates_matrix": [[null, 4]]}',
    b'{"machines": ["A", "B"], "jobs": [{"id": 1, "due": 4, "steps": [{"machine": "A", "time": 2}, '
    b'{"options": [{"machine": "B", "time": 3}]}]}]}',
    b'<adag><job id="a" runtime="1.5"/><job id="b" runtime="2"/><child ref="b"><parent ref="a"/></child></adag>',
    b"1 2 3\n2 2 1 2 1 5 3 7 2 1 2 4 1 2 1 3 9\n",
    b"2 2\n1 2 1 5 2 7\n1 1 1 3\n\n0 2\n4 0\n0 9\n9 9\n",
    b'{"task_graph": {"tasks": [{"name": "a", "cost": 2}, {"name": "b", "cost": 3}], "dependencies": '
    b'[{"source": "a", "target": "b", "size": 1}]}, "network": {"nodes": [{"name": "x", "speed": 1}, '
    b'{"name": "y", "speed": 2}], "edges": [{"source": "x", "target": "y", "speed": 4}]}}',
    b"[[1, 2], [3, 4], [5, 6]]",
    json.dumps(random_plant(random.Random(5), most=2)).encode(),
    b"2 1 1\n1\n0 5\n0 3\nSSD\nM0\n0 10\n20 0\n",
    b"Problem Instance: 1\nProblem Size: 1\nBegin Problem Specification\nProcess Times:\n5\nWeights:\n2\n"
    b"Duedates:\n4\nSetup Times:\n-1 0 1\nEnd Problem Specification\n",
    b"tasks 3 machines 2\n4 6\n- 3 : 1\n5 2 : 1 2\n",
    b"task,M1,M2,after\nT1,4,6,\nT2,-,3,T1\n",
    b"2\n1\n4\n6\n0 1\n2 0\n",
    b"3\n2\n5 0 9\n2 3\n1 2\n4 1\n",
    b'{"times": [[1], [2]], "due": [1, null], "weights": [1, 2], "setups": [[[0, 1], [2, 0]]], "no_wait": true}',
    b"2 3\n2 4 6\n3 2 4\n",
    b"3 2 77 12 10\ntimes:\n2 4 6\n3 2 4\n",
    b"2 2\n0 3 1 4\n1 2 0 5\n",
    b"2 2 1.5\n2 2 1 5 2 7 1 2 4\n1 1 1 3\n1 2 3 9\n0\n",
    b"2 2 1 1 9 9\nTimes\n3 4\n5 6\nMachines\n1 2\n2 1\n",
    b"shop\n1\n2\n2\n1 0\nT F\nT T\n3 0\n4 5\n1\n2\n6\n",
    b"3 2 2\n0 1\n1 2\n1 0 4\n2 0 3 1 2\n1 1 6\n",
    b"2\n0 0 0\n1 4 1 0\n2 5 1 1\n3 0 1 2\n",
    b"2 2\nA 0 3 1 4 -1 -1\nB 1 2 -1 -1\n",
    b"1 2\n2\n2 1 5 2 7\n1 2 4\n",
    b"n = 2;\nd = [| 3, 4 | 5, 6 |];\nmc = array2d(1..n, 1..2, [1, 2, 2, 1]);\n",
    b"digraph { a [weight=2]; b [weight=3]; a -> b [weight=1] }",
    b",A,B\nA,0,2\nB,3,0\n",
    b"TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 3.3 4\n3 -1 2\nEOF\n",
    b"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\n",
    PSPLIB.encode(),
    PATTERSON.encode(),
]
INSERTS = [
    *(bytes([byte]) for byte in b'\n ,;:-.0129[]{}"#*&\t\x00\xff'),
    b"",
    b"99999999999999999999",
    b"1e999",
    b"null",
    b"\xc2\xb2",
]


@st.composite
def named_shops(draw):
    machines, jobs = (draw(st.lists(NAMES, min_size=2, max_size=2, unique=True)) for _ in range(2))
    first = {"name": jobs[0], "operations": [[draw(DECIMALS), None], [1, draw(DECIMALS)]]}
    second = {"name": jobs[1], "after": {f"{jobs[0]}:1": draw(DECIMALS)}, "operations": [[None, draw(DECIMALS)]]}
    return {"problem": "jobshop", "machines": machines, "jobs": [first, second]}


@settings(max_examples=200)
@given(task_graphs(stops=2) | job_shops() | flow_shops(times=DECIMALS) | routings() | named_shops(), st.booleans())
def test_what_is_written_reads_back_equal(content, as_json):
    instance = gsched.read(content)
    (copy,) = read_file(Path("copy"), Hints(), native_text(instance, as_json).encode())
    assert (copy.name, copy.fingerprint()) == (instance.name, instance.fingerprint())


@pytest.mark.parametrize("name", ["workshop", "pipeline", "bindery", "service-round"])
def test_the_examples_convert(cli, name):
    cli("convert", name, "--output", "copy.yaml")
    assert gsched.read("copy.yaml").fingerprint() == gsched.read(name).fingerprint()


@settings(max_examples=40)
@given(content=named_shops(), suffix=st.sampled_from(["csv", "json"]))
def test_a_written_schedule_reads_back_equal(tmp_path, content, suffix):
    from gsched.formats.schedules.reading import read_schedule
    from gsched.formats.schedules.writing import write_result

    instance = gsched.read(content)
    write_result(result := gsched.solve(instance, "heft"), instance, path := tmp_path / f"schedule.{suffix}")
    assert read_schedule(path, instance) == result.schedule
    assert b",=" not in path.read_bytes()


def assert_valid_or_refused(content, problem=None):
    with suppress(gsched.InputError, gsched.InfeasibleError):
        for instance in read_file(Path("file"), Hints(machines=2, problem=problem), content):
            result = gsched.solve(instance, "grasp", iterations=1, params={"local_search": False})
            assert gsched.check(instance, result).valid


@pytest.mark.parametrize("sample", SAMPLES, ids=range(len(SAMPLES)))
def test_any_truncation_is_valid_or_refused(sample):
    assert read_file(Path("file"), Hints(machines=2), sample)
    for length in range(0, len(sample), 1 + len(sample) // 150):
        assert_valid_or_refused(sample[:length])


@pytest.mark.parametrize("inserted", INSERTS)
def test_any_change_to_a_travel_matrix_is_valid_or_refused(inserted):
    sample = b"[[0, 2], [3, 0]]"
    for at in range(len(sample)):
        assert_valid_or_refused(sample[:at] + inserted + sample[at + 1 :], "routing")


@settings(max_examples=1500)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 3), st.sampled_from(INSERTS)), max_size=3),
)
def test_any_mutation_is_valid_or_refused(sample, edits):
    for place, removed, inserted in edits:
        at = place * len(sample) // 1000
        sample = sample[:at] + inserted + sample[at + removed :]
    assert_valid_or_refused(sample)
