"""What `solve` prints. For a plant it leads with what a planner asks."""

import json

from gsched.catalog.best_known import BestKnown
from gsched.cli.console import print_facts
from gsched.core.errors import counted
from gsched.core.names import printable
from gsched.core.notices import notice
from gsched.report.plan import summary
from gsched.report.plan.plan import Plan

MOST_LATE_LISTED = 10
Facts = list[tuple[str, object]]


def print_json(plan: Plan) -> None:
    print(json.dumps(plan.result.to_dict()))
    if plan.backdrop.dues and (advice := summary.lateness_advice(plan)):
        notice(advice)


def print_summary(plan: Plan, best_known: BestKnown | None) -> None:
    result = plan.result
    planners: Facts = []
    for fact in summary.planners_facts(plan):
        planners.append((fact.name, fact))
        if fact.alarming:
            planners += [("", line) for line in _late_orders(plan)]
    solvers: Facts = [(fact.name, fact) for fact in summary.solvers_facts(plan)]
    if best_known and "weights" not in result.parameters:
        beaten = "; this schedule beats it" if result.objective < best_known.value else ""
        solvers.append(("best known", f"{best_known.value}{' (optimal)' if best_known.optimal else ''}{beaten}"))
    solvers.append(("time", f"{result.seconds:.2f} s, {counted(result.iterations, 'iteration')}"))
    is_plant = plan.backdrop.dues or plan.backdrop.start
    print_facts([*planners, ("", ""), *solvers] if is_plant else [*solvers[:-1], *planners, solvers[-1]])


def _late_orders(plan: Plan) -> list[str]:
    wording, listed = plan.wording, plan.late_orders[:MOST_LATE_LISTED]
    names, delays = [printable(order.name) for order in listed], [wording.length(order.tardiness) for order in listed]
    name_width, delay_width = max(map(len, names)), max(map(len, delays))
    lines = [
        f"{name:{name_width}}  {delay:>{delay_width}} late, due {wording.due(order.due or 0)}"
        for name, delay, order in zip(names, delays, listed, strict=True)
    ]
    if unlisted := len(plan.late_orders) - len(listed):
        lines.append(f"and {unlisted:,} more; --output plan.xlsx lists all")
    return [*lines, *filter(None, [summary.lateness_advice(plan)])]
