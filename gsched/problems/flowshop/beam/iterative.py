"""Iterative beam search (Libralesso et al., 2022): ever wider passes, each pruned by the best order so far."""

from abc import ABC, abstractmethod

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.problems.flowshop.beam import bidirectional, forward
from gsched.problems.flowshop.beam.guide import GuideWeights, new_guide
from gsched.problems.flowshop.evaluation.choice import is_plain
from gsched.problems.flowshop.evaluation.plain import new_plain_makespan
from gsched.problems.flowshop.evaluation.timing import new_timing
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.solution import value_of
from gsched.problems.flowshop.search import neh

USUAL_IDLE_WEIGHT = 5000  # higher ranks nodes by their idle time, lower by their bound
# The best weight differs between instances by a factor of ten, so passes take turns with these multiples of it.
WEIGHT_FACTORS = (1.0, 0.4, 2.0, 0.7, 1.4, 0.2, 4.0)
SAFETY = 0.9  # of the time left, that a pass plans to use: a pass that is cut short gives nothing
NO_LIMIT = 2**62
ROUNDS, TRIALS, ELITE = 5, 8, 3  # of the cross-entropy method: more find better weights, and delay wide passes
TUNING_SHARE = 0.07  # of the budget, at most; the wide passes get the rest
NARROWEST_TUNING, WIDEST_TUNING = 16, 128  # of a trial pass: wider ones judge the weights better, and cost more


class BeamParameters(Parameters):
    growth: float = Field(2, ge=1.1, le=100, description="factor by which each pass is wider than the last")
    idle_weight: float = Field(USUAL_IDLE_WEIGHT, ge=0, le=1e9, description="weight of idle time in the guide")
    megabytes: int = Field(400, ge=1, le=100_000, description="most memory for the beams of all cores together")


def search(instance: FlowShop, parameters: BeamParameters, run: Run) -> None:
    begin(instance, run)
    run.on_every_core(lambda core: new_beam(instance, parameters, run, core).widen())


def begin(instance: FlowShop, run: Run) -> None:
    """Gives the run a first order. Under a sum NEH is cubic in the jobs, and the narrowest beam does better."""
    neh.begin(instance, run)
    if is_plain(instance):
        neh.construct(instance, new_plain_makespan(instance), run, least_idle=True)
    else:
        run.offer(value_of(instance, order := neh.by_priority(instance)), order)


def new_beam(instance: FlowShop, parameters: BeamParameters, run: Run, core: int) -> "IterativeBeam":
    return (BidirectionalBeam if is_plain(instance) else ForwardBeam)(instance, parameters, run, core)


