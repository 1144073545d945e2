"""A plan into the kind of file that a path's suffix names. Each writer loads its libraries only when it is used."""

from pathlib import Path
from typing import TYPE_CHECKING

from gsched.core.schedule import staffed
from gsched.core.system.files import write_file
from gsched.formats.schedules import writing
from gsched.problems.outline import outline_of
from gsched.report.plan import summary
from gsched.report.plan.plan import PlanView

if TYPE_CHECKING:
    from gsched.report.comparison import Comparison

CHART_SUFFIXES = (".png", ".svg", ".pdf")
PLOT_SUFFIXES = (*CHART_SUFFIXES, ".html")
SCHEDULE_SUFFIXES = (*writing.SUFFIXES, ".xlsx")


def write_schedule(plan: PlanView, path: Path) -> None:
    if path.suffix.lower() == ".xlsx":
        from gsched.report.workbook import plan_workbook

        write_file(path, plan_workbook(plan))
    else:
        writing.write_result(plan.result, plan.instance, path)


def write_plot(plan: PlanView, path: Path) -> None:
    if path.suffix.lower() == ".html":
        from gsched.report.page import plan_page

        write_file(path, plan_page(plan))
    else:
        from gsched.report.charts.canvas import save
        from gsched.report.charts.schedule import chart

        schedule = staffed(plan.result.schedule, plan.result.staffing)
        save(chart(schedule, outline_of(plan.instance), _title(plan), plan.now), path)


def write_comparison(comparison: "Comparison", path: Path) -> None:
    from gsched.report.charts.canvas import save
    from gsched.report.charts.gantt import two_gantts

    save(two_gantts(comparison, comparison.names), path)


def _title(plan: PlanView) -> str:
    result = plan.result
    title = f"{result.instance}: {summary.objective_name(plan)} = {summary.objective_value(plan)} ({result.status})"
    return f"{title}; {late.name}: {late.value}" if (late := summary.lateness(plan)) else title
