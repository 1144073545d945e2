"""The strongest flow shop solver: beam search and iterated greedy, each going on from the other's best order."""

from gsched.core.algorithm import Parameters
from gsched.core.run import Run
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.search import ig, neh
from gsched.problems.flowshop.search.beam import Beam, BeamParameters

MOST_JOBS_FOR_GREEDY = 75  # up to here, what a short beam search leaves open is better given to iterated greedy


def search(instance: FlowShop, _: Parameters, run: Run) -> None:
    neh.begin(instance, run)
    neh.construct(instance, run, least_idle=True)
    greedy = ig.IgParameters()

    def work(core: int) -> None:
        stream, beam = run.stream(core), Beam(instance, BeamParameters(), run, core)
        ig.improve(instance, greedy, run, stream, until=0.005)  # a good first order lets the beam prune
        if core == 0 or len(instance.jobs) > MOST_JOBS_FOR_GREEDY:
            beam.widen(until=0.2)
        if len(instance.jobs) > MOST_JOBS_FOR_GREEDY:
            before = run.value
            ig.improve(instance, greedy, run, stream, until=0.27)
            # Where iterated greedy still gains much on the beam's order, the instance suits it better.
            beam.widen(until=0.92 if run.value > before * 0.997 else 0.5)
        ig.improve(instance, greedy, run, stream)

    run.on_every_core(work)
