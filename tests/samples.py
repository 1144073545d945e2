"""Strategies for small instances in the native format, and brute force that shares nothing with the solvers."""

from itertools import permutations, product

from hypothesis import strategies as st

TIMES = st.integers(0, 9)


@st.composite
def maintenance(draw, machines, most=3):
    """Tight, adjacent, zero-width and overlapping windows, and some after the last job."""
    tasks = []
    for _ in range(draw(st.integers(0, most))):
        earliest = draw(st.one_of(st.integers(0, 12), st.just(60)))
        tasks.append(
            {
                "machine": f"M{draw(st.integers(1, machines))}",
                "duration": draw(st.integers(0, 4)),
                "earliest_end": earliest,
                "latest_end": earliest + draw(st.sampled_from([0, 0, 1, 2, 5, 9])),
            }
        )
    return tasks


def options(machines):
    return st.lists(st.none() | TIMES, min_size=machines, max_size=machines).filter(lambda row: set(row) != {None})


@st.composite
def task_graphs(draw, most=5, stops=0):
    machines, tasks = draw(st.integers(1, 3)), []
    for index in range(draw(st.integers(1, most))):
        before = draw(st.sets(st.integers(1, index), max_size=3)) if index else set()
        after = {f"T{number}": draw(st.sampled_from([0, 0, 3])) for number in sorted(before)}
        tasks.append({"times": draw(options(machines)), "after": after, "release": draw(st.sampled_from([0, 0, 4]))})
    return {"problem": "tasks", "machines": machines, "tasks": tasks, "maintenance": draw(maintenance(machines, stops))}


@st.composite
def job_shops(draw, most_jobs=4, stops=4):
    machines = draw(st.integers(1, 3))
    job = st.fixed_dictionaries({"operations": st.lists(options(machines), min_size=1, max_size=3), "release": TIMES})
    jobs = draw(st.lists(job, min_size=1, max_size=most_jobs))
    return {"problem": "jobshop", "machines": machines, "jobs": jobs, "maintenance": draw(maintenance(machines, stops))}


@st.composite
def flow_shops(draw, most=6, times=TIMES):
    machines = draw(st.integers(1, 4))
    rows = st.lists(st.lists(times, min_size=machines, max_size=machines), min_size=1, max_size=most)
    return {"problem": "flowshop", "times": draw(rows)}


@st.composite
def routings(draw, most=5, most_executors=3):
    count = draw(st.integers(1, most))
    square = st.lists(st.lists(TIMES, min_size=count + 1, max_size=count + 1), min_size=count + 1, max_size=count + 1)
    executor = st.fixed_dictionaries({"service": st.lists(TIMES, min_size=count, max_size=count), "travel": square})
    executors = draw(st.lists(executor, min_size=1, max_size=most_executors))
    executors = [executors[0]] * len(executors) if draw(st.booleans()) else executors
    return {"problem": "routing", "return_to_depot": draw(st.booleans()), "executors": executors}


def flow_makespan(times, order):
    ends = [0] * len(times[0])
    for job in order:
        for machine, time in enumerate(times[job]):
            ends[machine] = max(ends[machine], ends[machine - 1] if machine else 0) + time
    return ends[-1]


def latency(content, routes):
    total = 0
    for executor, route in zip(content["executors"], routes, strict=True):
        clock, here = 0, 0
        for place in route:
            clock += executor["travel"][here][place] + executor["service"][place - 1]
            total, here = total + clock, place
        if route and content["return_to_depot"]:
            total += clock + executor["travel"][here][0]
    return total


def least_latency(content):
    count, executors = len(content["executors"][0]["service"]), range(len(content["executors"]))
    return min(
        latency(content, [[place for place in order if owners[place - 1] == executor] for executor in executors])
        for owners in product(executors, repeat=count)
        for order in permutations(range(1, count + 1))
    )


def task_graph_triples(content):
    """(total workload, maximum workload, makespan) of every schedule without needless waiting."""
    tasks, stops = content["tasks"], content["maintenance"]
    eligible = [[machine for machine, time in enumerate(task["times"]) if time is not None] for task in tasks]
    found = set()
    for machines in product(*eligible):
        for order in permutations(range(len(tasks) + len(stops))):
            free, loads, ends = [0] * content["machines"], [0] * content["machines"], {}
            for node in order:
                if node >= len(tasks):
                    stop = stops[node - len(tasks)]
                    machine, time = int(stop["machine"][1:]) - 1, stop["duration"]
                    free[machine] = max(free[machine] + time, stop["earliest_end"])
                    if free[machine] > stop["latest_end"]:
                        break
                else:
                    machine, after = (
                        machines[node],
                        {int(k[1:]) - 1: delay for k, delay in tasks[node]["after"].items()},
                    )
                    if not after.keys() <= ends.keys():
                        break
                    arrivals = [ends[k] + (delay if machines[k] != machine else 0) for k, delay in after.items()]
                    time = tasks[node]["times"][machine]
                    ends[node] = free[machine] = max(free[machine], tasks[node]["release"], *arrivals) + time
                loads[machine] += time
            else:
                found.add((sum(loads), max(loads), max(ends.values())))
    return found


def maintenance_fits(content):
    def fits(order):
        free = 0
        return all((free := max(free + stop["duration"], stop["earliest_end"])) <= stop["latest_end"] for stop in order)

    stops = content["maintenance"]
    own = ([stop for stop in stops if stop["machine"] == machine] for machine in {stop["machine"] for stop in stops})
    return all(any(map(fits, permutations(tasks))) for tasks in own)
