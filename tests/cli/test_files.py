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
            patch.setattr("gsched.problems.shop.exact.pareto.pareto_front", None)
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
