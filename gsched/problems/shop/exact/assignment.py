"""Tupia's assignment model: spread the operations over the machines, ignoring their order. Its optimum is a bound."""

from typing import Any

import numpy as np

from gsched.core import cpsat
from gsched.core.instance import Array
from gsched.problems.shop.search.context import Context


def assignment_bound(context: Context, margins: Array, share: float) -> int:
    """A bound on the largest margin + load of any machine, and so on the makespan. The paper's has no margins."""
    instance, model = context.instance, cpsat.library().CpModel()
    chosen = [model.new_bool_var("") for _ in instance.option_times]
    for first, end in zip(instance.first_option[:-1].tolist(), instance.first_option[1:].tolist(), strict=True):
        model.add_exactly_one(chosen[first:end])
    largest = model.new_int_var(0, instance.horizon + int(margins.max()), "")
    for margin, load in zip(margins.tolist(), operation_loads(context, dict(enumerate(chosen))), strict=True):
        model.add(load + margin <= largest)
    model.minimize(largest)
    return cpsat.minimise(model, 2 * instance.horizon, context.run, share, 1, lambda _: None).bound


def operation_loads(context: Context, chosen: dict[int, Any]) -> list[Any]:
    """For each machine, the sum of the times of its chosen options, given a literal for each option that may be."""
    instance, options = context.instance, np.array(list(chosen), np.int64)
    by_machine = [options[instance.option_machines[options] == machine] for machine in range(len(instance.machines))]
    weighted_sum = cpsat.library().LinearExpr.weighted_sum
    return [
        weighted_sum([chosen[option] for option in own.tolist()], instance.option_times[own].tolist())
        for own in by_machine
    ]
