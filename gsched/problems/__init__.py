"""The four problems, and the three models that carry them.

Each model is a package with the same modules: `instance`, `checker` (check), `solution` (to_schedule, from_schedule),
`generator` and `algorithms` (ALGORITHMS). They load on demand, so that checking a schedule needs no compiler.
"""

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gsched.core.errors import InputError, suggestion
from gsched.core.system.sources import PACKAGE, source_hash

if TYPE_CHECKING:
    from collections.abc import Mapping
    from fractions import Fraction

    from gsched.core.generator import Generator
    from gsched.core.instance import Instance
    from gsched.core.objective import Measure
    from gsched.core.schedule import Entry, Schedule, Verdict
    from gsched.core.search.algorithm import Algorithm
    from gsched.problems.shop.model.checker.facts import Facts

MODELS = {"tasks": "shop", "jobshop": "shop", "flowshop": "flowshop", "routing": "routing"}
GENERATED = {**{problem: problem for problem in MODELS}, "plant": "jobshop"}  # each generator's problem


def part(problem: str, module: str) -> Any:
    """One of the standard modules of a problem's model. All but its table are in the folder `model`."""
    if problem not in MODELS:
        raise InputError(f"unknown problem '{problem}'; {suggestion(problem, MODELS)}")
    return import_module(f"gsched.problems.{MODELS[problem]}.{'' if module == 'algorithms' else 'model.'}{module}")


def algorithms(problem: str) -> "dict[str, Algorithm]":
    return {algorithm.name: algorithm for algorithm in part(problem, "algorithms").ALGORITHMS[problem]}


def find_algorithm(problem: str, name: str, where: str = "") -> "Algorithm":
    table = algorithms(problem)
    if name not in table:
        raise InputError(f"the problem '{problem}' has no algorithm '{name}'; {suggestion(name, table)}", where)
    return table[name]


def measures(problem: str) -> "Mapping[str, Measure]":
    """Those that the class of its instances declares."""
    module = part(problem, "instance")
    return next(kind for kind in module.Instance.__subclasses__() if kind.__module__ == module.__name__).measures


def find_generator(kind: str) -> "type[Generator]":
    return part(GENERATED[kind], "generator").GENERATORS[kind]


def check(
    instance: "Instance",
    schedule: "Schedule",
    old: "Schedule | None" = None,
    now: "Fraction | None" = None,
    freeze: "Fraction | None" = None,
) -> "Verdict":
    """With `old` and `now`, the schedule takes over from that plan at that time.

    The order of the rows says how those that tie run. Faults are worded from the rows in one fixed order.
    """
    from gsched.core.schedule import staffed, staffing_of

    checker = part(instance.problem, "checker")
    if (now := takeover_time(instance, old, now, freeze)) is None and old is not None:
        raise InputError("to check against an old plan, give the time at which the new one takes over as `now` (--now)")
    inspect = partial(checker.check, instance)
    if now is not None:
        inspect = partial(checker.check_again, facts := find_facts(instance, old, now, freeze), fixed={})
        if facts.pins or freeze is not None:  # how far such rows must be pushed takes the solvers' timing
            from gsched.problems.shop.replanning.subproblem import fixed_places

            inspect = partial(inspect, fixed=fixed_places(facts))
    return inspect(schedule) or inspect(staffed(sorted(schedule, key=_row_key), staffing_of(schedule)))


def takeover_time(
    instance: "Instance", old: "Schedule | None", now: "Fraction | None", freeze: "Fraction | None"
) -> "Fraction | None":
    """Without `now` it is 0, if anything asks for planning again. Else there is none."""
    from fractions import Fraction

    from gsched.core.schedule import marks_of

    heeds_old = old is not None and (any(marks_of(old)) or instance.change_cost > 0)
    return Fraction() if now is None and (instance.has_progress or heeds_old or freeze is not None) else now


def find_facts(
    instance: "Instance", old: "Schedule | None", now: "Fraction", freeze: "Fraction | None" = None
) -> "Facts":
    """For planning again at the time `now`."""
    from gsched.problems.shop.model.checker.facts import Facts
    from gsched.problems.shop.model.instance import Shop

    if old is None and (freeze is not None or not (isinstance(instance, Shop) and instance.progress)):
        needs = "`freeze` needs" if freeze is not None else "without progress in the plant, `now` needs"
        raise InputError(f"{needs} the plan that was being followed; give that as `start` (--start)")
    if not isinstance(instance, Shop):
        remedy = "add --problem jobshop" if instance.problem == "flowshop" else "leave out `now`"
        raise InputError(f"planning again is for job shops and task graphs, not '{instance.problem}'; {remedy}")
    return Facts(instance, [] if old is None else old, now, freeze)


def _row_key(row: "Entry") -> tuple[Any, ...]:
    return row.start, row.end, row.machine or "", row.kind, row.job or "", row.operation or 0


def solver_version(problem: str) -> str:
    """Changes whenever the code that solves the problem does."""
    return source_hash(PACKAGE / "problems" / MODELS[problem])
