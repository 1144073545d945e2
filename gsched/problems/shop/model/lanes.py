"""Steps on no machine, and lags, in terms that every solver knows.

Such a step gets a lane: a machine that it shares only with steps that must come before or after it, so that it never
queues. A lag becomes a stand-in, a job of one such step between its two operations. A schedule shows neither.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.columns import with_rows
from gsched.problems.shop.model.instance import STAND_IN, Shop
from gsched.problems.shop.model.tables import OPERATIONS, ORDERS


def on_lanes(shop: Shop) -> Shop:
    """The operations and the machines keep their indexes."""
    shop = _lags_as_steps(shop) if len(shop.lags) else shop
    options = np.flatnonzero(shop.option_machines == shop.no_machine)
    steps, machines, families = shop.option_operations[options], shop.option_machines.copy(), shop.families.copy()
    lanes = _chains(shop, steps)
    machines[options], families[steps] = shop.no_machine + lanes, 0
    _, firsts = np.unique(lanes, return_index=True)
    calendars, zeros = shop.all_calendars, np.zeros(len(firsts), np.int64)
    return replace(
        shop,
        machines=shop.machines + (STAND_IN,) * len(firsts),
        lanes=len(firsts),
        option_machines=machines,
        families=families,
        on_clock=np.zeros_like(shop.on_clock),
        calendars=shop.calendars + tuple(calendars[each] for each in shop.option_calendars[options[firsts]]),
        setups=replace(shop.setups, layers=np.append(shop.setups.layers, zeros)),
        set_up_for=np.append(shop.set_up_for, zeros),
        past=shop.past and replace(shop.past, loads=np.append(shop.past.loads, zeros)),
    )


def _chains(shop: Shop, steps: Array) -> Array:
    """A lane for each of the steps: that of an ancestor which is the last on it and has the same calendar, if any is.

    A step that data must reach opens a new one, since a shared machine would spare it the communication time. So
    does one that may overlap the step before it.
    """
    predecessors: dict[int, list[int]] = {}
    for before, after, _ in shop.arcs.tolist():
        predecessors.setdefault(after, []).append(before)
    lanes, on_clock = dict.fromkeys(steps.tolist(), 0), shop.on_clock.tolist()
    delayed = {*shop.arcs[shop.arcs[:, 2] > 0, 1].tolist(), *shop.transfers[:, 0].tolist()}
    lasts: dict[int, int] = {}  # by lane
    nearest: dict[int, list[int]] = {}  # by operation: steps that are it or its ancestors, at most one of each calendar
    for node in shop.order.tolist():
        ancestors = (step for before in predecessors.get(node, ()) for step in nearest[before])
        free = {on_clock[step]: step for step in ancestors if lasts[lanes[step]] == step}
        if node in lanes:
            lanes[node] = lanes[free[on_clock[node]]] if on_clock[node] in free and node not in delayed else len(lasts)
            lasts[lanes[node]] = free[on_clock[node]] = node
        nearest[node] = list(free.values())
    return np.array(list(lanes.values()), np.int64)


def _lags_as_steps(shop: Shop) -> Shop:
    """A wait runs side by side with a lag, and not ahead of it. So where they meet, the wait becomes a step too."""
    waits, count = shop.waits.copy(), len(shop.operations)
    is_waiting = np.isin(shop.arcs[:, 0], shop.lags[:, 0]) & (waits[shop.arcs[:, 0]] > 0)
    is_transfer = np.isin(shop.arcs[:, 1], shop.transfers[:, 0]) & (shop.arcs[:, 0] + 1 == shop.arcs[:, 1])
    is_transfer &= ~np.isin(shop.arcs[:, 1], shop.first_operation)
    waiting = shop.arcs[is_waiting & ~is_transfer, :2]  # a transfer has its wait with it
    befores, afters, times = np.concatenate([shop.lags, np.column_stack([waiting, waits[waiting[:, 0]]])]).T
    waits[waiting[:, 0]] = 0
    nodes, no_delays = count + np.arange(len(times)), np.zeros_like(times)
    arcs = np.concatenate(
        [shop.arcs, *(np.column_stack([*ends, no_delays]) for ends in ((befores, nodes), (nodes, afters)))]
    )
    ranks = np.argsort(shop.order)
    shop = with_stand_ins(replace(shop, waits=waits), times, clock=nodes >= count + len(shop.lags))
    return replace(
        shop,
        arcs=arcs[np.lexsort((arcs[:, 0], arcs[:, 1]))],
        lags=shop.lags[:0],
        order=np.argsort(np.append(ranks, ranks[befores]), kind="stable"),
    )


def with_stand_ins(shop: Shop, times: Array, clock: Any, release: int = 0, **of_jobs: Any) -> Shop:
    """The shop with a job for each of the times, which has one step on no machine and no weight."""
    count, past = len(times), shop.past
    return replace(
        shop,
        **with_rows(shop, ORDERS, count, weight=0, release=release, **of_jobs),
        **with_rows(shop, OPERATIONS, count, release=release, clock=clock),
        operations=shop.operations + ((STAND_IN, 1),) * count,
        first_option=np.append(shop.first_option, shop.first_option[-1] + 1 + np.arange(count)),
        option_machines=np.append(shop.option_machines, [shop.no_machine] * count),
        option_times=np.append(shop.option_times, times),
        order=np.append(shop.order, len(shop.operations) + np.arange(count)),
        past=past and replace(past, option_releases=np.append(past.option_releases, [release] * count)),
    )
