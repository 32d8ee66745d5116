import pytest

import triadyn


def test_the_means_are_undefined_if_no_run_freezes():
    solution = triadyn.exact("complete", size=3, rule=lambda signs: [1 / 3] * 3)
    assert (solution.frozen_states, solution.freezes) == (0, 0)
    assert (solution.time, solution.negative_fraction, solution.p_inf) == (None, None, None)


def test_a_state_or_a_time_out_of_range_is_refused():
    solution = triadyn.exact("complete", size=3, p=0.5)
    with pytest.raises(ValueError, match=r"state must be below 2\^3, not 8"):
        solution.graph(8)
    with pytest.raises(ValueError, match="max_time must be at most 333333 here"):
        solution.time_distribution(10**6)


def test_the_printed_solution_describes_a_lattice_with_a_missing_link():
    graph = triadyn.square(3, boundary="open")
    graph.remove_edge(0, 1)
    printed = repr(triadyn.exact(graph, p=0.5))
    assert "square, 3 by 3 sites, open, with links removed" in printed
    assert "negative fraction" in printed
