"""Small files that stand for much data are read without unpacking it, or are refused."""

import gzip
import io

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.triadyn.io.networks.sample import NAMED, is_sample, outcome
from triadyn.common import memory
from triadyn.io.networks.network import as_network
from triadyn.io.text import decoding

LINKS = dict(zip(("source", "target", "sign"), zip(*NAMED * 100, strict=True), strict=True))
LONG_NOTES = {"note": ["x" * 1000] * 500}


def parquet(columns, **options):
    pq.write_table(pa.table(columns), file := io.BytesIO(), compression="zstd", **options)
    return file.getvalue()


def npz(array):
    np.savez_compressed(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        lambda: parquet({name: np.ones(10_000, np.int8) for name in LINKS}),
        lambda: parquet(LINKS | LONG_NOTES, use_dictionary=False),
        lambda: parquet(
            LINKS | LONG_NOTES, use_dictionary=False, column_encoding={"note": "DELTA_BYTE_ARRAY"}
        ),
    ],
)
def test_parquet_is_refused_by_its_unpacked_size(read, monkeypatch, content):
    monkeypatch.setattr(decoding, "MAX_BYTES", 10**5)
    assert len(content()) < 10**4
    assert "larger than the limit" in outcome(read, content())[1]


def test_a_repeated_string_in_parquet_counts_once(read, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_BYTES", 10**5)
    graph, messages = outcome(read, parquet(LINKS | LONG_NOTES | {"tags": [[1, 2]] * 500}))
    assert is_sample(graph)
    assert "lists or records are ignored: tags" in messages


@pytest.mark.parametrize(
    "content",
    [
        lambda: npz(np.ones((300, 300), np.int8)),
        lambda: npz(np.zeros((900, 900))),
        lambda: parquet({name: np.ones(50_000, np.int8) for name in LINKS}),
        lambda: gzip.compress(b"1 2 1\n" * 500_000),
        lambda: "*Vertices 100000\n*Edges\n1 2 -1\n",
    ],
)
def test_what_would_not_fit_in_the_memory_is_refused(read, monkeypatch, content):
    monkeypatch.setattr(memory, "available_memory", lambda: (5 * 10**6, "the job"))
    with pytest.raises(ValueError, match=r"network: reading it needs about .* the job leaves"):
        read(content())


@pytest.mark.parametrize("head", ["*Vertices {}\n*Edges\n", "dl n={} format=edgelist1\ndata:\n"])
def test_nodes_that_are_only_counted_get_no_objects(tmp_path, head):
    (path := tmp_path / "network").write_text(head.format(10**7) + "1 2 -1\n")
    network = as_network(path)
    assert (network.labels, network.node_data) == (range(1, 10**7 + 1), [])
