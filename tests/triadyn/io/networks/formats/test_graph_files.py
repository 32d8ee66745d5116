"""GraphML, GEXF, GML, Matrix Market and others, as programs write them in spite of the rules."""

import json

import networkx as nx
import pytest

from tests.support import signs
from tests.triadyn.io.networks.sample import LINKS, NAMED, NODES, advice, is_sample, outcome, rows
from triadyn.io.networks.formats import graphml as graphml_module
from triadyn.io.networks.formats import graphml_bulk, markup

SIGN = '<key id="s" for="edge" attr.name="sign" attr.type="int"/>'
EDGES = rows('<edge source="{a}" target="{b}"><data key="s">{s}</data></edge>')
GEXF_SIGN = '<attributes class="edge"><attribute id="0" title="sign" type="integer"/></attributes>'
BANNER = "%%MatrixMarket matrix coordinate real symmetric\n"
ENTRIES = rows("{v} {u} {s}")


def each_node(template):
    return "".join(template.format(i=i + 1, name=name) for i, name in enumerate(NODES))


def graphml(keys=SIGN, node='<node id="{name}"/>', edges=EDGES, before=""):
    return f"{before}<graphml>{keys}<graph>{each_node(node)}{edges}</graph></graphml>"


def gexf(edges, declared=GEXF_SIGN):
    nodes = each_node('<node id="{i}" label="{name}"/>')
    return f"<gexf><graph>{declared}<nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"


def gml(node="", edge="sign {s}", positive=1, negative=-1):
    nodes = each_node('node [ id {i} label "{name}" ' + node + " ]\n")
    edges = rows("edge [ source {u} target {v} " + edge + " ]", positive, negative)
    return f"graph [\n{nodes}{edges}]\n"


def unused(kind, value):
    key = f'<key id="k" for="node" attr.name="k" attr.type="{kind}"/>'
    return graphml(SIGN + key, f'<node id="{{name}}"><data key="k">{value}</data></node>')


