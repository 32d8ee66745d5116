"""The statistical weights for which the local rule moves frustration in detailed balance.

Let every link lie in two faces of length k. Flipping a negative link of a frustrated face with j
negative links, beside a balanced face with i, leaves them with j - 1 and i - 1. The second face is
now frustrated, and undoes the move by flipping that positive link. So detailed balance asks that

    w[j] w[i] P(j flips a given negative link) = w[j-1] w[i-1] P(i-1 flips a given positive link),

which holds if w[j] cancels the first probability and w[i] supplies the second.
"""

from refimpl.rules.local import Local


def face_weights(k: int, p: float) -> list[float]:
    """Return the statistical weight of a face with 0, 1, ..., k negative links, for p > 0.

    The weight of a state is the product of the weights of its faces.

    >>> face_weights(3, p=0.25)
    [1.0, 4.0, 1.5, 4.5]
    """

    def proposal(negatives: int) -> list[float]:
        """Return the proposal for a face whose negative links come first."""
        return Local(p).proposal([-1] * negatives + [1] * (k - negatives))

    weights = [1.0]
    for negatives in range(1, k + 1):
        if negatives % 2:
            weights.append(weights[-1] / proposal(negatives)[0])
        else:
            weights.append(weights[-1] * proposal(negatives - 1)[-1])
    return weights
