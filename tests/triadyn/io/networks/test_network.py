import gzip

import igraph as ig
import networkx as nx
import pytest

import triadyn
from tests.support import signs

ROWS = [
    ("Le Mans", "Orléans", "1.5"),
    ("Orléans", "NA", "-2"),
    ("NA", "Le Mans", "1"),
    ("Nîmes", "NA", "-0.5"),
]
EXPECTED = {frozenset(row[:2]): 1 if float(row[2]) > 0 else -1 for row in ROWS}
CSV = "source,target,sign\n" + "".join(",".join(row) + "\n" for row in ROWS)
BODY = CSV.partition("\n")[2]
MATRIX = ",Le Mans,Orléans,NA,Nîmes\nLe Mans,0,1.5,1,0\n"
MATRIX += "Orléans,1.5,0,-2,0\nNA,1,-2,0,-0.5\nNîmes,0,0,-0.5,0\n"
VERTICES = '*Vertices 4\n1 "Le Mans"\n2 Orléans\n3 NA 0.1 0.2\n4 "Nîmes"\n'
PAJEK = VERTICES + "*Arcs\n1 2 1.5 c Red\n2 3 -2\n*Edges\n3 1 1\n4 3 -0.5\n"


FORMS = {
    "clean": CSV,
    "no header": BODY,
    "mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.encode("utf-16"),
    "utf-16 unmarked": CSV.encode("utf-16-be"),
    "windows": CSV.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CSV.replace("\n", "\r"),
    "decomposed": CSV.replace("Orléans,NA", "Orle\u0301ans,NA"),
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "tabs": CSV.replace(",", "\t"),
    "spaces": CSV.replace("Le Mans", '"Le Mans"').replace(",", "  "),
    "semicolons": CSV.replace(",", ";").replace(".", ","),
    "separator hint": "sep=;\n" + CSV.replace(",", ";"),
    "title": "Who likes whom, 1954\n\n" + CSV,
    "padded title": "Survey,,\n,,\n" + CSV + ",,\n",
    "title, no header": "Survey\n" + BODY,
    "header case": " Source , TARGET , Rating \n" + BODY,
    "other names": "person,other,weight\n" + BODY,
    "snap": "# Directed graph\n# FromNodeId\tToNodeId\tSign\n" + BODY.replace(",", "\t"),
    "timestamps": BODY.replace("\n", ",1407470400\n"),
    "unicode minus": CSV.replace("-", "\u2212"),
    "plus and minus": "".join(f"{u},{v},{'-' if w[0] == '-' else '+'}\n" for u, v, w in ROWS),
    "pandas index": ",a,b,weight\n"
    + "".join(f"{i},{u},{v},{w}\n" for i, (u, v, w) in enumerate(ROWS)),
    "r": '"a" "b" "sign"\n'
    + "".join(f'"{i + 1}" "{u}" "{v}" {w}\n' for i, (u, v, w) in enumerate(ROWS)),
    "column order": "sign,note,to,from\n" + "".join(f"{w},x,{u},{v}\n" for u, v, w in ROWS),
    "matrix": MATRIX,
    "matrix with a title": "Survey\n" + MATRIX.replace(",", ";").replace(".", ","),
    "matrix without a corner": MATRIX[1:],
    "matrix, labels beside": MATRIX.partition("\n")[2],
    "matrix, labels above": "".join(line.partition(",")[2] for line in MATRIX.splitlines(True)),
    "matrix with blanks": MATRIX.replace(",0", ","),
    "pajek": PAJEK,
    "pajek matrix": f"*Network x\n% note\n{VERTICES}*Matrix\n"
    "0 1.5 1 0\n0 0 -2 0\n0 0 0 0\n0 0 -.5 0\n",
    "pajek project": PAJEK + "*Partition x\n*Vertices 4\n1\n1\n2\n2\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_graph(read, form):
    graph = read(FORMS[form])
    assert (signs(graph), len(graph)) == (EXPECTED, 4)


@pytest.mark.parametrize(
    "text",
    [
        "% sym signed\n% 3 3 3\n1 2 1\n2 3 -1\n1 3 1\n",
        "u v sign\n1.0 2 1\n2E+00 3 -1\n1 3 1\n",
        "1 2 0,5\n2 3 -1,5\n1 3 1,5\n3 3 1,0\n",
        "1 2\t1\n2 3\t-1\n1 3\t1\n1 3\t1\n",
        "1 2 {'sign': 1}\n2 3 {'sign': -1}\n1 3 {'sign': 1}\n",
        ",1,2,3\n1,0,1,1\n2,1,0,-1\n3,1,-1,0\n",
    ],
)
def test_numbered_nodes(read, text):
    assert signs(read(text)) == {frozenset((1, 2)): 1, frozenset((2, 3)): -1, frozenset((1, 3)): 1}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 1\n2 3 -1\n1 3 1\n", 'format="edges"'),
        ("0,1,-1\n1,0,1\n-1,1,0\n", 'format="edges"'),
        ("1,2,1,5\n2,3,-1,6\n1,3,1,7\n3,4,1,8\n", 'format="edges"'),
        (CSV.replace("-2", ""), "line 3: the link Orléans - NA has no sign"),
        (BODY.replace("1.5", ""), "line 1: the link Le Mans - Orléans has no sign"),
        (BODY.replace("1.5", "good"), "line 1: the sign 'good'"),
        ("1 2\n2 3 -1\n1 3 1\n3 4 1\n", "line 1: the link 1 - 2 has no sign"),
        (CSV.replace("-2", "NaN"), "line 3: the link Orléans - NA has no sign"),
        (CSV.replace("1.5", "1,5"), "line 2: expected 3 columns"),
        ("target,weight\na,1\nb,-1\nc,1\n", "which two columns"),
        ("a,1\nb,-1\nc,1\n", "node, node, sign"),
        ("a,b,layer,sign\nx,y,work,1\nx,y,home,-1\n", "2 layers"),
        (CSV + CSV, "line 6: the header comes again"),
        (CSV + "#tag,NA,1\n", "line 6: this could be a comment or a link"),
        (CSV.replace("Nîmes", '"Nîmes') + "a,b,1\n", "line 5: a quote"),
        ("% bip signed\n1 1 1\n1 2 -1\n", "bipartite"),
        (MATRIX.replace("\nNA,", "\nN/A,"), "labels above and beside"),
        (MATRIX.replace("1.5,0,-2", "1.5,0,?"), "line 3: the sign '[?]'"),
        (MATRIX.replace("-2", "(2)"), "line 3: the sign '.2.'"),
        (PAJEK + "*Network second\n" + PAJEK, "line 12: a second network"),
        (VERTICES + "*Arcs :1 like\n1 2 1\n*Arcs :2 hate\n1 2 1\n", "line 9: a second relation"),
        (PAJEK + "1 5 1\n", "line 12: '5' is not a node"),
        ("<graphml><graph/><graph/></graphml>", "found 2"),
        ("<graphml><graph>", "line 1: the XML"),
        ("graph [ ] graph [ ]", "more than one graph"),
        ("", "empty"),
        ('u,v,sign,note\na,b,1,"\nb,c,-1,"\na,c,1,x\n', "line 2: a quote"),
        (gzip.compress(CSV.encode(), mtime=0)[:-9], "cut short"),
    ],
)
def test_what_is_ambiguous_or_faulty_is_named(read, text, cause):
    with pytest.raises(ValueError, match=f"network: .*{cause}"):
        read(text)


