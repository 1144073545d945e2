"""What `auto` spends on bounds and proofs, between its searches: propagation, shaving, branching and CP-SAT."""

from functools import partial

from gsched.problems.shop.bounds.refutation import DestructiveBound
from gsched.problems.shop.exact.assignment import assignment_bound
from gsched.problems.shop.exact.solver import FEW_OPERATIONS, MOST_OPTIONS_TO_ASSIGN, close_gap
from gsched.problems.shop.search.construction.diving import dive, offer_starts
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.plant import PlantSearch
from gsched.problems.shop.search.tabu.search import TabuSearch

# Shares are of the first core's budget. What a proof takes and does not use well, the search lacks.
TINY_OPERATIONS, SMALL_PLANT, SMALL_OPERATIONS = 25, 30, 100  # operations, up to which a proof is likely
# CP-SAT has the first turn on a tiny shop: for so many iterations, or else so many seconds within that share.
TINY_ITERATIONS, TINY_SECONDS, TINY_SHARE = 100, 0.5, 0.2
PLANT_SEARCH_SHARE, PLANT_PROOF_SHARE = 0.1, 0.3  # on a small plant, for a short search and then CP-SAT
FLOOR_PROOF_SHARE = 0.8  # with few operations the search is soon done, and it cannot form every load
# Each turn: the share of the budget by which it comes, the fruitless walks that bring it sooner, and its own share.
TURNS = ((0.25, 10, 0.12), (0.6, 300, 0.25))
PROPAGATION_SHARE, SHAVING_SHARE, PLANT_SHAVING_SHARE = 0.03, 0.09, 0.03
DIVING_SHARE = 0.5  # spent only on a shop that propagation has all but solved
CLOSING_SHARE, CLOSING_GAP = 0.04, 0.015  # for branching, where shaving has come so near
NARROW_GAP, MOST_OPTIONS_TO_MODEL = 0.04, 15_000  # for CP-SAT on a shop that is not small


class Prover:
    """Only the first core calls it."""

    def __init__(self, context: Context) -> None:
        self.context, self.turns = context, 0
        self._refuter: DestructiveBound | None = None

    def try_tiny_shop(self) -> None:
        """CP-SAT often proves such a shop before a kernel could even be loaded."""
        budget = self.context.run.budget
        timed_share = min(TINY_SHARE, TINY_SECONDS / (budget.seconds or 1))
        if self.context.arrays.operations <= TINY_OPERATIONS:
            share = TINY_ITERATIONS / budget.iterations if budget.iterations else timed_share
            close_gap(self.context, share, 1, improve_only=True)

    def bound_plant(self, search: PlantSearch) -> None:
        """A plant's only turn, before its main search: CP-SAT if it is small, and then shaving."""
        if (operations := self.context.arrays.operations) <= SMALL_PLANT:
            search.search(PLANT_SEARCH_SHARE, max_iterations=operations**2)
            is_tiny_floor = self.context.instance.has_floor and operations <= FEW_OPERATIONS
            close_gap(self.context, FLOOR_PROOF_SHARE if is_tiny_floor else PLANT_PROOF_SHARE, 1, improve_only=True)
        self.propagate().shave(PLANT_SHAVING_SHARE)

    def alternate_with(self, search: TabuSearch) -> None:
        """Lets the tabu search run up to each of the turns, and takes that turn."""
        if self.context.arrays.operations > SMALL_OPERATIONS:  # a smaller shop may be closed before that is compiled
            self.propagate()
        for latest, fruitless, share in TURNS:
            search.evolve(latest, fruitless)
            if self.context.run.going():
                self._take_turn(share)

    def propagate(self) -> DestructiveBound:
        """The cheap first step, taken once. It may find a schedule too."""
        if self._refuter is None:
            context = self.context
            self._refuter = DestructiveBound(context.instance, context.arrays, context.bounds, context.run)
            self._refuter.propagate(PROPAGATION_SHARE)
            dive(context, self._refuter, DIVING_SHARE)
        return self._refuter

    def _take_turn(self, share: float) -> None:
        """CP-SAT is quick on small flexible shops, and where the critical path leaves little slack.

        Where machines are fixed, branching proves more in the same time; elsewhere either only costs time.
        """
        context, refuter, bounds = self.context, self.propagate(), self.context.bounds
        operations, options = context.arrays.operations, len(context.instance.option_times)
        self.turns += 1
        if self.turns == 1:
            refuter.shave(SHAVING_SHARE)
        suggest = partial(offer_starts, context)
        plain = options == operations and not context.instance.maintenance
        if plain and TINY_OPERATIONS < operations <= SMALL_OPERATIONS and refuter.close(share, suggest):
            return
        if refuter.bound > bounds.best["makespan"] and self._is_near({"makespan": refuter.bound}, CLOSING_GAP):
            refuter.close(CLOSING_SHARE, suggest)
        if operations <= SMALL_OPERATIONS or (self._is_near(bounds.critical_path) and options <= MOST_OPTIONS_TO_MODEL):
            close_gap(context, share, 1, improve_only=True)
        elif self.turns == 1 and self._is_near(bounds.load) and operations < options <= MOST_OPTIONS_TO_ASSIGN:
            context.prove_makespan("assignment", assignment_bound(context, bounds.margins, share / 4))

    def _is_near(self, measures: dict[str, int], gap: float = NARROW_GAP) -> bool:
        return self.context.run.value <= (1 + gap) * self.context.bounds.objective(measures) + 2
