import pytest

from triadyn.model.sources import _ranks_of_integers


@pytest.mark.parametrize("labels", [range(1, 5), range(0, 9, 3), range(0), [1, 2, 7], ["b", "a"]])
def test_labels_that_are_sorted_or_are_not_integers_need_no_ranks(labels):
    assert _ranks_of_integers(labels) is None


@pytest.mark.parametrize(
    ("labels", "ranks"), [(range(3, 0, -1), [2, 1, 0]), ([5, -1, 2], [2, 0, 1])]
)
def test_unsorted_integers_are_ranked(labels, ranks):
    assert _ranks_of_integers(labels).tolist() == ranks
