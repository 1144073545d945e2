"""The parameter `weights`, with which any shop algorithm weighs total workload, maximum workload and makespan."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field, field_validator

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.objective import Objective
from gsched.core.search.algorithm import AnyInstance, Parameters

TRIPLE = ("total_workload", "max_workload", "makespan")
Weight = Annotated[float, Field(ge=0, le=limits.WEIGHT)]


class ShopParameters(Parameters):
    weights: tuple[Weight, Weight, Weight] | None = Field(
        None, description="WT,WMAX,CMAX: weigh total workload, maximum workload and makespan (default: makespan alone)"
    )

    @field_validator("weights", mode="before")
    @classmethod
    def _three_numbers(cls, value: Any) -> Any:
        parts = [part.strip() for part in value.strip("[]() ").split(",")] if isinstance(value, str) else value
        if parts is not None and (not isinstance(parts, list | tuple) or len(parts) != len(TRIPLE)):
            raise ValueError(f"give three numbers, such as 0.5,0.3,0.2; found {value!r}")
        return parts

    @field_validator("weights")
    @classmethod
    def _not_all_zero(cls, value: tuple[float, ...] | None) -> Any:
        if value and max(value) < 1e-6:
            raise ValueError("at least one weight must be 0.000001 or more")
        return value

    def applied_to(self, instance: AnyInstance) -> AnyInstance:
        if self.weights is None:
            return instance
        if instance.objective.stated:
            raise InputError(
                f"{instance.name} has the objective {instance.objective}, and the parameter weights gives another; "
                "drop one of them"
            )
        return replace(instance, objective=Objective.of(dict(zip(TRIPLE, self.weights, strict=True))))
