"""Runs anneal.c on a plant's native file. It knows only the keys that the four plants of the suite `plants` use."""

import json
import subprocess
from pathlib import Path
from typing import Any

import gsched
from benchmarks.peers import compiled


def anneal(path: Path, seconds: float, seed: int) -> float:
    """The objective after that much processor time. It is the checker's, so a key that the baseline missed shows."""
    plant = json.loads(path.read_bytes())
    command, text = [compiled("anneal.c"), str(seconds), str(seed)], " ".join(map(str, _numbers(plant)))
    lines = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout.splitlines()[1:]
    operations = [(job["name"], place) for job in plant["jobs"] for place, _ in enumerate(job["operations"], 1)]
    rows = [
        ("operation", *operation, plant["machines"][machine], start, end)
        for operation, (machine, start, end) in zip(operations, (map(int, line.split()) for line in lines), strict=True)
    ]
    if not (verdict := gsched.check(path, rows)).valid:
        raise RuntimeError(f"the baseline's plan of {path.name} is invalid: {verdict.violations[0]}")
    return verdict.objective


def _numbers(plant: dict[str, Any]) -> list[int]:
    machines, jobs = plant["machines"], plant["jobs"]
    families = [None, *sorted({job["family"] for job in jobs})]
    setups = {(rule.get("machine"), rule.get("from"), rule.get("to")): rule["time"] for rule in plant["setups"]}
    closed = {machine: calendar["closed"] for calendar in plant["calendars"] for machine in calendar["machines"]}
    operations, horizon = sum(len(job["operations"]) for job in jobs), 4 * max(each[-1][1] for each in closed.values())
    numbers = [operations, len(machines), len(families), plant["resources"]["operator"], horizon]
    for index, job in enumerate(jobs):
        for place, step in enumerate(job["operations"], 1):
            numbers += [index, place == 1, place == len(job["operations"]), job["release"], job["due"], job["weight"]]
            numbers += [families.index(job["family"]), "needs" in step, step.get("wait", 0), step.get("pause", True)]
            numbers.append(len(step["times"]))
            for machine, time in step["times"].items():
                numbers += [machines.index(machine), time]
    usual = setups[None, None, None]
    numbers += [
        a != b and setups.get((machine, a, b), usual) for machine in machines for a in families for b in families
    ]
    for machine in machines:
        numbers += [len(closed[machine]), *(edge for span in closed[machine] for edge in span)]
    return [int(number) for number in numbers]
