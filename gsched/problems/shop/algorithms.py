"""The tables of algorithms for task graphs and job shops."""

from functools import partial

from gsched.core.search.algorithm import Algorithm
from gsched.core.search.budget import TO_THE_END, Budget
from gsched.problems.shop import auto
from gsched.problems.shop.exact import solver
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.papers import grasp
from gsched.problems.shop.search.construction import list_scheduling
from gsched.problems.shop.search.tabu import search as tabu

_AUTO = Algorithm("auto", "tabu search or annealing; propagation and CP-SAT for proofs", auto.search, ShopParameters)
_EXACT_SEARCH = partial(solver.search, auto.choose_search)
_OTHERS = [
    Algorithm("greedy", "Tupia's greedy: the operation that can end first", grasp.greedy, ShopParameters, TO_THE_END),
    Algorithm("heft", "HEFT list scheduling with insertion", list_scheduling.search, ShopParameters, TO_THE_END),
    Algorithm("tabu", "tabu search in a population with path relinking", tabu.search, tabu.TabuParameters),
    Algorithm("exact", "CP-SAT, for up to a minute by default", _EXACT_SEARCH, ShopParameters, Budget(seconds=60)),
]

ALGORITHMS = {
    "tasks": [_AUTO, Algorithm("grasp", "GRASP of Tupia", grasp.search_tasks, grasp.TaskParameters), *_OTHERS],
    "jobshop": [
        _AUTO,
        Algorithm("grasp", "GRASP of Rajkumar et al.", grasp.search_jobs, grasp.JobParameters),
        *_OTHERS,
    ],
}
