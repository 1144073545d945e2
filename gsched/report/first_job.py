"""An instance's first job as a sentence, by which a user can tell whether a file was read as it was meant."""

from datetime import datetime

import numpy as np

from gsched.core.errors import abridged
from gsched.core.instance import Instance
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.routing.model.instance import Routing
from gsched.problems.shop.model.instance import NO_DUE, Shop
from gsched.report.plan.wording import day_ending

MOST_STEPS, MOST_OPTIONS = 8, 4


def first_job(instance: Instance) -> str:
    if isinstance(instance, Routing):
        trip = int(instance.travel_times(0, np.array([0]), np.array([1]))[0])
        times = f"{instance.scale.units(trip)} from the depot {instance.places[0]}"
        return (
            f"{instance.places[1]} is {times}, and takes {instance.scale.units(int(instance.service[0, 1]))} to serve"
        )
    assert isinstance(instance, FlowShop | Shop)
    if isinstance(instance, FlowShop):
        steps = [_option(instance, machine, time) for machine, time in enumerate(instance.times[0].tolist())]
        steps[0] += f" (from {instance.moment(int(instance.releases[0]))})" if instance.releases[0] > 0 else ""
    else:
        steps = [_step(instance, operation) for operation in range(instance.first_operation[1])]
    more = f", and {len(steps) - MOST_STEPS} more steps" if steps[MOST_STEPS:] else ""
    due = "" if instance.dues[0] == NO_DUE else f"; it is due at {_due(instance.moment(int(instance.dues[0])))}"
    return f"{instance.job_names[0]}{_making(instance)} takes {', then '.join(steps[:MOST_STEPS])}{more}{due}"


def _making(instance: Instance) -> str:
    factory = instance.labels.factory if isinstance(instance, Shop) else None
    if not (job := factory and factory.jobs.get(instance.job_names[0])) or (job.quantity is None and not job.product):
        return ""
    return (
        f" ({1 if job.quantity is None else job.quantity} of {job.product})"
        if job.product
        else f" (quantity {job.quantity})"
    )


def _due(moment: object) -> object:
    day = day_ending(datetime.fromisoformat(moment)) if isinstance(moment, str) else None
    return f"{day} 24:00" if day else moment


def _option(instance: Instance, machine: int, time: int) -> str:
    return f"{instance.scale.units(time)} on {(*instance.machines, 'no machine')[machine]}"


def _step(shop: Shop, operation: int) -> str:
    own = slice(shop.first_option[operation], shop.first_option[operation + 1])
    options = [
        _option(shop, *pair) for pair in zip(shop.option_machines[own], shop.option_times[own].tolist(), strict=True)
    ]
    earlier = shop.arcs[shop.arcs[:, 1] == operation, 0].tolist()
    others = [shop.operation_name(each) for each in earlier if each >= shop.first_operation[1]]
    remarks = [
        f"from {shop.moment(int(shop.releases[operation]))}" if shop.releases[operation] else "",
        f"after {abridged(others, MOST_OPTIONS)}" if others else "",
        *(f"lag {shop.scale.units(lag)}" for lag in shop.lags[shop.lags[:, 1] == operation, 2].tolist()),
        f"set-up {shop.scale.units(int(shop.own_setups[operation]))}" if shop.own_setups[operation] else "",
        f"wait {shop.scale.units(int(shop.waits[operation]))}" if shop.waits[operation] else "",
    ]
    text = " or ".join(options[:MOST_OPTIONS]) + (" or another" if options[MOST_OPTIONS:] else "")
    return f"{text} ({', '.join(filter(None, remarks))})" if any(remarks) else text
