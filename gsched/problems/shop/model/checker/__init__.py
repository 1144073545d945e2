"""Checks a task graph's or a job shop's schedule against its instance."""

from gsched.core.schedule import Schedule, Verdict
from gsched.problems.shop.model.checker.facts import Facts
from gsched.problems.shop.model.checker.replanning import InspectionAgain
from gsched.problems.shop.model.checker.rules import Inspection
from gsched.problems.shop.model.instance import Shop


def check(instance: Shop, schedule: Schedule) -> Verdict:
    return Inspection(instance, schedule).verdict()


def check_again(facts: Facts, schedule: Schedule) -> Verdict:
    return InspectionAgain(facts, schedule).verdict()
