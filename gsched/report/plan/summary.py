"""A plan in a few lines, the same in the terminal, on the page and in the workbook."""

import math
from fractions import Fraction
from typing import NamedTuple

from gsched.core.errors import abridged, counted
from gsched.core.objective import Objective
from gsched.core.result import Result
from gsched.core.system.names import printable
from gsched.core.units import Number, shown
from gsched.report.plan import spans
from gsched.report.plan.difference import Difference
from gsched.report.plan.plan import PlanView
from gsched.report.plan.timeline import Timeline
from gsched.report.plan.wording import number_text

WIDEST_GAP = Fraction(1, 2)  # beyond it the figure says more of the bound than of the schedule
NO_GAP = "not known: the lower bound is too weak"
MOST_NAMED = 8  # orders in one line
OF_MACHINES = ("max_workload", "total_workload", "setup_time")  # measures that are 0 without any


class SummaryLine(NamedTuple):
    name: str
    value: str
    remark: str = ""
    alarming: bool = False

    def __str__(self) -> str:
        return f"{self.value}, {self.remark}" if self.remark else self.value


def lateness(plan: Timeline) -> SummaryLine | None:
    if not (dated := sum(order.due is not None for order in plan.orders)):
        return None
    name, late = f"late {plan.wording.order}s", plan.late_orders
    if not late:
        return SummaryLine(name, f"0 of {dated:,}", "every due date is met")
    total = plan.wording.length(spans.tidy(sum(order.tardiness for order in late)))
    return SummaryLine(name, f"{len(late):,} of {dated:,}", f"by {total}{' in all' * (len(late) > 1)}", alarming=True)


def lateness_advice(plan: PlanView) -> str | None:
    """Advice for a plan with late orders whose objective ignores due dates."""
    measures, late = plan.instance.measures, len(plan.late_orders)
    weighted = "weights" in plan.result.parameters
    if not late or (not weighted and any(measures[name].needs_due_dates for name in plan.instance.objective.weights)):
        return None
    return (
        f"this objective ignores due dates, and leaves {counted(late, plan.wording.order)} late; "
        f"use --objective tardiness{' instead of -p weights' * weighted} to meet them"
    )


def bottleneck(plan: PlanView) -> SummaryLine | None:
    if plan.outline.problem == "routing" or not ((load := plan.bottleneck) and load.used):
        return None
    time = "its open time" if plan.closed[load.name] else "the time"
    setups = f" ({load.setups / load.offered:.0%} on set-ups)" if load.setups else ""
    return SummaryLine("bottleneck", load.name, f"busy {load.share:.0%} of {time}{setups}")


def scarcest_resource(plan: PlanView) -> SummaryLine | None:
    load = max(plan.resource_loads, key=lambda load: load.share, default=None)
    if not (load and load.used):
        return None
    capacity = plan.capacities[load.name]
    return SummaryLine("busiest resource", load.name, f"{load.share * capacity:.1f} of {capacity} in use on average")


def busiest_worker(plan: PlanView) -> SummaryLine | None:
    load = max(plan.worker_loads, key=lambda load: (load.share, load.used), default=None)
    if not (load and load.used):
        return None
    time = "their hours" if plan.workforce.away[load.name] else "the time"
    return SummaryLine("busiest worker", load.name, f"busy {load.share:.0%} of {time}")


def finish(plan: PlanView) -> SummaryLine | None:
    if not (plan.wording.clock and plan.orders):
        return None
    end = max(order.completion for order in plan.orders)
    remark = "before the start" if end < 0 else f"{plan.wording.length(end)} from the start"
    return SummaryLine("all done", plan.wording.moment(end), remark)


def changes(difference: Difference) -> list[SummaryLine]:
    """First what moved, and then which orders that makes late or saves."""
    wording, moves = difference.new.wording, difference.moves
    elsewhere, when = sum(move.changes_machine for move in moves), "day" if wording.clock else "time"
    counts = {
        "to another machine": elsewhere,
        f"to another {when}": len(moves) - elsewhere,
        "more within their day": len(difference.shifts) - len(moves),
    }
    remark = ", ".join(f"{count:,} {words}" for words, count in counts.items() if count)
    orders = {"became late": difference.became_late, "no longer late": difference.no_longer_late}
    return [
        SummaryLine("moved", counted(len(moves), "operation"), remark),
        *(
            SummaryLine(name, counted(len(own), wording.order), abridged(map(printable, own), MOST_NAMED))
            for name, own in orders.items()
            if own
        ),
    ]


def planners_facts(plan: PlanView) -> list[SummaryLine]:
    """What a planner asks first."""
    facts = [fact for ask in (lateness, bottleneck, busiest_worker, scarcest_resource, finish) if (fact := ask(plan))]
    return facts + changes(plan.difference) if plan.difference else facts


def objective_name(plan: PlanView) -> str:
    return "weighted sum" if "weights" in plan.result.parameters else formula(plan.instance.objective)


def formula(objective: Objective) -> str:
    """As in '10 x tardiness + setup time'."""
    terms = sorted(objective.terms, key=lambda term: -term[1])
    return " + ".join(f"{shown(weight)} x " * (weight != 1) + name.replace("_", " ") for name, weight in terms)


def objective_value(plan: PlanView) -> str:
    single = None if "weights" in plan.result.parameters else plan.instance.objective.single
    return measured(plan, single, plan.result.objective)


def measured(plan: PlanView, name: str | None, value: Number) -> str:
    """A measure's value with its unit. A weighted sum says so, lest it pass for a count or a length."""
    measure = plan.instance.measures.get(name or "")
    words = [
        "weighted" if measure and measure.by_job_weight and plan.has_weights else None,
        plan.wording.unit if measure and measure.is_time else None,
    ]
    return " ".join([number_text(value), *filter(None, words)])


def gap_text(result: Result) -> str:
    """The gap in words. It is a share of the lower bound, rounded up, so that it never flatters."""
    if result.status == "optimal":
        return "0% (optimal)"
    objective, bound = Fraction(str(result.objective)), Fraction(str(result.lower_bound))
    if bound <= 0 or (gap := objective / bound - 1) > WIDEST_GAP:
        return NO_GAP
    return f"at most {max(1, math.ceil(gap * 10_000)) / 100:.2f}% above the optimum"


def solvers_facts(plan: PlanView) -> list[SummaryLine]:
    """What was solved, by what, and how well."""
    result, name = plan.result, objective_name(plan)
    metrics = {key: value for key, value in result.metrics.items() if plan.own_machines or key not in OF_MACHINES}
    measures = [SummaryLine(key.replace("_", " "), measured(plan, key, value)) for key, value in metrics.items()]
    return [
        SummaryLine("instance", f"{result.instance}: {plan.instance.describe()}"),
        SummaryLine("algorithm", f"{result.algorithm}, seed {result.seed}"),
        SummaryLine("objective", f"{objective_value(plan)} ({name})"),
        *(measure for measure in measures if measure.name != name),
        SummaryLine("lower bound", number_text(result.lower_bound)),
        SummaryLine("gap", gap_text(result)),
    ]
