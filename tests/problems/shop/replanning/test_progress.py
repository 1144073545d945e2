"""Reports from the shop floor: what is done, what runs, and what is left."""

import copy
import random
from datetime import date, datetime, timedelta

import pytest

import gsched
from tests.floors import random_floor
from tests.plants import BruteForce, Row, random_plant
from tests.problems.shop.replanning.test_fixed_rows import solvable

LONG_AGO = -999


def random_progress(content, rng):
    """Entries for a plant, and by job how many of its steps are done."""
    entries, taken = [], set()
    for job in content.get("jobs") or content["tasks"]:
        steps = job.get("operations", [job])
        if done := rng.choice([0, rng.randint(0, len(steps))]):
            entries.append({"job": job["name"], "operation": done, "status": "done"})
        if done < len(steps) and rng.random() < 0.6:
            machine = rng.choice(list(steps[done].get("times") or [None]))
            runs = rng.random() < 0.6 and machine not in taken
            taken |= {machine} if runs else set()
            entry = {"job": job["name"], "operation": done + 1, "status": "running" if runs else "open"}
            entries.append(
                entry | {"remaining": rng.randint(1, 5)} | ({"machine": machine} if runs and machine else {})
            )
    return entries


class WhatIsLeft(BruteForce):
    """Finished steps get rows long ago on no machine, which count in no measure."""

    def __init__(self, content, progress, now):
        super().__init__(copy.deepcopy(content))
        self.facts, nodes = (), {(step.job["name"], step.number): node for node, step in enumerate(self.steps)}
        for entry in progress:
            node = nodes[entry["job"], entry["operation"]]
            if entry["status"] == "done":
                self.facts += tuple(Row(node - back, None, LONG_AGO, LONG_AGO, 0) for back in range(entry["operation"]))
                continue
            self.steps[node].times.update(dict.fromkeys(self.steps[node].times, entry["remaining"]))
            if entry["status"] == "running":
                end = self.after_work(self.calendar(node, machine := entry.get("machine")), now, entry["remaining"])
                self.facts += (Row(node, machine, now, end, 0),)

    def place(self, rows, node, machine, now=0):
        """A job that has begun is released, whatever its date."""
        step = self.steps[min(node, len(self.steps) - 1)]
        has_begun = any(self.steps[fact.node].job is step.job for fact in self.facts)
        release = step.job.pop("release", 0) if has_begun else step.job.get("release", 0)
        row = super().place(rows, node, machine, now)
        step.job["release"] = release
        return row

    def measures(self, rows):
        return super().measures([row for row in rows if row.end != LONG_AGO])


def try_plant(seed):
    content = random_plant(rng := random.Random(seed), most=7)
    progress, now = random_progress(content, rng), rng.choice([0, 0, 3])
    brute = WhatIsLeft(content, progress, now)
    if not progress or not (best := brute.best(brute.facts, now)):
        return False
    plant = content | {"progress": progress}
    result = gsched.solve(plant, rng.choice(["auto", "exact"]), now=now, iterations=300)
    assert gsched.check(plant, result, now=now).violations == []
    keys = [(step.job["name"], step.number) for step in brute.steps]
    rows = {row[1:3]: (row.machine, row.end) for row in result.schedule if row.kind == "operation"}
    for fact in brute.facts:
        assert rows.get(keys[fact.node]) == (None if fact.end == LONG_AGO else (fact.machine, fact.end))
    assert all(row.start >= now for row in result.schedule)
    assert result.objective == brute.value(best)
    # The plan remembers, so the plant need not.
    again = gsched.solve(content, "greedy", start=result.to_dict(), now=now + 1, change_cost=10**5)
    assert {row[1:3]: (row.machine, row.end) for row in again.schedule if row.kind == "operation"} == rows
    return True


def test_the_plan_of_what_is_left_is_that_of_brute_force():
    assert sum(map(try_plant, range(35))) > 24


def try_floor(seed):
    content = random_floor(rng := random.Random(seed), 8)
    old = gsched.solve(content, "greedy")
    now, progress = rng.randint(0, old.metrics["makespan"]), random_progress(content, rng)
    options = {"start": rng.choice([old, old, None]), "now": now}
    plant = content | {"progress": progress or [{"job": old.jobs[0].name, "status": "done"}]}
    result = gsched.solve(plant, rng.choice(["auto", "greedy"]), iterations=20, **options)
    assert gsched.check(plant, result.to_dict(), **options).violations == []
    ahead = {row[1:3] for row in result.schedule if row.end > now}
    assert not any((each["job"], each["operation"]) in ahead for each in progress if each["status"] == "done")
    assert gsched.check(content, result, start=result, now=now).violations == []
    later = gsched.solve(content, "greedy", start=result, now=now + 1, change_cost=10**5)
    assert not later.moved


