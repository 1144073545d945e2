"""The software and hardware that a run was made with."""

import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

LIBRARIES = ("gsched", "numba", "numpy", "ortools", "scipy", "joblib")


@cache
def processor() -> str:
    with suppress(OSError):  # Linux leaves platform.processor() empty
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


@cache
def environment() -> dict[str, str]:
    system = {"python": platform.python_version(), "system": f"{platform.system()} {platform.machine()}"}
    return {library: version(library) for library in LIBRARIES} | system | {"cpu": processor()}
