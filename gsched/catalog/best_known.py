"""The best published objective of each public instance. For reports only: no solver can import this."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gsched.core.instance import Instance
from gsched.problems.routing.model.instance import Routing


class BestKnown(NamedTuple):
    value: int
    optimal: bool
    source: str  # docs/benchmarks.md spells these out


@cache
def table() -> dict[tuple[str, str], BestKnown]:
    with Path(__file__).with_name("best_known.csv").open(encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    return {
        (name, variant): BestKnown(int(value), optimal == "1", source) for name, variant, value, optimal, source in rows
    }


def best_known(instance: Instance, as_published: bool) -> BestKnown | None:
    """For an instance from the catalog. Routing also has values without the return, which were found with floor."""
    if as_published:
        return table().get((instance.name, ""))
    if isinstance(instance, Routing) and len(instance.machines) == 1:
        usual_rounding = instance.travel is not None or instance.metric != "euclidean"
        if not instance.return_to_depot and (usual_rounding or instance.rounding == "floor"):
            return table().get((instance.name, "path"))
    return None