def test_on_a_floor_done_work_is_never_planned_again():
    assert solvable(try_floor, range(15)) > 8


STEPS = [
    {"step": 10, "times": {"Saw": 4}},
    {"step": 20, "per_piece": {"A": 1, "B": 2}},
    {"step": 30, "times": {"Saw": 1}},
]
SHAFT = {"machines": ["Saw", "A", "B"], "jobs": [{"name": "J", "quantity": 8, "operations": STEPS}]}
OLD = [("operation", "J", 1, "Saw", 0, 4), ("operation", "J", 2, "A", 4, 12), ("operation", "J", 3, "Saw", 12, 13)]


def planned(entry, old=None, now=None):
    plant = SHAFT | {"progress": [{"job": "J"} | entry]}
    result = gsched.solve(plant, "greedy", start=old, now=now)
    assert gsched.check(plant, result, start=old, now=now)
    return [row[2:] for row in result.schedule]


@pytest.mark.parametrize(
    ("entry", "old", "now", "second"),
    [
        ({"status": "running", "machine": "B", "made": 5}, None, None, ("B", 0, 6)),
        ({"status": "running", "machine": "B"}, None, 2, ("B", 2, 18)),
        ({"status": "running", "machine": "B", "start": 1}, None, 2, ("B", 1, 17)),
        ({"status": "running"}, OLD, 6, ("A", 4, 12)),
        ({"status": "running"}, OLD, 20, ("A", 4, 28)),
        ({"status": "running", "machine": "B", "made": 4}, OLD, 6, ("B", 6, 14)),
        ({"made": 0}, OLD, 20, ("A", 20, 28)),
        ({"status": "running", "remaining": 1.5}, OLD, 6, ("A", 4, 7.5)),
        ({"made": 1}, OLD, 10, ("A", 4, 17)),
        ({"status": "running"}, OLD, 2, ("A", 2, 10)),
        ({"status": "open"}, OLD, 20, ("A", 20, 28)),
        ({"status": "open", "made": 6}, OLD, 6, ("A", 6, 8)),
        ({"status": "done"}, OLD, 6, ("A", 4, 6)),
        ({"status": "running", "made": 9}, OLD, 6, ("A", 4, 6)),
        ({"status": "done", "end": 30, "machine": "B"}, None, 40, ("B", 14, 30)),
        ({"status": "done", "start": 5, "end": 7}, OLD, 8, ("A", 5, 7)),
    ],
)
def test_what_a_report_makes_of_a_step(entry, old, now, second):
    *_, found, last = planned({"step": 20} | entry, old, now)
    assert (found[1:], last[2]) == (second, max(second[2], now or 0))


def test_finished_steps_that_nobody_has_timed_have_no_row():
    assert planned({"step": 20, "status": "done"}) == [(3, "Saw", 0, 1)]
    assert planned({"step": 20, "status": "done"}, OLD, 4) == [(1, "Saw", 0, 4), (3, "Saw", 4, 5)]
    assert planned({"status": "done"}) == planned({"status": "cancelled"}, OLD, 6) == []
    verdict = gsched.check(SHAFT | {"progress": [{"job": "J", "step": 10, "status": "done"}]}, OLD)
    assert verdict.violations == ["J operation 1 is done or cancelled, and must not be planned again"]


def mornings(plant, old, *news):
    """Each is a time and its reports, and takes over from the plan before. Returns the last one's starts and ends."""
    for now, *reports in news:
        today = plant | {"progress": reports}
        old, options = gsched.solve(today, "exact", start=old, now=now).to_dict(), {"start": old, "now": now}
        assert gsched.check(today, old, **options).violations == []
    return [(row["start"], row["end"]) for row in old["schedule"] if row["kind"] == "operation"]


def report(operation, status="running", job="J", **keys):
    return {"job": job, "operation": operation, "status": status, **keys}


@pytest.mark.parametrize(
    ("news", "second"),
    [
        ([(20,)], (4, 21)),
        ([(20, report(2, "open"))], (20, 21)),
        ([(22, report(2))], (4, 23)),
        ([(20.5, report(3))], (4, 20.5)),
    ],
)
def test_the_plan_remembers_what_was_left_and_since_when(news, second):
    assert mornings(SHAFT, OLD, (20, report(2, made=7)), *news)[1] == second


