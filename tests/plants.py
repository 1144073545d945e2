"""Small shops with all rules mixed, and a brute force that shares nothing with gsched.

    content = draw(plants())          # or random_plant(random.Random(seed))
    optimum(content)                  # None where no schedule exists

The brute force works on a grid of whole hours. It places the operations in every order, on every machine, each at the
first hour that breaks no rule, which reaches an optimum of any objective that never gains from a later end.
"""

import random
import re
from datetime import datetime, timedelta
from functools import cache
from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st

MEASURES = ("makespan", "total_workload", "max_workload", "tardiness", "late_jobs", "max_tardiness", "flow_time")
MEASURES += ("setup_time",)
RULES = ("calendars", "setups", "resources", "waits", "maintenance", "no machine")
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
SHIFTS = ("Mon-Fri 06:00-14:00", "Mon-Sun 08:00-11:00", "Mon-Sat 22:00-06:00", "Sat-Tue 14:00-18:00", "Sun 20:00-09:00")
FAMILIES = ("a", "b", "c")
CLOCK = object()  # as a machine: always open
LATEST_START = 5000  # a later one means that the operation never fits


def random_plant(rng, most=7, rules=RULES, objective=None):
    """A job shop or a task graph in the native format, with a random part of `rules`."""
    rules = [rule for rule in rules if rule == "no machine" or rng.random() < 0.7]
    machines = [f"M{number + 1}" for number in range(rng.choice([1, 2, 2, 3]))]
    content = {"problem": rng.choice(["jobshop", "tasks"]), "machines": machines}
    chosen = rng.sample(MEASURES, rng.choice([1, 1, 2, 3]))
    content["objective"] = objective or {name: rng.choice([1, 1, 2, 10, 0.5]) for name in chosen}
    if "resources" in rules:
        content["resources"] = {"operator": rng.choice([1, 1, 2, 3]), "tool": 1}
    left, jobs = rng.randint(min(2, most), most), []
    while left:
        size = 1 if content["problem"] == "tasks" else rng.randint(1, min(3, left))
        operations, job = [_operation(rng, content, rules) for _ in range(size)], _job(rng, jobs, content, rules)
        jobs.append(operations[0] | job if content["problem"] == "tasks" else job | {"operations": operations})
        left -= size
    content["tasks" if content["problem"] == "tasks" else "jobs"] = jobs
    if "maintenance" in rules:
        content["maintenance"] = [_stop(rng, machines) for _ in range(rng.choice([1, 1, 2]))]
    if "setups" in rules:
        keys = product([None, *machines], [None, *FAMILIES], [None, *FAMILIES])
        content["setups"] = [
            {name: value for name, value in zip(("machine", "from", "to"), key, strict=True) if value}
            | {"time": rng.choice([0, 1, 1, 2, 3, 9])}
            for key in rng.sample(list(keys), rng.choice([0, 2, 6, 14]))
        ]
        content["set_up_for"] = {machine: rng.choice(FAMILIES) for machine in machines if rng.random() < 0.4}
    if "calendars" in rules:
        content |= {"start": f"2026-03-0{rng.choice([1, 2, 6])} {rng.choice([0, 6, 9, 23]):02}:00", "unit": "hours"}
        content["calendars"] = [_calendar(rng, own) for own in [[], *([name] for name in machines)]]
    if "no machine" in rules and rng.random() < 0.4:
        _add_steps_on_no_machine_and_lags(rng, jobs)
    return content


def _add_steps_on_no_machine_and_lags(rng, jobs):
    earlier = []
    for job in jobs:
        for number, step in enumerate(job.get("operations", [job]), 1):
            if rng.random() < 0.4:
                step.pop("setup", None)
                step |= {"duration": max(step.pop("times").values())} | _maybe(rng, 0.3, clock=True)
            if earlier and rng.random() < 0.3:
                step["lag"] = {rng.choice(earlier[-3:]): rng.choice([0, 1, 2, 5])}
            earlier.append(f"{job['name']}:{number}")


def plants(most=7, rules=RULES, objective=None):
    return st.integers(0, 2**32).map(lambda seed: random_plant(random.Random(seed), most, rules, objective))