YED_NODE = (
    '<node id="n{i}"><data key="g"><y:ShapeNode xmlns:y="y"><y:Geometry x="{i}" y="2"/>'
    "<y:NodeLabel>{name}</y:NodeLabel></y:ShapeNode></data></node>"
)
YED_EDGE = (
    '<edge source="n{u}" target="n{v}"><data key="g"><y:ArcEdge xmlns:y="y">'
    "<y:EdgeLabel>{s}<y:LabelModel/></y:EdgeLabel></y:ArcEdge></data></edge>"
)
GEXF_EDGE = '<edge source="{u}" target="{v}"><attvalue for="0" value="{s}"/></edge>'
GEXF_WEIGHT = GEXF_SIGN.replace("sign", "weight")
READ = {
    "a vector": unused("vector_float", "0x1p+0, 0x0p+0"),
    "a truth value with spaces": unused("boolean", " false "),
    "NA as an integer": unused("int", "NA"),
    "hexadecimal weights": graphml(edges=EDGES.replace("1<", "0x1.8p-3<")),
    "a key without a name": graphml(
        '<key id="sign" for="edge"/>', edges=EDGES.replace('"s"', '"sign"')
    ),
    "a key that is not declared": graphml("", edges=EDGES.replace('"s"', '"sign"')),
    "a default for all": graphml(
        '<key id="s" attr.name="sign"><default>-1</default></key>',
        edges=EDGES.replace('<data key="s">-1</data>', ""),
    ),
    "one name under two keys": graphml(
        SIGN + '<key id="t" for="edge" attr.name="sign" attr.type="double"/>',
        edges=EDGES.replace('"s">-1', '"t">-0.5'),
    ),
    "a DOCTYPE": graphml(before="<!DOCTYPE graphml [<!ATTLIST edge note CDATA #IMPLIED>]>"),
    "attvalues without a wrapper": gexf(rows(GEXF_EDGE)),
    "a weight in the tag": graphml(
        "", edges=rows('<edge source="{a}" target="{b}" weight="{s}"/>')
    ),
    "a weight as an element": gexf(
        rows('<edge source="{u}" target="{v}"><weight>{s}</weight><viz:shape/></edge>'), ""
    ),
    "a sign as the type": gexf(rows('<edge source="{u}" target="{v}" type="{s}"/>', "pos", "neg")),
    "escaped quotes": gml(r'note "a \"b\"" size 1'),
    "a size without the count": BANNER + "4 4\n" + ENTRIES,
    "JSON with triples as edges": json.dumps({"edges": NAMED}),
    "odd keys": gml('_pos "1, 2" leaf-type "broad" Größe 3 Modularity Class 2'),
    "bare words": gml("kind tree", "sign {s} checked True", "ally", "enemy"),
    "exponents": gml(edge="weight {s}", positive="1E+3", negative="-2e-05"),
    "strings": gml('note "two\nlines ] # [" quote "a"b"\n', 'note "x y" sign "{s}"'),
    "comments": gml(edge='# it is "odd ]\n sign {s}'),
    "Cytoscape's counters": gml("root_index -{i}", "root_index -1{i} value {s} graphics [ w 1 ]"),
    "GML on one line": 'Creator "me" ' + gml().replace("\n", " "),
    "decimal commas": BANNER + "4 4 5\n" + rows("{v} {u} {s}", "0,250", "-0,5"),
    "plus signs": BANNER + "4 4 5\n" + rows("{v} {u} {s}", "+1"),
    "a careless banner": BANNER[1:].lower() + "4 4 5 % the size\n\n" + ENTRIES,
    "a commented size": BANNER + "% 4 4 5\n" + ENTRIES,
    "a symmetric array": "%%MatrixMarket matrix array real symmetric\n4 4\n0 1 -1 1 0 -1 0 0 1 0",
    "DL in two cases": "dl n=4\nrow labels:\nash birch cedar dill\ncolumn labels:\n"
    "DILL ASH BIRCH CEDAR\ndata:\n1 0 1 -1\n0 1 0 -1\n1 -1 -1 0\n0 1 0 1\n",
    "several targets": "ash activates birch dill\ncedar inhibits ash birch\ncedar activates dill\n",
    "no SIF, as all rows are alike": rows("x\t{s}\t{a}\t{b}"),
    "Cytoscape's table": "SUID,interaction,name,shared name\n"
    + rows("7{i},{s},{a} ({s}) {b},{a} ({s}) {b}", "activates", "inhibits"),
    "only Cytoscape's names": "name,weight\n" + rows("{a} (interacts with) {b},{s}"),
    "JSON with the sign between": json.dumps(
        [[a, "friend" if s > 0 else "enemy", b] for a, b, s in NAMED]
    ),
    "JSON with a header": json.dumps([["from", "to", "sign"], *LINKS]),
    "a weight of 1 that is left out": gexf(
        rows(GEXF_EDGE).replace('<attvalue for="0" value="1"/>', ""), GEXF_WEIGHT
    ),
    "a weight in the tag and as a value": gexf(
        rows(GEXF_EDGE).replace('target="3"', 'target="3" weight="1"'), GEXF_WEIGHT
    ),
    "another attribute with the id weight": gexf(
        rows(
            GEXF_EDGE.replace("{s}", "{i}").replace(
                '><attvalue for="0"', ' weight="{s}"><attvalue for="weight"'
            )
        ),
        GEXF_SIGN.replace('"0" title="sign"', '"weight" title="age"'),
    ),
    "Gephi's Weight": gexf(
        rows(GEXF_EDGE)
        .replace('"0"', '"weight"')
        .replace('><attvalue for="weight" value="-1"/', ' weight="-1"', 1),
        GEXF_SIGN.replace('"0" title="sign"', '"weight" title="Weight"'),
    ),
    "an entity in a comment": graphml(before="<!-- <!ENTITY is not used -->"),
    "XML as data": unused("string", '<map><node id="x"/><node/><edge source="x"/></map>'),
    "comments that touch a value": gml('note "x"# why\n', "sign {s}# why\n"),
    "a comment before a value": gml("fill #FF0000 language C#", "sign # why\n {s}"),
    "no space before a string": gml(edge='note"x" sign"{s}" a"y" b"z"'),
    "no space after a string": gml('note "x"size 1', 'note "x"sign {s} other "y"\n'),
    "two keys of two words": gml(edge="Edge Class 2 Edge Sign {s}"),
    "a comment before the banner": "% a complex array\n" + BANNER + "4 4 5\n" + ENTRIES,
    "a comment that looks like a size": BANNER + "% 9 9 6\n4 4 5\n" + ENTRIES,
    "names that only look like Cytoscape's": "name,attacker,victim,sign\n"
    + rows("Battle {i} (1914) north,{a},{b},{s}"),
    "a title of counts": "nodes: 4 links: 5\n" + rows("{u} {v} {s}"),
}


