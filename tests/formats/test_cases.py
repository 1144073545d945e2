"""A small file for each way in which people write their data, with its optimum by brute force."""

import csv
import shlex
from itertools import permutations
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

import gsched
from gsched.cli import cli as commands
from tests.samples import flow_makespan

HERE = Path(__file__).parent
CASES = list(csv.DictReader((HERE / "cases.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_is_read_as_meant_or_asks_for_its_flag(cli, case):
    arguments = [str(HERE / "cases" / case["file"]), *shlex.split(case["flags"])]
    first = CliRunner().invoke(commands, ["inspect", *arguments])
    if case["objective"] == "refuse":
        assert first.exit_code == 2 and ", cell " in first.stderr
        return
    if first.exit_code:
        assert case["may_ask_for"] and case["may_ask_for"] in first.stderr
    content = yaml.safe_load(cli("convert", *arguments, *shlex.split(case["may_ask_for"])).stdout)
    if content["problem"] == "flowshop":
        optimum = min(flow_makespan(content["times"], order) for order in permutations(range(len(content["times"]))))
    else:
        optimum = gsched.solve(content, "exact", jobs=1).objective
    assert optimum == int(case["objective"])
