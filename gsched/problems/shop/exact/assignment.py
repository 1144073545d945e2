"""Tupia's assignment model: spread the operations over the machines, ignoring their order. Its optimum is a bound."""

from itertools import pairwise

from gsched.core.instance import Array
from gsched.core.search import cpsat
from gsched.problems.shop.bounds.load import by_shares
from gsched.problems.shop.bounds.setups import options_by_machine
from gsched.problems.shop.search.context import Context


def assignment_bound(context: Context, margins: Array, share: float) -> int:
    """A bound on the largest margin + load of any machine, and so on the makespan. The paper's has no margins."""
    shop, model = by_shares(context.instance), cpsat.library().CpModel()
    chosen = [model.new_bool_var("") for _ in shop.option_times]
    for first, end in pairwise(shop.first_option.tolist()):
        model.add_exactly_one(chosen[first:end])
    most = shop.horizon + int(margins.max())
    largest = model.new_int_var(0, most, "")
    for margin, options in zip(margins.tolist(), options_by_machine(shop), strict=True):
        load = cpsat.weighted_sum([chosen[option] for option in options], shop.option_times[options].tolist())
        model.add(load + margin <= largest)
    model.minimize(largest)
    return cpsat.minimise(model, most, context.run, share, 1, lambda _: None).bound
