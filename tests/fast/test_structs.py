import copy

import numba
import numpy as np
import pytest

from fast.structs import Bytes, Floats, Numbers, Struct


class Inner(Struct):
    total: int
    numbers: Numbers


class Outer(Struct):
    flag: bool
    factor: float
    inner: Inner
    small: Bytes
    results: Floats


@numba.njit
def work(outer):
    for i in range(len(outer.inner.numbers)):
        outer.inner.total += outer.inner.numbers[i] + outer.small[i]
        outer.results[i] = outer.factor * outer.inner.numbers[i]
    outer.flag = not outer.flag


def test_compiled_code_reads_and_writes_every_kind_of_field():
    inner = Inner(total=2**40, numbers=np.array([[-3, 5]]))
    outer = Outer(factor=2, inner=inner, small=[255, 1], results=np.int64(2))
    work(outer)
    assert (inner.read("total"), outer.read("flag")) == (2**40 + 258, 1)
    assert outer.results.tolist() == [-6, 10]


def test_what_would_corrupt_memory_is_refused():
    with pytest.raises(TypeError, match="no field number"):
        Inner(number=3)
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.deepcopy(Inner())
