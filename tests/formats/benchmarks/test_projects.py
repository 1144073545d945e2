"""One small project of our own, in PSPLIB's layout and in Patterson's."""

import pytest

import gsched
from gsched.core.system.notices import held_notices
from tests.formats.benchmarks.projects import PATTERSON, PSPLIB

NATIVE = {
    "problem": "tasks",
    "resources": {"R1": 3, "R2": 2},
    "tasks": [
        {"name": "1", "duration": 0},
        {"name": "2", "duration": 4, "needs": {"R1": 2}, "after": ["1"]},
        {"name": "3", "duration": 3, "needs": {"R1": 2, "R2": 1}, "after": ["1"]},
        {"name": "4", "duration": 2, "needs": {"R2": 2}, "after": ["2"]},
        {"name": "5", "duration": 0, "after": ["3", "4"]},
    ],
}
WITH_A_BUDGET = PSPLIB.replace(":  2   R", ":  1   R").replace(":  0   N", ":  1   N").replace("R 2", "N 1")
FORMS = {
    "psplib": PSPLIB,
    "patterson": PATTERSON,
    "wrapped": PATTERSON.replace("0 0 0 2 2 3", "0 0\n0 2\n 2\n 3").replace("1 1 5", "1 1\n5"),
    "tabs": PATTERSON.replace(" ", "\t").replace("\n", "\t\r\n\r\n"),
}


@pytest.mark.parametrize("suffix", ["sm", "rcp", "txt"])
@pytest.mark.parametrize("form", FORMS)
def test_a_project_is_known_by_its_content(write, form, suffix):
    assert gsched.read(write(f"a.{suffix}", FORMS[form])).fingerprint() == gsched.read(NATIVE).fingerprint()


@pytest.mark.parametrize(
    ("text", "makespan"),
    [
        (PSPLIB, 9),
        (PSPLIB.replace("3      0        9", "3      5        9"), 14),  # its release date
        ("3 0\n0 1 2\n7 1 3\n0 0\n", 7),  # no resources, and so no row of capacities
        ("2 1\n3\n4 2 0\n5 2 0\n", 9),  # no dummies
    ],
)
def test_optima(write, text, makespan):
    assert gsched.solve(write("a.txt", text), "exact").objective == makespan


def test_a_nonrenewable_resource_that_suffices_is_left_out(write):
    with held_notices() as notices:
        shop = gsched.read(write("a.sm", WITH_A_BUDGET.replace("    3    2\n", "    3    3\n")))
    assert shop.resources == ("R1",)
    assert "ignored the nonrenewable resource N1" in notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PSPLIB.replace("   2        1", "   2        3"), "line 17: activity 2 has 3 modes, .* multi-mode"),
        (WITH_A_BUDGET, "line 33: the nonrenewable resource N1 has 2 units, but the project uses up 3"),
        (PSPLIB.replace(":  0   D", ":  1   D"), "line 8: .* doubly constrained"),
        (PSPLIB.replace(":  1\n", ":  2\n"), "line 2: this is a multi-project file"),
        ("1\t1\t0\t0\n0\t1\t1\t1\t[0]\n1\t1\t1\t2\t[-3]\n2\t1\t0\n", "line 2: this is an RCPSP/max file"),
        (PSPLIB.replace("):  5", "):  6"), "line 21: expected activity 6 of 6"),
        (PSPLIB.replace("):  5", "):"), "line 3: the count of 'jobs .* is missing"),
        (PSPLIB.replace("1           4", "1           6"), "line 17: a successor of activity 2 .* 1 to 5, but is 6"),
        (PSPLIB.replace("1           4", "1           1"), "line 1[67]: .*cycle"),
        (PSPLIB.replace("4       2    0", "4       2"), "line 26: the row of activity 2 is too short"),
        (PSPLIB.partition("RESOURCEAV")[0], "line 29: the section 'RESOURCE AVAILABILITIES' should follow"),
        (PATTERSON.replace("4 2 0 1 4", "4 x 0 1 4"), "line 4: what activity 2 needs of R1 should be a whole number"),
        (PATTERSON.replace("4 2 0 1 4", "4 2 0 1 4 5"), "line 4: the row of activity 2 is too long"),
        (PATTERSON.replace("5 2\n", "6 2\n", 1), "line 7: the file ends where activity 6 should follow"),
        (PATTERSON + "1 1 1 0\n", "line 8: there are more rows"),
    ],
    ids=lambda value: value[:50] * value.startswith("line"),
)
def test_bad_input_gets_its_line_a_cause_and_a_remedy(write, text, message):
    with pytest.raises(gsched.InputError, match=rf"a\.txt, {message}.*; \w"):
        gsched.read(write("a.txt", text))


def test_the_suffix_only_words_the_message(write):
    damaged = PATTERSON.replace("\n3 2\n", "\n3\n")
    with pytest.raises(gsched.InputError, match="line 2: the row of capacities should have 2 numbers"):
        gsched.read(write("a.rcp", damaged))
    assert gsched.read(write("a.rcp", "3 2\n1 2\n0 0\n0 4\n")).problem == "flowshop"


def test_no_part_of_a_patterson_file_passes_for_another_layout(write):
    for length in range(PATTERSON.index("2 2 3") + 1, len(PATTERSON) - 1):
        with pytest.raises(gsched.InputError):
            gsched.read(write("a.txt", PATTERSON[:length]))
