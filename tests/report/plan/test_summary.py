from dataclasses import replace

import pytest

from gsched.report.plan import summary
from gsched.report.plan.plan import PlanView
from tests.report.plants import PROJECT, forge, planned


def test_the_facts_by_hand():
    assert {fact.name: str(fact) for fact in summary.planners_facts(forge())} == {
        "late orders": "1 of 2, by 6 h 40 min",
        "bottleneck": "Mill, busy 57% of its open time",  # 280 of the 520 open minutes, less 30 of maintenance
        "busiest resource": "operator, 0.7 of 1 in use on average",
        "all done": "Tue 2026-03-03 06:40, 1 d 40 min from the start",
    }


def test_a_fact_on_a_machine_that_is_gone_does_not_keep_the_plant_open():
    plan = forge(now=270)
    schedule = [plan.schedule[0]._replace(machine="Sold"), *plan.schedule[1:]]
    assert PlanView(plan.instance, replace(plan.result, schedule=schedule)).all_closed[0] == (480, 1440)


def test_loads_count_from_now():
    assert [load[1:] for load in forge(now=270).machine_loads] == [(80, 250, 20), (130, 220, 0)]


@pytest.mark.parametrize(
    ("objective", "bound", "words"),
    [
        (125, 100, "at most 25.00% above the optimum"),  # and not 20%, the share of the objective
        (1.1, 1, "at most 10.00% above the optimum"),
        (10**9 + 1, 10**9, "at most 0.01% above the optimum"),
        (400, 300, "at most 33.34% above the optimum"),
        (151, 100, "not known: the lower bound is too weak"),
        (5, 0, "not known: the lower bound is too weak"),
    ],
)
def test_the_gap_is_true_or_not_given(objective, bound, words):
    assert summary.gap_text(replace(forge().result, objective=objective, lower_bound=bound)) == words


@pytest.mark.parametrize(
    ("minutes", "words"), [(0, "0 minutes"), (0.5, "30 s"), (60, "1 h"), (2885.25, "2 d 5 min 15 s")]
)
def test_lengths(minutes, words):
    assert forge().wording.length(minutes) == words


def test_a_project_has_no_facts_about_machines():
    plan = planned(PROJECT)
    assert [fact.name for fact in summary.planners_facts(plan)] == ["busiest resource"]
    assert not {"max workload", "total workload", "setup time"} & {fact.name for fact in summary.solvers_facts(plan)}
