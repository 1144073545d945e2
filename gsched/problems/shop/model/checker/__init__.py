"""Checks a task graph's or a job shop's schedule against its instance."""

from collections.abc import Mapping

from gsched.core.checking import Slot
from gsched.core.schedule import Schedule, Verdict
from gsched.problems.shop.model.checker.facts import Facts
from gsched.problems.shop.model.checker.replanning import ReplanningChecker
from gsched.problems.shop.model.checker.rules import ShopChecker
from gsched.problems.shop.model.instance import Shop


def check(instance: Shop, schedule: Schedule) -> Verdict:
    return ShopChecker(instance, schedule).verdict()


def check_again(facts: Facts, schedule: Schedule, fixed: Mapping[int, Slot]) -> Verdict:
    return ReplanningChecker(facts, schedule, fixed).verdict()
