import random
from decimal import Decimal

import pytest

import gsched
from gsched.formats.native.writing import native_text
from tests.flow_shops import COMBINATIONS, label, random_flow_shop

TIMES = {"problem": "flowshop", "times": [[2, 3], [1, 2], [4, 1]]}
SQUARE = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


@pytest.mark.parametrize(("objective", "rules"), COMBINATIONS, ids=label)
def test_every_variant_is_written_and_read_back(objective, rules, write):
    instance = gsched.read(random_flow_shop(random.Random(3), objective, rules, 4, 2, unit=Decimal("0.25")))
    for name, as_json in (("shop.yaml", False), ("shop.json", True)):
        assert gsched.read(write(name, native_text(instance, as_json))).fingerprint() == instance.fingerprint()


def test_each_key_makes_another_instance():
    changes = [{}, {"due": [1, 2, 3]}, {"due": [1, 2, None]}, {"weights": [1, 1, 2]}, {"weights": [0.5] * 3}]
    changes += [{"no_wait": True}, {"blocking": True}, {"objective": "flow_time"}, {"setups": [SQUARE] * 2}]
    assert len({gsched.read(TIMES | change).fingerprint() for change in changes}) == len(changes)


def test_due_dates_may_be_dates(write):
    dated = TIMES | {"start": "2026-03-02 06:00", "unit": "hours", "due": ["2026-03-02 08:20", "2026-03-02", -1]}
    instance = gsched.read(dated)
    assert [3 * instance.scale.exact_units(due) for due in instance.due_dates()] == [7, 54, -3]
    assert gsched.read(write("shop.yaml", native_text(instance))).fingerprint() == instance.fingerprint()


def test_releases_may_be_dates_and_a_day_means_its_beginning(write):
    dated = TIMES | {"start": "2026-03-02 06:00", "unit": "hours"}
    for releases, hours in (
        (["2026-03-02 08:30", "2026-03-03", None], [2.5, 18, 0]),
        (["2026-03-02", 0, 1], [-6, 0, 1]),
    ):
        instance = gsched.read(dated | {"release": releases})
        assert list(map(instance.scale.units, instance.releases.tolist())) == hours
        for name, as_json in (("shop.yaml", False), ("shop.json", True)):
            assert gsched.read(write(name, native_text(instance, as_json))).fingerprint() == instance.fingerprint()


def test_the_diagonal_of_set_ups_means_nothing():
    marked = [[9999, 1, 2], [3, None, 4], [5, 6, 0.001]]
    first, second = (gsched.read(TIMES | {"setups": [matrix] * 2}) for matrix in (SQUARE, marked))
    assert first.fingerprint() == second.fingerprint()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("due: [1, 2]", "line 3.*2 due dates for 3 jobs"),
        ("due: [1, 2, 2026-03-02]", "needs the date of time 0"),
        ("release: [1, 2]", "line 3.*2 releases for 3 jobs"),
        ("release: [1, 2, 2026-03-02]", "needs the date of time 0"),
        ("weights: [1, 2, 3, 4]", "line 3.*4 weights for 3 jobs"),
        ("weights: [1, -2, 3]", "J2: the weight -2"),
        (f"setups: [{SQUARE}]", "line 3.*1 set-up table for 2 machines"),
        (f"setups:\n- {SQUARE}\n- {SQUARE[:2]}", "line 5.*2 rows for 3 jobs"),
        (f"setups:\n- {SQUARE}\n- [[0, 1, 2], [1, 0], [1, 1, 0]]", "line 5.*2 times; give 3"),
        (f"setups: {SQUARE}", "line 3.*setups"),
        ("objective: late_jobs", "line 3.*unknown measure 'late_jobs'"),
        ("nowait: true", "did you mean 'no_wait'"),
        ("blocking: maybe", "line 3.*blocking"),
    ],
)
def test_faults_name_their_place(text, words, write):
    with pytest.raises(gsched.InputError, match=words):
        gsched.read(write("shop.yaml", f"problem: flowshop\ntimes: {TIMES['times']}\n{text}\n"))