@pytest.mark.parametrize("kind", READ)
def test_what_programs_write_is_read(read, kind):
    graph, messages = outcome(read, READ[kind])
    assert not messages
    assert is_sample(graph)


TIMED = '<attvalue for="weight" value="{s}" end="1"/><attvalue for="weight" value="0.5" start="2"/>'
WARNED = [
    (gexf(rows('<edge source="{u}" target="{v}">' + TIMED + "</edge>"), ""), "all times are added"),
    (BANNER + ENTRIES, "no line with the size"),
    (
        graphml(edges=EDGES + '<data key="s">-1</data>'),
        "sign that belong to no link are ignored: 1",
    ),
]


@pytest.mark.parametrize(("text", "warning"), WARNED, ids=[warning for _, warning in WARNED])
def test_what_is_read_with_a_warning(read, text, warning):
    graph, messages = outcome(read, text)
    assert is_sample(graph)
    assert warning in messages


ABSURD = [
    (graphml(edges=rows('<edge source="{a}" target="{b}"/>')), "declares sign for its links, but"),
    (gexf(rows('<edge source="{u}" target="{v}"><v n="{s}"/></edge>')), "no link has a value of"),
    (gml(edge="data [ weight {s} ]"), "data has negative values of weight inside it"),
    (graphml(edges=""), "the file has no links"),
    (BANNER + "0 0 0\n", "has no links"),
    ("a,b,1\nb,a,-1\n", "no link is left, as every weight is missing or adds up to zero"),
    ("a,a,1\nb,b,-1\n", "no link is left, as every one joins a node to itself"),
    ("name,alias,kind,sign\n" + rows("{a},{a},x,{s}"), "every link joins a node to itself, with"),
]


@pytest.mark.parametrize(("text", "cause"), ABSURD, ids=[cause for _, cause in ABSURD])
def test_an_absurd_result_is_noticed(read, text, cause):
    assert cause in outcome(read, text)[1]


