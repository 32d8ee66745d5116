"""The signs of a complete graph as a symmetric matrix of bits, set where a link is negative.

The triads through a link are then counted by popcounts over the rows of its two nodes.
"""

from typing import Any

from numba import int64, types, uint64
from numba.extending import intrinsic

from fast.kernel import Run
from fast.support.compiling import helper, inlined
from fast.support.structs import Int64s, Struct, UInt64s
from refimpl.arrays import Array

LEAST_WIDTH = 4  # a row is padded to this many words, which are counted with no loop


class BitMatrix(Struct):
    nodes: int
    width: int  # the words of a row
    words: UInt64s
    degrees: Int64s  # each node's negative links, as of `count_degrees`
    node: int  # how far a pass over all links has come; such a pass is long enough to pause in


def new_matrix(nodes: int) -> BitMatrix:
    width = max(-(-nodes // 64), LEAST_WIDTH)
    return BitMatrix(nodes=nodes, width=width, words=nodes * width, degrees=nodes)


@intrinsic
def _popcount(_context: Any, _word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


@inlined
def _bit(words: Array, width: int, u: int, v: int) -> int:
    return int64(words[u * width + (v >> 6)]) >> (v & 63) & 1


@inlined
def negative_bit(matrix: BitMatrix, u: int, v: int) -> int:
    return _bit(matrix.words, matrix.width, u, v)


@inlined
def toggle(words: Array, width: int, u: int, v: int, flag: int) -> None:
    """Flip a link if `flag` is 1."""
    words[u * width + (v >> 6)] ^= uint64(flag) << uint64(v & 63)
    words[v * width + (u >> 6)] ^= uint64(flag) << uint64(u & 63)


@inlined
def _differences(words: Array, width: int, u: int, v: int) -> int:
    """In how many places two rows differ."""
    count = 0
    for word in range(LEAST_WIDTH):
        count += _popcount(words[u * width + word] ^ words[v * width + word])
    for word in range(LEAST_WIDTH, width):
        count += _popcount(words[u * width + word] ^ words[v * width + word])
    return count


@inlined
def frustrated_through(words: Array, width: int, nodes: int, u: int, v: int) -> int:
    """The frustrated triads of a link."""
    differing = _differences(words, width, u, v)  # at a third node if hostile to just one end
    return differing + _bit(words, width, u, v) * (nodes - 2 * differing)


@inlined
def count_frustrated(matrix: BitMatrix, u: int, v: int) -> int:
    return frustrated_through(matrix.words, matrix.width, matrix.nodes, u, v)


@helper
def third_nodes(matrix: BitMatrix, u: int, v: int) -> tuple[int, int, int]:
    """How many other nodes are hostile to neither, one and both of two nodes."""
    differing = _differences(matrix.words, matrix.width, u, v)
    one = differing - 2 * negative_bit(matrix, u, v)
    both = (matrix.degrees[u] + matrix.degrees[v] - differing) >> 1
    return matrix.nodes - 2 - one - both, one, both


@helper
def count_degrees(matrix: BitMatrix) -> int:
    """Returns the negative links of the graph."""
    total = 0
    for u in range(matrix.nodes):
        degree = 0
        for word in range(u * matrix.width, (u + 1) * matrix.width):
            degree += _popcount(matrix.words[word])
        matrix.degrees[u], total = degree, total + degree
    return total >> 1


@helper
def is_balanced(matrix: BitMatrix) -> bool:
    """Whether every row is that of node 0, or for one of its enemies the opposite."""
    for u in range(matrix.nodes):
        if _differences(matrix.words, matrix.width, 0, u) != matrix.nodes * negative_bit(
            matrix, 0, u
        ):
            return False
    return True


@helper
def next_node(matrix: BitMatrix, run: Run) -> bool:
    """Move a pass on. Returns whether it has more to do."""
    run.steps += matrix.nodes * matrix.width
    matrix.node = matrix.node + 1 if matrix.node + 1 < matrix.nodes else 0
    return matrix.node > 0


@helper
def pack_matrix(matrix: BitMatrix, run: Run) -> None:
    for word in range(len(matrix.words)):
        matrix.words[word] = 0
    link = 0
    for u in range(matrix.nodes):
        for v in range(u + 1, matrix.nodes):
            toggle(matrix.words, matrix.width, u, v, run.is_negative[link])
            link += 1
    run.steps += link


@helper
def sample_matrix(matrix: BitMatrix, run: Run) -> bool:
    """From the negative triads, the pairs of negative links at a node, and the links."""
    u, nodes, counts, shared = matrix.node, matrix.nodes, run.census, 0
    if not u:
        run.negative = count_degrees(matrix)
    for v in range(u + 1, nodes):
        shared += third_nodes(matrix, u, v)[2] * negative_bit(matrix, u, v)
    counts[3] += shared
    counts[2] += matrix.degrees[u] * (matrix.degrees[u] - 1) >> 1
    if next_node(matrix, run):
        return False
    counts[2] -= counts[3]
    counts[3] //= 3  # each was seen from its three links
    counts[1] = run.negative * (nodes - 2) - 2 * counts[2] - 3 * counts[3]
    counts[0] = run.links * (nodes - 2) // 3 - counts[1] - counts[2] - counts[3]
    return True
