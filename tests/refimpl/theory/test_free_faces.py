import numpy as np
import pytest

from refimpl.theory.free_faces import frustrated_fraction


def boltzmann_share(squares, temperature):
    """Over all the states of some squares, each given by its four corners."""
    sides = [[frozenset((face[i - 1], face[i])) for i in range(4)] for face in squares]
    bits = {link: 1 << bit for bit, link in enumerate(set().union(*sides))}
    states = np.arange(2 ** len(bits))
    frustrated = sum(sum(states & bits[link] > 0 for link in face) % 2 for face in sides)
    return np.average(frustrated, weights=np.exp(-2 * frustrated / temperature)) / len(squares)


@pytest.mark.parametrize("temperature", [0.3, 2, 50])
@pytest.mark.parametrize(("across", "torus_faces"), [(2, None), (3, 9)])
def test_the_share_is_boltzmanns_on_three_by_three_sites(across, torus_faces, temperature):
    squares = [
        [((x + dx) % 3, (y + dy) % 3) for dx, dy in ((0, 0), (1, 0), (1, 1), (0, 1))]
        for x in range(across)
        for y in range(across)
    ]
    expected = boltzmann_share(squares, temperature)
    assert frustrated_fraction(temperature, torus_faces) == pytest.approx(expected, rel=1e-9)
