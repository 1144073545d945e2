"""Writes any instance as gsched's own YAML or JSON."""

import json
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml

from gsched.core.files import write_file
from gsched.core.instance import Array, Instance, numbered
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.routing.model.instance import Routing
from gsched.problems.shop.model.instance import Shop

SUFFIXES = (".yaml", ".yml", ".json")


def write_instance(instance: Instance, path: Path) -> None:
    write_file(path, native_text(instance, as_json=path.suffix.lower() == ".json"))


def native_text(instance: Instance, as_json: bool = False) -> str:
    content: dict[str, Any] = {"problem": instance.problem, "name": instance.name}
    if isinstance(instance, Shop):
        content |= _shop(instance)
    elif isinstance(instance, FlowShop):
        content |= _flow_shop(instance)
    elif isinstance(instance, Routing):
        content |= _routing(instance)
    if as_json:
        return json.dumps(content, ensure_ascii=False) + "\n"
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(content, Dumper=dumper, sort_keys=False, default_flow_style=None, allow_unicode=True, width=10**6)


def _units(instance: Instance, ticks: Array) -> list[Any]:
    return [_units(instance, row) for row in ticks] if ticks.ndim > 1 else [*map(instance.scale.units, ticks.tolist())]


def _machines(instance: Instance) -> int | list[str]:
    count = len(instance.machines)
    return count if instance.machines == numbered("M", count) else list(instance.machines)


def _flow_shop(shop: FlowShop) -> dict[str, Any]:
    jobs = {} if shop.jobs == numbered("J", len(shop.jobs)) else {"jobs": list(shop.jobs)}
    return {"machines": _machines(shop), **jobs, "times": _units(shop, shop.times)}


def _routing(routing: Routing) -> dict[str, Any]:
    content: dict[str, Any] = {"return_to_depot": routing.return_to_depot, "places": list(routing.places)}
    if routing.coordinates is not None:
        content["coordinates"] = routing.coordinates.tolist()
    if routing.travel is None:
        decimals = len(str(routing.scale.ticks_per_unit)) - 1
        content |= {"metric": routing.metric, "rounding": routing.rounding, "decimals": decimals}
    executors = [
        {"name": name, "service": _units(routing, row[1:])}
        for name, row in zip(routing.machines, routing.service, strict=True)
    ]
    for executor, layer in zip(executors, [] if routing.travel is None else routing.travel, strict=False):
        executor["travel"] = _units(routing, layer)
    return content | {"executors": executors}


def _shop(shop: Shop) -> dict[str, Any]:
    units, steps = shop.scale.units, []
    for times, release in zip(shop.times_by_machine(), shop.releases.tolist(), strict=True):
        step: dict[str, Any] = {"times": {shop.machines[machine]: units(time) for machine, time in times.items()}}
        if 2 * len(times) > len(shop.machines):
            step["times"] = [step["times"].get(machine) for machine in shop.machines]
        steps.append(step | ({"release": units(release)} if release else {}))
    for before, after, delay in shop.arcs.tolist():
        job, number = shop.operations[before]
        if delay or before != after - 1 or shop.operations[after][1] == 1:
            steps[after].setdefault("after", {})[job if shop.problem == "tasks" else f"{job}:{number}"] = units(delay)
    for step in steps:
        if "after" in step and not any(step["after"].values()):
            step["after"] = list(step["after"])
    content: dict[str, Any] = {"machines": _machines(shop)}
    named = [(job, step) for (job, _), step in zip(shop.operations, steps, strict=True)]
    if shop.problem == "tasks":
        content["tasks"] = [{"name": task, **step} for task, step in named]
    else:
        content["jobs"] = [
            {"name": job, "operations": [step if len(step) > 1 else step["times"] for _, step in own]}
            for job, own in groupby(named, key=lambda pair: pair[0])
        ]
    if shop.maintenance:
        content["maintenance"] = [
            {key: shop.machines[value] if key == "machine" else units(value) for key, value in task._asdict().items()}
            for task in shop.maintenance
        ]
    return content
