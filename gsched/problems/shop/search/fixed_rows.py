"""Mends a list that was made blind to fixed rows: what would push one of them waits until that has had its turn."""

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.jit import copy, inline, scalar_kernel, signed, subroutine, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.timing.builder import ScheduleBuilder, build_in_order
from gsched.problems.shop.timing.floor_rules import NONE


def around_fixed_rows(
    shop: Shop, builder: ScheduleBuilder, order: Array, options: Array, starts: Array
) -> tuple[Array, int]:
    """The mended list, which the builder then holds, and its value. `starts` are by node, from the blind schedule."""
    assert shop.past
    count, fixed = len(shop.operations), np.array(shop.past.fixed, np.uint32)
    free = order[(order < count) & ~np.isin(order, fixed)]
    places = np.searchsorted(np.maximum.accumulate(starts[free]), builder.shop.releases[fixed])
    order = np.append(np.insert(free, places, fixed), builder.shop.stops).astype(np.uint32)
    scratch = builder.partial.state.copy(), np.zeros(count, np.bool_), np.zeros(count, np.bool_), order.copy()
    _give_way(builder, order[:count], options, fixed, scratch)
    return order, build_in_order(builder, order, options)


@scalar_kernel
def _give_way(builder: ScheduleBuilder, order: Array, options: Array, fixed: Array, scratch: tuple[Array, ...]) -> None:
    """Tries each free operation with all the fixed ones that are still to come behind it."""
    (saved, placed, waits, waiting), shop = scratch, builder.shop
    builder.reset()
    place = done = 0
    while done < len(fixed):
        node, hindered = order[place], NONE
        if node == fixed[done]:
            done += 1
        else:
            hindered = _unplaced_predecessor(shop, node, placed)
            copy(builder.partial.state, saved)
            for index in range(done - 1, len(fixed) if hindered == NONE else 0):
                other = node if index < done else fixed[index]
                if _moves(builder, signed(other), signed(options[other])) and index >= done:
                    hindered = signed(other)
                    break
            copy(saved, builder.partial.state)
        if hindered == NONE:
            _moves(builder, signed(node), signed(options[node]))
            placed[node], place = True, place + 1
        else:
            _put_behind(shop, order[place:], hindered, waits, waiting)


@subroutine
def _moves(builder: ScheduleBuilder, node: int, option: int) -> bool:
    """Appends the operation. True if that is not where it belongs."""
    builder.state.moves = 0
    builder.append(unsigned32(node), unsigned32(option))
    builder.forget_staffing()
    return builder.state.moves > 0


@inline
def _unplaced_predecessor(shop: ShopArrays, node: int, placed: Array) -> int:
    """A fixed one may come later than the blind schedule had it."""
    for other in shop.predecessors.nodes[shop.predecessors.first[node] : shop.predecessors.first[node + 1]]:
        if not placed[other]:
            return signed(other)
    return NONE


@inline
def _put_behind(shop: ShopArrays, order: Array, last: int, waits: Array, waiting: Array) -> None:
    """Moves the first of the order, and those that depend on it, to just behind `last`."""
    count = kept = 0
    for node in order:
        waits[node] = not count
        for other in shop.predecessors.nodes[shop.predecessors.first[node] : shop.predecessors.first[node + 1]]:
            waits[node] |= waits[other]
        if waits[node]:
            waiting[count], count = node, count + 1
        else:
            order[kept], kept = node, kept + 1
        if node == last:
            break
    for index in range(count):
        order[kept + index], waits[waiting[index]] = waiting[index], False
