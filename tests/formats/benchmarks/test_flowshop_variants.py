import pytest

import gsched

SETUPS = "3\n2\n2\t3\n1\t2\n4\t1\n0 1 2\n3 0 4\n5 6 0\n0 7 8\n9 0 1\n2 3 0\n"
DUE_DATES = "3\n2\n5\t0\t9\n2\t3\n1\t2\n4\t1\n"
TIMES = {"problem": "flowshop", "times": [[2, 3], [1, 2], [4, 1]]}


@pytest.mark.parametrize(
    ("text", "content"),
    [
        (SETUPS, TIMES | {"setups": [[[0, 1, 2], [3, 0, 4], [5, 6, 0]], [[0, 7, 8], [9, 0, 1], [2, 3, 0]]]}),
        (DUE_DATES, TIMES | {"due": [5, 0, 9], "objective": "tardiness"}),
        ("2\n2\n5 6\n1 2\n3 4\n", {"times": [[1, 2], [3, 4]], "due": [5, 6], "objective": "tardiness"}),
    ],
)
def test_the_layouts_are_told_apart(text, content, write):
    assert gsched.read(write("shop.txt", text)).fingerprint() == gsched.read(content).fingerprint()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SETUPS.replace("9 0 1", "9 0"), "line 10: the row of set-ups of machine 2 after job 2 should have 3"),
        (SETUPS.removesuffix("2 3 0\n"), "ends where the row of set-ups of machine 2 after job 3"),
        (DUE_DATES.removesuffix("4\t1\n"), "ends where the row of job 3"),
    ],
)
def test_a_damaged_file_is_refused_in_its_own_terms(text, words, write):
    with pytest.raises(gsched.InputError, match=words):
        gsched.read(write("shop.txt", text))
