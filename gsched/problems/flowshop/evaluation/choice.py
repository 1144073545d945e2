"""Which evaluation serves which flow shop."""

from collections.abc import Callable
from functools import partial

from gsched.core.instance import Array
from gsched.problems.flowshop.evaluation import Evaluation, no_wait
from gsched.problems.flowshop.evaluation.plain import new_plain_makespan
from gsched.problems.flowshop.evaluation.setup_blocking import in_groups, new_setup_blocking_makespan
from gsched.problems.flowshop.evaluation.sums import new_weighted_sum
from gsched.problems.flowshop.evaluation.timing import new_timing
from gsched.problems.flowshop.model.instance import FlowShop


def is_plain(instance: FlowShop) -> bool:
    return instance.objective.single == "makespan" and not instance.rules


def is_tour(instance: FlowShop) -> bool:
    fixed_delays = instance.no_wait and not instance.last_release
    return instance.objective.single == "makespan" and fixed_delays and len(instance.jobs) <= no_wait.MOST_JOBS


def evaluations(instance: FlowShop, halt: Array) -> Callable[[], Evaluation]:
    """A maker of evaluations of an empty order. They share the large tables, which a halt may leave unfinished."""
    if is_plain(instance):
        return partial(new_plain_makespan, instance)
    if is_tour(instance):
        return partial(no_wait.new_no_wait_makespan, no_wait.delay_matrix(instance, halt))
    timing = new_timing(instance)
    if instance.objective.single == "makespan":
        return partial(new_setup_blocking_makespan, timing, in_groups(timing.setups, len(instance.jobs)))
    return partial(new_weighted_sum, instance, timing)
