"""The non-dominated (total workload, maximum workload, makespan) triples of a shop."""

from typing import NamedTuple

from gsched.core import cpsat
from gsched.core.budget import Budget
from gsched.core.clock import checkpoint
from gsched.core.driver import drive
from gsched.core.errors import SolverError
from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.core.schedule import Schedule
from gsched.core.units import Number
from gsched.problems.shop.exact.formulation import ShopModel
from gsched.problems.shop.model.arrays import measures
from gsched.problems.shop.model.checker import check
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import TRIPLE, ShopParameters
from gsched.problems.shop.model.solution import to_schedule
from gsched.problems.shop.search import tabu
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.search.heft import heft

SCOUTING_WEIGHTS = ((1, 1, 1), (1, 1, 30), (30, 1, 1), (1, 30, 1), (1, 5, 5), (3, 1, 5), (1, 100, 1000))
SCOUTING_SHARE = 0.5  # of the time limit, at most
SCOUTING_SECONDS_PER_OPERATION_SQUARED = 4e-5  # small shops are better left to CP-SAT

Triple = tuple[int, int, int]


class Point(NamedTuple):
    total_workload: Number
    max_workload: Number
    makespan: Number
    schedule: Schedule


class Front(NamedTuple):
    points: list[Point]
    complete: bool  # proved: every schedule is matched or beaten by one of the points
    seconds: float
    interrupted: bool


def pareto_front(instance: Shop, budget: Budget, seed: int, cores: int) -> Front:
    """Tabu searches under several weightings find good points; CP-SAT adds what they missed, until none is left."""
    search = _Search(instance, Run(budget, seed, cores))
    interrupted = drive(search.explore, search.run)
    points = []
    for _, solution in sorted(search.archive.items(), key=lambda item: item[0]):
        if not (verdict := check(instance, schedule := to_schedule(instance, solution))):
            raise SolverError(
                f"a point of the front failed the check: {verdict.violations[0]}. This is a fault in gsched"
            )
        total, most, makespan = (verdict.metrics[name] for name in TRIPLE)
        points.append(Point(total, most, makespan, schedule))
    return Front(points, search.complete, search.run.clock.seconds(), interrupted)


class _Search:
    def __init__(self, instance: Shop, run: Run) -> None:
        self.instance, self.run = instance, run
        self.archive: dict[Triple, Array] = {}
        self.complete = False

    def explore(self) -> None:
        context = begin(self.instance, ShopParameters(weights=(1, 1, 1)), self.run)
        self.run.bound = 0
        self.keep(context, heft(context))
        for weights in SCOUTING_WEIGHTS:
            if self.run.going():
                self.keep(context, self.scout(weights))
        shop = ShopModel(context, self.instance.horizon)
        if shop.complete:
            self.close(context, shop)

    def keep(self, context: Context, solution: Array) -> None:
        def covers(first: Triple, second: Triple) -> bool:
            return all(a <= b for a, b in zip(first, second, strict=True))

        triple = measures(context.arrays, solution)
        if not any(covers(known, triple) for known in self.archive):
            self.archive = {known: kept for known, kept in self.archive.items() if not covers(triple, known)} | {
                triple: solution
            }
        self.run.offer(sum(triple) + 1, solution)  # tells the driver that there is an answer; no bound ever meets it

    def scout(self, weights: Triple) -> Array:
        """One search, in this thread, with its own small budget."""
        seconds = SCOUTING_SHARE * (self.run.budget.seconds or 60) / len(SCOUTING_WEIGHTS)
        seconds = min(seconds, SCOUTING_SECONDS_PER_OPERATION_SQUARED * len(self.instance.operations) ** 2)
        inner = self.run.part(Budget(seconds), self.run.cores)
        with self.run.stopping(inner.stop):
            drive(lambda: tabu.search(self.instance, tabu.TabuParameters(weights=weights), inner), inner)
        checkpoint()
        return inner.solution

    def close(self, context: Context, shop: ShopModel) -> None:
        """Asks again and again for the least sum among the schedules that no known point matches or beats."""
        model, excluded = shop.model, set[Triple]()
        model.minimize(sum(shop.measures))
        while self.run.going():
            for triple in sorted(self.archive.keys() - excluded):
                better = [model.new_bool_var("") for _ in triple]
                for literal, measure, value in zip(better, shop.measures, triple, strict=True):
                    model.add(measure < value).only_enforce_if(literal)
                model.add_bool_or(better)
                excluded.add(triple)
            outcome = cpsat.minimise(
                model,
                3 * self.instance.horizon,
                self.run,
                1.0,
                self.run.cores,
                lambda found: self.keep(context, shop.solution(found)),
            )
            if not outcome.found:
                self.complete = outcome.closed
                return
