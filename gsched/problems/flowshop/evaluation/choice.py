"""Which evaluation serves which flow shop."""

from gsched.core.instance import Array
from gsched.problems.flowshop.evaluation import Evaluation, delays
from gsched.problems.flowshop.evaluation.line import new_line
from gsched.problems.flowshop.evaluation.plain import new_plain_makespan
from gsched.problems.flowshop.evaluation.ruled import new_ruled_makespan
from gsched.problems.flowshop.evaluation.sums import new_sums
from gsched.problems.flowshop.model.instance import FlowShop


def is_plain(instance: FlowShop) -> bool:
    return instance.objective.single == "makespan" and not instance.rules


def is_tour(instance: FlowShop) -> bool:
    return instance.objective.single == "makespan" and instance.no_wait and len(instance.jobs) <= delays.MOST_JOBS


def new_evaluation(instance: FlowShop, halt: Array) -> Evaluation:
    """An empty order. After a halt it may be unfit to price anything."""
    if is_plain(instance):
        return new_plain_makespan(instance)
    if is_tour(instance):
        return delays.new_delays(instance, halt)
    line = new_line(instance)
    return new_ruled_makespan(line) if instance.objective.single == "makespan" else new_sums(instance, line)
