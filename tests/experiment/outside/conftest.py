import sys
import textwrap

import psutil
import pytest

PRELUDE = """\
import json, os, signal, subprocess, sys, time
from pathlib import Path

instance, output, *rest = sys.argv[1:]
home = Path(__file__).parent

def answer(text="2 1"):
    Path(output).write_text(text)

def show(*pids):
    with (home / "pids").open("a") as file:
        print(*pids, file=file)

"""


@pytest.fixture
def solver(lab, write, no_figures):
    """Writes a script for a flow shop whose orders take 15 (2 1) and 16 (1 2), and a config that runs it."""
    write("two.txt", "2 3\n2 4 6\n3 2 4\n")

    def write_solver(body, *arguments, config=None, name="solver.py", **keys):
        write(name, PRELUDE + textwrap.dedent(body))
        entry = {"label": "mine", "command": [sys.executable, "-S", name, "{instance}", "{output}", *arguments]} | keys
        usual = {"instances": ["two.txt"], "algorithms": [entry], "seeds": 1, "budget": {"seconds": 100}}
        lab.write(**usual | (config or {}))
        return entry

    return write_solver


@pytest.fixture
def shown(tmp_path):
    """The processes that a solver has shown and that still live. Any that are left at the end are killed."""

    def living(at_least=0):
        pids = [*map(int, file.read_text().split())] if (file := tmp_path / "pids").exists() else []
        assert len(pids) >= at_least
        found = [psutil.Process(pid) for pid in pids if psutil.pid_exists(pid)]
        return [process for process in found if process.status() != psutil.STATUS_ZOMBIE]

    yield living
    for process in living():
        process.kill()
