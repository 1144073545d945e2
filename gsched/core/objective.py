"""An objective is a weighted sum of named measures. Each model declares its measures; this reads and adds them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError, suggestion
from gsched.core.units import Exact, Time, shown

PRECISION = 10**limits.DECIMAL_PLACES


def exact_weight(weight: Exact | Time | float) -> Fraction:
    """To the usual decimal places."""
    return Fraction(round(weight * PRECISION), PRECISION)


class Measure(NamedTuple):
    summary: str
    solvers: tuple[str, ...] | None = None  # the algorithms that can serve it; None for all
    bounds: tuple[str, ...] = ()  # the lower bounds that speak of it
    is_time: bool = True  # else a count, which does not grow with the ticks in a unit
    by_job_weight: bool = False  # each job's part is multiplied by the job's weight
    needs_due_dates: bool = False


@dataclass(frozen=True)
class Objective:
    terms: tuple[tuple[str, Fraction], ...]  # each measure with a weight above 0, in the order of their names
    stated: bool = field(default=False, compare=False, repr=False)  # by the instance's file or by an option

    @classmethod
    def of(cls, weights: Mapping[str, Exact | float], stated: bool = False) -> "Objective":
        shares = {name: exact_weight(weight) for name, weight in weights.items()}
        return cls(tuple(sorted(term for term in shares.items() if term[1])), stated)

    @classmethod
    def parse(cls, value: Any, measures: Mapping[str, Measure], where: object = "") -> "Objective":
        """From `NAME`, `NAME=W,NAME=W`, or a map from name to weight."""
        try:
            weights = _weights(value, measures)
        except ValueError as error:
            raise InputError(str(error), str(where)) from None
        return cls.of(weights, stated=True)

    @property
    def weights(self) -> dict[str, Fraction]:
        return dict(self.terms)

    @property
    def single(self) -> str | None:
        """The measure's name, where the objective is just that measure."""
        return self.terms[0][0] if [weight for _, weight in self.terms] == [1] else None

    def value(self, measured: Mapping[str, Exact]) -> Fraction:
        return sum((weight * measured[name] for name, weight in self.terms), Fraction())

    def whole_weights(
        self, measures: Mapping[str, Measure], ticks_per_unit: int, job_weight_divisor: int
    ) -> tuple[dict[str, int], int]:
        """Whole weights for measures taken in ticks and whole job weights; their sum / the divisor is in ticks."""
        shares = dict.fromkeys(measures, Fraction())
        for name, weight in self.terms:
            measure = measures[name]
            share = weight if measure.is_time else weight * ticks_per_unit
            shares[name] = share / job_weight_divisor if measure.by_job_weight else share
        divisor = math.lcm(*(share.denominator for share in shares.values()))
        return {name: int(share * divisor) for name, share in shares.items()}, divisor

    def native(self) -> str | dict[str, int | float]:
        """As the key `objective` of a file holds it."""
        return self.single or {name: shown(weight) for name, weight in self.terms}

    def __str__(self) -> str:
        return self.single or ",".join(f"{name}={shown(weight)}" for name, weight in self.terms)


MAKESPAN = Objective.of({"makespan": 1})


def whole_job_weights(weights: Sequence[Time], locate: Callable[[int], object]) -> tuple[list[int], int]:
    """The jobs' weights times their least common denominator, and that. `locate` gives the place of a job, by index."""
    shares = {}
    for job, weight in enumerate(weights):
        if weight not in shares:
            if not 0 <= weight <= limits.WEIGHT:
                raise InputError(f"the weight {weight} is outside 0 to {limits.WEIGHT:,}; correct it", str(locate(job)))
            shares[weight] = exact_weight(weight)
    divisor = math.lcm(*(share.denominator for share in shares.values()))
    whole = {weight: int(share * divisor) for weight, share in shares.items()}
    return [whole[weight] for weight in weights], divisor


def _weights(value: Any, measures: Mapping[str, Measure]) -> dict[str, float]:
    if isinstance(value, str):
        pairs = [part.split("=", 1) if "=" in part else [part, "1"] for part in value.split(",")]
    elif isinstance(value, Mapping):
        pairs = [[str(name), str(weight)] for name, weight in value.items()]
    else:
        raise ValueError(f"an objective is a measure's name, or measures with weights; found {value!r:.40}")
    weights: dict[str, float] = {}
    for written, weight in pairs:
        name = written.strip().lower().replace("-", "_").replace(" ", "_")
        if name not in measures:
            raise ValueError(f"unknown measure '{written.strip():.40}' in the objective; {suggestion(name, measures)}")
        if name in weights:
            raise ValueError(f"the objective names {name} twice; remove one")
        weights[name] = _weight(name, weight)
    if not any(weights.values()):
        raise ValueError("the objective needs a measure with a weight above 0")
    return weights


def _weight(name: str, text: str) -> float:
    try:
        weight = float(text)
    except ValueError:
        weight = math.nan
    if weight != 0 and not 1 / PRECISION <= weight <= limits.WEIGHT:
        allowed = f"0, or a number from {1 / PRECISION:f} to {limits.WEIGHT:,}"
        raise ValueError(f"the weight of {name} is '{text.strip():.40}'; give {allowed}")
    return weight
