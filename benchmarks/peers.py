"""The programs that gsched is measured against, as the outside solvers of a config, and the way to run them."""

import json
import math
import shutil
import subprocess
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import Any

import gsched
from benchmarks.common import OUT
from gsched.core.instance import Instance
from gsched.experiment.analysis.results import ExperimentResults
from gsched.experiment.running.store import read_run
from gsched.formats.native.writing import write_instance

HERE = Path(__file__).parent
Entry = dict[str, Any]


@cache
def compiled(source: str) -> str:
    """The path of the program that a C file of this folder makes."""
    OUT.mkdir(exist_ok=True)
    program = OUT / Path(source).stem
    subprocess.run(["cc", "-O3", "-march=native", HERE / source, "-o", program, "-lm"], check=True)
    return str(program)


def iterated_greedy_in_c() -> Entry:
    """It counts processor time, and ends a descent before it stops. It prints its best-insertion evaluations."""
    command = [compiled("ig.c"), "{instance}", "{output}", "{seed}", "{seconds}"]
    return {"label": "C", "command": command, "format": "taillard", "grace": 60}


def pyjobshop(cores: int = 1) -> Entry:
    """Building its model is not counted against its time."""
    function = f"{HERE.parent / 'examples' / 'pyjobshop_adapter.py'}:solve"
    return {
        "label": "PyJobShop",
        "python": function,
        "params": {"workers": cores, "count_building": False},
        "grace": 120,
    }


class Race:
    """An experiment, run afresh in benchmarks/out/NAME, where its report stays.

    `instances` are those of a config, or instances; `keys` are further keys of the config. `jobs` runs go at a time.
    """

    def __init__(self, name: str, instances: Iterable[Any], algorithms: list[Any], jobs: int = 2, **keys: Any) -> None:
        shutil.rmtree(folder := OUT / name, ignore_errors=True)
        folder.mkdir(parents=True)
        listed = [_written(each, folder) if isinstance(each, Instance) else each for each in instances]
        (config := folder / f"{name}.json").write_text(
            json.dumps({"instances": listed, "algorithms": algorithms} | keys)
        )
        gsched.run(config, out=folder, jobs=jobs, trust=True)
        self._results = ExperimentResults(folder)
        for info in (info for info in self._results.plan.infos if info.lacking):
            raise gsched.InputError(info.lacking)
        self.instances = list(self._results.infos)

    def runs(self, instance: str, label: str) -> list[dict[str, Any]]:
        """The store's lines of the runs that gave a schedule."""
        return [read_run(self._results.folder, run) for run in self._results.runs(self._results.specs[instance, label])]

    def objective(self, instance: str, label: str) -> float:
        """The mean of the seeds; infinite if one of them gave no schedule."""
        runs = self._results.runs(spec := self._results.specs[instance, label])
        return fmean(run.objective for run in runs) if len(runs) == spec.seeds else math.inf

    def gap(self, instance: str, label: str) -> float:
        """Percent above the best known value for the instance's rules and objective, or else the best run here."""
        value = self.objective(instance, label)
        return value if value == math.inf else self._results.deviation(self._results.specs[instance, label], value)


def _written(instance: Instance, folder: Path) -> Entry:
    write_instance(instance, path := folder / "instances" / f"{instance.name}.json")
    return {"path": str(path), "name": instance.name}
