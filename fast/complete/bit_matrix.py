"""The signs of a complete graph as a symmetric matrix of bits, as the package's docstring shows.

The bit for the link (u, v) is bit ``v & 63`` of the word ``u * width + (v >> 6)``, because a word
has 64 = 2^6 bits.
"""

import math
from typing import Any

from numba import int64, types, uint64
from numba.extending import intrinsic

from fast.kernel import Run
from fast.support.compiling import helper, inlined
from fast.support.structs import Int64s, Struct, UInt64s
from refimpl.arrays import Array

MIN_WIDTH = 4  # a row is padded to this many words, so that up to 256 nodes need no loop


class BitMatrix(Struct):
    """The matrix, and the place of a pass over it."""

    nodes: int
    width: int  # the number of words in a row
    words: UInt64s
    degrees: Int64s  # each node's negative links, as `count_degrees` last found them
    # A pass over all links can take seconds, so it does one node's links in each call. This is the
    # node that comes next, and it is 0 when no pass is under way.
    node: int


def new_matrix(nodes: int) -> BitMatrix:
    """Allocate the matrix for this many nodes."""
    width = max(math.ceil(nodes / 64), MIN_WIDTH)
    return BitMatrix(nodes=nodes, width=width, words=nodes * width, degrees=nodes)


@intrinsic
def _popcount(_context: Any, _word: Any) -> Any:
    """Count the bits of a word that are 1."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


@inlined
def _bit(words: Array, width: int, u: int, v: int) -> int:
    return int64(words[u * width + (v >> 6)]) >> (v & 63) & 1


@inlined
def negative_bit(matrix: BitMatrix, u: int, v: int) -> int:
    """Return 1 if the link (u, v) is negative, and else 0."""
    return _bit(matrix.words, matrix.width, u, v)


@inlined
def flip_if(words: Array, width: int, u: int, v: int, flag: int) -> None:
    """Flip the link (u, v) if `flag` is 1, and leave it if `flag` is 0."""
    words[u * width + (v >> 6)] ^= uint64(flag) << uint64(v & 63)
    words[v * width + (u >> 6)] ^= uint64(flag) << uint64(u & 63)


@inlined
def _differences(words: Array, width: int, u: int, v: int) -> int:
    """Count the places in which two rows differ. A negative link (u, v) makes two of them."""
    count = 0
    for word in range(MIN_WIDTH):
        count += _popcount(words[u * width + word] ^ words[v * width + word])
    for word in range(MIN_WIDTH, width):
        count += _popcount(words[u * width + word] ^ words[v * width + word])
    return count


@inlined
def frustrated_through(words: Array, width: int, nodes: int, u: int, v: int) -> int:
    """Count the frustrated triads through the link (u, v).

    They are the places where the two rows differ if the link is positive, and the places where they
    agree if it is negative. In that case the columns u and v differ too, so of the N - 2 third
    nodes, (N - 2) - (differing - 2) agree.
    """
    differing = _differences(words, width, u, v)
    return differing + _bit(words, width, u, v) * (nodes - 2 * differing)


@inlined
def count_frustrated(matrix: BitMatrix, u: int, v: int) -> int:
    """Call `frustrated_through` with the matrix's own dimensions."""
    return frustrated_through(matrix.words, matrix.width, matrix.nodes, u, v)


@helper
def count_third_nodes(matrix: BitMatrix, u: int, v: int) -> tuple[int, int, int]:
    """Count the other nodes that have a negative link to neither, one and both of u and v."""
    differing = _differences(matrix.words, matrix.width, u, v)
    one = differing - 2 * negative_bit(matrix, u, v)
    both = (matrix.degrees[u] + matrix.degrees[v] - differing) >> 1
    return matrix.nodes - 2 - one - both, one, both


@helper
def count_degrees(matrix: BitMatrix) -> int:
    """Update `matrix.degrees`, and return the number of negative links."""
    total = 0
    for u in range(matrix.nodes):
        degree = 0
        for word in range(u * matrix.width, (u + 1) * matrix.width):
            degree += _popcount(matrix.words[word])
        matrix.degrees[u] = degree
        total += degree
    return total >> 1


@helper
def is_balanced(matrix: BitMatrix) -> bool:
    """Return whether node 0's friends have the same row as it, and its enemies the opposite."""
    for u in range(matrix.nodes):
        expected = matrix.nodes if negative_bit(matrix, 0, u) else 0
        if _differences(matrix.words, matrix.width, 0, u) != expected:
            return False
    return True


@helper
def next_node(matrix: BitMatrix, run: Run) -> bool:
    """Move a pass on to the next node, and return False if it has ended."""
    run.steps += matrix.nodes * matrix.width
    matrix.node = matrix.node + 1 if matrix.node + 1 < matrix.nodes else 0
    return matrix.node > 0


@helper
def pack_matrix(matrix: BitMatrix, run: Run) -> None:
    """Write the matrix from `run.is_negative`."""
    for word in range(len(matrix.words)):
        matrix.words[word] = 0
    link = 0
    for u in range(matrix.nodes):
        for v in range(u + 1, matrix.nodes):
            flip_if(matrix.words, matrix.width, u, v, run.is_negative[link])
            link += 1
    run.steps += link


@helper
def unpack_matrix(matrix: BitMatrix, run: Run) -> None:
    """Write `run.is_negative` from the matrix."""
    link = 0
    for u in range(matrix.nodes):
        for v in range(u + 1, matrix.nodes):
            run.is_negative[link] = negative_bit(matrix, u, v)
            link += 1


@helper
def sample_matrix(matrix: BitMatrix, run: Run) -> bool:
    """Add one node's part to the census of triads, and return True when the census is complete.

    Let n_j be the number of triads with j negative links. Only n_3 needs the matrix, because

    - the pairs of negative links that meet at a node number n_2 + 3 n_3, and
    - each negative link lies in N - 2 triads, which together makes n_1 + 2 n_2 + 3 n_3.
    """
    u, nodes, counts = matrix.node, matrix.nodes, run.census
    if u == 0:
        run.negative = count_degrees(matrix)
    all_negative = 0
    for v in range(u + 1, nodes):
        all_negative += count_third_nodes(matrix, u, v)[2] * negative_bit(matrix, u, v)
    counts[3] += all_negative  # this adds up to 3 n_3, since a triad is seen from each of its links
    counts[2] += matrix.degrees[u] * (matrix.degrees[u] - 1) >> 1
    if next_node(matrix, run):
        return False
    counts[2] -= counts[3]
    counts[3] //= 3
    counts[1] = run.negative * (nodes - 2) - 2 * counts[2] - 3 * counts[3]
    counts[0] = run.links * (nodes - 2) // 3 - counts[1] - counts[2] - counts[3]
    return True
