import json

import pytest

import gsched
from tests.formats.files import routes

SHOP = {"name": "two", "duration_matrix": [[3, 4], [5]], "machines_matrix": [[0, 1], [1]], "metadata": {}}


def test_one_machine_or_several(write):
    shop = gsched.read(write("a.json", json.dumps(SHOP | {"machines_matrix": [[[0, 2], [1]], [1]]})))
    assert routes(shop) == {"J1": [{"M1": 3, "M3": 3}, {"M2": 4}], "J2": [{"M2": 5}]}


def test_release_and_due_dates_are_used(write):
    dates = {"release_dates_matrix": [[0, 10], [0]], "due_dates_matrix": [[None, 12], [None]]}
    shop = gsched.read(write("a.json", json.dumps(SHOP | dates)), objective="tardiness")
    assert (shop.releases.tolist(), shop.dues[0]) == ([0, 10, 0], 12)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"deadlines_matrix": [[None, 9], [None]]}, "no hard deadlines"),
        ({"due_dates_matrix": [[4, 9], [None]]}, r"due_dates_matrix\[1\].*one due date"),
        ({"metadata": {"release_dates_matrix": [[0, 1], [0]]}}, "out of 'metadata'"),
        ({"machines_matrix": [[0], [1]]}, "rows of 2, 1 values"),
        ({"machines_matrix": [[0, []], [1]]}, r"machines_matrix\[1\]\[2\]"),
    ],
)
def test_what_cannot_be_used_is_refused(write, keys, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(write("a.json", json.dumps(SHOP | keys)))
