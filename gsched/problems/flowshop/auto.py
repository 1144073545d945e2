"""The strongest flow shop solver: a tree search and iterated greedy, each going on from the other's best order."""

from typing import NamedTuple

from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.problems.flowshop.beam import iterative
from gsched.problems.flowshop.evaluation import Evaluation
from gsched.problems.flowshop.evaluation.choice import evaluations, is_plain, is_tour
from gsched.problems.flowshop.evaluation.no_wait import NoWaitMakespan, delay_matrix, new_no_wait_makespan
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.search import ig, neh
from gsched.problems.flowshop.tours.branching import TourBranchAndBound


class BudgetSplit(NamedTuple):
    """How the beam and iterated greedy share a run."""

    greedy: ig.IgParameters
    warm_up: float  # the share for a good first order, which lets the beam prune
    most_jobs_for_greedy: int  # with no more jobs, iterated greedy gets all that a short beam search leaves
    decisive_gain: float  # with more too, if its trial improves the beam's order by this share


PLAIN_SPLIT = BudgetSplit(ig.IgParameters(), 0.005, 75, 1)
VARIANT_SPLIT = BudgetSplit(ig.IgParameters(removed=5, temperature=0.7, partial_search=False), 0, 30, 0.01)
SLIGHT_GAIN = 0.003  # if iterated greedy gains less in its trial, the beam gets nearly all the rest
# Shares of the budget at which phases end. A longer trial chooses better, and leaves less for the one that is chosen.
FIRST_BEAM, GREEDY_TRIAL, SHORT_BEAM, LONG_BEAM = 0.2, 0.27, 0.5, 0.92
FIRST_BRANCHING, BETTER_TOUR, SECOND_BRANCHING = 0.2, 0.5, 0.8  # likewise for no-wait: a proof against a better tour
TOUR_GREEDY = ig.IgParameters(removed=8, partial_search=False)


def search(instance: FlowShop, _: Parameters, run: Run) -> None:
    if is_tour(instance):
        neh.begin(instance, run)
        arcs = delay_matrix(instance, run.halt)
        neh.construct(instance, new_no_wait_makespan(arcs), run, least_idle=True)
        run.on_every_core(lambda core: _branching_and_greedy(instance, new_no_wait_makespan(arcs), run, core))
    else:
        iterative.begin(instance, run)
        new_evaluation = evaluations(instance, run.halt)
        run.on_every_core(lambda core: _beam_and_greedy(instance, new_evaluation(), run, core))


def _branching_and_greedy(instance: FlowShop, evaluation: NoWaitMakespan, run: Run, core: int) -> None:
    """Branch and bound ends at once on most instances. Elsewhere iterated greedy finds it a tour that prunes more."""
    stream = run.stream(core)
    if core == 0:
        branching = TourBranchAndBound(evaluation.arcs, run)
        branching.search(until=FIRST_BRANCHING)
        ig.improve(instance, evaluation, TOUR_GREEDY, run, stream, until=BETTER_TOUR)
        branching.search(until=SECOND_BRANCHING)
    ig.improve(instance, evaluation, TOUR_GREEDY, run, stream)


def _beam_and_greedy(instance: FlowShop, evaluation: Evaluation, run: Run, core: int) -> None:
    stream, beam = run.stream(core), iterative.new_beam(instance, iterative.BeamParameters(), run, core)
    split = PLAIN_SPLIT if is_plain(instance) else VARIANT_SPLIT
    large = len(instance.jobs) > split.most_jobs_for_greedy
    ig.improve(instance, evaluation, split.greedy, run, stream, split.warm_up)
    if core == 0 or large:
        beam.widen(until=FIRST_BEAM)
    if large:
        before = run.value
        ig.improve(instance, evaluation, split.greedy, run, stream, until=GREEDY_TRIAL)
        # The more iterated greedy still gains on the beam's order, the better the instance suits it.
        if run.value > before * (1 - split.decisive_gain):
            beam.widen(until=LONG_BEAM if run.value > before * (1 - SLIGHT_GAIN) else SHORT_BEAM)
    ig.improve(instance, evaluation, split.greedy, run, stream)
