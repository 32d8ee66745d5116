import numba
import numpy as np
import pandas as pd
import pytest

import triadyn
from fast.support.random_streams import integer_below, load_state, next_bits
from tests.fast.helpers import batch_of
from triadyn.model.description import make_model


@numba.njit
def draws(stream, count):
    state, found = load_state(stream), np.empty(count, np.uint64)
    for i in range(count):
        found[i], state = next_bits(state)
    return found


def test_the_stream_is_numpys_sfc64():
    bits = np.random.SFC64(1)
    assert (draws(bits.state["state"]["state"], 1000) == bits.random_raw(1000)).all()


def test_scale_is_the_128_bit_product():
    halves = numba.njit(lambda a, b: integer_below(a, b))(np.uint64(2**64 - 5), 1000)
    assert halves == divmod((2**64 - 5) * 1000, 2**64)


@pytest.mark.parametrize("positive", [0, 0.2, 0.5, 1])
def test_a_random_start_has_its_share(positive):
    """Four standard errors: a false alarm of 1e-4."""
    model = make_model("square", size=701, p=0.5, positive=positive, max_time=0)
    share = batch_of(model, 1, 1).states[0].mean()
    assert share == pytest.approx(1 - positive, abs=0.004 * np.sqrt(positive * (1 - positive)))


def test_the_seed_the_run_and_every_parameter_name_a_stream():
    """Two starts of 200 signs are the same only if their stream is."""
    options = [
        {"p": 0.5},
        {"p": 0.5001},
        {"p": 0.5, "size": 11},
        {"rule": "heat-bath", "temperature": 1},
        {"rule": "heat-bath", "temperature": 2},
    ]
    models = [make_model("square", **{"size": 10, "max_time": 0} | each) for each in options]
    batches = [batch_of(model, seed, 3) for model in models for seed in (1, 2)]
    assert (
        len({state[:200].tobytes() for batch in batches for state in batch.states.values()}) == 30
    )


def test_streams_of_different_runs_sizes_and_p_are_independent():
    """Shared streams would give equal starts, and so a correlation near 1. The bound is 4.5 SE."""
    starts = pd.DataFrame(
        {
            f"{size} {p}": triadyn.simulate(
                "square", size=size, p=p, runs=2000, rng=1, max_time=0
            ).runs["negative"]
            for size in (8, 9)
            for p in (0.5, 0.5001)
        }
    )
    starts["next run"] = np.roll(starts["8 0.5"], 1)
    assert np.abs(starts.corr() - np.eye(5)).max(axis=None) < 0.1
