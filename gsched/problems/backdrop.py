"""What a chart needs to know of an instance, in a form that can be stored without the instance."""

from typing import NamedTuple

from gsched.core.instance import Instance
from gsched.core.units import Number
from gsched.problems.routing.model.instance import Routing
from gsched.problems.shop.model.instance import Shop


class Backdrop(NamedTuple):
    problem: str
    machines: list[str]
    windows: list[tuple[str, Number, Number]]  # machine, and the earliest start and latest end of a maintenance task
    points: dict[str, list[float]]  # by place, the depot first: x and y as drawn


def backdrop_of(instance: Instance) -> Backdrop:
    units, windows, points = instance.scale.units, [], {}
    if isinstance(instance, Shop):
        windows = [
            (instance.machines[t.machine], units(t.earliest_start), units(t.latest_end)) for t in instance.maintenance
        ]
    if isinstance(instance, Routing) and instance.coordinates is not None:
        latitude_first = instance.metric in ("geo", "haversine")
        points = dict(
            zip(instance.places, instance.coordinates[:, :: -1 if latitude_first else 1].tolist(), strict=True)
        )
    return Backdrop(instance.problem, list(instance.machines), windows, points)
