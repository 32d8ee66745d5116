import json
from dataclasses import replace

import networkx as nx
import pytest

import triadyn
from triadyn.common.options import declared_options
from triadyn.model.options import ModelOptions
from triadyn.sweeps import manifest as manifests


def wheel(*is_negative):
    graph = nx.wheel_graph(6)
    nx.set_edge_attributes(graph, {e: -1 if e in is_negative else 1 for e in graph.edges}, "sign")
    return graph


def test_given_signs_are_part_of_the_graph_if_runs_start_from_them(tmp_path):
    options = {"p": 0.7, "runs": 1, "out": tmp_path / "given"}
    triadyn.sweep(wheel((0, 1)), **options)
    assert triadyn.sweep(nx.relabel_nodes(wheel((0, 1)), str), **options).computed == 0
    with pytest.raises(ValueError, match="another graph"):
        triadyn.sweep(wheel((0, 2)), **options)
    options |= {"start": "random", "out": tmp_path / "random"}
    triadyn.sweep(wheel((0, 1)), **options)
    assert triadyn.sweep(wheel((0, 2)), **options).computed == 0


def test_digests_are_those_that_format_1_stored(tmp_path):
    diluted = triadyn.square(4)
    diluted.remove_edge(*min(diluted.edges))
    family = {1: wheel((0, 1)), 2: nx.complete_graph(5), 3: triadyn.triangular(5), 4: diluted}
    stored = triadyn.sweep(family, p=1, k=3, positive=1, runs=1, out=tmp_path / "family")
    signed = triadyn.sweep(wheel((0, 1)), p=1, runs=1, out=tmp_path / "signed")
    assert stored.manifest["graphs"] | signed.manifest["graphs"] == {
        "1": "1b466564e6e8a892",
        "2": "0a6f81a90972dfac",
        "3": "5091c7324055c861",
        "4": "93922f9fe8bb0f4c",
        "6": "9eecdc02129cf568",
    }


def test_an_option_that_a_manifest_lacks_had_its_default(tmp_path, monkeypatch):
    stored = triadyn.sweep("square", size=4, p=0.6, runs=1, out=tmp_path).manifest
    options = declared_options(ModelOptions)
    monkeypatch.setitem(options, "later", replace(options["keep"], default=0.25, swept=False))
    monkeypatch.setattr(manifests, "DESCRIBED", (*manifests.DESCRIBED, "later"))
    older = manifests.parsed(json.dumps(stored).encode(), tmp_path)
    for value, found in ((0.25, []), (0.5, ["later 0.25, not 0.5"])):
        asked = stored | {"parameters": stored["parameters"] | {"later": value}}
        assert manifests.differences(older, asked) == found
    assert len(triadyn.open_sweep(tmp_path).runs) == 1
