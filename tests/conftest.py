import os
import signal
import sys
from collections import Counter
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from gsched.catalog.download import local_copy
from gsched.cli import cli as commands

os.environ["GSCHED_OFFLINE"] = "1"
os.environ.pop("COLUMNS", None)  # parallel workers start with it set, and tables would then wrap
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process that a test starts would parse all of gsched
# A shell starts background jobs with Ctrl-C ignored, and the processes that tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
settings.register_profile(
    "gsched", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("gsched")

# Only the fixtures hand it on, so that no other test can come to rely on public files.
# Parallel workers start after it is removed, so it travels under a name that gsched does not read.
if folder := os.environ.pop("GSCHED_DATA", ""):
    os.environ["GSCHED_TEST_DATA"] = str(Path(folder).absolute())  # tests change the working folder
DATA = Path(os.environ.get("GSCHED_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")
NOT_FETCHED = f"published values of public instances: run `{Path(sys.executable).with_name('gsched')} fetch all`"
NO_COLLECTION = "published tables and files beyond the catalog: set GSCHED_DATA to the folder that collects them"


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_sessionfinish(session):
    """After pytest's last line, says what each skipped test lacks and how to get it."""
    yield
    if terminal := session.config.pluginmanager.get_plugin("terminalreporter"):
        reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in terminal.stats.get("skipped", ()))
        for reason, count in reasons.most_common():
            terminal.write_line(f"{count} skipped for want of {reason}")


@pytest.fixture
def public(monkeypatch):
    """For a comparison with published values on instances of the catalog: it skips at one that is not fetched."""
    if DATA.is_dir():
        monkeypatch.setenv("GSCHED_DATA", str(DATA))
    monkeypatch.setattr("gsched.catalog.obtain", lambda download: local_copy(download) or pytest.skip(NOT_FETCHED))


@pytest.fixture
def data(public):
    """For a comparison with published tables and files that the catalog does not list."""
    if not DATA.is_dir():
        pytest.skip(NO_COLLECTION)
    return DATA


@pytest.fixture
def nothing_fetched(monkeypatch, tmp_path):
    monkeypatch.delenv("GSCHED_DATA", raising=False)
    monkeypatch.setattr("gsched.catalog.download.cache_folder", lambda: tmp_path / "empty")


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


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes most of a small experiment's time; tests/report/experiment covers it."""
    monkeypatch.setattr("gsched.report.experiment.build._figures", lambda study: [])
    monkeypatch.setattr("gsched.report.experiment.build._charts", lambda study: [])
