"""Checks a task graph's or a job shop's schedule against its instance."""

from gsched.core.schedule import Schedule, Verdict
from gsched.problems.shop.model.checker.inspection import Inspection
from gsched.problems.shop.model.instance import Shop


def check(instance: Shop, schedule: Schedule) -> Verdict:
    return Inspection(instance, schedule).verdict()
