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
CASES = [
    case | {"path": HERE / folder / case["file"]}
    for folder in ("cases", "exports")
    for case in csv.DictReader((HERE / f"{folder}.csv").read_text(encoding="utf-8").splitlines())
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_is_read_as_meant_or_asks_for_its_flag(cli, case):
    arguments = [str(case["path"]), *shlex.split(case["flags"])]
    first = CliRunner().invoke(commands, ["inspect", *arguments])
    if case["objective"] == "refuse":
        assert first.exit_code == 2 and ", cell " in first.stderr
        return
    if first.exit_code:
        assert case["may_ask_for"] and case["may_ask_for"] in first.stderr
        arguments += shlex.split(case["may_ask_for"])
    content = yaml.safe_load(cli("convert", *arguments).stdout)
    if content["problem"] == "flowshop" and "release" not in content:
        optimum = min(flow_makespan(content["times"], order) for order in permutations(range(len(content["times"]))))
    else:
        optimum = gsched.solve(content, "auto" if "times" in content else "exact", jobs=1).objective
    assert optimum == float(case["objective"])
