"""Between a layout, which has only an order, and a solution with times."""

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.jit import scalar_kernel, signed, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.timing.partial_schedule import (
    PartialSchedule,
    new_partial_schedule,
    place,
    place_stops,
    ready_on,
)


def offer_order(context: Context, options: Array, order: Array) -> int:
    """Offers the run the schedule in which the machines work in this topological order, and returns its value.

    Maintenance leaves its place in the order, and goes before the first operation that would make it late.
    """
    shop, partial = context.arrays, new_partial_schedule(context.arrays, None)
    _place_all(shop, partial, order, options[order])
    value = shop.weights.makespan * int(partial.ends[: shop.operations].max())
    if value < context.run.value:
        context.run.offer(value, np.stack([options, partial.ends[:-1] - shop.times[options]]))
    return value


def order_of(context: Context, solution: Array) -> tuple[Array, Array]:
    """The options, and a topological order."""
    options, order = solution[OPTION], np.concatenate([context.instance.order, context.arrays.stops])
    middles = 2 * solution[START] + context.arrays.times[options]  # only operations without time can tie along an arc
    return options.astype(np.uint32), order[np.argsort(middles[order], kind="stable")].astype(np.uint32)


@scalar_kernel
def _place_all(shop: ShopArrays, partial: PartialSchedule, order: Array, options: Array) -> None:
    for rank in range(len(order)):
        node, option = order[rank], options[rank]
        if node < shop.operations:
            place(shop, partial, node, option, ready_on(shop, partial, node, shop.machines[option]))
    for machine in range(len(partial.machines)):
        place_stops(shop, partial, unsigned32(machine), signed(shop.first_stop[machine + 1]))
