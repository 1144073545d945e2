"""Control characters in names break no output, and the names find their way back."""

import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import gsched

NAMES = [
    "nul\x00",
    "bell\x07",
    "bell\x08",
    "\x1b[2Jwipe",
    "two\nlines",
    "cr\rlf",
    "a\tb",
    "c1\x9bx",
    "\u202eup",
    "no\uffff",
]
SHOP = {
    "name": "shop\x1b]0;title\x07",
    "problem": "tasks",
    "machines": NAMES,
    "tasks": [{"name": name, "times": {name: 5}} for name in NAMES],
}
CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e\uffff]")


@pytest.fixture
def shop(write):
    return write("shop.json", json.dumps(SHOP))


def test_a_schedule_and_its_chart(cli, shop):
    shown = cli("solve", shop, "--alg", "greedy", "-o", "plan.csv", "--plot", "plan.svg").output
    assert not CONTROL.search(shown + Path("plan.csv").read_bytes().decode())
    assert len(list(csv.reader(Path("plan.csv").read_text().splitlines()))) == 1 + len(NAMES)
    assert r"bell\x07" in {element.text for element in ElementTree.parse("plan.svg").iter()}
    assert gsched.check(shop, "plan.csv").valid


def test_violations_and_errors(cli, shop, write):
    shown = cli("check", shop, write("empty.json", '{"schedule": []}'), status=1).output
    assert shown.count("\n") == 1 + len(NAMES)
    twice = write("twice.json", json.dumps(SHOP | {"machines": ["a\x1b[2J"] * 2, "tasks": [{"times": [1, 1]}]}))
    assert not CONTROL.search(shown + cli("solve", twice, status=2).output)


def test_an_experiment(cli, shop, write):
    config = {"name": "x\x07", "instances": ["shop.json"], "algorithms": [{"name": "greedy", "label": "g\x1b[2J\x00"}]}
    assert not CONTROL.search(cli("run", write("study.json", json.dumps(config)), "--out", "out", "-j", 1).output)
    files = [path for path in Path("out").iterdir() if path.suffix in (".csv", ".md", ".tex", ".html")]
    assert len(files) > 4
    assert [path for path in files if CONTROL.search(path.read_bytes().decode())] == []
