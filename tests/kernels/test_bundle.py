from typing import Any, NamedTuple

import numpy as np

from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, kernel, routine
from gsched.kernels.vector import first_lane, load_like, load_row, store, store_row, widen


@bundle
class Adder(NamedTuple):
    state: Any

    @routine
    def take(self, amount):
        self.state.total += amount


@bundle
class Halver(NamedTuple):
    inner: Adder

    @inline
    def take(self, amount):
        self.inner.take(amount // 2)
        self.inner.state.share /= 2


@kernel
def take_twice(taker, amount):
    taker.take(amount)
    taker.take(8)


def test_one_kernel_calls_each_bundles_own_method_and_python_sees_the_record():
    adder = Adder(record(total=1, share=1.0))
    take_twice(adder, 10)
    assert (adder.state.total, adder.state.share) == (19, 1.0)
    adder.state.total = 0
    take_twice(Halver(adder), 10)
    assert (adder.state.total, adder.state.share) == (9, 0.25)


@kernel
def mix(table, shared, wide):
    both = load_row(table[:, 3:], 1) + load_row(shared, 1)
    store_row(table, 0, both)
    store_row(shared, 0, both)
    store(wide, 0, widen(both, wide) * load_like(wide, 0, both))
    return first_lane(both)


def test_rows_are_lanes_or_one_value_for_all():
    table, shared = np.arange(40, dtype=np.uint16).reshape(2, 20), np.array([0, 60_000], np.uint16)
    wide = np.full(16, 2**40, np.uint64)
    assert mix(table, shared, wide) == shared[0] == 60_023
    assert table[0].tolist() == [*range(60_023, 60_039), 16, 17, 18, 19]
    assert wide.tolist() == [value << 40 for value in range(60_023, 60_039)]
