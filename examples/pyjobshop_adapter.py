"""PyJobShop on CP-SAT as an outside solver, for job shops, task graphs and flow shops: pip install '.[bench]'.

It states all that PyJobShop can, and refuses the rest: workloads as objectives, set-ups on a machine that closes,
communication times between operations that may share a machine, lags beside shifts, and two sums of measures that
`state_objective` names. gsched's reader resolves dates, shifts and set-up rules; all times below are its ticks.
"""

import time
from itertools import pairwise, permutations

from pyjobshop import Model
from pyjobshop.solvers.ortools.CPModel import CPModel

import gsched

NEVER = 2**41  # within PyJobShop's range
MEASURES = {
    "makespan": "weight_makespan",
    "flow_time": "weight_total_flow_time",
    "tardiness": "weight_total_tardiness",
    "late_jobs": "weight_tardy_jobs",
    "max_tardiness": "weight_max_tardiness",
    "setup_time": "weight_total_setup_time",
}


def solve(instance, seed, seconds, workers=1, count_building=True):
    """With `count_building` off, CP-SAT gets all the seconds, and the grace has to cover building its model."""
    shop, model = gsched.read(instance), Model()
    if shop.problem == "routing":
        refuse("routing")
    if shop.problem != "flowshop" and shop.has_floor:
        raise SystemExit("this adapter states no workers, batches, overlap, or work that fits only into overtime")
    (state_flow_shop if shop.problem == "flowshop" else state_shop)(model, shop)
    solver = CPModel(model.data())
    if count_building:
        seconds = max(seconds / 10, seconds - time.process_time())  # each run has its own process, and pays for imports
    # In OR-Tools 9.15 that step of the presolve can cut off optima where numbers are large.
    result = solver.solve(seconds, num_workers=workers, random_seed=seed, presolve_inclusion_work_limit=0)
    if not result.best.tasks:
        raise SystemExit(f"PyJobShop found no schedule: {result.status.value}")
    return (order_of if shop.problem == "flowshop" else rows_of)(shop, result.best.tasks)


def refuse(what):
    raise SystemExit(f"PyJobShop cannot state {what}")


def state_objective(model, shop, has_maintenance=False):
    """Adds the jobs, since their weights depend on the objective, and returns them."""
    weights = {measure: weight for measure, weight in shop.whole_weights()[0].items() if weight}
    job_weights = shop.job_weights.tolist()
    for measure in weights.keys() - MEASURES:
        refuse(f"the objective {measure}")
    if "max_tardiness" in weights:  # PyJobShop's is weighted, and ours is not
        if set(job_weights) != {1} and weights.keys() & {"flow_time", "tardiness", "late_jobs"}:
            refuse("max_tardiness together with a weighted sum over jobs")
        job_weights = [1] * len(job_weights)
    if has_maintenance and "makespan" in weights:  # its makespan would count maintenance; see `state_maintenance`
        if len(weights) > 1:
            refuse("the makespan together with other measures, in a shop with maintenance")
        weights, job_weights = {"flow_time": 1}, [0] * len(job_weights)
    model.set_objective(**{MEASURES[measure]: weight for measure, weight in weights.items()})
    dues = shop.dues.clip(max=NEVER).tolist()
    return [model.add_job(weight, due_date=due) for weight, due in zip(job_weights, dues, strict=True)]


def state_flow_shop(model, shop):
    jobs, machines = state_objective(model, shop), [model.add_machine() for _ in shop.machines]
    blocks = shop.blocking and not shop.no_wait  # a job that blocks a machine idles on it
    tasks = [
        [model.add_task(job, release, allow_idle=blocks and each is not machines[-1]) for each in machines]
        for job, release in zip(jobs, shop.arrivals.tolist(), strict=True)
    ]
    link = model.add_end_at_start if shop.no_wait or shop.blocking else model.add_end_before_start
    for own, times in zip(tasks, shop.times.tolist(), strict=True):
        for task, machine, duration in zip(own, machines, times, strict=True):
            model.add_mode(task, machine, duration)
        for before, after in pairwise(own):
            link(before, after)
    if not ((shop.no_wait or shop.blocking) and shop.times.all()):  # else no job can overtake anyway
        for first, second in pairwise(machines):
            model.add_same_sequence(first, second)
    for before, after in permutations(range(len(jobs)), 2) if shop.setups is not None else ():
        for index, duration in enumerate(shop.setups[before, after].tolist()):
            model.add_setup_time(machines[index], tasks[before][index], tasks[after][index], duration)


def order_of(shop, tasks):
    width = len(shop.machines)
    spans = [[(task.start, task.end) for task in tasks[first : first + width]] for first in range(0, len(tasks), width)]
    return sorted(range(1, len(spans) + 1), key=lambda job: spans[job - 1])


