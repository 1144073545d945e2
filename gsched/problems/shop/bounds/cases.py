"""Splits the schedules that fit the windows into cases: by an operation's machine, or else by half of its window."""

from gsched.core.instance import Array
from gsched.kernels.jit import copy, halted, routine, scalar_kernel, signed
from gsched.problems.shop.bounds.propagation import (
    CELLS,
    HEAD,
    MACHINE,
    TAIL,
    TIME,
    UNDECIDED,
    TimeWindows,
    propagate,
    restore,
    slack,
    touch,
)
from gsched.problems.shop.model.arrays import ShopArrays

MOST_WORK = 2_000_000  # for one trial; with fine ticks two operations can push each other along for very long


@scalar_kernel
def best_split(shop: ShopArrays, network: TimeWindows, before: Array) -> tuple[int, int]:
    """The operation whose cases all remove most slack, and their number: 0 if nothing is left to decide."""
    best, best_count, least, taken = 0, 0, 0.0, time_taken(network)
    copy(network.cells, before)
    for node in range(shop.operations):
        count, remains = case_count(shop, network, node), 0.0
        for case in range(0 if halted(network.halt) else count):
            take_case(shop, network, node, case)
            if propagate(network, MOST_WORK):
                remains += 1 / (1 + time_taken(network) - taken)
            restore(network, before)
        if count and (remains < least or not best_count):
            best, best_count, least = node, count, remains
    return best, best_count


@scalar_kernel
def enter_case(shop: ShopArrays, network: TimeWindows, cells: Array, node: int, case: int) -> None:
    restore(network, cells)
    take_case(shop, network, node, case)


@routine
def case_count(shop: ShopArrays, network: TimeWindows, node: int) -> int:
    if network.cells[CELLS * node + MACHINE] == UNDECIDED:
        return signed(shop.first_option[node + 1]) - signed(shop.first_option[node])
    return 2 if slack(network, CELLS * node) else 0


@routine
def take_case(shop: ShopArrays, network: TimeWindows, node: int, case: int) -> None:
    cells, operation = network.cells, CELLS * node
    if cells[operation + MACHINE] == UNDECIDED:
        option = shop.first_option[node] + case
        cells[operation + MACHINE], cells[operation + TIME] = signed(shop.machines[option]), shop.times[option]
    else:  # the cases are the sides, and the rounding leaves each start to exactly one
        cells[operation + case] += (slack(network, operation) + 1 + case) // 2
    touch(network, operation)


@routine
def time_taken(network: TimeWindows) -> float:
    """The sum of all heads, tails and times, which grows as slack is removed."""
    cells, total = network.cells, 0.0
    for operation in range(0, len(cells), CELLS):
        total += cells[operation + HEAD] + cells[operation + TAIL] + cells[operation + TIME]
    network.state.work += len(cells) // 8 + 1
    return total
