"""Where the old plan has each operation, and what it costs to put it elsewhere. A fixed row may be nowhere else.

An operation that could start before its old day has its old machine as two options in a row. The second is released
only on that day, so that a search chooses between staying and starting sooner just as it chooses a machine.
"""

from dataclasses import replace

import numpy as np

from gsched.core import limits
from gsched.core.instance import Array
from gsched.problems.shop.model.instance import Shop

# It is at home on `machine`, starting from `first` to `last`, and ending by `until`. `start` is its old start.
HOME = np.dtype([(field, np.int64) for field in ("machine", "first", "last", "until", "price", "start", "option")])
FIXED = limits.OBJECTIVE  # the price of moving a fixed row, and so the value of any solution that does
NOWHERE = -1


def with_homes(shop: Shop, homes: Array, fixed: list[int]) -> Shop:
    """`homes` and `fixed` are as in `Past`. This fills in the `option` that keeps each at home, or NOWHERE."""
    assert shop.past
    own, releases = homes[shop.option_operations], shop.option_releases
    is_home, is_fixed = shop.option_machines == own["machine"], own["price"] == FIXED
    counts = np.where(is_fixed, is_home, 1 + (is_home & (own["first"] > releases)))
    options = np.repeat(np.arange(len(counts)), counts)
    stays = np.cumsum(counts)[is_home] - 1
    releases = releases[options]
    releases[stays] = np.maximum(releases[stays], own["first"][is_home])
    homes = homes.copy()
    homes["option"] = NOWHERE
    homes["option"][shop.option_operations[is_home]] = stays
    return replace(
        shop,
        first_option=np.append(0, np.cumsum(np.add.reduceat(counts, shop.first_option[:-1]))),
        option_machines=shop.option_machines[options],
        option_times=shop.option_times[options],
        releases=np.where(homes["price"] == FIXED, homes["first"], shop.releases),
        past=replace(shop.past, option_releases=releases, homes=homes, fixed=fixed),
    )


def options_for(shop: Shop, machines: Array, starts: Array) -> Array:
    """By node, from each operation's machine and start. Of two on one machine, the later that allows the start."""
    owners, count = shop.option_operations, len(shop.option_times)
    fits = (shop.option_machines == machines[owners]) & (shop.option_releases <= starts[owners])
    options = np.maximum.reduceat(np.where(fits, np.arange(count), shop.first_option[owners]), shop.first_option[:-1])
    return np.append(options, count + np.arange(len(shop.maintenance)))


def price_of_moves(homes: Array, machines: Array, starts: Array, ends: Array) -> int:
    is_home = (machines == homes["machine"]) & (homes["first"] <= starts) & (starts <= homes["last"])
    return min(FIXED, sum(homes["price"][~is_home | (ends > homes["until"])].tolist()))