def test_work_that_was_only_said_to_run_still_obeys_todays_plant():
    old = gsched.solve(SHAFT | {"progress": [report(2, machine="A")]}, "greedy")
    assert mornings(SHAFT | {"jobs": [SHAFT["jobs"][0] | {"quantity": 16}]}, old, (1,))[0] == (0, 16)


TWO = [{"name": "J", "times": {"M": 4}}, {"name": "K", "times": {"N": 6}}]


def test_a_new_report_takes_the_machine_from_a_remembered_one():
    plant = {"machines": ["M"], "tasks": [TWO[0], TWO[0] | {"name": "K"}]}
    assert mornings(plant, None, (0, report(1)), (1, report(1, job="K"))) == [(5, 9), (1, 5)]


@pytest.mark.parametrize(("keys", "other"), [({"staff": "Ann"}, (4, 13)), ({"needs": "tool"}, (7, 13))])
def test_reported_work_has_the_first_call_on_workers_and_resources(keys, other):
    tasks = [task | keys for task in TWO]
    plant = {"machines": ["M", "N"], "workers": [{"name": "Ann"}], "resources": {"tool": 1}, "tasks": tasks}
    assert mornings(plant, gsched.solve(plant, "greedy"), (5, report(1, remaining=2))) == [(0, 7), other]


@pytest.mark.parametrize(("made", "taker"), [(6, (0, 10)), (3, (2, 12))])
def test_pieces_that_are_made_count_towards_the_first_transfer(made, taker):
    steps = [{"per_piece": {"M": 1}, "transfer": 5}, {"per_piece": {"N": 1}}]
    plant = {"machines": ["M", "N"], "jobs": [{"name": "J", "quantity": 10, "operations": steps}]}
    assert mornings(plant, None, (0, report(1, made=made)), (0,), (1,))[1] == taker


def test_progress_that_undoes_finished_work_gets_a_notice(caplog):
    planned({"step": 10, "status": "open"}, OLD, 6)
    assert "the old plan has finished J operation 1, but the progress says otherwise" in caplog.text


def test_a_job_may_have_begun_before_its_release():
    jobs, progress = [SHAFT["jobs"][0] | {"release": 9}], [{"job": "J", "step": 20, "status": "done"}]
    assert (
        gsched.solve(SHAFT | {"jobs": jobs, "progress": progress, "objective": "flow_time"}, "greedy").objective == -8
    )


def test_of_two_steps_that_claim_one_machine_the_second_is_planned_anew(caplog):
    progress = [{"job": job, "status": "running", "remaining": 2} for job in ("T1", "T2")]
    result = gsched.solve({"machines": 1, "tasks": [{"times": [9]}] * 2, "progress": progress}, "greedy")
    assert [row[4:] for row in result.schedule] == [(0, 2), (2, 4)]
    assert "since its machine runs other work: T2" in caplog.text


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"job": "K", "status": "done"}, "unknown job 'K'"),
        ({"step": 25, "status": "done"}, "J has no step '25'"),
        ({"operation": 20, "status": "done"}, "J has 3 operations"),
        ({"status": "running"}, "say which `step` of J is running"),
        ({"step": 20, "status": "busy"}, "unknown status 'busy'"),
        ({"step": 20}, "says nothing of its progress"),
        ({"step": 20, "status": "running"}, "can do so on A or B; say on which"),
        ({"step": 20, "status": "running", "machine": "Saw"}, "on Saw, which cannot do it"),
        ({"step": 10, "status": "done", "end": 5}, "5 is after now, 0"),
        ({"step": 10, "status": "running", "end": 5}, "only work that is done has an `end`"),
        ({"step": 10, "status": "cancelled"}, "only a whole job can be cancelled"),
    ],
)
def test_a_faulty_report_is_refused(entry, words):
    with pytest.raises(gsched.InputError, match=words):
        planned(entry)


def test_now_and_today_go_by_the_clock():
    yesterday = datetime.combine(date.today() - timedelta(days=1), datetime.min.time())
    plant = SHAFT | {"start": yesterday, "unit": "hours"}
    today, now = (gsched.solve(plant, "greedy", start=OLD, now=word).now for word in ("today", "now"))
    assert today in (24, 48) and today <= now < 49
