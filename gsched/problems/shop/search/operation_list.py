"""A solution without times, which is what the searches hand to each other."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.solution import OPTION, START, running_order
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.timing.builder import build_in_order, new_builder


class OperationList(NamedTuple):
    """Appending the nodes in this order, each as early as the timing rule allows, gives the schedule."""

    order: Array  # of all nodes, each after its predecessors
    options: Array  # by node


def list_in_start_order(context: Context, solution: Array) -> OperationList:
    """For any shop: by start, and at one instant in the order that the set-ups assume. It sorts in Python."""
    return OperationList(
        running_order(context.instance, solution).astype(np.uint32), solution[OPTION].astype(np.uint32)
    )


def list_by_time(context: Context, solution: Array, by_middle: bool = False) -> OperationList:
    """For a shop without a plant's rules: by start and end, or by the middle of each node."""
    shop, options, starts = context.arrays, solution[OPTION], solution[START]
    ends = starts + shop.times[options]
    # Only nodes of no length can tie along an arc, and the sort is stable.
    order = np.append(context.instance.order, shop.stops if by_middle else np.sort(shop.stops)).astype(np.uint32)
    keys = [(starts + ends)[order]] if by_middle else [ends[order], starts[order]]
    return OperationList(order[np.lexsort(keys)], options.astype(np.uint32))


def offer_list(context: Context, order: Array, options: Array) -> int:
    """Offers the run the list's schedule, and returns its value. Maintenance that is not listed goes where it must."""
    builder = new_builder(context.arrays, context.rules)
    value = build_in_order(builder, order, options)
    context.run.offer(value, builder.solution)
    return value


def offer_operations(context: Context, order: Array, options: Array) -> int:
    """For a list that was made blind to the deadlines of maintenance, which therefore loses its place in it."""
    return offer_list(context, order[order < context.arrays.operations], options)
