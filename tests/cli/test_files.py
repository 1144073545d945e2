"""No command loses a file or a result."""

import errno
import os
from pathlib import Path

import pytest

SHOP = "job,machine,duration\nA,Saw,1\nB,Saw,2\n"


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture
def refused(cli, monkeypatch):
    """Insists that a command ends with one message, before any search and with no file touched."""

    def invoke(*arguments):
        before = contents()
        with monkeypatch.context() as patch:
            patch.setattr("gsched.problems.solving.solve", None)
            patch.setattr("gsched.problems.shop.pareto.pareto_front", None)
            result = cli(*arguments, status=2)
        assert (result.stdout, result.stderr.count("\n"), contents()) == ("", 1, before)
        return result.stderr

    return invoke


@pytest.mark.parametrize("command", ["solve", "pareto"])
@pytest.mark.parametrize("instance", ["a.csv", "a.csv:1", "~/a.csv", "soft.csv:1", "hard.csv"])
@pytest.mark.parametrize("output", ["a.csv", "none/../a.csv", "here/a.csv", "soft.csv", "hard.csv"])
def test_no_spelling_overwrites_the_instance(refused, write, monkeypatch, command, instance, output):
    monkeypatch.setenv("HOME", str(write("a.csv", SHOP).parent))
    os.symlink("a.csv", "soft.csv")
    os.symlink(".", "here")
    os.link("a.csv", "hard.csv")
    assert "overwrite the input" in refused(command, instance, "-o", output)


def test_other_inputs_and_outputs_are_guarded_too(cli, refused, write):
    write("a.csv", SHOP)
    cli("convert", "a.csv", "a.json")
    cli("solve", "a.csv", "--alg", "greedy", "-o", "plan.json")
    os.symlink("a.csv", "chart.svg")
    assert "the input a.json" in refused("convert", "a.json:1", "./a.json")
    assert "the input plan.json" in refused("solve", "a.csv", "--start", "plan.json", "-o", "plan.json")
    assert "the input a.csv" in refused("solve", "a.csv", "--plot", "chart.svg")


def test_two_outputs_need_two_files(refused):
    os.symlink("plan.csv", "chart.svg")
    assert "same file as the output" in refused("solve", "workshop", "-o", "plan.csv", "--plot", "chart.svg")


@pytest.mark.parametrize("output", ["folder.csv", "loop.csv", "into-a-file.csv", "new/" + "x" * 300 + ".csv"])
def test_an_unwritable_output_is_found_before_the_search(refused, write, output):
    write("file", "")
    os.mkdir("folder.csv")
    os.symlink("loop.csv", "loop.csv")
    os.symlink("file/a.csv", "into-a-file.csv")
    assert "cannot write there" in refused("solve", "workshop", "-o", output)


def test_a_full_disk_is_found_before_the_search(refused, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", full)
    assert "No space left" in refused("solve", "workshop", "-o", "new/plan.csv")


def test_a_replaced_file_keeps_its_mode_and_may_have_a_long_name(cli, write):
    (plan := write("x" * 250 + ".csv", "")).chmod(0o640)
    cli("solve", "workshop", "--alg", "greedy", "-o", plan)
    assert (plan.stat().st_mode & 0o777, plan.read_text()[:4]) == (0o640, "kind")


@pytest.mark.parametrize("name", ["shop-1.csv", "shop-12.csv"])
@pytest.mark.parametrize("output", ["shop.csv", "none/../shop.csv"])
def test_a_front_keeps_its_numbered_files_off_the_instance(refused, write, name, output):
    write(name, SHOP)
    assert f"the input {name}" in refused("pareto", name, "-o", output)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="a device that is always full")
@pytest.mark.parametrize(("command", "words"), [("solve", "(makespan)"), ("pareto", "1 point")])
@pytest.mark.parametrize(("failing", "other"), [("out.json", "out.svg"), ("out.svg", "out.json")])
def test_a_late_failure_costs_neither_the_result_nor_the_other_output(cli, write, command, words, failing, other):
    os.symlink("/dev/full", failing)
    result = cli(command, write("a.csv", SHOP), "-o", "out.json", "--plot", "out.svg", status=1)
    assert words in result.stdout
    assert f"error: {failing}: No space left" in result.stderr
    assert Path(other).stat().st_size


def test_a_shorter_front_removes_its_own_leftovers_and_nothing_else(cli, write):
    rows = "".join(f"{job},1,Fast,2\n{job},1,Slow,3\n" for job in "ABCDEFGH")
    cli("pareto", write("long.csv", "job,operation,machine,duration\n" + rows), "-o", "front.csv")
    assert len(list(Path().glob("front-*.csv"))) == 4
    write("front-3.csv", "my notes\n")
    write("front-5.csv", Path("front-1.csv").read_text())
    cli("pareto", write("short.csv", SHOP), "-o", "front.csv")
    assert sorted(map(str, Path().glob("front-*.csv"))) == ["front-1.csv", "front-3.csv", "front-5.csv"]
