"""Each format as its own library writes it, and as other programs do."""

import bz2
import io
import json
import lzma
import pickle
import tarfile
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from tests.support import signs
from tests.triadyn.io.networks.sample import (
    CASES,
    LINKS,
    MATRIX,
    NAMED,
    NODES,
    advice,
    as_graph,
    is_sample,
    outcome,
    rows,
)
from triadyn.io.text import decoding as text_module

EDGES = pd.DataFrame(NAMED, columns=["source", "target", "sign"])
ADJACENCY = pd.DataFrame(MATRIX, NODES, NODES)
TWO_MODES = pd.read_csv(CASES / "two_mode_but_square.csv", index_col=0)
FULL = "\n".join(" ".join(map(str, row)) for row in MATRIX)
LABELS = "\n".join(f'"{name}"' for name in NODES)
VERTICES = "*Vertices 4\n" + "".join(f"{i + 1} {name}\n" for i, name in enumerate(NODES))


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def gexf(edges, declared=""):
    nodes = "".join(f'<node id="{i + 1}" label="{name}"/>' for i, name in enumerate(NODES))
    return (
        '<?xml version="1.0"?>\n<gexf xmlns="http://gexf.net/1.3" version="1.3">'
        f'<graph defaultedgetype="mixed">{declared}<nodes>{nodes}</nodes><edges>{edges}</edges>'
        "</graph></gexf>"
    )


def workbook(engine="openpyxl", **sheets):
    def write(file):
        with pd.ExcelWriter(file, engine=engine) as book:
            for name, frame in sheets.items():
                frame.to_excel(
                    book, sheet_name=name, startrow=2, startcol=1, index=frame is ADJACENCY
                )

    return saved(write)


def archive(name):
    def write(file):
        with zipfile.ZipFile(file, "w") as packed:
            packed.writestr(name, "a,b,1")

    return saved(write)


def tar(file):
    with tarfile.open(fileobj=file, mode="w:bz2") as packed:
        packed.add(CASES / "ucinet.dl", "ucinet.dl")