def _maybe(rng, chance, **keys):
    return keys if rng.random() < chance else {}


def _operation(rng, content, rules):
    eligible = rng.sample(content["machines"], min(len(content["machines"]), rng.choice([1, 1, 2])))
    operation = {"times": {machine: rng.choice([0, 0, 1, 2, 3, 3, 4, 5, 8]) for machine in eligible}}
    if "setups" in rules:
        operation |= _maybe(rng, 0.3, family=rng.choice(FAMILIES)) | _maybe(rng, 0.3, setup=rng.randint(1, 4))
    if "calendars" in rules:
        operation |= _maybe(rng, 0.25, pause=False)
    if "resources" in rules:
        operation |= _maybe(rng, 0.7, needs={"operator": rng.randint(1, content["resources"]["operator"])})
        operation |= _maybe(rng, 0.2, needs=operation.get("needs", {}) | {"tool": 1})
    return operation | _maybe(rng, 0.3 * ("waits" in rules), wait=rng.randint(1, 6))


def _job(rng, earlier, content, rules):
    job = {"name": f"J{len(earlier) + 1}"} | _maybe(rng, 0.8, due=rng.choice([-2, 0, 3, 5, 8, 12, 20, 40]))
    job |= _maybe(rng, 0.5, weight=rng.choice([0, 2, 3, 0.5])) | _maybe(rng, 0.3, release=rng.randint(1, 8))
    job |= _maybe(rng, 0.7 * ("setups" in rules), family=rng.choice(FAMILIES))
    before = rng.sample(earlier, min(len(earlier), rng.choice([1, 1, 2])))
    after = {other["name"]: rng.choice([0, 0, 3]) for other in before}
    return job | _maybe(rng, 0.5 if content["problem"] == "tasks" else 0.1, after=after)


def _stop(rng, machines):
    duration = rng.choice([0, 1, 2, 3])
    earliest = duration + rng.choice([0, 2, 5, 9, 60])
    window = {"earliest_end": earliest, "latest_end": earliest + rng.choice([0, 1, 4, 12])}
    return {"machine": rng.choice(machines), "duration": duration, **window}


def _calendar(rng, machines):
    begins = rng.sample(range(20), rng.choice([0, 1, 2]))
    entry = {"machines": machines, "closed": [[begin, begin + rng.randint(1, 4)] for begin in begins]}
    return entry | _maybe(rng, 0.35, shifts=rng.sample(SHIFTS, rng.choice([1, 2])))


class Step(NamedTuple):
    job: dict
    number: int
    times: dict
    family: str | None
    after: dict  # by index: the communication time
    keys: dict
    lags: dict  # by index


class Row(NamedTuple):
    node: int  # an index of the steps, and then of the maintenance
    machine: str
    start: int
    end: int
    setup: int


