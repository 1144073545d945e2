"""Travel times from coordinates: the distance functions of TSPLIB (Reinelt, 1991), and great circles."""

import math
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

Rounding = Literal["nint", "floor", "ceil"]
Metric = Literal["euclidean", "att", "geo", "haversine"]

TSPLIB_PI, TSPLIB_RADIUS = 3.141592, 6378.388
MEAN_EARTH_RADIUS = 6371.0088  # km
ROUNDINGS: dict[str, Callable[[Any], Any]] = {"nint": lambda x: np.floor(x + 0.5), "floor": np.floor, "ceil": np.ceil}


def distances(metric: str, rounding: str, ticks_per_unit: int, origins: Any, targets: Any) -> Any:
    """Whole ticks between points whose last axis is (x, y), or on the globe (latitude, longitude). Broadcasts."""
    (x, y), (to_x, to_y) = np.moveaxis(origins, -1, 0), np.moveaxis(targets, -1, 0)
    if metric == "geo":
        x, y, to_x, to_y = (TSPLIB_PI * (np.trunc(v) + 5 * (v - np.trunc(v)) / 3) / 180 for v in (x, y, to_x, to_y))
        across = np.cos(y - to_y)
        angle = np.arccos(np.clip(((1 + across) * np.cos(x - to_x) - (1 - across) * np.cos(x + to_x)) / 2, -1, 1))
        return np.floor(TSPLIB_RADIUS * angle + 1).astype(np.int64) * ticks_per_unit
    if metric == "haversine":
        x, y, to_x, to_y = (v * math.pi / 180 for v in (x, y, to_x, to_y))
        chord = np.sin((to_x - x) / 2) ** 2 + np.cos(x) * np.cos(to_x) * np.sin((to_y - y) / 2) ** 2
        length = 2 * MEAN_EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    else:
        square = (x - to_x) ** 2 + (y - to_y) ** 2
        if metric == "att":
            return np.ceil(np.sqrt(square / 10)).astype(np.int64) * ticks_per_unit
        length = np.sqrt(square)
    return ROUNDINGS[rounding](length * ticks_per_unit).astype(np.int64)
