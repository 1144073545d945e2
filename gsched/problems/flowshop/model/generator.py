"""Random flow shops, drawn as Taillard (1993) drew his.

Set-ups follow Ruiz, Maroto and Alcaraz (2005), and due dates Vallada, Ruiz and Minella (2008).
"""

import numpy as np
from pydantic import Field

from gsched.core import limits
from gsched.core.generator import Generator
from gsched.core.objective import Objective
from gsched.problems.flowshop.model.builder import Variant, build_flow_shop
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.taillard import MODULUS, taillard_bound, taillard_times


class FlowShopGenerator(Generator):
    """A permutation flow shop with times from 1 to 99."""

    jobs: int = Field(20, ge=1, le=limits.OPERATIONS, description="number of jobs")
    machines: int = Field(5, ge=1, le=limits.MACHINES, description="number of machines")
    max_setup: int = Field(0, ge=0, le=10**6, description="set-ups are 1 to this, or none")
    tardiness: float | None = Field(
        None, ge=0, le=1, description="give due dates around (1 - this) x a bound on the makespan; minimise tardiness"
    )
    due_range: float = Field(0.6, ge=0, le=2, description="the width of their range, as a share of that bound")

    def draw(self, name: str, random: np.random.RandomState) -> FlowShop:
        limits.require_at_most(self.jobs * self.machines, limits.OPERATIONS, "operations", name)
        seed = int(random.randint(1, MODULUS, dtype=np.int64))
        times, variant = taillard_times(self.jobs, self.machines, seed), Variant()
        if self.max_setup:
            limits.require_at_most(self.machines * self.jobs**2, limits.SETUP_TIMES, "set-up times", name)
            setups = random.randint(1, self.max_setup + 1, (self.machines, self.jobs, self.jobs))
            variant = variant._replace(setups=setups.tolist())
        if self.tardiness is not None:
            shares = 1 - self.tardiness + self.due_range * random.uniform(-0.5, 0.5, self.jobs)
            dues = (shares.clip(0) * taillard_bound(np.array(times))).astype(int).tolist()
            variant = variant._replace(objective=Objective.of({"tardiness": 1}), dues=dues)
        return build_flow_shop(name, times, variant=variant)


GENERATORS = {"flowshop": FlowShopGenerator}
