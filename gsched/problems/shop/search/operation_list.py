"""A solution without times, which is what the searches hand to each other."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.solution import END, HOLD, OPTION, PLACE, START, WISH, WORK, running_order, stretches_in
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.timing.builder import build_in_order, new_builder
from gsched.problems.shop.timing.floor import NODE
from gsched.problems.shop.timing.floor_rules import MARKS
from gsched.problems.shop.timing.partial_schedule import set_choices


class OperationList(NamedTuple):
    """Appending the nodes in this order, each as early as the timing rule allows, gives the schedule."""

    order: Array  # of all nodes, each after its predecessors
    options: Array  # by node
    choices: Array | None = None  # likewise, on a floor: the workers to prefer, and how long to hold a load back


def list_in_start_order(context: Context, solution: Array) -> OperationList:
    """For any shop: by start, and at one instant in the order that the set-ups assume. It sorts in Python.

    On a floor, another order would give other workers. So a solution that came from a list gives that list.
    """
    order = list_order(context.instance, solution)
    if len(solution) > PLACE and solution[PLACE].any():
        order = np.append(order[order < context.arrays.operations], context.arrays.stops)
    return OperationList(order, solution[OPTION].astype(np.uint32), choices_in(context.instance, solution))


def list_order(shop: Shop, solution: Array) -> Array:
    from_list = len(solution) > PLACE and solution[PLACE].any()
    return (np.argsort(solution[PLACE], kind="stable") if from_list else running_order(shop, solution)).astype(
        np.uint32
    )


def choices_in(shop: Shop, solution: Array) -> Array | None:
    """Those that lead to the same workers and loads. A load is held back only for a member that is ready later."""
    if not shop.has_floor:
        return None
    choices, stretches, count = np.zeros(solution.shape[1] + 1, NODE), stretches_in(solution), len(shop.operations)
    if solution[PLACE].any():
        choices["wish"][:-1], choices["hold"][:-1] = solution[WISH], solution[HOLD]
        return choices
    np.bitwise_or.at(choices["wish"], stretches["node"], 1 << stretches["worker"] % MARKS)
    ready, (before, after, _) = shop.releases.copy(), shop.arcs.T
    np.maximum.at(ready, after, solution[END, before] + shop.waits[before])
    machines = shop.option_machines[solution[OPTION, :count]]
    loads = np.unique(np.column_stack([machines, solution[START, :count]]), axis=0, return_inverse=True)[1].ravel()
    latest = np.zeros(count, np.int64)
    np.maximum.at(latest, loads, ready)
    is_held = np.isin(machines, list(shop.batches)) & (solution[WORK, :count] > 0) & (ready < latest[loads])
    choices["hold"][:count] = latest[loads] * is_held
    return choices


def list_by_time(context: Context, solution: Array, by_middle: bool = False) -> OperationList:
    """For a shop without a plant's rules: by start and end, or by the middle of each node."""
    shop, options, starts = context.arrays, solution[OPTION], solution[START]
    ends = starts + shop.times[options]
    # Only nodes of no length can tie along an arc, and the sort is stable.
    order = np.append(context.instance.order, shop.stops if by_middle else np.sort(shop.stops)).astype(np.uint32)
    keys = [(starts + ends)[order]] if by_middle else [ends[order], starts[order]]
    return OperationList(order[np.lexsort(keys)], options.astype(np.uint32))


def offer_list(context: Context, order: Array, options: Array, choices: Array | None = None) -> int:
    """Offers the run the list's schedule, and returns its value. Maintenance that is not listed goes where it must."""
    builder = new_builder(context.arrays, context.rules)
    set_choices(builder.partial, choices)
    value = build_in_order(builder, order, options)
    context.run.offer(value, builder.result())
    return value


def offer_operations(context: Context, order: Array, options: Array) -> int:
    """For a list that was made blind to the deadlines of maintenance, which therefore loses its place in it."""
    return offer_list(context, order[order < context.arrays.operations], options)
