"""The declaration of an algorithm: one line in its problem's table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from gsched.core.declaration import Declaration, key_text
from gsched.core.instance import Instance
from gsched.core.search.budget import A_FEW_SECONDS, Budget
from gsched.core.search.run import Run

AnyInstance = TypeVar("AnyInstance", bound=Instance)


class Parameters(Declaration):
    """Base of every algorithm's parameters."""

    def applied_to(self, instance: AnyInstance) -> AnyInstance:
        """The instance with the objective that these parameters ask for, if they ask for one."""
        return instance


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    search: Callable[[Any, Any, Run], None]  # (instance, parameters, run): offers solutions and bounds to the run
    parameters: type[Parameters] = Parameters
    default_budget: Budget = A_FEW_SECONDS

    def parse(self, values: Mapping[str, Any], where: str = "") -> Parameters:
        prefix = f"{where}: " if where else ""
        return self.parameters.parse(values, lambda path: f"{prefix}parameter {key_text(path[:1])} of {self.name}")
