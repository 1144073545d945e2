"""The strongest shop solver: tabu search on every core, and short turns for CP-SAT where it may close the gap."""

from gsched.core.run import Run
from gsched.problems.shop import exact, tabu
from gsched.problems.shop.assignment import assignment_bound
from gsched.problems.shop.instance import Shop
from gsched.problems.shop.objective import ShopParameters
from gsched.problems.shop.walk import K
from gsched.problems.shop.heft import heft
from gsched.problems.shop.setting import begin


def search(instance: Shop, parameters: ShopParameters, run: Run) -> None:
    setting = begin(instance, parameters, run)
    setting.offer(heft(setting))
    population = tabu.Population(setting, tabu.TabuParameters())

    def work(core: int) -> None:
        population.evolve(core, K.get("at", 0.2))
        if core == 0:
            exact.close_gap(setting, K.get("sh", 0.4), 1, True, cp_model_presolve=bool(K.get("pre", 1)), linearization_level=int(K.get("lin", 1)), cp_model_probing_level=int(K.get("probe", 2)))
        population.evolve(core + run.cores)

    run.on_every_core(work)
