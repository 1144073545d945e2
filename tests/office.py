"""LibreOffice, for the tests that need a real spreadsheet program."""

import shutil
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest


@cache
def _profile():
    """One for all tests, since most of a first start goes into filling it."""
    return TemporaryDirectory()


def saved_again(*paths, kind="xlsx"):
    """Opens the files, all in one start, and returns the paths of the copies that it saves."""
    if not (office := shutil.which("soffice")):
        pytest.skip("no LibreOffice on the PATH")
    folder = paths[0].absolute().parent / "saved"
    profile = f"-env:UserInstallation={Path(_profile().name).as_uri()}"
    command = [office, profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [folder / f"{path.stem}.{kind}" for path in paths]
