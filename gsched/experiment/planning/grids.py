"""A list as a value makes a grid: one setting for each combination."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from gsched.core import limits


def axes(values: Mapping[str, Any], lists_of: Mapping[str, int] | None = None) -> dict[str, list[Any]]:
    """The keys that vary. `lists_of` names keys whose single value is itself a list, and of what length."""

    def varies(key: str, value: Any) -> bool:
        if not isinstance(value, list) or not value:
            return False
        is_one_value = len(value) == (lists_of or {}).get(key) and not any(
            isinstance(v, list) or "," in str(v) for v in value
        )
        return not is_one_value

    return {key: value for key, value in values.items() if varies(key, value)}


def points(varying: Mapping[str, list[Any]], where: str, times: int = 1) -> Iterator[dict[str, Any]]:
    limits.require_at_most(times * math.prod(map(len, varying.values())), limits.RUNS, "runs", where)
    return (dict(zip(varying, point, strict=True)) for point in product(*varying.values()))


def fill_in(template: str, values: Mapping[str, Any]) -> str:
    """Replaces each {key}."""
    for key, value in values.items():
        template = template.replace(f"{{{key}}}", shown(value))
    return template


def shown(value: Any) -> str:
    if isinstance(value, dict):
        return ",".join(f"{key}={each}" for key, each in value.items())
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)
