"""The strongest shop solver: a local search on every core, and on the first of them short turns for proofs."""

from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.shop.exact.solver import close_gap
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.proving import SMALL_OPERATIONS, TINY_OPERATIONS, Prover
from gsched.problems.shop.search.construction.initial_schedules import offer_first_schedules
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.search.large import LargeSearch, is_large
from gsched.problems.shop.search.plant import PlantSearch
from gsched.problems.shop.search.soft_annealing.annealer import SoftAnnealer, can_anneal
from gsched.problems.shop.search.tabu.population import TabuPopulation
from gsched.problems.shop.search.tabu.search import TabuParameters, TabuSearch

# Each turn: the share of the budget by which it comes, the fruitless walks that bring it sooner, and its own share.
TURNS = ((0.25, 10, 0.12), (0.6, 300, 0.25))
# CP-SAT has the first turn on the tiniest shops: for so many iterations, or else so many seconds within that share.
TINY_ITERATIONS, TINY_SECONDS, TINY_SHARE = 100, 0.5, 0.2
SMALL_PLANT = 30  # operations
PLANT_SCOUTING_SHARE, PLANT_PROOF_SHARE, PLANT_SHAVING_SHARE = 0.1, 0.3, 0.03
LEAST_FIXED_TO_RIPEN, LEAST_FLEXIBLE_TO_RIPEN = 250, 800  # operations
# With many critical paths a walk soon stalls on a plateau; many short and varied walks do better.
FOR_BRANCHING_GRAPHS = TabuParameters(population=12, patience=300, noise=0.7)


def search(instance: Shop, parameters: ShopParameters, run: Run) -> None:
    context = begin(instance, parameters, run)
    if context.is_plant:
        run.on_every_core(lambda core: _search_plant(context, core))
        return
    if context.arrays.operations <= TINY_OPERATIONS:  # often proved before a kernel could even be loaded
        close_gap(context, _first_turn(run.budget), 1, improve_only=True)
    prover = Prover(context)
    if is_large(context):
        large = LargeSearch(context)
        prover.propagate()
        large.search()
    elif run.solution is None or run.going():
        offer_first_schedules(context)
    if run.going():
        _search_textbook(context, prover)


def _first_turn(budget: Budget) -> float:
    """As a share of the budget."""
    if budget.iterations:
        return TINY_ITERATIONS / budget.iterations
    return min(TINY_SHARE, TINY_SECONDS / (budget.seconds or 1))


def _search_plant(context: Context, core: int) -> None:
    search, operations = PlantSearch(context, context.run.stream(core)), context.arrays.operations
    if core == 0 and operations <= SMALL_PLANT:
        search.search(PLANT_SCOUTING_SHARE, most=operations**2)
        close_gap(context, PLANT_PROOF_SHARE, 1, improve_only=True)
    if core == 0:
        Prover(context).propagate().shave(PLANT_SHAVING_SHARE)
    search.search()


def _search_textbook(context: Context, prover: Prover) -> None:
    run, shop = context.run, context.arrays
    tabu = TabuParameters() if shop.chains else FOR_BRANCHING_GRAPHS
    population = TabuPopulation(run, tabu.population)
    least = LEAST_FIXED_TO_RIPEN if len(shop.times) == shop.operations else LEAST_FLEXIBLE_TO_RIPEN
    ripens = shop.operations >= least and can_anneal(context) and not is_large(context)

    def work(core: int) -> None:
        ripen = SoftAnnealer(context, context.option_costs, run.stream(run.cores + core)).ripen if ripens else None
        breeder = TabuSearch(context, tabu, population, core)
        breeder.prepare = ripen or breeder.prepare
        if core == 0:
            _search_and_prove(breeder, prover)
        breeder.evolve()

    run.on_every_core(work)


def _search_and_prove(breeder: TabuSearch, prover: Prover) -> None:
    if prover.context.arrays.operations > SMALL_OPERATIONS:  # a smaller shop may be closed before that need be compiled
        prover.propagate()
    for latest, fruitless, share in TURNS:
        breeder.evolve(latest, fruitless)
        if breeder.run.going():
            prover.take_turn(share)
