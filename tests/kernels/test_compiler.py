import numpy as np
import pytest
from numba import types

from gsched.kernels.jit import kernel, routine


@routine
def exchange(array, first, second):
    array[first], array[second] = array[second], array[first]


@kernel
def exchange_twice(array, first, second, third):
    exchange(array, first, second)
    exchange(array, second, third)
    return array[third]


CUBE = np.arange(24).reshape(2, 3, 4)


@pytest.mark.parametrize(
    ("array", "indexes"),
    [
        (np.arange(5.0), (-1, np.uint32(1), np.int8(-5))),
        (np.arange(5) == 2, (2, 0, np.uint64(4))),
        (CUBE.astype(np.uint16), ((1, -1, 2), (np.uint32(0), 1, -4), (-2, 2, 3))),
        (CUBE.T, ((3, 1, 0), (-1, 2, 1), (0, 0, -1))),
    ],
)
def test_indexing_agrees_with_numpy(array, indexes):
    expected, resolve = array.copy(), types.Function.get_call_type
    exchange.py_func(expected, *indexes[:2])
    exchange.py_func(expected, *indexes[1:])
    assert exchange_twice(array, *indexes) == expected[indexes[2]]
    assert (array == expected).all()
    assert types.Function.get_call_type is resolve  # the user's own numba code is compiled as ever
