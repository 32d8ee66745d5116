import pytest

import triadyn


def test_dilution_and_signs_have_their_shares():
    """Four standard errors each: a false alarm of 1e-4, and a miss of 0.03 is caught."""
    graph = triadyn.complete(101)
    assert len(triadyn.dilute(graph, 0.3, rng=1).edges) / 5050 == pytest.approx(0.3, abs=0.026)
    negative = triadyn.inspect(triadyn.random_signs(graph, positive=0.3, rng=1)).negative
    assert negative / 5050 == pytest.approx(0.7, abs=0.026)
    assert len(graph.edges) == 5050
    assert not any(data for *_, data in graph.edges(data=True))


@pytest.mark.parametrize("build", [triadyn.triangular, triadyn.square, triadyn.complete])
def test_a_size_past_the_memory_is_refused(build):
    with pytest.raises(ValueError, match="memory"):
        build(10**7)