def test_options_settle_what_is_ambiguous(read):
    square = "0 1 1\n1 0 1\n1 2 -1\n"
    assert signs(read(square, format="edges")) == {frozenset((0, 1)): 1, frozenset((1, 2)): -1}
    assert len(read(square, format="matrix").edges) == 3
    assert signs(read(CSV.replace("sign", "Trust"), sign="trust")) == EXPECTED
    assert signs(read("".join(f"{w},{u},{v}\n" for u, v, w in ROWS), sign=1)) == EXPECTED
    assert set(read("one,other\na,b\n", header=True)) == {"a", "b"}
    assert set(read("Омск,Тула,1\n".encode("cp1251"), encoding="cp1251")) == {"Омск", "Тула"}


@pytest.mark.parametrize(
    "text", ["a,b\nb,c\n", "source,target\n0,1\n1,2\n", "0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n"]
)
def test_files_without_signs(read, text):
    assert list(signs(read(text)).values()) == [None, None]


@pytest.mark.parametrize("writer", ["write_graphml", "write_gml"])
def test_markup_from_both_libraries(tmp_path, writer):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(
        [(u, v, float(w)) for u, v, w in [*ROWS, ("NA", "Orléans", 1), ("NA", "Orléans", 0.5)]]
    )
    getattr(nx, writer)(graph, tmp_path / "networkx")
    getattr(ig.Graph.from_networkx(graph, vertex_attr_hashable="name"), writer)(
        str(tmp_path / "igraph")
    )
    assert signs(triadyn.read_graph(tmp_path / "networkx")) == EXPECTED
    assert signs(triadyn.read_graph(tmp_path / "igraph")) == EXPECTED


def test_a_graphml_default_is_a_sign(read):
    key = '<key id="s" for="edge" attr.name="sign" attr.type="int"><default>-1</default></key>'
    body = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'
    graph = read(f"<graphml>{key}<graph>{body}</graph></graphml>")
    assert signs(graph) == {frozenset("ab"): -1}