NUMPY_SIGNS = as_graph("sign", np.float64(1), np.float64(-1))
D3 = [{"source": u, "target": v, "value": s} for u, v, s in LINKS]
FILES = {
    "gexf by networkx": lambda: saved(lambda file: nx.write_gexf(as_graph(), file)),
    "gexf without weights of 1": lambda: gexf(
        rows('<edge id="0" type="directed" source="{u}" target="{v}" {s}/>', "", 'weight="-2.0"')
    ),
    "gexf with a default": lambda: gexf(
        rows(
            '<edge source="{u}" target="{v}" weight="3">{s}</edge>',
            "",
            '<attvalues><attvalue for="0" value="enemy"/></attvalues>',
        ),
        '<attributes class="edge"><attribute id="0" title="tie" type="string">'
        "<default>friend</default></attribute></attributes>",
    ),
    "graphml with words": lambda: saved(lambda f: nx.write_graphml(as_graph("x", "+", "-"), f)),
    "gml with numpy": lambda: saved(lambda file: nx.write_gml(NUMPY_SIGNS, file)),
    "dictionaries": lambda: saved(lambda file: nx.write_edgelist(NUMPY_SIGNS, file)),
    "dictionaries, commas": lambda: (
        b"# note\n"
        + saved(lambda file: nx.write_edgelist(as_graph("tie", "pos", "neg"), file, delimiter=","))
    ),
    "pajek by networkx": lambda: saved(lambda f: nx.write_pajek(as_graph("sign", "1", "-1"), f)),
    "pajek with colours": lambda: VERTICES + "*Edges\n" + rows("{u} {v} {s}", "c Blue", "-1 c Red"),
    "pajek with a list": lambda: VERTICES + "*Edgeslist\n1 2 4\n3 4\n*Arcs\n1 3 -1\n2 3 -1\n",
    "node-link": lambda: json.dumps(nx.node_link_data(as_graph(), edges="edges")),
    "node-link, older": lambda: json.dumps(nx.node_link_data(as_graph(), edges="links")),
    "d3": lambda: json.dumps({"nodes": [{"name": name} for name in NODES], "links": D3}),
    "cytoscape": lambda: json.dumps(nx.cytoscape_data(as_graph())),
    "json records": lambda: EDGES.to_json(orient="records"),
    "json triples": lambda: json.dumps(NAMED),
    "json matrix": lambda: json.dumps(MATRIX.tolist()),
    "mtx": lambda: saved(lambda file: scipy.io.mmwrite(file, sparse.coo_array(MATRIX))),
    "mtx, dense": lambda: saved(lambda file: scipy.io.mmwrite(file, MATRIX / 2)),
    "mtx, a false pattern": lambda: (
        "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 5\n" + rows("{v} {u} {s}")
    ),
    "npy": lambda: saved(lambda file: np.save(file, MATRIX)),
    "npy of links": lambda: saved(lambda file: np.save(file, LINKS)),
    "npz": lambda: saved(lambda file: np.savez_compressed(file, names=NODES, signs=MATRIX)),
    "npz, sparse": lambda: saved(lambda file: sparse.save_npz(file, sparse.csr_array(MATRIX))),
    "parquet": lambda: saved(EDGES.to_parquet),
    "parquet matrix": lambda: saved(ADJACENCY.to_parquet),
    "xlsx": lambda: workbook(links=EDGES, empty=pd.DataFrame()),
    "xlsx matrix": lambda: workbook(matrix=ADJACENCY),
    "ods": lambda: workbook("odf", links=pd.DataFrame(LINKS, columns=["u", "v", "w"])),
    "dl by UCINET": lambda: (
        "DL\nN=4 NM=1\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n"
        f"{LABELS}\nCOLUMN LABELS:\n{LABELS}\nLEVEL LABELS:\nties\nDATA:\n{FULL}"
    ),
    "dl, embedded": lambda: "dl n=4 labels embedded\ndata:\n" + ADJACENCY.to_string(),
    "dl, lower half": lambda: (
        "dl n = 4, format = lowerhalf, diagonal absent\n"
        "labels:\nash,birch,cedar,dill\ndata:\n1\n-1 -1\n1 0 1\n"
    ),
    "dl, upper half": lambda: "dl n=4 format=uh\ndata:\n0 1 -1 1 0 -1 0 0 1 0\n",
    "dl, edges": lambda: "DL n=4\nformat = edgelist1\ndata:\n" + rows("{u} {v} {s}", ""),
    "dl, named edges": lambda: (
        "dl\nformat=edgelist1\nn=4\nlabels embedded:\ndata:\n" + rows("{a} {b} {s}")
    ),
    "bzip2": lambda: bz2.compress(rows("{a},{b},{s}").encode()),
    "xz": lambda: lzma.compress(saved(lambda file: np.save(file, MATRIX))),
    "matrix by R": lambda: ADJACENCY.set_axis(["V1", "V2", "V3", "V4"], axis=1).to_csv(),
    "matrix by R, no rows' names": lambda: "V1 V2 V3 V4\n" + FULL.replace("0", "NA"),
    "matrix by pandas": lambda: pd.DataFrame(MATRIX, columns=NODES).to_csv(),
    "matrix of words": lambda: ADJACENCY.replace({1: "ally", -1: "rival", 0: ""}).to_csv(),
    "matrix with dashes": lambda: ADJACENCY.astype(str).replace("0", "-").to_csv(),
    "matrix under its size": lambda: "4 4\n" + FULL,
    "matrix, labels last": lambda: ADJACENCY.assign(name=NODES).to_csv(index=False),
    "json lines": lambda: EDGES.to_json(orient="records", lines=True),
    "matrix from a pivot": lambda: ADJACENCY.rename_axis("source").to_csv(),
}


@pytest.mark.parametrize("kind", FILES)
def test_every_file_gives_the_same_graph(read, kind):
    graph, messages = outcome(read, FILES[kind]())
    assert not messages
    assert is_sample(graph) or list(graph) == ["V1", "V2", "V3", "V4"]
    assert list(signs(graph).values()).count(-1) == 2


@pytest.mark.parametrize("kind", FILES)
def test_a_file_cut_short_gives_no_traceback(read, kind):
    content = FILES[kind]()
    for fraction in (0.2, 0.5, 0.9):
        graph, messages = outcome(read, content[: int(fraction * len(content))])
        assert graph is not None or "network: " in messages


