"""Non-delay dispatching in O(n log n): a machine that falls free takes the most urgent operation that waits for it."""

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.heap import MinHeaps, new_heaps, pop, push
from gsched.kernels.jit import scalar_kernel, signed
from gsched.problems.shop.model.arrays import Arcs, ShopArrays, machine_count
from gsched.problems.shop.timing.precedence import lag


def dispatch(shop: ShopArrays, options: Array, urgencies: Array, backward: bool) -> Array:
    """Returns the order in which the nodes start. Backward, it dispatches the mirrored shop, without releases."""
    count, machines = len(options), shop.machines[options]
    before, after = (shop.successors, shop.predecessors) if backward else (shop.predecessors, shop.successors)
    # A queue for each machine, and then the events.
    heaps = new_heaps(np.append(np.bincount(machines, minlength=machine_count(shop)), count + machine_count(shop)))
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
    heaps: MinHeaps,
    order: Array,
) -> None:
    """An event is an operation's arrival, keyed by twice its time, or a machine's choice, keyed by one more."""
    events, started = len(busy), 0
    for node in range(len(order)):
        if not waiting_for[node]:
            push(heaps, events, 2 * ready[node], node)
    while heaps.sizes[events]:
        key, item = pop(heaps, events)
        if key & 1 == 0:
            machine = signed(machines[item])
            push(heaps, machine, keys[item], item)
            if not busy[machine]:
                busy[machine] = True
                push(heaps, events, key + 1, machine)
        elif heaps.sizes[item]:
            node = order[started] = pop(heaps, item)[1]
            started, end = started + 1, (key >> 1) + times[node]
            push(heaps, events, 2 * end + 1, item)
            for arc in range(after.first[node], after.first[node + 1]):
                other = signed(after.nodes[arc])
                ready[other] = max(ready[other], end + lag(after, arc, machines[node], machines[other]))
                waiting_for[other] -= 1
                if not waiting_for[other]:
                    push(heaps, events, 2 * ready[other], other)
        else:
            busy[item] = False
