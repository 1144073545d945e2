"""The files in the public collections, against the values that their notes give."""

import pytest

import gsched
from tests.samples import flow_makespan


@pytest.mark.parametrize(
    ("name", "hints", "shape", "makespan"),
    [
        ("machine-major.txt", {}, (20, 5), 1448),
        ("machine-major-vrf-name.txt", {}, (10, 5), 756),
        ("machine-major-bounds-line.txt", {}, (20, 5), 1448),
        ("machine-major-seed-header.txt", {}, (20, 5), 1448),
        ("machine-major-machines-first.txt:1", {"format": "machine-rows"}, (20, 5), 1448),
        ("taillard-single.fsp", {}, (20, 5), 1448),
        ("job-major.txt", {}, (75, 20), 6550),
        ("job-major-comments-tabs.txt", {}, (50, 5), 3095),
        ("job-major-labelled-blocks.txt:data.001", {}, (20, 5), 1448),
        ("pairs-0-based.txt", {}, (20, 5), 1448),
        ("pairs-0-based-orlib-single.txt", {}, (11, 5), 9298),
        ("pairs-1-based.txt", {}, (5, 3), 21),
        ("pairs-1-based-reldue.txt", {}, (50, 20), 4672),
        ("job-rows-header.csv", {"problem": "flowshop"}, (20, 5), 1448),
        ("job-major.json", {}, (11, 5), 9298),
        ("machine-rows-no-header.csv", {"format": "machine-rows"}, (20, 5), 1448),
    ],
)
def test_flow_shop_dialects(data, name, hints, shape, makespan):
    path = f"{data}/flowshop/dialects/{name}"
    times = gsched.read(path, **hints).times
    assert (times.shape, flow_makespan(times.tolist(), range(shape[0]))) == (shape, makespan)
    for flag, value in hints.items():
        with pytest.raises(gsched.InputError, match=f"--{flag} {value}"):
            gsched.read(path)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("zero-based-two-number-header.txt", 11),
        ("crlf.fjs", 66),
        ("tabs-three-number-header.fjs", 40),
        ("decimal-third-number.fjs", 516),
        ("precedence-graph.txt", 66),
        ("schedulinglab.json", 11),
        ("scheduleopt.json", 66),
        ("jobshop-comments.txt", 55),
        ("jobshop-orlib-banners.txt:ft06", 55),
    ],
)
def test_job_shop_dialects(data, name, optimum):
    assert gsched.solve(f"{data}/jobshop/dialects/{name}", "exact").objective == optimum


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("jobshop-orlib-banners.txt:ft10", "ft10"),
        ("jobshop-taillard.txt", "ta01"),
        ("maintenance-matrix.in", "nfa-4x5"),
    ],
)
def test_dialects_of_catalog_instances(data, name, twin):
    assert gsched.read(f"{data}/jobshop/dialects/{name}").fingerprint() == gsched.read(twin).fingerprint()


def test_a_window_around_the_whole_task_becomes_one_on_its_end(data):
    assert gsched.read(data / "jobshop/dialects/maintenance-windows.txt").maintenance[0] == (0, 16, 21, 26)


def test_taillards_files_equal_his_generator(data):
    paths = list((data / "flowshop/taillard").glob("tai*_*.txt"))
    assert len(paths) == 12
    for path in paths:
        last = gsched.read(f"{path}:10")
        assert last.fingerprint() == gsched.read(last.name).fingerprint()


def test_zero_times_survive(data):
    assert (gsched.read("hel2").times == 0).any()


def test_task_graphs_need_machines(data):
    stg = data / "tasks/stg/50/rand0000.stg"
    with pytest.raises(gsched.InputError, match="--machines"):
        gsched.read(stg)
    assert gsched.solve(gsched.read(stg, machines=4), iterations=500).objective == 66
    assert gsched.solve(gsched.read(data / "tasks/stg/sparse.stg", machines=96), "heft").objective == 122
    workflow = gsched.read(data / "tasks/wfformat/montage-chameleon-2mass-005d-001.json", speeds=[1, 2])
    assert (workflow.size["jobs"], len(workflow.arcs)) == (58, 114)
    assert (workflow.option_times[::2] == 2 * workflow.option_times[1::2]).all()


def test_an_asymmetric_matrix_with_wrapped_rows(data):
    travel = gsched.read("ftv33").travel[0]
    assert (travel.shape, travel[0, :3].tolist(), travel[1, 0]) == ((34, 34), [0, 26, 82], 66)
