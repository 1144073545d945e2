"""Iterative beam search (Libralesso et al., 2022): ever wider passes, each pruned by the best order so far."""

import numpy as np
from pydantic import Field

from gsched.core.algorithm import Parameters
from gsched.core.run import Run
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.solution import value_of
from gsched.problems.flowshop.search import neh
from gsched.problems.flowshop.search.beam_tree import advance, bytes_per_node, new_tree

# The best weight differs between instances by a factor of ten, so passes take turns with these multiples of it.
WEIGHT_FACTORS = (1.0, 0.4, 2.0, 0.7, 1.4, 0.2, 4.0)
SAFETY = 0.9  # a pass that is cut short gives nothing


class BeamParameters(Parameters):
    growth: float = Field(2, ge=1.1, le=100, description="factor by which each pass is wider than the last")
    idle_weight: float = Field(5000, ge=0, le=1e9, description="weight of idle time in the guide, beside the bound")
    megabytes: int = Field(400, ge=1, le=100_000, description="most memory for the beams of all cores together")


def search(instance: FlowShop, parameters: BeamParameters, run: Run) -> None:
    neh.begin(instance, run)
    neh.construct(instance, run, least_idle=True)
    run.on_every_core(lambda core: Beam(instance, parameters, run, core).widen())


class Beam:
    """One core's passes. A pass counts as one iteration for each unit of its width."""

    def __init__(self, instance: FlowShop, parameters: BeamParameters, run: Run, core: int) -> None:
        self.instance, self.parameters, self.run = instance, parameters, run
        self.widest = max(1, parameters.megabytes * 2**20 // run.cores // bytes_per_node(instance))
        self.turn = core
        self.width = 0
        self.unit_cost = 0.0  # the share of the budget that a unit of width takes

    def widen(self, until: float = 1.0) -> None:
        """Makes passes while that share of the budget has room for one of at least half the last width."""
        run = self.run
        while run.going(until):
            affordable = SAFETY * (until - run.progress) / max(self.unit_cost, 1e-12)
            width = int(min(max(self.width + 1, self.width * self.parameters.growth), self.widest, affordable))
            if width < max(1, self.width / 2):
                return
            before = run.progress
            factor = WEIGHT_FACTORS[self.turn % len(WEIGHT_FACTORS)] * 1.03 ** (self.turn // len(WEIGHT_FACTORS) % 20)
            depth = self.one_pass(width, self.parameters.idle_weight * factor)
            # A beam that died early says little about the cost of one that will not.
            self.unit_cost = (run.progress - before) / width / max(0.5, 1 - (1 - depth / len(self.instance.jobs)) ** 2)
            self.width, self.turn = width, self.turn + 1

    def one_pass(self, width: int, idle_weight: float) -> int:
        """Looks for an order below the run's best, and returns the depth that it reached.

        If no node had to be discarded, the run's best is then optimal.
        """
        run, jobs = self.run, len(self.instance.jobs)
        tree, upper, depth = new_tree(self.instance, width), run.value, 0
        while depth < jobs and tree.state.nodes:
            advance(tree, depth, upper, idle_weight, run.halt)
            if run.halt[0]:
                return depth
            depth += 1
        run.count(width)
        if leaves := tree.state.nodes:
            heads = tree.heads[jobs & 1, :leaves]
            best = (heads[:, 0] + heads[:, 1, ::-1]).max(axis=1).argmin()
            order = tree.jobs[np.argsort(tree.places[jobs & 1, best, :jobs])]
            run.offer(value_of(self.instance, order), order)
        if not tree.state.discarded:
            run.prove("beam", run.value)
        return depth
