import pytest

from triadyn.model.words import model_in_words

LOCAL = {"topology": "graph", "rule": "local", "p": 0.5}


@pytest.mark.parametrize(
    ("options", "ending"),
    [
        ({"start": "given"}, "given start"),
        ({"positive": [0.25, 0.5]}, "random start, positive = 0.25, 0.5"),
        ({"max_time": 20.0}, "random start; to time 20"),
        ({"average": [5, 20], "max_time": 20.0}, "random start; averaged over the times 5 to 20"),
    ],
)
def test_the_start_and_the_time_limit_are_described(options, ending):
    assert model_in_words(LOCAL | options) == f"your graph; local rule, p = 0.5; {ending}"


def test_a_geometry_replaces_the_size():
    described = LOCAL | {"topology": "complete", "size": 5}
    assert model_in_words(described, "5 nodes").startswith("complete, 5 nodes; local")
