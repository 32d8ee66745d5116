"""The C programs simulate our models. Each comparison has a false-alarm rate of 1e-4."""

from dataclasses import replace

import pytest

from tests.support import agree
from validation.speed.kernels import Benchmark, SparseBenchmark, time_against_c
from validation.speed.processes import build_c


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c")
    return folder if build_c(folder) else pytest.skip("needs a C compiler")


def differing_columns(theirs, benchmark):
    """List the columns of the C program's runs whose distribution differs from ours."""
    ours = benchmark.run_triadyn(1)[0]
    return [name for name in theirs if not agree(theirs[name], ours[name])]


@pytest.mark.parametrize(
    "benchmark", [Benchmark("triangular", 9, 0.4625, 3000), Benchmark("square", 8, 0.45, 3000)]
)
@pytest.mark.parametrize("method", ["literal", "rejection-free"])
def test_on_the_lattices(programs, benchmark, method):
    theirs = benchmark.run_c(programs, 1, method)[0]
    assert differing_columns(theirs, benchmark) == []
    assert differing_columns(theirs, replace(benchmark, parameter=benchmark.parameter + 0.02))


@pytest.mark.parametrize(("topology", "size"), [("complete", 16), ("G", 24)])
@pytest.mark.parametrize(
    ("rule", "parameter", "wrong"),
    [
        ("local", 0.3, {"parameter": 0.35}),
        ("constrained", None, {"rule": "local", "parameter": 1 / 3}),
        ("heat-bath", 6, {"parameter": 7}),
    ],
)
def test_off_the_lattices(programs, topology, size, rule, parameter, wrong):
    benchmark = Benchmark(topology, size, parameter, 2000, 6, rule, density=0.6)
    theirs = benchmark.run_c(programs, 1)[0]
    if topology == "G":  # the C program keeps making attempts after a run has jammed
        theirs = theirs.drop(columns="attempts")
    assert differing_columns(theirs, benchmark) == []
    assert differing_columns(theirs, replace(benchmark, **wrong))


@pytest.mark.parametrize(
    ("topology", "size", "options", "wrong"),
    [
        ("triangular", 9, {"boundary": "periodic", "keep": 0.9}, {"keep": 0.89}),
        ("triangular", 9, {"boundary": "open"}, {"parameter": 0.62}),
        ("honeycomb", 6, {"boundary": "periodic"}, {"parameter": 0.62}),
        ("erdos-renyi", 40, {"degree": 6}, {"degree": 5.85}),
        ("watts-strogatz", 40, {"degree": 6, "rewire": 0.1}, {"rewire": 0.11}),
        ("barabasi-albert", 40, {"degree": 6}, {"parameter": 0.65}),
    ],
)
def test_on_diluted_lattices_and_random_graphs(programs, topology, size, options, wrong):
    benchmark = SparseBenchmark(topology, size, 0.6, 4000, **options)
    theirs = benchmark.run_c(programs, 1)[0]
    assert differing_columns(theirs, benchmark) == []
    assert differing_columns(theirs, replace(benchmark, **wrong))


def test_a_benchmark_gives_the_ratio_of_its_times(programs):
    row = time_against_c([Benchmark("square", 8, 0.5, 2000)], programs, rounds=1).iloc[0]
    assert (row["case"], row["unit"]) == ("square, L = 8, p = 0.5", "flip")
    assert row["times as fast"] == pytest.approx(row["ns in C"] / row["ns"])
