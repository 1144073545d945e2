"""Lower bounds that take about as long as sorting the times. Each relaxes the shop to one or two machines."""

import numpy as np

from gsched.core.instance import Array
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.taillard import leads, taillard_bound

BUSIEST_MACHINES = 20  # those that Smith's rule is tried on; each costs a sort, and may raise the bound


def lower_bounds(instance: FlowShop) -> dict[str, int]:
    """The bounds on the objective by name, in the solvers' whole numbers."""
    setups = _least_setups(instance)
    spans = {"taillard": taillard_bound(instance.times, setups)}
    if instance.last_release:
        spans["taillard"] = max(spans["taillard"], release_bound(instance, setups))
    if instance.blocking or instance.no_wait:
        spans["blocking"] = int(instance.arrivals.min()) + blocking_bound(instance.times)
    weight = instance.costs.makespan
    if instance.objective.weights.keys() == {"makespan"}:
        return {name: weight * span for name, span in spans.items()}
    return {"one_machine": weight * max(spans.values()) + sum_bound(instance, setups) + instance.costs.offset}


def _least_setups(instance: FlowShop) -> Array:
    """The least set-up by [job, machine]. Only the first job can do with less."""
    if instance.setups is None:
        return np.zeros_like(instance.times)
    others = ~np.eye(len(instance.jobs), dtype=bool)[..., None]
    return instance.setups.min(axis=0, where=others, initial=2**62)


def release_bound(instance: FlowShop, setups: Array) -> int:
    """Taillard's bound on each job alone, and on the jobs that reach a machine last, however many are taken."""
    times, arrivals = instance.times, instance.arrivals
    lead_in, lead_out = leads(times)
    heads = arrivals[:, None] + lead_in - setups
    latest_first = np.argsort(-heads, axis=0, kind="stable")
    heads, lengths, tails = (np.take_along_axis(each, latest_first, 0) for each in (heads, times + setups, lead_out))
    busy = heads + np.cumsum(lengths, axis=0) + np.minimum.accumulate(tails)
    return int(max(busy.max(), (arrivals + times.sum(axis=1)).max()))


def blocking_bound(times: Array) -> int:
    """A bound on the makespan from two neighbouring machines with no buffer between them (Ronconi, 2005).

    They take their next jobs together, so each step lasts the longer of two times. The steps are shortest in all when
    the two machines' times are paired by rank.
    """
    lead_in, lead_out = leads(times)
    ranked = np.sort(np.pad(times, ((1, 0), (0, 0))), axis=0)  # each of the two stands empty for one step
    steps = np.maximum(ranked[:, :-1], ranked[:, 1:]).sum(axis=0)
    return int((lead_in.min(axis=0)[:-1] + steps + lead_out.min(axis=0)[1:]).max(initial=0))


def sum_bound(instance: FlowShop, setups: Array) -> int:
    """A bound on flow time from time 0 and tardiness together, from each job alone and from each machine alone."""
    costs, times, arrivals = instance.costs, instance.times, instance.arrivals
    lead_in, lead_out = leads(times)
    first, lengths = (arrivals[:, None] + lead_in - setups).min(axis=0), times + setups
    soonest = arrivals + times.sum(axis=1)  # when each job would end if it were alone

    def least_weighted_ends(weights: Array) -> int:
        """The least weighted sum of completions, by Smith's rule on the machine where that gives most."""
        best = int(weights @ soonest)
        for machine in np.argsort(-first - lengths.sum(axis=0))[:BUSIEST_MACHINES]:
            order = _by_ratio(lengths[:, machine], weights)
            ends = first[machine] + np.cumsum(lengths[order, machine]) + lead_out[order, machine]
            best = max(best, int(weights[order] @ ends))
        return best

    flow = least_weighted_ends(costs.flow) if costs.flow.any() else 0
    if not (due := costs.lateness > 0).any():
        return flow
    prices, dues = costs.lateness[due], costs.dues[due]
    alone = np.maximum(soonest[due] - dues, 0)
    # The k-th of these jobs to end does so no sooner than this, and is least late with the k-th due date.
    ranked = (first + np.cumsum(np.sort(lengths[due], axis=0), axis=0) + lead_out.min(axis=0)).max(axis=1)
    paired = np.maximum(np.maximum(ranked, np.sort(soonest[due])) - np.sort(dues), 0)
    least = int(prices.min())
    by_rank = least * int(paired.sum()) + int((prices - least) @ alone)
    early = costs.lateness * (costs.dues < ranked[-1])  # lateness is no more than tardiness
    return flow + max(by_rank, least_weighted_ends(early) - int(early @ np.minimum(costs.dues, ranked[-1])))


def _by_ratio(lengths: Array, weights: Array) -> Array:
    """The jobs with a weight, by length / weight. Whole numbers decide, since floats could swap two near ties."""
    jobs = np.flatnonzero(weights)
    if len(np.unique(weights[jobs])) <= 1:
        return jobs[np.argsort(lengths[jobs])]
    finest = int(weights.max()) ** 2  # two ratios that differ do so by at least its inverse
    return jobs[np.argsort(lengths[jobs].astype(object) * finest // weights[jobs].astype(object))]