ENTITY = '<!DOCTYPE graphml [<!ENTITY minus "-1">]>'
REFUSED = [
    (graphml(before=ENTITY), "XML entities are refused"),
    (graphml(edges='<edge source="ash" target=""/>'), "an edge without 'target'"),
    (ENTITY + gexf(""), "entities are refused"),
    (gml(edge="sign - 1"), "expected a key and its value, found '1'"),
    (gml(edge="sign 1 sign -1"), r"the sign '\[1, -1\]'"),
    (gml().replace("target 4", "target 9"), "ends at 9, which is no node's id"),
    (gml().replace("id 2", "id 1"), "the same id"),
    (gml()[:-3], "cut short"),
    (BANNER + "4 4 5\n" + rows("{v} {u} {s}x"), "line 3: the sign '1x'"),
    (BANNER + "4 4 4\n" + ENTRIES, "declares 4 entries, and has 5"),
    (BANNER + "3 3 5\n" + ENTRIES, "line 5: expected two node numbers from 1 to 3"),
    (BANNER.replace("sym", "skew-sym") + "4 4 5\n" + ENTRIES, "every link cancel"),
    ("*Vertices 10000000\n1 ash\n*Edges\n1 2 -1\n", "10,000,000 nodes, but lists 1"),
    ("ash inhibits Le Mans\nash activates dill\nelm inhibits dill\n", "expected 3 columns"),
    (",a,b,c\na,0,#N/A,1\nb,#N/A,0,-1\nc,1,-1,0\n", "line 2: .* holds the error #N/A"),
    ("u,v,sign\na,b,1\na,#REF!,-1\n", "line 3: a link needs two nodes, but .* #REF!"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_what_is_faulty_is_refused(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_a_group_is_a_node_and_its_contents_belong_to_the_network(read):
    group = f'<node id="group"><graph>{each_node("""<node id="{name}"/>""")}{EDGES}</graph></node>'
    graph = read(graphml(node="", edges=group))
    graph.remove_node("group")
    assert is_sample(graph)


def test_yeds_labels_and_positions_are_attributes(read):
    graph = read(
        graphml('<key id="g" yfiles.type="graphics"/>', YED_NODE, rows(YED_EDGE, "+", "-"))
    )
    assert graph.nodes["n2"] == {"label": "birch", "pos": (2, 2)}
    assert is_sample(nx.relabel_nodes(graph, dict(graph.nodes(data="label"))))


NAME = '<key id="n" for="node" attr.name="name" attr.type="long"><default>7</default></key>'
LONG = "1234567890" * 3
NAMES = {
    "a label in the tag": ('<node id="n0" label="ash"/>', "n0"),
    "a name as an element": ('<node id="n0"><name>ash</name></node>', "n0"),
    "a wrapped name": ('<node id="n0"><data key="n"><v>ash</v></data></node>', "n0"),
    "a default name": ('<node id="n0"/>', "n0"),
    "an id from a group": ('<node id="n0::n1"><data key="n">ash</data></node>', "n0::n1"),
    "data and a label": ('<node id="n0" label="elm"><data key="n">ash</data></node>', "ash"),
    "a repeated node": ('<node id="n0"><data key="n">ash</data></node><node id="n0"/>', "ash"),
    "a long number": (f'<node id="n0"><data key="n">{LONG}</data></node>', LONG),
}


@pytest.mark.parametrize("kind", NAMES)
def test_nodes_have_the_names_that_earlier_releases_gave_them(read, kind):
    node, name = NAMES[kind]
    assert list(outcome(read, graphml(NAME, node="", edges=node))[0]) == [name]


def test_in_gexf_only_a_label_in_the_tag_is_a_name(read):
    text = gexf(rows('<edge source="{u}" target="{v}" weight="{s}"/>'), "")
    assert list(read(text)) == NODES
    assert list(read(text.replace("label=", "name="))) == [1, 2, 3, 4]


def test_a_small_weight_in_gml_keeps_its_size(read):
    text = gml()[:-2] + "edge [ source 2 target 1 sign -2e-05 ] ]"
    assert is_sample(read(text))


@pytest.mark.parametrize("generate", [nx.generate_graphml, nx.generate_gml])
def test_directed_links_come_in_the_order_of_networkx(read, generate):
    """Seeded runs depend on the order. The file lists ash - cedar first, and networkx last."""
    graph = nx.DiGraph()
    graph.add_nodes_from(NODES)
    graph.add_edges_from([("cedar", "ash"), ("ash", "dill")], sign=1)
    lines = list(generate(graph))
    first, second = (i for i, line in enumerate(lines) if line.strip()[:5] in ("<edge", "edge "))
    stop = 2 * second - first
    lines[first:stop] = lines[second:stop] + lines[first:second]
    assert list(read("\n".join(lines)).edges) == [("ash", "dill"), ("ash", "cedar")]


@pytest.mark.parametrize(
    ("text", "is_taken"),
    [
        (graphml(), True),
        (graphml(edges=EDGES + '<edge source="ash" target="elm"/>'), True),
        (graphml(edges=f"<!-- {EDGES} -->"), True),
        (graphml(edges=EDGES + '<edge source="a&amp;b" target="elm"/>'), True),
        (graphml(edges=EDGES) + "\n<", True),
        (graphml(SIGN + NAME, edges=EDGES + '<node id="x"><data key="n">1</data></node>'), True),
        (graphml(edges=EDGES.replace("\n", "<!-- -->")), False),
        (graphml(edges=EDGES.replace("-1", "&#45;1")), False),
        (graphml(edges=EDGES.replace("-1", "-1\x01")), False),
        (graphml(edges=f'<node id="x"><data key="n"><![CDATA[{EDGES}]]></data></node>'), False),
    ],
)
def test_edges_read_in_bulk_are_those_that_the_parser_finds(read, monkeypatch, text, is_taken):
    def result():
        graph, messages = outcome(read, text, missing="drop")
        return graph and (list(graph), list(graph.edges(data=True))), messages

    text = text.replace("<graph>", "<graph>" + " " * 2**16)  # a small file is not worth it
    assert bool(graphml_bulk.take_edges(text)[1]) == is_taken
    in_bulk = result()
    monkeypatch.setattr(graphml_module, "take_edges", lambda text: (text, None))
    assert in_bulk == result()


def test_nodes_without_links_are_counted(read):
    assert len(read(BANNER + "7 7 5\n" + ENTRIES)) == 7
    assert len(read(rows("{a}\t{s}\t{b}", "activates", "inhibits") + "Le Mans\n")) == 5


def test_the_format_sif_allows_any_relation(read):
    graph = read("ash pp birch cedar\nash pd dill\n", format="sif", hostile="pd")
    assert list(signs(graph).values()) == [1, 1, -1]


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 3\n1 ash\n2 elm\n3 ash\n*Edges\n1 3 -1\n",
        "dl n=3 format=edgelist1\nlabels:\nash,elm,ash\ndata:\n1 3 -1\n",
    ],
)
def test_numbers_tell_nodes_of_one_name_apart(read, text):
    graph, messages = outcome(read, text)
    assert signs(graph) == {frozenset(("ash (1)", "ash (3)")): -1}
    assert "2 nodes are called 'ash'" in messages


def test_a_pajek_matrix_between_two_kinds_of_nodes(read):
    graph = read("*Vertices 5 2\n*Matrix\n-1 0 1\n0 1 0\n")
    assert list(graph.edges(data="sign")) == [(1, 3, -1), (1, 5, 1), (2, 4, 1)]


def test_a_weight_that_is_left_out_can_be_one(read):
    text = rows("{a} {b} {s}", "")
    assert advice(outcome(read, text)[1].rpartition(", or")[2]) == {"missing": "positive"}
    graph, messages = outcome(read, text, missing="positive")
    assert is_sample(graph)
    assert "given the weight 1: 3" in messages


def test_a_link_counts_once_if_only_another_attribute_changes_with_time(read):
    letters = "".join(f'<attvalue for="letters" value="{n}" start="{n}"/>' for n in (5, 6, 7))
    edges = f'<edge source="1" target="2" weight="-1">{letters}</edge>'
    graph, _ = outcome(read, gexf(edges + '<edge source="2" target="1" weight="2"/>', ""))
    assert list(graph.edges(data="sign")) == [("ash", "birch", 1)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused_in_any_encoding_and_after_a_long_comment(encoding):
    """The XML inside a workbook reaches the parser as bytes."""
    xml = f"<!--{' ' * 10**4}-->{ENTITY}<graphml>&minus;</graphml>".encode(encoding)
    with pytest.raises(ValueError, match="entities are refused"):
        list(markup.stream(xml, ()))


def test_a_square_of_numbers_in_json_is_a_matrix(read):
    graph, _ = outcome(read, "[[0, -2, 1], [0, 0, 1], [1, 1, 0]]")
    assert list(graph.edges(data="sign")) == [(0, 1, -1), (0, 2, 1), (1, 2, 1)]
