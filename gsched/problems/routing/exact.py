"""Optimal routes by dynamic programming over sets of workstations."""

import numpy as np

from gsched.core.errors import InputError
from gsched.core.instance import Array
from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.kernels.jit import halted, kernel
from gsched.problems.routing.model.instance import Routing
from gsched.problems.routing.model.solution import join_routes
from gsched.problems.routing.search.network import TravelNetwork, begin, offer_any

MOST_FOR_ONE = 20  # time and memory grow as 2^workstations
MOST_FOR_SEVERAL = 16  # time grows as 3^workstations


def search(instance: Routing, _: Parameters, run: Run) -> None:
    tasks, executors = instance.size["jobs"], len(instance.machines)
    if tasks > (MOST_FOR_ONE if executors == 1 else MOST_FOR_SEVERAL):
        raise InputError(
            f"exact takes up to {MOST_FOR_ONE} workstations with one executor and {MOST_FOR_SEVERAL} with several, "
            f"and this has {tasks}; use --alg auto",
            instance.name,
        )
    network = begin(instance, run)
    offer_any(instance, run)  # in case time runs out
    optimise(network, run)
    run.count(1)


def optimise(network: TravelNetwork, run: Run) -> None:
    count = network.steps.shape[1]
    sets, executors = 1 << (count - 1), len(network.kinds)
    table = np.zeros((sets, count), np.int64)
    alone = []
    for steps in network.steps:
        _fill_table(steps, network.returns, table, run.halt)
        if run.halt[0]:
            return
        alone.append(table[:, 0].copy())
    shares, together = np.zeros((executors, sets), np.uint32), alone[network.kinds[0]]
    shares[0] = np.arange(sets)
    for executor in range(1, executors):
        together, before = np.zeros(sets, np.int64), together
        _add_executor(before, alone[network.kinds[executor]], together, shares[executor], run.halt)
        if run.halt[0]:
            return
    routes, left, filled = [], sets - 1, len(network.steps) - 1
    for executor in reversed(range(executors)):
        kind, share = network.kinds[executor], int(shares[executor, left])
        if share and kind != filled:
            _fill_table(network.steps[filled := kind], network.returns, table, run.halt)
        routes.append(_best_route(network.steps[kind], network.returns, table, share))
        left ^= share
    if not run.halt[0]:
        run.offer(together[-1], join_routes(routes[::-1]))
        run.prove("exact", together[-1])


def _best_route(steps: Array, returns: int, table: Array, left: int) -> list[int]:
    route = [0]
    while left:
        weight = left.bit_count() + returns
        options = [place for place in range(1, len(steps)) if left >> (place - 1) & 1]
        costs = [weight * int(steps[route[-1], place]) + table[left ^ 1 << (place - 1), place] for place in options]
        route.append(options[np.argmin(costs)])
        left ^= 1 << (route[-1] - 1)
    return route[1:]


@kernel
def _fill_table(steps: Array, returns: int, table: Array, halt: Array) -> None:
    """table[set, place]: the least cost of serving the set, from the place. A step delays all still to come."""
    count = len(steps)
    for place in range(count):
        table[0, place] = returns * steps[place, 0]
    for left in range(1, len(table)):
        if halted(halt):
            return
        row, weight = table[left], returns
        for place in range(count):
            row[place], weight = 1 << 62, weight + (left >> place & 1)
        for following in range(1, count):
            if left >> (following - 1) & 1:
                rest = table[left ^ 1 << (following - 1), following]
                for place in range(count):
                    row[place] = min(row[place], weight * steps[place, following] + rest)


@kernel
def _add_executor(before: Array, alone: Array, after: Array, shares: Array, halt: Array) -> None:
    """Finds, for each set of workstations, the subset that one more executor should serve, and the total cost."""
    for whole in range(len(before)):
        if halted(halt):
            return
        least, best, share = before[whole], 0, whole
        while share:
            if before[whole ^ share] + alone[share] < least:
                least, best = before[whole ^ share] + alone[share], share
            share = (share - 1) & whole
        after[whole], shares[whole] = least, best
