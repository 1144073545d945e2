"""What the suite advises for a skipped test must work."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

TESTS = """
import os

def test_without_the_fixture():
    assert "GSCHED_DATA" not in os.environ

def test_with_it(cli, data):
    assert (data / "marker").exists()
"""


def test_the_data_folder_reaches_parallel_workers(write, tmp_path):
    write("collection/marker", "")
    shutil.copy(Path(__file__).with_name("conftest.py"), write("test_it.py", TESTS).parent)
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-n", "1", "--basetemp", "scratch", "test_it.py"],
        cwd=tmp_path,
        env=os.environ | {"GSCHED_DATA": "collection"},
        capture_output=True,
        text=True,
    )
    assert "2 passed" in result.stdout
