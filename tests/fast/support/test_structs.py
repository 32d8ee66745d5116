import copy

import numba
import numpy as np
import pytest

from fast.support.structs import Bytes, Floats, Int32s, Struct
from tests.support import finish, start_python


class Inner(Struct):
    total: int
    numbers: Int32s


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


OUT_OF_RANGE = """
import numba
from fast.support.compiling import NO_ALLOCATION, helper, inlined
from fast.support.structs import Int32s, Struct

class Holder(Struct):
    numbers: Int32s

@inlined
def write(numbers, index):
    numbers[index] = 7

@helper
def move(holder, source, target):
    write(holder.numbers, target + 0 * holder.numbers[source])

@numba.njit(nogil=True, **NO_ALLOCATION)
def kernel(holder, source, target):
    move(holder, source, target)

for source, target in [(0, 2), (0, 3), (0, -1), (0, 2**40), (3, 0)]:
    try:
        kernel(Holder(numbers=[1, 2, 3]), source, target)
        print("fine")
    except IndexError:
        print("refused")
"""


def test_bounds_checks_reach_the_arrays_of_a_struct():
    workspace = start_python("-c", OUT_OF_RANGE, environment={"NUMBA_BOUNDSCHECK": "1"})
    code, out, _ = finish(workspace)
    assert (code, out.split()) == (0, ["fine", "refused", "refused", "refused", "refused"])
