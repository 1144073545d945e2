import inspect
import subprocess
import sys

import pytest

import gsched
from gsched.formats.decoding.hints import OPTIONS, flags
from gsched.formats.registry import FORMATS


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_refuses_a_file_that_is_not_its_own(write, name):
    with pytest.raises(gsched.InputError, match=r"letter\.txt"):
        gsched.read(write("letter.txt", "Dear planner\n"), format=name)


def test_every_option_is_a_flag_and_an_argument(cli):
    text = cli("solve", "--help").output
    assert all(flags(name)[0].split("/")[0] in text for name in OPTIONS)
    assert list(inspect.signature(gsched.read).parameters) == ["instance", "reading", *OPTIONS]


def test_a_misspelt_option_is_refused():
    with pytest.raises(gsched.InputError, match="did you mean 'machines'"):
        gsched.read("workshop", machins=2)


def test_the_flags_load_nothing_heavy():
    code = "import sys, gsched.cli; print({'numpy', 'pydantic', 'yaml', 'openpyxl'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"


def test_every_option_is_a_key_of_a_config(cli, write, no_figures):
    write("a.csv", "Machine;a;b;Zork\nSäge;1:00;0:30;9\nMill;2:00;0:10;9\n".encode("cp850"))
    entry = (
        "{path: a.csv, problem: flowshop, transpose: yes, ignore: [Zork], column: {job: 1}, unit: min, encoding: cp850}"
    )
    outcome = gsched.run(write("c.yaml", f"instances: [{entry}]\nalgorithms: [neh]\n"), jobs=1)
    assert outcome.tables["summary"][0]["best"] == 190
