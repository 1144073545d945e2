"""Non-delay dispatching in O(n log n): a machine that falls free takes the most urgent operation that waits for it."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import routine, scalar_kernel, signed, unsigned
from gsched.problems.shop.model.arrays import Arcs, ShopArrays, machine_count
from gsched.problems.shop.timing.precedence import lag


@bundle
class Heaps(NamedTuple):
    """Several heaps in one pair of arrays, each with its least key on top."""

    firsts: Array
    sizes: Array
    keys: Array
    items: Array


def dispatch(shop: ShopArrays, options: Array, urgencies: Array, backward: bool) -> Array:
    """A topological order. Backward, it is that of the mirrored shop, which has no releases, read from its end."""
    count, machines = len(options), shop.machines[options]
    before, after = (shop.successors, shop.predecessors) if backward else (shop.predecessors, shop.successors)
    # A queue for each machine, and then the events.
    firsts = np.append(0, np.cumsum(np.bincount(machines, minlength=machine_count(shop))))
    slots = 2 * count + machine_count(shop)
    heaps = Heaps(firsts, np.zeros_like(firsts), np.zeros(slots, np.int64), np.zeros(slots, np.uint32))
    ready = np.zeros_like(shop.releases) if backward else shop.releases.copy()
    order, busy = np.zeros(count, np.uint32), np.zeros(machine_count(shop), np.bool_)
    keys = -urgencies.astype(np.int64)
    _simulate(after, machines, shop.times[options], keys, np.diff(before.first), ready, busy, heaps, order)
    return order[::-1].copy() if backward else order


@scalar_kernel
def _simulate(
    after: Arcs,
    machines: Array,
    times: Array,
    keys: Array,
    waiting_for: Array,
    ready: Array,
    busy: Array,
    heaps: Heaps,
    order: Array,
) -> None:
    """An event is an operation's arrival, keyed by twice its time, or a machine's choice, keyed by one more."""
    events, started = len(busy), 0
    for node in range(len(order)):
        if not waiting_for[node]:
            _push(heaps, events, 2 * ready[node], node)
    while heaps.sizes[events]:
        key, item = _pop(heaps, events)
        if key & 1 == 0:
            machine = signed(machines[item])
            _push(heaps, machine, keys[item], item)
            if not busy[machine]:
                busy[machine] = True
                _push(heaps, events, key + 1, machine)
        elif heaps.sizes[item]:
            node = order[started] = _pop(heaps, item)[1]
            started, end = started + 1, (key >> 1) + times[node]
            _push(heaps, events, 2 * end + 1, item)
            for arc in range(after.first[node], after.first[node + 1]):
                other = signed(after.nodes[arc])
                ready[other] = max(ready[other], end + lag(after, arc, machines[node], machines[other]))
                waiting_for[other] -= 1
                if not waiting_for[other]:
                    _push(heaps, events, 2 * ready[other], other)
        else:
            busy[item] = False


@routine
def _push(heaps: Heaps, heap: int, key: int, item: int) -> None:
    first, place = heaps.firsts[heap], heaps.sizes[heap]
    heaps.sizes[heap] += 1
    while place and heaps.keys[unsigned(first + (place - 1) // 2)] > key:
        here, parent = unsigned(first + place), unsigned(first + (place - 1) // 2)
        heaps.keys[here], heaps.items[here] = heaps.keys[parent], heaps.items[parent]
        place = (place - 1) // 2
    heaps.keys[first + place], heaps.items[first + place] = key, item


@routine
def _pop(heaps: Heaps, heap: int) -> tuple[int, int]:
    heaps.sizes[heap] -= 1
    first, size = heaps.firsts[heap], heaps.sizes[heap]
    top, key, place = (heaps.keys[first], signed(heaps.items[first])), heaps.keys[first + size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += heaps.keys[unsigned(first + child + 1)] < heaps.keys[unsigned(first + child)]
        here, lower = unsigned(first + place), unsigned(first + child)
        if heaps.keys[lower] >= key:
            break
        heaps.keys[here], heaps.items[here], place = heaps.keys[lower], heaps.items[lower], child
    heaps.keys[first + place], heaps.items[first + place] = key, heaps.items[first + size]
    return top
