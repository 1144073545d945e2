"""How long a user waits."""

import os
import tempfile
from collections.abc import Iterator

from benchmarks.common import Finding, succeeding


def measure(quick: bool) -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as scratch:
        cold = {"env": os.environ | {"GSCHED_CACHE": f"{scratch}/cache"}}
        for what, arguments, repeats, limit in (
            ("--help", ["--help"], 3, 0.3),
            ("cold solve ta001 --alg neh", ["solve", "ta001", "--alg", "neh"], 1, 15),
            ("warm solve ta001 --alg neh", ["solve", "ta001", "--alg", "neh"], 3, 1.5),
        ):
            seconds = sorted(succeeding(*arguments, **cold).seconds for _ in range(repeats))[repeats // 2]
            yield Finding(what, f"{seconds:.2f} s", f"under {limit} s", seconds < limit)
        if not quick:
            used = succeeding("run", "tupia", "--out", f"{scratch}/tupia", "--jobs", 2, **cold)
            measured = f"{used.seconds:.0f} s, {used.megabytes:.0f} MB in the largest process"
            met = used.seconds < 180 and used.megabytes < 500
            yield Finding("the Tupia experiment, with compiling", measured, "under 180 s and 500 MB", met)
