"""`plan.html`: one file that holds the plan, its style and its script, and asks for nothing else."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

from gsched.core.schedule import MAINTENANCE, OPERATION, SETUP
from gsched.core.system.names import printable
from gsched.report.page.data import page_data, route_map
from gsched.report.plan import summary
from gsched.report.plan.plan import PlanView
from gsched.report.plan.timeline import BLOCKED, TRAVEL
from gsched.report.templates import render_template

FOLDER = Path(__file__).parent
MOST_COLOURS = 40  # with more orders than this, their colours no longer tell them apart
_IMPORT = re.compile(r'^import [^;]* from "\./(.+)";\n', re.MULTILINE)


def plan_page(plan: PlanView) -> str:
    data, news = page_data(plan), summary.changes(plan.difference)[1:] if plan.difference else []
    return render_template(
        FOLDER / "page.html",
        name=printable(plan.result.instance),
        description=plan.instance.describe(),
        headlines=[*(fact for fact in summary.planners_facts(plan) if fact not in news), _objective(plan)],
        news=news,
        words=data["words"],
        colourings=_colourings(plan),
        key=_key(plan),
        has_moves=bool(plan.difference and plan.difference.moves),
        map=route_map(plan) if plan.outline.points else None,
        data=data,
        style=(FOLDER / "page.css").read_text(encoding="utf-8"),
        script=_script(),
    )


def _objective(plan: PlanView) -> summary.SummaryLine:
    gap = summary.gap_text(plan.result)
    remark = summary.objective_name(plan) + f"; gap {gap}" * (gap != summary.NO_GAP)
    return summary.SummaryLine("objective", summary.objective_value(plan), remark)


def _script() -> str:
    """The modules as one, each after those that it imports. They share one scope, so top-level names must differ."""
    modules = {path.name: path.read_text(encoding="utf-8") for path in sorted((FOLDER / "script").glob("*.js"))}
    order = TopologicalSorter({name: _IMPORT.findall(text) for name, text in modules.items()}).static_order()
    return "\n".join(re.sub(r"^export ", "", _IMPORT.sub("", modules[name]), flags=re.MULTILINE) for name in order)


def _colourings(plan: PlanView) -> list[str]:
    """What the bars can be coloured by; the page opens with the first."""
    others = ["lateness"] * bool(plan.outline.dues)
    others += ["family"] * any(step.family for step in plan.steps.values())
    return ["order", *others] if len(plan.orders) <= MOST_COLOURS else [*others, "order"]


def _key(plan: PlanView) -> list[tuple[str, str]]:
    """The look and the meaning of each mark that this plan has."""
    kinds, has_hours = {bar.kind for bar in plan.bars}, any(plan.workforce.away.values())
    marks = [
        (OPERATION, "Operation", True),
        ("milestone", "Milestone", plan.milestones),
        ("overdue", f"Of a late {plan.wording.order}", plan.late_orders),
        ("pause", "Paused", any(len(plan.pieces(bar)) > 1 for bar in plan.operations)),
        ("load", "One load", any(load[1:] for load in plan.loads.values())),
        (SETUP, "Set-up", SETUP in kinds),
        (MAINTENANCE, "Maintenance", MAINTENANCE in kinds),
        (BLOCKED, "Blocked", BLOCKED in kinds),
        (TRAVEL, "Travel", TRAVEL in kinds),
        ("closed", "Closed" + ", or away" * has_hours, plan.outline.calendars or has_hours),
        ("now", "Now", plan.now is not None),
    ]
    return [(look, meaning) for look, meaning, present in marks if present]
