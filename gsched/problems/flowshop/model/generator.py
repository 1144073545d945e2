"""Random flow shops, drawn as Taillard (1993) drew his."""

import numpy as np
from pydantic import Field

from gsched.core import limits
from gsched.core.generator import Generator
from gsched.problems.flowshop.model.builder import build_flow_shop
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.taillard import MODULUS, taillard_times


class FlowShopGenerator(Generator):
    """A permutation flow shop with times from 1 to 99."""

    jobs: int = Field(20, ge=1, le=limits.OPERATIONS, description="number of jobs")
    machines: int = Field(5, ge=1, le=limits.MACHINES, description="number of machines")

    def draw(self, name: str, random: np.random.RandomState) -> FlowShop:
        limits.require_at_most(self.jobs * self.machines, limits.OPERATIONS, "operations", name)
        seed = int(random.randint(1, MODULUS, dtype=np.int64))
        return build_flow_shop(name, taillard_times(self.jobs, self.machines, seed))


GENERATORS = {"flowshop": FlowShopGenerator}
