import numpy as np
import pytest

from triadyn.engines.averages import SAMPLES, sample_times, time_averages
from triadyn.engines.batch import Batch


def averages_of(links, negative, census, samples):
    """Return the time averages of runs, given their counts by run and time."""
    batch = Batch({"links": np.array(links)}, np.array(negative), np.array(census))
    return time_averages(batch, np.array(samples))


def test_the_samples_lie_in_the_middles_of_equal_parts_of_the_window():
    edges = np.linspace(10, 30, SAMPLES + 1)
    assert sample_times((10, 30)) == pytest.approx((edges[:-1] + edges[1:]) / 2)
    assert len(sample_times(None)) == 0


@pytest.mark.parametrize("k", range(3, 9))
def test_a_cycle_counts_as_frustrated_if_it_has_an_odd_number_of_negative_links(k):
    """In run number n, all five cycles have n negative links."""
    runs = k + 1
    census = [[row, row] for row in 5 * np.eye(runs, dtype=int)]
    averages = averages_of([20] * runs, [[0, 0]] * runs, census, samples=[0, 1])
    assert averages["stationary_frustrated_fraction"].tolist() == [n % 2 for n in range(runs)]


def test_a_drift_is_the_second_half_of_the_window_minus_the_first():
    """The third of the five times is not a sample, so it must not count."""
    negative = [[1, 3, 10, 5, 7], [20, 16, 0, 4, 0]]
    frustrated = [[8, 6, 0, 3, 3], [0, 1, 10, 2, 5]]
    census = [[[10 - count, count, 0, 0] for count in run] for run in frustrated]
    averages = averages_of([10, 20], negative, census, samples=[0, 1, 3, 4])
    assert averages["stationary_negative_fraction"] == pytest.approx([0.4, 0.5])
    assert averages["negative_drift"] == pytest.approx([0.6 - 0.2, 0.1 - 0.9])
    assert averages["stationary_frustrated_fraction"] == pytest.approx([0.5, 0.2])
    assert averages["frustrated_drift"] == pytest.approx([0.3 - 0.7, 0.35 - 0.05])


def test_a_graph_with_no_links_has_averages_of_zero():
    averages = averages_of([0], [[0, 0]], np.zeros((1, 2, 4), int), samples=[0, 1])
    assert [column.tolist() for column in averages.values()] == [[0]] * 4
