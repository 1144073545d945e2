"""The strongest shop solver: a local search on every core, and on the first of them short turns for proofs."""

from gsched.core.search.run import Run
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import RESOURCES
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.proving import Prover
from gsched.problems.shop.search import large
from gsched.problems.shop.search.construction.list_scheduling import offer_first_schedules
from gsched.problems.shop.search.context import Context, SearchMethod, begin
from gsched.problems.shop.search.plant import PlantSearch
from gsched.problems.shop.search.sequence_annealing.sequences import SEQUENCE_MEASURES
from gsched.problems.shop.search.soft_annealing.annealer import SoftAnnealer
from gsched.problems.shop.search.tabu.population import TabuPopulation
from gsched.problems.shop.search.tabu.search import TabuParameters, TabuSearch
from gsched.problems.shop.search.tabu.tuned import INITIAL_SHARE

MOST_SEQUENCE_PAIRS = 10**7  # of a job and a machine, which the sequences keep in a table
MOST_WHOLE_LIST_NODES = 400  # beyond, each move disturbs so much later work that windows do better
LARGE_OPERATIONS = 1200  # a tabu move takes time in proportion to them, and a move on the soft makespan does not
ANNEALED_FIXED, ANNEALED_FLEXIBLE = 250, 800  # operations from which a short annealing beats a walk of its length


def choose_search(context: Context) -> SearchMethod:
    shop, operations = context.instance, len(context.instance.operations)
    measures = {name for name, weight in context.arrays.weights._asdict().items() if weight}
    if context.is_plant:
        single_operations = not (
            len(shop.arcs) or shop.maintenance or shop.lanes or shop.has_floor or RESOURCES in shop.rules
        )
        fits_table = operations * len(shop.machines) <= MOST_SEQUENCE_PAIRS
        if (
            single_operations
            and fits_table
            and shop.homes is None
            and shop.objective.weights.keys() <= SEQUENCE_MEASURES
        ):
            return SearchMethod.SEQUENCE_ANNEALING
        if operations + len(shop.maintenance) <= MOST_WHOLE_LIST_NODES:
            return SearchMethod.LIST_ANNEALING
        return SearchMethod.ROLLING_HORIZON
    if measures == {"makespan"}:  # the soft makespan knows no workloads, and no deadlines of maintenance
        if operations >= LARGE_OPERATIONS:
            return SearchMethod.SOFT_ANNEALING
        least = ANNEALED_FLEXIBLE if len(shop.option_times) > operations else ANNEALED_FIXED
        if operations >= least and not shop.maintenance:
            return SearchMethod.TABU_FROM_ANNEALED
    return SearchMethod.TABU


# With many critical paths a walk soon stalls on a plateau; many short and varied walks do better.
FOR_BRANCHING_GRAPHS = TabuParameters(population=12, patience=300, noise=0.7)


def search(instance: Shop, parameters: ShopParameters, run: Run) -> None:
    context = begin(instance, parameters, run)
    method, prover = choose_search(context), Prover(context)
    if context.is_plant:
        run.on_every_core(lambda core: _search_plant(context, method, prover, core))
        return
    prover.try_tiny_shop()
    if method is SearchMethod.SOFT_ANNEALING:
        large.offer_constructions(context)
        prover.propagate()
        large.anneal(context)
    elif run.solution is None or run.going():
        offer_first_schedules(context)
    if run.going():
        tabu = TabuParameters() if context.arrays.chains else FOR_BRANCHING_GRAPHS
        population = TabuPopulation(run, tabu.population)
        run.on_every_core(lambda core: _evolve(TabuSearch(context, tabu, population, core), method, prover, core))


def _search_plant(context: Context, method: SearchMethod, prover: Prover, core: int) -> None:
    search = PlantSearch(context, method, context.run.stream(core), core)
    if core == 0:
        prover.bound_plant(search)
    search.search()


def _evolve(search: TabuSearch, method: SearchMethod, prover: Prover, core: int) -> None:
    if method is SearchMethod.TABU_FROM_ANNEALED:
        annealer = SoftAnnealer(search.context, search.run.stream(search.run.cores + core))
        search.prepare = lambda solution: annealer.anneal_briefly(solution, INITIAL_SHARE)
    if core == 0:
        prover.alternate_with(search)
    search.evolve()
