"""Due dates and weights for a shop that has none, by the rules of Singer and Pinedo (1998)."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.objective import Objective
from gsched.core.units import Time, require_in_range
from gsched.problems.shop.model.instance import Shop


def with_due_dates(shop: Instance, factor: Time, where: str) -> Shop:
    """A job is due at its release plus floor(factor x its work). A fifth weigh 4, three fifths 2, the last fifth 1."""
    if not isinstance(shop, Shop):
        raise InputError(
            f"--due-factor is for job shops, and this is a {shop.describe()}; add --problem jobshop", where
        )
    if shop.has_due_dates or (shop.job_weights != shop.job_weight_divisor).any():
        raise InputError("the file has due dates or weights of its own; leave out --due-factor", where)
    works = np.add.reduceat(shop.shortest_times, shop.first_operation[:-1]).tolist()
    allowed = [int(Fraction(factor) * work) for work in works]
    require_in_range(max(allowed), shop.scale, where)
    fifths = 5 * np.arange(len(works)) // len(works)
    return replace(
        shop,
        dues=shop.job_releases + allowed,
        job_weights=np.array([4, 2, 2, 2, 1])[fifths],
        job_weight_divisor=1,
        objective=shop.objective if shop.objective.stated else Objective.of({"tardiness": 1}, stated=True),
    )
