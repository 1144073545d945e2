"""The non-dominated (total workload, maximum workload, makespan) triples of a shop."""

from contextlib import suppress
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError, SolverError, abridged
from gsched.core.instance import Array
from gsched.core.objective import Objective
from gsched.core.schedule import Schedule
from gsched.core.search.budget import Budget, valid_seed
from gsched.core.search.driver import drive
from gsched.core.search.run import Run
from gsched.core.system.clock import Abandoned
from gsched.core.system.notices import notice
from gsched.core.units import Number
from gsched.problems.shop.auto import choose_search
from gsched.problems.shop.exact.formulation import MOST_NEIGHBOURS, ShopModel, neighbours
from gsched.problems.shop.exact.stretches import TooManyChoicesError
from gsched.problems.shop.model.checker import check
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import TRIPLE, ShopParameters
from gsched.problems.shop.model.solution import MISFIT, to_schedule
from gsched.problems.shop.model.valuation import measures_of, value_of
from gsched.problems.shop.model.workable import workable
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.search.plant import PlantSearch
from gsched.problems.shop.search.tabu import search as tabu

SEARCH_WEIGHTS = ((1, 1, 1), (1, 1, 30), (30, 1, 1), (1, 30, 1), (1, 5, 5), (3, 1, 5), (1, 100, 1000))
SEARCH_SHARE = 0.5  # of the time limit, at most
SEARCH_SECONDS_PER_OPERATION_SQUARED = 4e-5  # small shops are better left to CP-SAT

Triple = tuple[int, int, int]


class ParetoPoint(NamedTuple):
    total_workload: Number
    max_workload: Number
    makespan: Number
    schedule: Schedule


class ParetoFront(NamedTuple):
    points: list[ParetoPoint]
    complete: bool  # proved: every schedule is matched or beaten by one of the points
    seconds: float
    interrupted: bool


def pareto_front(instance: Shop, budget: Budget, seed: int, cores: int) -> ParetoFront:
    """Local searches under several weightings find good points; CP-SAT adds what they missed, until none is left."""
    if instance.has_progress:
        raise InputError(
            "pareto plans all work from its beginning; leave out the progress, or use solve", instance.name
        )
    if others := [name for name in instance.objective.weights if name not in TRIPLE]:
        notice(f"{instance.name}: the front is of the two workloads and the makespan, and ignores {abridged(others)}")
    solvable = _weighted(instance, (1, 1, 1))
    search = _ParetoSearch(solvable, Run(budget, valid_seed(seed), cores))
    interrupted = drive(search.explore, search.run)
    points = []
    # With none, the run has only a solution with misfits, which `to_schedule` refuses by name.
    for solution in [search.archive[triple] for triple in sorted(search.archive)] or [search.run.best()[0]]:
        if not (verdict := check(instance, schedule := to_schedule(solvable, solution))):
            raise SolverError(
                f"a point of the front failed the check: {verdict.violations[0]}. This is a fault in gsched"
            )
        total, most, makespan = (verdict.metrics[name] for name in TRIPLE)
        points.append(ParetoPoint(total, most, makespan, schedule))
    return ParetoFront(points, search.complete, search.run.clock.seconds(), interrupted)


class _ParetoSearch:
    def __init__(self, instance: Shop, run: Run) -> None:
        self.instance, self.run = instance, run
        self.archive: dict[Triple, Array] = {}
        self.complete = False

    def explore(self) -> None:
        context = begin(self.instance, ShopParameters(), self.run)
        for weights in SEARCH_WEIGHTS:
            if self.run.going() or not self.archive:
                self.keep(context, self.search_with(weights))
        if self.run.going() and neighbours(self.instance) <= MOST_NEIGHBOURS:
            with suppress(TooManyChoicesError):
                self.close(context, ShopModel(context, limits.OBJECTIVE))

    def keep(self, context: Context, solution: Array) -> None:
        def covers(first: Triple, second: Triple) -> bool:
            return all(a <= b for a, b in zip(first, second, strict=True))

        triple = itemgetter(*TRIPLE)(measures_of(context.instance, solution))
        if value_of(context.instance, solution) < MISFIT and not any(covers(known, triple) for known in self.archive):
            survivors = {known: kept for known, kept in self.archive.items() if not covers(triple, known)}
            self.archive = survivors | {triple: solution}
        self.run.offer(limits.OBJECTIVE, solution)  # tells the driver that there is an answer; no bound ever meets it

    def search_with(self, weights: Triple) -> Array:
        """One search, in this thread, with its own small budget."""
        seconds = SEARCH_SHARE * (self.run.budget.seconds or 60) / len(SEARCH_WEIGHTS)
        seconds = min(seconds, SEARCH_SECONDS_PER_OPERATION_SQUARED * len(self.instance.operations) ** 2)
        inner, shop = self.run.part(Budget(seconds), self.run.cores), _weighted(self.instance, weights)

        def search() -> None:
            if shop.rules:
                context = begin(shop, ShopParameters(), inner)
                inner.on_every_core(
                    lambda core: PlantSearch(context, choose_search(context), inner.stream(core)).search()
                )
            else:
                tabu.search(shop, tabu.TabuParameters(), inner)

        with self.run.stopping(inner.stop):
            drive(search, inner)
        if inner.solution is None:
            raise Abandoned
        return inner.solution

    def close(self, context: Context, shop: ShopModel) -> None:
        """Asks again and again for the least sum among the schedules that no known point matches or beats."""
        model, excluded = shop.model, set[Triple]()
        while self.run.going():
            for triple in sorted(self.archive.keys() - excluded):
                better = [model.new_bool_var("") for _ in triple]
                for literal, name, value in zip(better, TRIPLE, triple, strict=True):
                    model.add(shop.measures[name] < value).only_enforce_if(literal)
                model.add_bool_or(better)
                excluded.add(triple)
            outcome = shop.minimise(1.0, self.run.cores, lambda solution: self.keep(context, solution))
            if not outcome.found:
                self.complete = outcome.closed
                return


def _weighted(instance: Shop, weights: Triple) -> Shop:
    return workable(replace(instance, objective=Objective.of(dict(zip(TRIPLE, weights, strict=True)))))
