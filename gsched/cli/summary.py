"""What `solve` and `check` print. For a plant they lead with what a planner asks."""

import json

from gsched.catalog.best_known import BestKnown
from gsched.cli.console import print_facts, say
from gsched.core.errors import counted
from gsched.core.instance import Instance
from gsched.core.schedule import Schedule, Verdict
from gsched.core.system.names import printable
from gsched.core.system.notices import notice
from gsched.problems.outline import outline_of
from gsched.report.plan import summary
from gsched.report.plan.plan import PlanView
from gsched.report.plan.timeline import Timeline
from gsched.report.plan.wording import number_text

MOST_LATE_LISTED = 10
MOST_ROWS_ANALYSED = 20_000  # of a textbook instance, whose bottleneck is not worth waiting for
Facts = list[tuple[str, object]]


def print_json(plan: PlanView) -> None:
    print(json.dumps(plan.result.to_dict()))
    if plan.outline.dues and (advice := summary.lateness_advice(plan)):
        notice(advice)


def print_summary(plan: PlanView, best_known: BestKnown | None, reading: str = "") -> None:
    result = plan.result
    planners: Facts = []
    is_plant = plan.outline.dues or plan.outline.start
    for fact in summary.planners_facts(plan) if is_plant or len(plan.schedule) <= MOST_ROWS_ANALYSED else ():
        planners.append((fact.name, fact))
        if fact.alarming:
            planners += [("", line) for line in (*_late_orders(plan), summary.lateness_advice(plan)) if line]
    solvers: Facts = [(fact.name, fact) for fact in summary.solvers_facts(plan)]
    solvers[1:1] = [("read as", reading)] if reading else []
    if best_known and "weights" not in result.parameters and result.now is None:  # facts may differ from the instance
        beaten = f"; this schedule beats it, as listed by {best_known.citation}" * (result.objective < best_known.value)
        solvers.append(("best known", f"{best_known.value}{' (optimal)' if best_known.optimal else ''}{beaten}"))
    solvers.append(("time", f"{result.seconds:.2f} s, {counted(result.iterations, 'iteration')}"))
    print_facts([*planners, ("", ""), *solvers] if is_plant else [*solvers[:-1], *planners, solvers[-1]])


def print_valid(instance: Instance, schedule: Schedule, verdict: Verdict) -> None:
    facts: Facts = []
    if instance.has_due_dates:
        timeline = Timeline(schedule, outline_of(instance))
        facts += [(late.name, late)] if (late := summary.lateness(timeline)) else []
        facts += [("", line) for line in _late_orders(timeline)]
    if instance.objective != type(instance).objective:
        facts.append(("objective", f"{number_text(verdict.objective)} ({summary.formula(instance.objective)})"))
    say(f"valid schedule for {instance.name}: {instance.describe()}")
    print_facts([*facts, *((name.replace("_", " "), number_text(value)) for name, value in verdict.metrics.items())])


def _late_orders(timeline: Timeline) -> list[str]:
    wording, listed = timeline.wording, timeline.late_orders[:MOST_LATE_LISTED]
    names, delays = [printable(order.name) for order in listed], [wording.length(order.tardiness) for order in listed]
    name_width, delay_width = (max(map(len, texts), default=0) for texts in (names, delays))
    lines = [
        f"{name:{name_width}}  {delay:>{delay_width}} late, due {wording.due(order.due or 0)}"
        for name, delay, order in zip(names, delays, listed, strict=True)
    ]
    if unlisted := len(timeline.late_orders) - len(listed):
        lines.append(f"and {unlisted:,} more; `solve --output plan.xlsx` lists all")
    return lines
