import pytest

import gsched


def test_rows_are_origins_and_the_depot_is_first(write):
    routing = gsched.read(write("a.json", "[[null, 2.5], [7, -1]]"), problem="routing", return_to_depot=False)
    native = {"problem": "routing", "return_to_depot": False, "executors": [{"travel": [[0, 2.5], [7, 0]]}]}
    assert routing.fingerprint() == gsched.read(native).fingerprint()


@pytest.mark.parametrize(
    ("text", "problem", "message"),
    [("[[0, 1], [1, 0, 2]]", "routing", "3 times; give 2"), ("[[0, 1], [1, 0]]", None, "--problem routing")],
)
def test_other_matrices_are_refused(write, text, problem, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(write("a.json", text), problem=problem)