class BruteForce:
    def __init__(self, content):
        self.content, self.stops, self.steps, lasts = content, content.get("maintenance", []), [], {}
        for job in content.get("jobs") or content["tasks"]:
            for number, keys in enumerate(job.get("operations", [job]), 1):
                after = {lasts[name]: delay for name, delay in job.get("after", {}).items()}
                after = after if number == 1 else {len(self.steps) - 1: 0}
                named = [f"{step.job['name']}:{step.number}" for step in self.steps]
                lags = {named.index(name): lag for name, lag in keys.get("lag", {}).items()}
                times, family = keys.get("times") or {None: keys["duration"]}, keys.get("family", job.get("family"))
                self.steps.append(Step(job, number, times, family, dict.fromkeys(lags, 0) | after, keys, lags))
            lasts[job["name"]] = len(self.steps) - 1
        self.lasts, self.nodes = set(lasts.values()), len(self.steps) + len(self.stops)
        objective = content.get("objective", "makespan")
        self.weights = {objective: 1} if isinstance(objective, str) else objective
        for method in ("is_open", "setup", "after_work", "slot"):
            setattr(self, method, cache(getattr(self, method)))

    def calendar(self, node, machine):
        return CLOCK if self.steps[node].keys.get("clock") else machine

    def is_open(self, machine, hour):
        """The machine None has the calendar that is given for all."""
        if machine is CLOCK:
            return True
        entries = [entry for entry in self.content.get("calendars", []) if not entry.get("machines")]
        own = [entry for entry in self.content.get("calendars", []) if machine in entry.get("machines", [])]
        if any(begin <= hour < end for entry in entries + own for begin, end in entry.get("closed", [])):
            return False
        entries = [entry for entry in own if "shifts" in entry] or [entry for entry in entries if "shifts" in entry]
        return not entries or any(self.in_shift(shift, hour) for entry in entries for shift in entry["shifts"])

    def in_shift(self, shift, hour):
        first, last, begin, end = re.fullmatch(r"(\w+)-?(\w*) (\d+):00-(\d+):00", shift).groups()
        days = (DAYS * 2)[DAYS.index(first) :]
        days, begin, end = days[: days.index(last or first) + 1], int(begin), int(end)
        now = datetime.fromisoformat(self.content["start"]) + timedelta(hours=hour)
        today, yesterday = DAYS[now.weekday()] in days, DAYS[now.weekday() - 1] in days
        if begin < end:
            return today and begin <= now.hour < end
        return (today and now.hour >= begin) or (yesterday and now.hour < end)

    def setup(self, machine, before, node):
        to, rules = self.steps[node].family, self.content.get("setups", [])
        times = {(rule.get("machine"), rule.get("from"), rule.get("to")): rule["time"] for rule in rules}
        if to and to == before:
            return times.get((machine, to, to), times.get((None, to, to), 0))
        keys = [
            (on, *pair) for pair in [(before, to), (None, to), (before, None), (None, None)] for on in (machine, None)
        ]
        return next((times[key] for key in keys if to and key in times), self.steps[node].keys.get("setup", 0))

    def after_work(self, machine, hour, work):
        while work and hour < 2 * LATEST_START:
            work, hour = work - self.is_open(machine, hour), hour + 1
        return hour

    def slot(self, node, machine, earliest):
        """The first start and end that the calendar allows."""
        time, pause = self.steps[node].times[machine], self.steps[node].keys.get("pause", True)
        machine = self.calendar(node, machine)
        for start in range(earliest, LATEST_START):
            if self.is_open(machine, start):
                end = self.after_work(machine, start, time)
                if pause or end == start + time:
                    return start, end
        return None

    def needs(self, node):
        return self.steps[node].keys.get("needs", {}) if node < len(self.steps) else {}

    def has_resources(self, rows, node, start, end):
        for name, need in self.needs(node).items():
            for hour in [start, *(row.start for row in rows if start < row.start < end)] * (start < end):
                used = sum(self.needs(row.node).get(name, 0) for row in rows if row.start <= hour < row.end)
                if used + need > self.content["resources"][name]:
                    return False
        return True

    def place(self, rows, node, machine, now=0, hold=0):
        """The first place for the node after the machine's rows, or None. Nothing new begins before `now`."""
        last = next((row for row in reversed(rows) if machine and row.machine == machine), None)
        free = max(last.end if last else 0, now)
        if node >= len(self.steps):
            stop = self.stops[node - len(self.steps)]
            end = max(free + stop["duration"], stop["earliest_end"])
            return Row(node, machine, end - stop["duration"], end, 0) if end <= stop["latest_end"] else None
        before = self.content.get("set_up_for", {}).get(machine)
        if last:
            before = self.steps[last.node].family if last.node < len(self.steps) else None
        step, setup = self.steps[node], self.setup(machine, before, node) if machine else 0
        ready = max(self.after_work(machine, free, setup), step.job.get("release", 0), hold)
        for row in rows:
            if row.node in step.after:
                delay = step.after[row.node] * (row.machine != machine or not machine)
                ready = max(ready, self.after_work(None, row.end, step.lags.get(row.node, 0)))
                ready = max(ready, row.end + delay, row.end + self.steps[row.node].keys.get("wait", 0))
        while (slot := self.slot(node, machine, ready)) and not self.has_resources(rows, node, *slot):
            ready = slot[0] + 1
        return slot and Row(node, machine, *slot, setup)

    def extensions(self, rows, now=0):
        placed = {row.node for row in rows}
        for node in range(self.nodes):
            if node in placed or (node < len(self.steps) and not self.steps[node].after.keys() <= placed):
                continue
            machines = (
                self.steps[node].times if node < len(self.steps) else [self.stops[node - len(self.steps)]["machine"]]
            )
            yield from filter(None, (self.place(rows, node, machine, now) for machine in machines))

    def loads(self, rows):
        loads = dict.fromkeys(self.content["machines"], 0)
        for row in (row for row in rows if row.machine):
            is_step = row.node < len(self.steps)
            loads[row.machine] += self.steps[row.node].times[row.machine] if is_step else row.end - row.start
        return loads

    def measures(self, rows):
        loads, jobs = self.loads(rows), []
        for row in rows:
            if row.node in self.lasts:
                job = self.steps[row.node].job
                late = max(0, row.end - job.get("due", row.end))
                jobs.append((job.get("weight", 1), late, row.end - job.get("release", 0)))
        return {
            "makespan": max((row.end for row in rows if row.node < len(self.steps)), default=0),
            "total_workload": sum(loads.values()),
            "max_workload": max(loads.values()),
            "tardiness": sum(weight * late for weight, late, _ in jobs),
            "late_jobs": sum(weight for weight, late, _ in jobs if late),
            "max_tardiness": max((late for _, late, _ in jobs), default=0),
            "flow_time": sum(weight * flow for weight, _, flow in jobs),
            "setup_time": sum(row.setup for row in rows),
        }

    def value(self, rows):
        """Exact, since all weights are halves. It never falls as rows are added."""
        measures = self.measures(rows)
        return sum(weight * measures[name] for name, weight in self.weights.items())

    def best(self, facts=(), now=0):
        """The rows of an optimum, or None. Some optimum comes from an order in which the starts never fall."""
        best, least = None, float("inf")

        def extend(rows, latest):
            nonlocal best, least
            if len(rows) == self.nodes:
                best, least = rows, self.value(rows)
            for row in self.extensions(rows, now):
                if row.start >= latest and self.value((*rows, row)) < least:
                    extend((*rows, row), row.start)

        extend(tuple(facts), 0)
        return best

    def any_rows(self, rng):
        """Those of some valid schedule; None if a few tries find none."""
        for _ in range(20):
            rows = ()
            while choices := list(self.extensions(rows)):
                rows += (rng.choice(choices),)
            if len(rows) == self.nodes:
                return rows
        return None

    def schedule(self, rows):
        """As `gsched.check` takes it."""
        entries = []
        for node, machine, start, end, _ in rows:
            step = self.steps[node] if node < len(self.steps) else None
            what = {"kind": "operation", "job": step.job["name"], "operation": step.number} if step else {}
            entries.append({"kind": "maintenance", "machine": machine, "start": start, "end": end} | what)
        return entries


def optimum(content):
    brute = BruteForce(content)
    return None if (rows := brute.best()) is None else brute.value(rows)


def facts_of(brute, old, now):
    """By node: the rows of an old plan that stay when planning again, each with the end that it must have."""
    facts = {}
    unfinished = {row.node for row in old if row.end > now or row.start >= now}
    for row in sorted(old, key=lambda row: (row.start, row.start < row.end, -row.end)):
        after = brute.steps[row.node].after if row.node < len(brute.steps) else {}
        taken = row.machine and any(
            f.machine == row.machine and f.end > now and f.start < row.end for f in facts.values()
        )
        if row.start >= now or taken or unfinished.intersection(after):
            unfinished.add(row.node)
        else:
            facts[row.node] = row
    for node, step in enumerate(brute.steps):  # a predecessor may have come later in that order
        if not step.after.keys() <= facts.keys():
            facts.pop(node, None)
    for node, row in facts.items():
        if row.end > now and node < len(brute.steps):
            done = brute.after_work(brute.calendar(node, row.machine), row.start, brute.steps[node].times[row.machine])
            facts[node] = row._replace(end=max(row.end, done))
    return facts
