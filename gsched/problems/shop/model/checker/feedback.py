"""What the shop floor says of each operation. Three sources speak: the plant, the old plan's columns, and its memory.

A plan remembers the reports that its rows cannot show, so that the next one needs only the news. There, the `start`
of running work is the moment from which what is left of it counts.
"""

from collections.abc import Mapping

from gsched.core.errors import abridged
from gsched.core.progress import CANCELLED, DONE, OPEN, RUNNING, Report
from gsched.core.schedule import OPERATION, Schedule, marks_of
from gsched.core.system.notices import notice
from gsched.core.units import Exact, Scale
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.work_left import quantity_of, time_left, with_work_left


class Feedback:
    """Operations go by their indexes. `shop` has the times that are left."""

    def __init__(self, shop: Shop, old: Schedule, now: Exact) -> None:
        marks, self._nodes = marks_of(old), {key: node for node, key in enumerate(shop.operations)}
        ticks = Scale().exact_ticks
        ends = {row[1:3]: ticks(row.end) for row in old if row.kind == OPERATION and ticks(row.start) < now}  # if begun
        fresh: dict[tuple[str, int | None], Report] = {}
        for report in (*shop.progress, *marks.progress):  # the planner's own entry outranks an export, unless done
            key = (report.job, None) if report.status == CANCELLED else report[:2]
            if key not in fresh or fresh[key].status != DONE:
                runs = key in ends and (ends[key] > now or report.tells_what_is_left)
                fresh[key] = report._replace(status=report.status or (RUNNING if runs else OPEN))
        self.fresh, self.remembered = self._by_node(fresh), self._by_node({each[:2]: each for each in marks.reported})
        revived = {job for (job, _), report in fresh.items() if report.status != CANCELLED}
        remembered = {each.job for each in marks.reported if each.status == CANCELLED} - revived
        self.cancelled = {job for job, number in fresh if number is None} | remembered
        self.cancelled &= set(shop.job_names)
        self.left = {node: each for node, each in self.remembered.items() if each.tells_what_is_left}
        for node, report in self.fresh.items():
            if report.status != DONE and report.tells_what_is_left:
                self.left[node] = report
                if not time_left(shop, report, shop.option_times.item(shop.first_option[node]) or 1):
                    self.fresh[node] = report._replace(status=DONE)
        self.done = self._done(shop)
        self.left = {node: report for node, report in self.left.items() if node not in self.done}
        self.fresh = {
            node: report for node, report in self.fresh.items() if node not in self.done or report.status == DONE
        }
        self.shop = with_work_left(shop, self.left)
        self._mention_doubts(
            shop, {key for key, end in ends.items() if end <= now}, {report[:2] for report in marks.progress}
        )
        if dropped := sorted({report.job for report in marks.progress if report.status == CANCELLED}):
            notice(f"cancelled, with all their steps: {abridged(dropped)}")

    def _mention_doubts(self, shop: Shop, over: set[object], entered: set[object]) -> None:
        """The plant's reports may be stale, unlike those `entered` in the plan. Any may be mistyped."""
        over |= {report[:2] for report in self.remembered.values() if report.status == DONE}
        over -= entered
        undone = [node for node, report in self.fresh.items() if report.status != DONE and report[:2] in over]
        if names := abridged(map(shop.operation_name, undone)):
            cause = f"{self.fresh[undone[0]].where}: the old plan has finished {names}, but the progress says otherwise"
            notice(f"{cause}, and holds; if it is out of date, correct it")
        for report in self.fresh.values():
            if (quantity := report.made and quantity_of(shop, report.job)) and (report.made or 0) > 2 * quantity:
                notice(f"{report.where}: {report.made} are made of {quantity:f}, so that step is taken as done")

    def _by_node(self, reports: Mapping[tuple[str, int | None], Report]) -> dict[int, Report]:
        return dict(sorted((self._nodes[key], report) for key, report in reports.items() if key in self._nodes))

    def _done(self, shop: Shop) -> set[int]:
        """With each job's earlier steps. What the plan remembers as done ends before the first step with other news."""
        done, overruled, unready = set[int](), [], []
        firsts, jobs = shop.first_operation.tolist(), shop.operation_jobs.tolist()
        for job in sorted({jobs[node] for node in (*self.fresh, *self.remembered)}):
            route = range(firsts[job], firsts[job + 1])
            statuses = {node: self.fresh[node].status for node in route if node in self.fresh}
            end = max((node + 1 for node, status in statuses.items() if status == DONE), default=route.start)
            overruled += [node for node, status in statuses.items() if node < end and status != DONE]
            ahead = [node for node in statuses if node >= end]
            known = (node + 1 for node in route if node in self.remembered and self.remembered[node].status == DONE)
            done.update(range(route.start, max(end, min(max(known, default=end), *ahead, route.stop))))
            first_open = min((node for node in ahead if statuses[node] == OPEN), default=route.stop)
            unready += [node for node in ahead if node > first_open and statuses[node] == RUNNING]
        for node in unready:
            self.fresh[node] = self.fresh[node]._replace(status=OPEN)
        if overruled:
            notice(f"taken as done, since a later step is: {abridged(map(shop.operation_name, overruled))}")
        if unready:
            notice(f"planned anew, since an earlier step is open: {abridged(map(shop.operation_name, unready))}")
        return done

    def with_status(self, status: str) -> dict[int, Report]:
        return {node: report for node, report in self.fresh.items() if report.status == status}
