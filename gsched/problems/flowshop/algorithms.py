"""The table of flow shop algorithms."""

from gsched.core.search.algorithm import Algorithm
from gsched.core.search.budget import TO_THE_END
from gsched.problems.flowshop import auto
from gsched.problems.flowshop.beam import iterative
from gsched.problems.flowshop.search import grasp, ig, neh

ALGORITHMS = {
    "flowshop": [
        Algorithm("auto", "beam search and iterated greedy together; for no-wait, branch and bound", auto.search),
        Algorithm("neh", "insertion heuristic of Nawaz, Enscore and Ham (1983)", neh.search, default_budget=TO_THE_END),
        Algorithm("grasp", "GRASP of Prabhaharan et al. (2006)", grasp.search, grasp.FlowGraspParameters),
        Algorithm("ig", "iterated greedy", ig.search, ig.IgParameters),
        Algorithm(
            "beam", "iterative beam search; proves small instances optimal", iterative.search, iterative.BeamParameters
        ),
    ]
}