class IterativeBeam(ABC):
    """The passes of one core. A pass counts as one iteration for each unit of its width."""

    def __init__(self, instance: FlowShop, parameters: BeamParameters, run: Run, core: int, node_bytes: int) -> None:
        self.instance, self.parameters, self.run = instance, parameters, run
        self.widest = max(1, parameters.megabytes * 2**20 // run.cores // node_bytes)
        self.passes = core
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
            depth = self.one_pass(width)
            # A beam that died early says little about the cost of one that will not.
            self.unit_cost = (run.progress - before) / width / max(0.5, 1 - (1 - depth / len(self.instance.jobs)) ** 2)
            self.width, self.passes = width, self.passes + 1
            self.tune_guide(until)

    @abstractmethod
    def one_pass(self, width: int) -> int:
        """Looks for an order below the run's best, and returns the depth that it reached."""

    def tune_guide(self, until: float) -> None:  # noqa: B027
        """Called between two passes, for a beam that adapts its guide to the instance."""

    def finish_pass(self, width: int, order: Array | None, discarded: bool) -> int:
        """Ends a pass, and returns its value. If no node had to be discarded, the run's best is optimal."""
        self.run.count(width)
        value = NO_LIMIT if order is None else value_of(self.instance, order)
        self.run.offer(value, order)
        if not discarded:
            self.run.prove("beam", self.run.value)
        return value


class BidirectionalBeam(IterativeBeam):
    def __init__(self, instance: FlowShop, parameters: BeamParameters, run: Run, core: int) -> None:
        super().__init__(instance, parameters, run, core, bidirectional.bytes_per_node(instance))

    def one_pass(self, width: int) -> int:
        run, jobs = self.run, len(self.instance.jobs)
        factor = WEIGHT_FACTORS[self.passes % len(WEIGHT_FACTORS)] * 1.03 ** (self.passes // len(WEIGHT_FACTORS) % 20)
        tree, upper, depth, order = bidirectional.new_tree(self.instance, width), run.value, 0, None
        while depth < jobs and tree.state.nodes:
            bidirectional.next_level(tree, depth, upper, self.parameters.idle_weight * factor, run.halt)
            if run.halt[0]:
                return depth
            depth += 1
        if leaves := tree.state.nodes:
            heads = tree.heads[jobs & 1, :leaves]
            order = tree.columns.order(jobs & 1, (heads[:, 0] + heads[:, 1, ::-1]).max(axis=1).argmin())
        self.finish_pass(width, order, tree.children.state.discarded)
        return depth


class ForwardBeam(IterativeBeam):
    """The beam for any objective and rules. It tunes its guide on narrow passes, and stays near that on wide ones."""

    def __init__(self, instance: FlowShop, parameters: BeamParameters, run: Run, core: int) -> None:
        self.timing = new_timing(instance)
        super().__init__(instance, parameters, run, core, forward.bytes_per_node(self.timing))
        self.random = np.random.RandomState(run.stream(run.cores + core).view(np.uint32))
        self.weights, self.rounds = np.zeros(len(GuideWeights._fields)), 0

    def one_pass(self, width: int) -> int:
        repeats = width <= self.width or self.run.cores > 1
        return self._pass_with(width, self._perturbed_weights(0.3 if repeats else 0), self.run.value)[0]

    def tune_guide(self, until: float) -> None:
        """Tunes the weights by the cross-entropy method: each round moves to the mean of its best trial passes."""
        run, cost = self.run, self.width * self.unit_cost
        could_be_wider = self.parameters.growth * cost * ROUNDS * TRIALS < TUNING_SHARE
        if self.width < (WIDEST_TUNING if could_be_wider else NARROWEST_TUNING):
            return
        spent = run.progress + TUNING_SHARE
        while self.rounds < ROUNDS and run.progress + TRIALS * cost < min(until, spent) and not run.halt[0]:
            half = [self._perturbed_weights(0.9**self.rounds) for _ in range(TRIALS // 2)]
            trials = np.array([*half, *(2 * self.weights - trial for trial in half)])
            values = [self._pass_with(self.width, trial, NO_LIMIT)[1] for trial in trials]
            self.weights = trials[np.argsort(values, kind="stable")[:ELITE]].mean(axis=0)
            self.rounds += 1

    def _perturbed_weights(self, spread: float) -> Array:
        return self.weights + spread * self.random.standard_normal(len(self.weights))

    def _pass_with(self, width: int, weights: Array, upper: int) -> tuple[int, int]:
        """Makes one pass with these weights, and returns the depth that it reached and the value that it found."""
        run, jobs, order = self.run, len(self.instance.jobs), None
        if run.halt[0]:
            return 0, NO_LIMIT
        idle_weight = self.parameters.idle_weight / USUAL_IDLE_WEIGHT
        guide = new_guide(self.instance, run.solution, GuideWeights(*weights), idle_weight)
        tree = forward.new_tree(self.instance, self.timing, width)
        depth = forward.run_pass(tree, guide, upper, run.halt)
        if run.halt[0]:
            return depth, NO_LIMIT
        if leaves := tree.state.nodes:
            makespans = tree.heads[jobs & 1, :leaves, -1].astype(np.int64)
            values = tree.nodes[jobs & 1, :leaves]["cost"] + tree.makespan_weight * makespans
            order = tree.columns.order(jobs & 1, values.argmin())
        return depth, self.finish_pass(width, order, tree.children.state.discarded)