REFUSED = [
    (lambda: saved(lambda file: np.save(file, np.array([{}]))), "pickled objects"),
    (lambda: saved(lambda file: np.savez(file, a=MATRIX, b=MATRIX)), "found a .4, 4., b"),
    (lambda: pickle.dumps(as_graph()), "a Python pickle"),
    (lambda: saved(lambda file: scipy.io.savemat(file, {"A": MATRIX})), "a MATLAB file"),
    (lambda: saved(EDGES.to_feather), "Feather"),
    (lambda: saved(EDGES.to_stata), "Stata"),
    (lambda: saved(tar), "a tar archive"),
    (lambda: archive("links.csv"), "a zip archive"),
    (lambda: archive("word/document.xml"), "word processor"),
    (lambda: np.arange(500).tobytes(), "a binary file"),
    (lambda: np.arange(500, dtype="int16").tobytes(), "a binary file"),
    (lambda: workbook(empty=pd.DataFrame()), "the workbook is empty"),
    (lambda: workbook(spaces=pd.DataFrame({" ": [" "]})), "workbook is empty"),
    (lambda: "digraph G {\na -> b\n}", "Graphviz"),
    (lambda: "<!DOCTYPE html>\n<html>", "a web page"),
    (lambda: "<?xml version='1.0'?><svg/>", "neither GraphML nor GEXF"),
    (lambda: "version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    (lambda: json.dumps(nx.adjacency_data(as_graph())), "not in node-link form"),
    (lambda: f"dl n=4 nm=2\nlevel labels:\nlike,hate\ndata:\n{FULL}\n{FULL}", r"2 layers \(like"),
    (lambda: "dl nr=2, nc=3\ndata:\n1 0 1\n0 1 1", "two kinds of nodes"),
    (lambda: f"dl n=5\ndata:\n{FULL}", "16 cells, not 25"),
    (lambda: "%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 -1\n", "2 by 3"),
    (lambda: ADJACENCY.iloc[:, :3].set_axis(list("xyz"), axis=1).to_csv(), "above and beside"),
    (lambda: ADJACENCY[:3].set_axis(list("wxyz"), axis=1).to_csv(), "above and beside"),
    (lambda: TWO_MODES.set_axis([1, 2, 3, 4]).to_csv(), "above and beside"),
    (lambda: TWO_MODES.set_axis([1, 2, 3, 4], axis=1).to_csv(), "above and beside"),
    (lambda: (TWO_MODES - np.eye(4)).to_csv(), "above and beside"),
    (lambda: "id,b1,b2,b3\n1,1,0,1\n2,0,1,-1\n3,1,1,0\n4,0,1,1\n5,1,0,0\n", "which two columns"),
    (lambda: "*Vertices 999999999999\n", "the limit is"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_what_is_not_read_is_named(read, content, cause):
    with pytest.raises(ValueError, match=f"network: .*{cause}"):
        read(content())


@pytest.mark.parametrize(
    ("frame", "warning"),
    [
        (ADJACENCY.assign(party=list("xxyy")), "not nodes are ignored: party"),
        (ADJACENCY.rename(columns=lambda name: name[:2].upper()), "in the order of the rows"),
    ],
)
def test_a_matrix_that_is_nearly_plain(read, frame, warning):
    graph, messages = outcome(read, frame.to_csv())
    assert is_sample(graph)
    assert warning in messages


def test_the_other_arrays_of_an_archive_are_named(read):
    graph, messages = outcome(read, saved(lambda file: np.savez(file, a=MATRIX, ages=range(4))))
    assert is_sample(graph)
    assert "only a is read, and not ages" in messages


def test_one_of_several_sheets(read):
    book = workbook(**{"the links": EDGES, "people": pd.DataFrame({"name": NODES})})
    graph, messages = outcome(read, book)
    assert graph is None
    assert is_sample(read(book, **advice(messages)))


def test_a_matrix_has_no_column_of_signs(read):
    assert "leave out sign=" in outcome(read, (CASES / "r_matrix.csv").read_text(), sign="V3")[1]


def test_times_in_gexf(read):
    graph, messages = outcome(
        read, gexf(rows('<edge source="{u}" target="{v}" weight="{s}" end="{i}"/>'))
    )
    assert is_sample(graph)
    assert "carry times" in messages


def test_the_size_limit_counts_what_is_unpacked(read, monkeypatch):
    monkeypatch.setattr(text_module, "MAX_BYTES", 2000)
    zeros = saved(lambda file: np.savez_compressed(file, np.zeros((99, 99))))
    for content in (b"1 2 1\n" * 400, bz2.compress(b"1 2 1\n" * 400), zeros):
        assert "larger than the limit" in outcome(read, content)[1]
