"""The strongest flow shop solver: a tree search and iterated greedy, each going on from the other's best order."""

from gsched.core.algorithm import Parameters
from gsched.core.run import Run
from gsched.problems.flowshop.beam import passes
from gsched.problems.flowshop.evaluation import Evaluation
from gsched.problems.flowshop.evaluation.choice import evaluations, is_plain, is_tour
from gsched.problems.flowshop.evaluation.delays import Delays, arcs_of, new_delays
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.search import ig, neh
from gsched.problems.flowshop.tours.branching import Branching

MOST_JOBS_FOR_GREEDY = 75  # up to here, what a short beam search leaves open is better given to iterated greedy
PLAIN_GREEDY = ig.IgParameters()
VARIANT_GREEDY = ig.IgParameters(removed=5, temperature=0.7, partial_search=False)
TOUR_GREEDY = ig.IgParameters(removed=8, partial_search=False)


def search(instance: FlowShop, _: Parameters, run: Run) -> None:
    if is_tour(instance):
        neh.begin(instance, run)
        arcs = arcs_of(instance, run.halt)
        neh.construct(instance, new_delays(arcs), run, least_idle=True)
        run.on_every_core(lambda core: _branch_and_improve(instance, new_delays(arcs), run, core))
    else:
        passes.begin(instance, run)
        new_evaluation = evaluations(instance, run.halt)
        run.on_every_core(lambda core: _widen_and_improve(instance, new_evaluation(), run, core))


def _branch_and_improve(instance: FlowShop, delays: Delays, run: Run, core: int) -> None:
    """Branching ends at once on most instances. Where it does not, a better tour lets it prune."""
    stream = run.stream(core)
    if core == 0:
        branching = Branching(delays.arcs, run)
        branching.search(until=0.2)
        ig.improve(instance, delays, TOUR_GREEDY, run, stream, until=0.5)
        branching.search(until=0.8)
    ig.improve(instance, delays, TOUR_GREEDY, run, stream)


def _widen_and_improve(instance: FlowShop, evaluation: Evaluation, run: Run, core: int) -> None:
    stream, beam = run.stream(core), passes.new_beam(instance, passes.BeamParameters(), run, core)
    greedy, large = PLAIN_GREEDY if is_plain(instance) else VARIANT_GREEDY, len(instance.jobs) > MOST_JOBS_FOR_GREEDY
    if is_plain(instance):
        ig.improve(instance, evaluation, greedy, run, stream, until=0.005)  # a good first order lets the beam prune
    if core == 0 or large:
        beam.widen(until=0.2)
    if large:
        before = run.value
        ig.improve(instance, evaluation, greedy, run, stream, until=0.27)
        # Where iterated greedy still gains much on the beam's order, the instance suits it better.
        beam.widen(until=0.92 if run.value > before * 0.997 else 0.5)
    ig.improve(instance, evaluation, greedy, run, stream)
