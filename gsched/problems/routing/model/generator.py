"""Random routing problems. Józefczyk (2004) does not describe his, so the defaults are calibrated to his figures."""

from typing import Literal

import numpy as np
from pydantic import Field

from gsched.core import limits
from gsched.core.generator import Generator
from gsched.problems.routing.model.instance import Map, Routing, build_routing


class RoutingGenerator(Generator):
    """Workstations for moving executors."""

    tasks: int = Field(100, ge=1, lt=limits.PLACES, description="number of workstations")
    executors: int = Field(1, ge=1, le=100, description="number of unrelated executors")
    layout: Literal["matrix", "plane"] = Field("matrix", description="independent travel times, or points in a square")
    max_travel: int = Field(
        20, ge=1, le=10**6, description="travel times are 1 to this; in the plane, the square's side"
    )
    max_service: int = Field(8, ge=0, le=10**6, description="service times are 1 to this, or all 0")
    return_to_depot: bool = Field(True, description="count the arrival back at the depot")

    def draw(self, name: str, random: np.random.RandomState) -> Routing:
        count = self.tasks + 1
        service = random.randint(min(1, self.max_service), self.max_service + 1, (self.executors, self.tasks)).tolist()
        if self.layout == "plane":
            geography = Map(random.randint(0, self.max_travel + 1, (count, 2)).tolist())
            return build_routing(name, service, None, geography, self.return_to_depot)
        limits.require_at_most(self.executors * count**2, limits.OPTIONS, "travel times (try layout plane)", name)
        travel = random.randint(1, self.max_travel + 1, (self.executors, count, count)).tolist()
        return build_routing(name, service, travel, None, self.return_to_depot)


GENERATORS = {"routing": RoutingGenerator}
