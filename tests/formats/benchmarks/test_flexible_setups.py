import pytest

import gsched

JOBS = "2 2\n2 1 1 5 1 2 4\n1 1 1 3\n\n"
SETUPS = "9 1000000 2\n1000000 1000000 1000000\n7 1000000 9\n" + "1000000 1000000 1000000\n" * 3


def test_set_ups_run_from_row_to_column_with_none_before_the_first(write):
    assert gsched.solve(gsched.read(write("a.fjs", JOBS + SETUPS)), "exact").objective == 10


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (SETUPS + "1 2 3\n", "3 rows of 3"),
        (SETUPS.replace("7 ", ""), "line 7: .*should have 3 numbers"),
        (SETUPS.replace("7 ", "-7 "), "line 7"),
    ],
)
def test_other_numbers_are_refused(write, rows, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(write("a.fjs", JOBS + rows))