def state_shop(model, shop):
    """The operations are the first tasks, the maintenance the next; the machines are the first resources."""
    if shop.horizon >= NEVER:
        refuse("times as large as these")
    jobs, options = state_objective(model, shop, bool(shop.maintenance)), shop.times_by_machine()
    breaks = [breaks_of(calendar, shop.horizon) for calendar in shop.all_calendars]
    # Maintenance takes no breaks, so beside it they belong to a resource that only operations need.
    machines = [model.add_machine([] if shop.maintenance else own) for own in breaks[: shop.no_machine]]
    # A step on no machine takes nothing of a resource that has the common breaks, or of one that has none.
    places = machines + [model.add_renewable(1, own) for own in breaks[shop.no_machine :]]
    crews = [[(model.add_renewable(1, own), 1)] if own and shop.maintenance else [] for own in breaks]
    pools = [model.add_renewable(capacity) for capacity in shop.capacities.tolist()]
    tasks, owners = [], shop.operation_jobs
    for operation, given in enumerate(options):
        job, release = jobs[owners[operation]], int(shop.releases[operation])
        times = {machine + int(shop.on_clock[operation]): time for machine, time in given.items()}
        pauses = bool(shop.pausable[operation]) and any(breaks[machine] for machine in times)
        tasks.append(task := model.add_task(job, release, latest_end=shop.horizon, allow_breaks=pauses))
        needs = [(pool, units) for pool, units in zip(pools, shop.needs[operation].tolist(), strict=True) if units]
        for machine, duration in times.items():
            resources, demands = zip((places[machine], 0), *crews[machine], *needs, strict=True)
            model.add_mode(task, list(resources), duration, list(demands))
    for before, after, delay in shop.arcs.tolist():
        wait, shared = int(shop.waits[before]), options[before].keys() & options[after].keys() - {shop.no_machine}
        if delay > wait and shared and len(options[before]) + len(options[after]) > 2:
            refuse("a communication time between operations that may share a machine")
        model.add_end_before_start(tasks[before], tasks[after], wait if shared else max(wait, delay))
    for before, after, lag in shop.lags.tolist():
        if breaks[shop.no_machine]:
            refuse("a lag that counts only open time")
        model.add_end_before_start(tasks[before], tasks[after], lag)
    stops = state_maintenance(model, shop, machines, tasks)
    if "setup_time" in shop.objective.weights:  # PyJobShop refuses that objective where there is no set-up at all
        model.add_setup_time(machines[0], tasks[0], tasks[0], 0)
    for index, machine in enumerate(machines) if "set-ups" in shop.rules else ():
        own = {operation: task for operation, task in enumerate(tasks) if index in options[operation]}
        state_setups(model, shop, index, machine, own, stops[index])


def breaks_of(calendar, horizon):
    begins, ends = (edges.tolist() for edges in calendar.stretches(horizon))
    closed = zip([0, *ends], [*begins, horizon + 1], strict=True)
    return [(begin, end) for begin, end in closed if begin < end]


def state_maintenance(model, shop, machines, operations):
    """Returns its tasks by machine."""
    stops = [[] for _ in machines]
    for stop in shop.maintenance:
        stops[stop.machine].append(task := model.add_task(earliest_end=stop.earliest_end, latest_end=stop.latest_end))
        model.add_mode(task, machines[stop.machine], stop.duration)
    if shop.maintenance and "makespan" in shop.objective.weights:  # as the flow time of a job that comes after all
        last = model.add_task(model.add_job(due_date=0))
        model.add_mode(last, model.add_machine(), 0)
        for task in operations:
            model.add_end_before_start(task, last)
    return stops


def state_setups(model, shop, index, machine, operations, stops):
    """PyJobShop has no first set-up, so a task of no length, which nothing may precede, stands for time 0."""
    table, dawn = shop.setups.tables[shop.setups.layers[index]], model.add_task(latest_start=0)
    model.add_mode(dawn, machine, 0)
    earlier = [(dawn, shop.set_up_for[index]), *((stop, 0) for stop in stops)]
    earlier += [(task, shop.families[operation]) for operation, task in operations.items()]
    needed = [
        (
            before,
            task,
            int(rule if (rule := table[family, shop.families[operation]]) >= 0 else shop.own_setups[operation]),
        )
        for before, family in earlier
        for operation, task in operations.items()
        if before is not task
    ]
    if needed := [setup for setup in needed if setup[-1]]:
        if not shop.calendars[index].always_open:
            refuse("set-ups on a machine that closes: its set-ups would go on during breaks")
        for setup in [*needed, *((task, dawn, 1) for task, _ in earlier[1:])]:
            model.add_setup_time(machine, *setup)


def rows_of(shop, tasks):
    units = shop.scale.units
    names = [("operation", *operation) for operation in shop.operations] + [("maintenance", None, None)] * len(
        shop.maintenance
    )
    machines = [*shop.machines, None, None]
    return [
        (*name, machines[task.resources[0]], units(task.start), units(task.end))
        for name, task in zip(names, tasks, strict=False)
    ]
