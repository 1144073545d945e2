import os
import signal
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from gsched.cli import cli as commands

os.environ["GSCHED_OFFLINE"] = "1"
os.environ.pop("COLUMNS", None)  # parallel workers start with it set, and tables would then wrap
# A shell starts background jobs with Ctrl-C ignored, and the processes that tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
settings.register_profile(
    "gsched", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("gsched")

DATA = Path(os.environ.get("GSCHED_DATA") or Path(__file__).parents[2] / "shared" / "data")


@pytest.fixture
def data(monkeypatch):
    if not DATA.is_dir():
        pytest.skip("the public benchmark files are absent; set GSCHED_DATA")
    monkeypatch.setenv("GSCHED_DATA", str(DATA))
    return DATA


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in this process, in a scratch folder, and insists on its exit status."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, status=0):
        result = CliRunner().invoke(commands, [str(argument) for argument in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke
