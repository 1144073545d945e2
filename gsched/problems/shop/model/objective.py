"""The shop's objective: the makespan, or a weighted sum of total workload, maximum workload and makespan."""

import math
from fractions import Fraction
from typing import Annotated, Any, NamedTuple

from pydantic import Field, field_validator

from gsched.core.algorithm import Parameters

MEASURES = ("total_workload", "max_workload", "makespan")
Weight = Annotated[float, Field(ge=0, le=1e6)]


class Weights(NamedTuple):
    total_workload: int = 0
    max_workload: int = 0
    makespan: int = 1


class ShopParameters(Parameters):
    weights: tuple[Weight, Weight, Weight] | None = Field(
        None, description="WT,WMAX,CMAX: weigh total workload, maximum workload and makespan (default: makespan alone)"
    )

    @field_validator("weights", mode="before")
    @classmethod
    def _three_numbers(cls, value: Any) -> Any:
        parts = [part.strip() for part in value.strip("[]() ").split(",")] if isinstance(value, str) else value
        if parts is not None and (not isinstance(parts, list | tuple) or len(parts) != len(MEASURES)):
            raise ValueError(f"give three numbers, such as 0.5,0.3,0.2; found {value!r}")
        return parts

    @field_validator("weights")
    @classmethod
    def _not_all_zero(cls, value: tuple[float, ...] | None) -> Any:
        if value and max(value) < 1e-6:
            raise ValueError("at least one weight must be 0.000001 or more")
        return value

    def weighting(self) -> tuple[dict[str, int], int]:
        shares = [Fraction(round(weight * 10**6), 10**6) for weight in self.weights or Weights()]
        divisor = math.lcm(*(share.denominator for share in shares))
        return {measure: int(share * divisor) for measure, share in zip(MEASURES, shares, strict=True)}, divisor
