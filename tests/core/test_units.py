import pytest

import gsched


def flow_shop(*rows):
    return {"problem": "flowshop", "times": rows}


def test_decimals_add_up_exactly():
    assert gsched.solve(flow_shop([0.1, 0.2]), "neh").objective == 0.3


def test_more_than_six_places_are_rounded_with_a_notice(caplog):
    assert gsched.solve(flow_shop(["1.00000049", "1.00000051"]), "neh").objective == 2.000001
    assert "rounded to 6" in caplog.text


@pytest.mark.parametrize("rows", [[[10**15, 1]], [["1e30"]], [["0.000001", 10**10]], [[2**63, 2**63]]])
def test_times_too_large_for_the_kernels_are_refused(rows):
    with pytest.raises(gsched.InputError, match="too large"):
        gsched.read(flow_shop(*rows))


def test_weights_that_would_overflow_are_refused():
    shop = {"problem": "tasks", "machines": 1, "tasks": [{"times": [10**14]}]}
    with pytest.raises(gsched.InputError, match="too large"):
        gsched.solve(shop, "heft", params={"weights": "1000,0.000001,1"})
