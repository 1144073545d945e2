"""The functions behind `import gsched`. docs/python.md describes them."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from inspect import Parameter, signature
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from gsched import catalog, problems
from gsched.core.declaration import key_text
from gsched.core.errors import InputError, listed
from gsched.core.instance import Instance
from gsched.core.result import Result
from gsched.core.schedule import Entry, Schedule, Verdict, marked, staffed
from gsched.core.search.budget import Budget, core_count
from gsched.core.system.files import guarding_inputs
from gsched.formats import Hints, read_file
from gsched.formats.decoding.hints import OPTIONS
from gsched.formats.documents.readings import with_reading
from gsched.formats.native.python_values import plain_content
from gsched.formats.replanning_options import to_freeze, to_now, with_change_cost
from gsched.formats.schedules.reading import read_schedule, retimed, to_entries
from gsched.problems import solving

if TYPE_CHECKING:
    from gsched.experiment.analysis.results import ResultTable
    from gsched.workflows import FinishedExperiment

PathLike = str | os.PathLike[str]
Now = float | str | date
Paths = PathLike | Sequence[PathLike]
InstanceLike = Instance | Paths | Mapping[str, Any]
ScheduleLike = Result | PathLike | Mapping[str, Any] | Iterable[Sequence[Any] | Mapping[str, Any]]


@dataclass(frozen=True)
class Outcome:
    """What `run` did. `tables` holds each table by name, as rows that map a heading to its value."""

    folder: Path
    runs: int
    reused: int
    failed: int
    tables: dict[str, list[dict[str, Any]]]


@dataclass(frozen=True)
class TuningOutcome(Outcome):
    """What `tune` found, with the outcome of its runs on the test instances."""

    config: Path  # ready to run
    settings: dict[str, dict[str, Any]]  # by the algorithm's label


def read(instance: Paths | Mapping[str, Any], *, reading: PathLike | None = None, **options: Any) -> Instance:
    """Reads a path, a `path:name`, a catalog name, a list of files of tables, or a mapping with the native keys.

    The options are the reading flags of the command line, such as `problem`, `format` and `machines`.
    """
    hints = Hints.parse(options)
    if reading:
        hints = Hints.parse(with_reading(options, Path(reading)))
    if isinstance(instance, Mapping):
        content = plain_content(instance, "instance", instance.get("unit"))
        return read_file(Path("instance"), hints, json.dumps(content, default=str).encode())[0]
    paths = instance if isinstance(instance, list | tuple) and instance else [instance]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        kinds = "a path, a list of paths, a catalog name or a mapping"
        raise InputError(f"an instance is {kinds}, not {type(instance).__name__}")
    return catalog.load([os.fspath(path) for path in cast(list[PathLike], paths)], hints).instance


# So that help(), editors and notebooks offer the options by name.
_KEYWORDS = (Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in OPTIONS)
vars(read)["__signature__"] = signature(read).replace(
    parameters=[*[*signature(read).parameters.values()][:2], *_KEYWORDS]
)


def solve(
    instance: InstanceLike,
    algorithm: str = "auto",
    *,
    params: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    start: ScheduleLike | None = None,
    now: Now | None = None,
    freeze: Now | timedelta | None = None,
    change_cost: float | None = None,
) -> Result:
    """Solves one instance on `jobs` cores, by default all. Ctrl-C returns the best so far, marked `interrupted`.

    With `now`, a number or a date, it plans again: what has happened of `start` by then stays, and so does what
    starts before `freeze`. Moving any other operation to another machine or day adds `change_cost`.
    """
    instance = instance if isinstance(instance, Instance) else read(instance)
    first = None if start is None else _schedule(start, instance)
    budget, cores = Budget(time_limit, iterations), core_count(jobs)
    moment, instance = to_now(now, instance), with_change_cost(instance, change_cost)
    frozen = to_freeze(freeze, instance, moment)
    return solving.solve(instance, algorithm, params, budget, seed, cores, first, now=moment, freeze=frozen)


def check(
    instance: InstanceLike,
    schedule: ScheduleLike,
    *,
    start: ScheduleLike | None = None,
    now: Now | None = None,
    freeze: Now | timedelta | None = None,
) -> Verdict:
    """Checks a result, a list of rows, or a schedule file. The verdict is true if the schedule is valid.

    With `start` and `now`, the schedule must take over from that plan at that time.
    """
    instance = instance if isinstance(instance, Instance) else read(instance)
    old = None if start is None else _schedule(start, instance)
    rows, moment = _schedule(schedule, instance), to_now(now, instance)
    return problems.check(instance, rows, old, moment, to_freeze(freeze, instance, moment))


@guarding_inputs()
def run(
    config: PathLike,
    *,
    out: PathLike | None = None,
    jobs: int | None = None,
    seeds: int | None = None,
    cluster: str | None = None,
    trust: bool = False,
) -> Outcome:
    """Does the runs of a config that are not yet stored, and writes its tables and report.

    A config with outside solvers runs code, and so needs `trust=True`.
    """
    from gsched.experiment.planning.preparation import prepare_experiment
    from gsched.workflows import RunOptions, run_experiment

    finished = run_experiment(prepare_experiment(os.fspath(config), seeds), RunOptions(out, jobs, cluster, trust))
    return Outcome(**_outcome(finished))


@guarding_inputs()
def tune(
    config: PathLike,
    *,
    out: PathLike | None = None,
    jobs: int | None = None,
    seeds: int | None = None,
    cluster: str | None = None,
    trust: bool = False,
) -> TuningOutcome:
    """Tunes the parameters that a config gives as ranges or choices, and tests the result on its test instances."""
    from gsched import workflows
    from gsched.experiment.tuning.preparation import prepare_tuning

    tuned = workflows.tune(prepare_tuning(os.fspath(config), seeds), workflows.RunOptions(out, jobs, cluster, trust))
    return TuningOutcome(**_outcome(tuned.test, *tuned.tables), config=tuned.config, settings=tuned.settings)


def _outcome(finished: "FinishedExperiment", *more_tables: "ResultTable") -> dict[str, Any]:
    folder, counts, contents = finished
    every = (*more_tables, *contents.declared, *contents.statistics, contents.summary)
    tables = {table.name: [dict(zip(table.header, row, strict=True)) for row in table.rows] for table in every}
    return {
        "folder": folder,
        "runs": counts.planned,
        "reused": counts.reused,
        "failed": counts.failed,
        "tables": tables,
    }


def _schedule(schedule: ScheduleLike, instance: Instance) -> Schedule:
    if isinstance(schedule, Result):
        start = datetime.fromisoformat(schedule.start) if schedule.start else None
        plan = marked(staffed(schedule.schedule, schedule.staffing), schedule.marks)
        return retimed(plan, start, schedule.unit, instance.wall_clock)
    if isinstance(schedule, str | os.PathLike):
        return read_schedule(Path(schedule), instance)
    content: Any = schedule
    if isinstance(schedule, Mapping):
        content = plain_content(schedule, "schedule", instance.unit)
    elif isinstance(schedule, Iterable):
        rows = schedule if hasattr(schedule, "columns") else [_named(row) for row in schedule]
        content = plain_content({"schedule": rows}, "schedule", instance.unit)["schedule"]
    return to_entries(content, lambda path: f"schedule {key_text(path)}".strip(), instance.wall_clock)


def _named(row: Any) -> Any:
    if not isinstance(row, tuple | list):
        return row
    if len(row) != len(Entry._fields):
        raise InputError(f"a row has the fields {listed(Entry._fields)}, but found {row!r:.80}", "schedule")
    return Entry(*row)._asdict()
