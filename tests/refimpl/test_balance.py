import networkx as nx
import pytest

import triadyn


def test_what_has_no_sector_or_no_signs():
    with pytest.raises(ValueError, match="frozen"):
        triadyn.sector(triadyn.random_signs(triadyn.square(6), rng=1))
    with pytest.raises(ValueError, match="no signs"):
        triadyn.census(nx.complete_graph(3))
