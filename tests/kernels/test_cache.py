import errno
import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

from gsched.core.system.clock import is_compiling
from gsched.kernels import cache, jit

KERNEL = """
from typing import NamedTuple
import toy_helpers
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import kernel
from toy_helpers import scaled

@bundle
class Pair(NamedTuple):
    first: int
    second: int

@kernel
def answer(pair):
    return scaled(pair.first) + toy_helpers.OFFSET

def plain():
    return "python"
"""
HELPERS = """
from gsched.kernels.jit import routine
FACTOR = 10
OFFSET = 1

@routine
def scaled(value):
    return value * FACTOR
"""


@pytest.fixture
def launch(tmp_path, monkeypatch):
    """Imports the toy afresh from a folder of its own, as another process would: its answer, and if it compiled."""
    monkeypatch.setenv("GSCHED_CACHE", str(tmp_path / "cache"))

    def load(old="", new=""):
        folder = tmp_path / f"copy{len(list(tmp_path.iterdir()))}"
        folder.mkdir()
        for name, text in (("toy", KERNEL), ("toy_helpers", HELPERS)):
            (folder / f"{name}.py").write_text(text.replace(old, new))
            monkeypatch.delitem(sys.modules, name, raising=False)
        monkeypatch.syspath_prepend(folder)
        toy = importlib.import_module("toy")
        return toy.answer(toy.Pair(2, 3)), bool(toy.answer.stats.cache_misses)

    return load


def stored(tmp_path):
    (path,) = (path for path in (tmp_path / "cache" / "kernels").iterdir() if path.suffix != ".lock")
    return path


def test_only_what_a_kernel_reads_makes_it_compile_again(launch):
    assert launch() == (21, True)
    assert launch() == (21, False)
    assert launch("from gsched", "# a comment\nfrom gsched") == (21, False)
    assert launch('"python"', '"edited"') == (21, False)
    assert launch("FACTOR = 10", "FACTOR = 20") == (41, True)
    assert launch("OFFSET = 1", "OFFSET = 5") == (25, True)
    assert launch("value * FACTOR", "value + FACTOR") == (13, True)
    assert launch("first: int\n    second: int", "second: int\n    first: int") == (31, True)


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:999], lambda data: data[:-9] + bytes(9)])
def test_a_damaged_file_is_replaced(launch, tmp_path, damage):
    launch()
    stored(tmp_path).write_bytes(damage(stored(tmp_path).read_bytes()))
    assert launch() == (21, True)
    assert launch() == (21, False)


def failing(code):
    def fail(*arguments, **keywords):
        raise OSError(code, os.strerror(code))

    return fail


def test_a_full_disk_costs_only_the_cache(launch, monkeypatch):
    monkeypatch.setattr(Path, "write_bytes", failing(errno.ENOSPC))
    assert launch() == launch() == (21, True)


def test_a_cache_that_is_no_folder_is_done_without(launch, tmp_path):
    (tmp_path / "cache").write_text("in the way")
    assert launch() == (21, True)


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_still_caches(launch, monkeypatch, code):
    monkeypatch.setattr(cache, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", failing(code))
    assert launch() == (21, True)
    assert launch() == (21, False)


def test_a_lock_that_is_never_released_is_passed(launch, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "PATIENCE_SECONDS", 0.1)
    launch()
    (path := stored(tmp_path)).unlink()
    with FileLock(f"{path}.lock"):
        assert launch() == (21, True)


def test_solving_with_the_compiler_switched_off_is_refused():
    command = [sys.executable, "-m", "gsched", "solve", "ta001", "--alg", "neh"]
    done = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert done.returncode == 2
    assert "unset" in done.stderr and "NUMBA_DISABLE_JIT" in done.stderr and "Traceback" not in done.stderr


def test_only_a_missing_kernel_counts_as_compiling(launch, monkeypatch):
    seen = []
    monkeypatch.setattr(jit, "with_room", lambda work: (seen.append(is_compiling()), work())[1])
    assert [launch(), launch()] == [(21, True), (21, False)]
    assert (seen, is_compiling()) == ([True, False], False)
