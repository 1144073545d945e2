"""Pareto fronts as CSV or JSON."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gsched.core.files import write_file
from gsched.core.instance import Instance
from gsched.core.result import FORMAT
from gsched.core.schedule import Entry
from gsched.formats.schedules import csv_text

if TYPE_CHECKING:
    from gsched.problems.shop.exact.pareto import Front


def front_object(instance: Instance, front: "Front") -> dict[str, Any]:
    points = [point._asdict() | {"schedule": [entry._asdict() for entry in point.schedule]} for point in front.points]
    facts = {"problem": instance.problem, "instance": instance.name, "complete": front.complete}
    return {"format": FORMAT, **facts, "seconds": round(front.seconds, 6), "points": points}


def write_front(instance: Instance, front: "Front", path: Path) -> None:
    """In CSV each schedule gets a file of its own, which `gsched check` and `--start` can read."""
    if path.suffix.lower() == ".json":
        write_file(path, json.dumps(front_object(instance, front)) + "\n")
        return
    rows = []
    for number, point in enumerate(front.points, 1):
        write_file(own := path.with_stem(f"{path.stem}-{number}"), csv_text(Entry._fields, point.schedule))
        rows.append([*point[:3], own.name])
    write_file(path, csv_text(["total_workload", "max_workload", "makespan", "schedule"], rows))
