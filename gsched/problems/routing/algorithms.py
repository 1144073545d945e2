"""The table of routing algorithms."""

from gsched.core.search.algorithm import Algorithm
from gsched.core.search.budget import TO_THE_END
from gsched.problems.routing import auto, exact
from gsched.problems.routing.papers import annealing, evolution
from gsched.problems.routing.search import grasp

_PAPER = [
    ("ea", "evolutionary algorithm of Józefczyk (2004)", evolution.plain, evolution.EvolutionParameters),
    ("sa", "his simulated annealing", annealing.search, annealing.AnnealingParameters),
    ("ea-sa-int", "ea from an annealed population", evolution.anneal_first, evolution.HybridParameters),
    ("ea-sa-crt", "ea, annealed every few generations", evolution.anneal_periodically, evolution.PeriodicParameters),
    ("ea-sa-fin", "ea, its result annealed", evolution.anneal_last, evolution.HybridParameters),
]
_LIMITS = f"up to {exact.MOST_FOR_ONE} workstations, or {exact.MOST_FOR_SEVERAL} with several executors"

ALGORITHMS = {
    "routing": [
        Algorithm("auto", "exact where that is quick, else grasp with a Lagrangian bound", auto.search),
        Algorithm("grasp", "GRASP with iterated local search", grasp.search, grasp.RoutingGraspParameters),
        Algorithm("exact", f"dynamic programming; {_LIMITS}", exact.search, default_budget=TO_THE_END),
        *(
            Algorithm(name, f"{summary}; one executor only", search, parameters, TO_THE_END)  # type: ignore[arg-type]
            for name, summary, search, parameters in _PAPER
        ),
    ]
}
