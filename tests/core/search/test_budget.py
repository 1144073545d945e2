import json

import numpy as np
import pytest

import gsched


@pytest.mark.parametrize("kind", [np.int64, np.int32, np.uint8])
def test_numpy_integers_count_as_integers(kind):
    def solve(number):
        shop = gsched.read("workshop")
        params = {"population": number(4)}
        return gsched.solve(
            shop, "tabu", params=params, seed=number(3), iterations=number(5), jobs=number(1), time_limit=number(200)
        )

    result = solve(kind)
    assert result.schedule == solve(int).schedule
    assert json.loads(json.dumps(result.to_dict()))["seed"] == 3


def test_a_numpy_float_is_a_time_limit():
    assert gsched.solve("workshop", "heft", time_limit=np.float32(30)).schedule


@pytest.mark.parametrize("name", ["seed", "iterations", "jobs"])
@pytest.mark.parametrize("value", [np.float64(1.5), np.int64(-1), "1"])
def test_anything_else_is_refused(name, value):
    with pytest.raises(gsched.InputError, match="whole number"):
        gsched.solve("workshop", "heft", **{name: value})
