"""Small shops with workers, ovens, overlap and overtime among the other rules, and a brute force for them.

It shares nothing with gsched. It tries every way to put the operations into loads and sequences, and for each of those
goes hour by hour through every choice of who works on what, changes of hands and idling included.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from tests.plants import CLOCK, RULES, BruteForce, Row, random_plant

FLOOR_RULES = ("workers", "batches", "overlap", "overtime")
SHIFTS = (
    "Mon-Sun 06:00-14:00",
    "Mon-Sun 08:00-11:00",
    "Mon-Sun 11:00-19:00",
    "Mon-Sun 22:00-09:00",
    "Mon-Sun 09:00-08:00",
)
SKILLS = ("cut", "set")
LAST_HOUR = 400


def random_floor(rng, most=5, rules=FLOOR_RULES, older=RULES, objective=None):
    """A shop in the native format, with a random part of `rules`, but at least one."""
    rules = [rule for rule in rules if rng.random() < 0.55] or [rng.choice(rules)]
    older = [rule for rule in older if rng.random() < 0.7]
    content = random_plant(rng, most, older, objective)
    while "overlap" in rules and "tasks" in content:
        content = random_plant(rng, most, older, objective)
    content |= {"start": f"2026-03-02 {rng.choice([0, 6, 7, 9]):02}:00", "unit": "hours"}
    for entry in content.setdefault("calendars", []):
        entry |= {"shifts": rng.sample(SHIFTS, 1)} if "shifts" in entry else {}
    jobs = content.get("jobs") or content["tasks"]
    steps = [step for job in jobs for step in job.get("operations", [job])]
    for step in steps:
        if "times" in step:
            step["times"] = {machine: min(time, 5) for machine, time in step["times"].items()}
        step |= {"pause": False} if rng.random() < 0.1 else {}
    for job in jobs:
        job |= {"quantity": rng.choice([1, 2, 3, 4, 6])} if rng.random() < 0.8 else {}
    if "batches" in rules:
        _add_ovens(rng, content, jobs, steps)
    if "overlap" in rules:
        for step in steps:
            step |= {"transfer": rng.choice([1, 1, 2])} if rng.random() < 0.7 else {}
    if "workers" in rules:
        _add_workers(rng, content, steps)
    if "overtime" in rules:
        content["calendars"] += [{"shifts": [rng.choice(SHIFTS[:3])]}] * (
            not any("shifts" in e for e in content["calendars"])
        )
        for owner in (*content["calendars"], *content.get("workers", ())):
            owner |= {"open": _spans(rng, 30, 8)} if rng.random() < 0.6 else {}
    return content


def _spans(rng, latest, longest):
    return [[begin, begin + rng.randint(1, longest)] for begin in rng.sample(range(latest), rng.choice([1, 1, 2]))]


def _add_ovens(rng, content, jobs, steps):
    oven = content["machines"][0]
    content["batches"] = {oven: rng.choice([3, 4, 6, 8])} | dict.fromkeys(content["machines"][2:], 5)
    for step in steps:
        if "times" in step and rng.random() < 0.5:
            step["times"] = {oven: rng.choice([0, 2, 3, 3, 4])}
        step |= {"size": rng.choice([0, 1, 2, 4])} if rng.random() < 0.2 else {}
    for owner in (*jobs, *steps):
        owner |= {"family": "a"} if "family" in owner and rng.random() < 0.6 else {}


def _add_workers(rng, content, steps):
    content["workers"] = workers = []
    for name in ("Ann", "Ben", "Cy")[: rng.choice([1, 2, 2, 3])]:
        worker = {"name": name, "skills": rng.sample(SKILLS, rng.choice([1, 2]))}
        worker |= {"shifts": rng.sample(SHIFTS, 1)} if rng.random() < 0.6 else {}
        workers.append(worker | ({"closed": _spans(rng, 10, 4)} if rng.random() < 0.4 else {}))
    skills = [skill for worker in workers for skill in worker["skills"] * 2 + [worker["name"]]]

    def staff():
        amounts = [1, 1, 1, 1, 0.5, 0.5, 0.25, 2 if workers[2:] else 1]
        return {
            rng.choice(skills): rng.choice(amounts) for _ in range(rng.choice([1, 1, 1, 1, 2 if workers[1:] else 1]))
        }

    for step in steps:
        if "times" in step and rng.random() < 0.15:
            machine, named = rng.choice(list(step["times"])), rng.sample(workers, min(2, len(workers)))
            step["times"][machine] = {worker["name"]: rng.choice([0, 1, 2, 3, 4]) for worker in named}
        elif rng.random() < 0.7:
            step["staff"] = staff()
        if "times" in step and rng.random() < 0.3:
            step |= {"setup_staff": staff()} | ({"setup": rng.randint(1, 3)} if rng.random() < 0.7 else {})


class Load(NamedTuple):
    """Or a stop for maintenance, which has the one member and no crew."""

    members: tuple
    machine: str | None
    time: int
    crew: tuple = ()  # of (skill, amount)
    setup: int = 0
    setup_crew: tuple = ()
    previous: int | None = None  # the load before it on its machine


class State(NamedTuple):
    setup_left: int
    left: int
    staff: tuple = ()  # who worked on it in the last hour, as (worker, share)
    start: int | None = None
    passed: int | None = None
    end: int | None = None


def _most(crews):
    most = {}
    for crew in crews:
        most |= {skill: max(Fraction(amount), most.get(skill, 0)) for skill, amount in crew.items()}
    return tuple(sorted(most.items()))


class FloorBruteForce(BruteForce):
    def __init__(self, content):
        super().__init__(content)
        self.workers = {worker["name"]: worker for worker in content.get("workers", ())}
        self.is_present, self.crews = cache(self.is_present), cache(self.crews)

    def is_open(self, machine, hour):
        if machine is CLOCK:
            return True
        own = [each for each in self.content["calendars"] if machine in (each.get("machines") or [machine])]
        is_in = {key: any(a <= hour < b for each in own for a, b in each.get(key, ())) for key in ("open", "closed")}
        return BruteForce.is_open(self, machine, hour) or (is_in["open"] and not is_in["closed"])

    def is_present(self, name, hour):
        worker = self.workers[name]
        is_in = {key: any(a <= hour < b for a, b in worker.get(key, ())) for key in ("open", "closed")}
        in_shift = "shifts" not in worker or any(self.in_shift(shift, hour) for shift in worker["shifts"])
        return (in_shift or is_in["open"]) and not is_in["closed"]

    def crews(self, crew, hour):
        """Every way to staff it from those present, as (worker, share)."""
        places = [(skill, share) for skill, amount in crew for share in [1] * int(amount) + [amount % 1] if share]
        present = [name for name in self.workers if self.is_present(name, hour)]
        ways = set()
        for names in product(
            *([n for n in present if skill in (n, *self.workers[n]["skills"])] for skill, _ in places)
        ):
            shares = Counter()
            for name, (_, share) in zip(names, places, strict=True):
                shares[name] += share
            if max(shares.values()) <= 1:
                ways.add(tuple(sorted(shares.items())))
        return sorted(ways)

    def size(self, node):
        return self.steps[node].keys.get("size", self.steps[node].job.get("quantity", 1))

    def ways(self, node):
        """Each machine with a time, and with the worker whose time that is."""
        for machine, times in self.steps[node].times.items():
            capacity = self.content.get("batches", {}).get(machine)
            loads = max(1, math.ceil(self.size(node) / capacity)) if capacity else 1
            for worker, time in times.items() if isinstance(times, dict) else [(None, times)]:
                yield machine, time * loads, worker

    def sequences(self, machine, nodes, ways):
        """Every sequence of loads of those nodes."""
        if not nodes:
            yield ()
        capacity, operations = self.content.get("batches", {}).get(machine, -1), [n for n in nodes if n in ways]
        loads = [(node,) for node in nodes]
        for members in (each for count in range(2, len(operations) + 1) for each in combinations(operations, count)):
            is_alike = len({self.steps[node].family for node in members}) == 1 and any(ways[n][1] for n in members)
            loads += [members] * (is_alike and sum(map(self.size, members)) <= capacity)
        for members in loads:
            for rest in self.sequences(machine, [node for node in nodes if node not in members], ways):
                yield members, *rest

    def structures(self):
        for chosen in product(*map(self.ways, range(len(self.steps)))):
            ways, where = dict(enumerate(chosen)), [way[0] for way in chosen] + [stop["machine"] for stop in self.stops]
            machines = self.content["machines"]
            own = (list(self.sequences(m, [n for n, at in enumerate(where) if at == m], ways)) for m in machines)
            alone = [(None, ((node,),)) for node, machine in enumerate(where) if machine is None]
            for sequences in product(*own):
                loads = []
                for machine, sequence in (*zip(machines, sequences, strict=True), *alone):
                    family, previous = self.content.get("set_up_for", {}).get(machine), None
                    for members in sequence:
                        loads.append(self.load(members, machine, family, ways)._replace(previous=previous))
                        family, previous = self.steps[members[0]].family if members[0] in ways else None, len(loads) - 1
                yield loads

    def load(self, members, machine, family, ways):
        if members[0] not in ways:
            return Load(members, machine, self.stops[members[0] - len(self.steps)]["duration"])
        keys, doers = [self.steps[node].keys for node in members], [{ways[n][2]: 1} for n in members if ways[n][2]]
        crew, setup_crew = (
            _most([*(each.get("staff", {}) for each in keys), *doers]),
            _most(each.get("setup_staff", {}) for each in keys),
        )
        setup = max(self.setup(machine, family, node) for node in members) if machine else 0
        return Load(members, machine, max(ways[node][1] for node in members), crew, setup, setup_crew)

    def loads(self, rows):
        return {name: sum(row.work for row in rows if row.machine == name) for name in self.content["machines"]}

    def best(self, ceiling=math.inf):
        """The least value up to the ceiling and its plan, as `gsched.check` takes it; None if there is none."""
        searches = [search for loads in self.structures() if (search := _Hours(self, loads)).order]
        found = None
        for search in sorted(searches, key=lambda search: search.bound(0, search.first)):
            if better := search.best(found[0] - 0.25 if found else ceiling):
                found = better
        return found

    def any_plan(self, rng):
        searches = [search for loads in self.structures() if (search := _Hours(self, loads)).order]
        return next(filter(None, (rng.choice(searches).wander(rng) for _ in range(5 * bool(searches)))), None)


class Timed(NamedTuple):
    node: int
    machine: str | None
    end: int
    setup: int
    work: int


class _Hours:
    """The schedules of one structure. A path is a list of hours, each with the loads' states at its end."""

    def __init__(self, brute, loads):
        self.brute, self.loads, steps = brute, loads, brute.steps
        self.first, at = (
            tuple(State(each.setup, each.time) for each in loads),
            {n: i for i, each in enumerate(loads) for n in each.members},
        )
        self.links, self.parts = [[] for _ in loads], {}  # (load before, gap, lag, the last part or None)
        for node, step in enumerate(steps):
            for before, delay in step.after.items():
                giver, taker, keys = loads[at[before]], loads[at[node]], steps[before].keys
                gap = max(keys.get("wait", 0), delay * (giver.machine != taker.machine or not taker.machine))
                share, last = Fraction(keys.get("transfer", 99), step.job.get("quantity", 1)), None
                in_oven = {giver.machine, taker.machine} & brute.content.get("batches", {}).keys()
                if share < 1 and step.number > 1 and before == node - 1 and not in_oven and not step.lags.get(before):
                    self.parts[at[before]], last = math.ceil(share * giver.time), math.ceil(share * taker.time)
                self.links[at[node]].append((at[before], gap, step.lags.get(before, 0), last))
        self.order = []
        for _, (index, load) in product(loads, enumerate(loads)):
            if index not in self.order and {load.previous, *(link[0] for link in self.links[index])} <= {
                None,
                *self.order,
            }:
                self.order.append(index)
        self.order *= len(self.order) == len(loads)

    def keys(self, index):
        return [self.brute.steps[node].keys for node in self.loads[index].members if node < len(self.brute.steps)]

    def calendar(self, index):
        return self.brute.calendar(self.loads[index].members[0], self.loads[index].machine)

    def bound(self, hour, states):
        """The value if nothing waited for a worker or a resource from now on."""
        ends, brute = {None: 0}, self.brute
        for index in self.order:
            load, state = self.loads[index], states[index]
            free = max(hour, ends[load.previous])
            if state.end is not None or not self.keys(index):
                ends[index] = free + load.time if state.end is None else state.end
                continue
            calendar, links = self.calendar(index), self.links[index]
            ready = [
                brute.after_work(calendar, free, state.setup_left),
                *(brute.steps[n].job.get("release", 0) for n in load.members),
            ]
            ready += [ends[before] + gap for before, gap, _, last in links if last is None]
            ends[index] = max(
                [
                    brute.after_work(calendar, max(ready), state.left),
                    *(
                        ends[b] + gap + (last or 0)
                        for b, gap, _, last in links
                        if not state.end and (last is None or last <= state.left)
                    ),
                ]
            )
        rows = [
            Timed(node, load.machine, ends[index], *((load.setup, load.time) if node == load.members[0] else (0, 0)))
            for index, load in enumerate(self.loads)
            for node in load.members
        ]
        return brute.value(rows)

    def is_free(self, index, hour, states):
        previous = self.loads[index].previous
        return previous is None or (states[previous].end is not None and states[previous].end <= hour)

    def is_ready(self, index, hour, states):
        for before, gap, lag, last in self.links[index]:
            moment = states[before].passed if last else states[before].end
            if moment is None or hour < max(moment + gap, self.brute.after_work(None, moment, lag)):
                return False
        return all(hour >= self.brute.steps[node].job.get("release", 0) for node in self.loads[index].members)

    def has_pieces(self, index, hour, states):
        ends = (
            (states[before].end, gap)
            for before, gap, _, last in self.links[index]
            if last and states[index].left <= last
        )
        return all(end is not None and end + gap <= hour for end, gap in ends)

    def at_once(self, hour, states):
        """Starts the maintenance, and does the work of no length. None if maintenance is too late."""
        states = list(states)
        for index in (index for index in self.order if states[index].end is None):
            load, is_free = self.loads[index], self.is_free(index, hour, states)
            if not self.keys(index):
                stop = self.brute.stops[load.members[0] - len(self.brute.steps)]
                if hour + load.time > stop["latest_end"]:
                    return None
                if is_free and hour + load.time >= stop["earliest_end"]:
                    states[index] = State(0, 0, (), hour, None, hour + load.time)
            elif is_free and not load.time and not states[index].setup_left and self.is_ready(index, hour, states):
                is_open = self.brute.is_open(self.calendar(index), hour)
                states[index] = State(0, 0, (), hour, hour, hour) if is_open else states[index]
        return tuple(states)

    def choices(self, index, hour, states):
        """The states that the load may have an hour later."""
        brute, load, state = self.brute, self.loads[index], states[index]
        if state.end is not None or not self.keys(index) or not self.is_free(index, hour, states):
            return [state]
        idle, crew = state._replace(staff=()), load.setup_crew if state.setup_left else load.crew
        must_run = state.start is not None and not all(keys.get("pause", True) for keys in self.keys(index))
        if not brute.is_open(self.calendar(index), hour) or not (state.setup_left or state.left):
            return [idle] * (not must_run)
        stays = bool(state.staff) and all(brute.is_present(name, hour) for name, _ in state.staff)
        ways = [state.staff] if stays else brute.crews(crew, hour) if crew else [()]
        if state.setup_left:
            left = state.setup_left - 1
            return [state._replace(setup_left=left, staff=way) for way in ways] + [idle] * (bool(crew) and not stays)
        must_run = must_run or stays or (state.start is not None and not crew)
        if not (
            (state.start is not None or self.is_ready(index, hour, states)) and self.has_pieces(index, hour, states)
        ):
            return [idle] * (not must_run)
        left, start = state.left - 1, hour if state.start is None else state.start
        passed = hour + 1 if load.time - left == self.parts.get(index, load.time) else state.passed
        running = [State(0, left, way, start, passed, None if left else hour + 1) for way in ways]
        is_free_to = not crew and not any(keys.get("needs") or not keys.get("pause", True) for keys in self.keys(index))
        return running + [idle] * (not must_run and not (is_free_to and not any(link[3] for link in self.links[index])))

    def following(self, hour, states):
        """Each way through this hour: the states at its end, and who worked on what."""
        resources = self.brute.content.get("resources", {})
        for after in product(*(self.choices(index, hour, states) for index in range(len(states)))):
            used = Counter()
            for index, state in enumerate(after):
                used.update(dict(state.staff))
                if state.start is not None and self.loads[index].time and (state.end is None or state.end > hour):
                    used.update(dict(_most(keys.get("needs", {}) for keys in self.keys(index))))
            if all(count <= resources.get(name, 1) for name, count in used.items()):
                work = [
                    (i, old.setup_left > 0, new.staff)
                    for i, (old, new) in enumerate(zip(states, after, strict=True))
                    if new.staff
                ]
                is_over = [
                    new.end is not None or (old.setup_left and not new.setup_left)
                    for old, new in zip(states, after, strict=True)
                ]
                yield (
                    tuple(new._replace(staff=()) if over else new for new, over in zip(after, is_over, strict=True)),
                    work,
                )

    def best(self, ceiling):
        found, seen, pending = None, set(), [(0, self.first, ())]
        while pending:
            hour, states, path = pending.pop()
            if hour > LAST_HOUR or not (states := self.at_once(hour, states)):
                continue
            key = hour, tuple(self.what_matters(index, state, hour) for index, state in enumerate(states))
            if (value := self.bound(hour, states)) > ceiling or (key, value) in seen:
                continue
            seen.add((key, value))
            if all(state.end is not None for state in states):
                found, ceiling = (value, self.plan(states, path)), value - 0.25
            else:
                pending += [(hour + 1, after, (*path, work)) for after, work in self.following(hour, states)][::-1]
        return found

    def what_matters(self, index, state, hour):
        """Of times, only those that a cost, a wait or a lag can still depend on."""
        links = [link for own in self.links for link in own if link[0] == index]
        is_last = self.brute.lasts.intersection(self.loads[index].members)
        oldest = (
            0 if is_last or any(lag for _, _, lag, _ in links) else hour - max((link[1] for link in links), default=0)
        )
        return *state[:3], state.start is None, *(time if time is None else max(time, oldest) for time in state[4:])

    def wander(self, rng):
        states, path = self.first, []
        for hour in range(LAST_HOUR):
            if not (states := self.at_once(hour, states)):
                return None
            if all(state.end is not None for state in states):
                return self.bound(hour, states), self.plan(states, path)
            if not (ways := list(self.following(hour, states))):
                return None
            states, work = rng.choice(ways)
            path.append(work)
        return None

    def plan(self, states, path):
        """Its staffing has a row for each hour."""
        rows = [
            Row(node, self.loads[i].machine, states[i].start, states[i].end, 0)
            for i in self.order
            for node in self.loads[i].members
        ]
        staffing = [
            {
                "worker": name,
                "kind": "setup" if is_setup else "operation",
                "job": step.job["name"],
                "operation": step.number,
            }
            | {"start": hour, "end": hour + 1, "share": float(share)}
            for hour, work in enumerate(path)
            for index, is_setup, staff in work
            for step in [self.brute.steps[self.loads[index].members[-1]]]
            for name, share in staff
        ]
        return {"schedule": self.brute.schedule(rows), "staffing": staffing}
