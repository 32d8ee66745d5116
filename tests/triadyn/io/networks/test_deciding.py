"""Which columns are the nodes and the signs: decided right, or asked for with advice that works."""

import logging

import pytest

import triadyn
from tests.support import signs
from tests.triadyn.io.networks.sample import CASES, advice, is_sample, outcome, rows

SPECIAL = {
    "blank_sign.csv": (None, "line 7: the link birch - dill has no sign"),
    "codes_1_and_2.txt": ((4, 5, 0), "only 1 and 2 occur"),
    "matrix_with_a_node_called_weight.csv": ((3, 3, 2), "loops dropped: 3"),
    "time_intervals.net": ((4, 4, 2), "the links carry times"),
    "two_mode_but_square.csv": (None, "the labels above and beside this matrix differ"),
}


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_files_that_were_once_misread(name):
    graph, messages = outcome(triadyn.read_graph, CASES / name)
    if name not in SPECIAL:
        assert is_sample(graph) and not messages
        return
    counts = graph and (len(graph), len(graph.edges), list(signs(graph).values()).count(-1))
    assert counts == SPECIAL[name][0]
    assert SPECIAL[name][1] in messages


PLAIN = {
    "counts, links first": "5 4\n" + rows("{u} {v} {s}"),
    "counts as in Matrix Market": "9 9 5\n" + rows("{u} {v} {s}"),
    "counts, then a header": "4,5\nfrom,to,sign\n" + rows("{a},{b},{s}"),
    "pandas, numbered nodes": "0,1,2\n" + rows("{u},{v},{s}"),
    "pandas with its index": ",0,1,2\n" + rows("{i},{u},{v},{s}"),
    "pandas, words": "0,1,2\n" + rows("{a},{b},{s}", "friend", "enemy"),
    "R's names": '"","V1","V2","V3"\n' + rows('"{i}","{a}","{b}",{s}'),
    "R's other names": "X1 X2 X3\n" + rows("{u} {v} {s}"),
    "unfamiliar names": "wer,wen,Urteil\n" + rows("{a},{b},{s}", 0.5, -2),
    "a sign's word as a name": "who,whom,trust\n" + rows("{a},{b},{s}"),
    "year first": "year,who,whom,sign\n" + rows("199{i},{u},{v},{s}"),
    "year between": "who,year,whom,sign\n" + rows("{a},199{i},{b},{s}"),
    "unfamiliar column first": "sign,Jahr,wer,wen\n" + rows("{s},199{i},{a},{b}"),
    "numbered pair": "dyad,statea,stateb,sign\n" + rows("{i},{u},{v},{s}"),
    "source of the facts": "source,actor1,actor2,sign\n" + rows("book{i},{a},{b},{s}"),
    "a year as a name": "source,target,1990\n" + rows("{a}2,{b},{s}").replace("2", ""),
    "no header, year first": rows("199{i},{a},{b},{s}"),
    "no header, year third": rows("{u} {v} 199{i} {s}"),
    "no header, weight and sign": rows("{a} {b} 0.{i}5 {s}"),
    "no header, sign first": rows("{s},{a},{b}"),
    "no header, sign between": rows("{a}\t{s}\t{b}", "activates", "inhibits"),
    "no header, words": rows("{a} {b} {s}", "Ally", "RIVAL"),
    "no header, wide": rows("{a},{b},{s},x,y,{i},z"),
    "words beside a weight": "source,target,weight,type\n" + rows("{a},{b},3,{s}", "pos", "neg"),
    "sentiment beside a weight": "u,v,weight,LINK_SENTIMENT\n" + rows("{a},{b},1,{s}"),
    "rating beside a weight": "u,v,weight,rating\n" + rows("{a},{b},1,{s}", 3, -7),
    "signs among others": "u,v,p,corr,dx\n" + rows("{a},{b},0.0{i},{s},-{i}", 0.3, -0.2),
    "significance is no sign": "u,v,significance,value\n" + rows("{a},{b},0.0{i},{s}"),
    "dashes for no note": "u,v,note,mood\n" + rows("{a},{b},-,{s}"),
    "gephi": "Source,Target,Type,Id,Label,Weight\n" + rows("{a},{b},Directed,{i},,{s}"),
    "ids and names in pairs": "dyad,code1,name1,code2,name2,sign\n"
    + rows("{i},{u},{a},{v},{b},{s}"),
    "constant pair": "IDA,TYPEA,IDB,TYPEB,EFFECT\n"
    + rows("{a},x,{b},x,{s}", "up-regulates", "neg"),
    "no header, rows counted": rows("1{i},{u},{v},{s}"),
    "no header, year and numbers": rows("1990 {u} {v} {s}"),
    "R's numbers of chosen rows": '"u" "v" "sign"\n' + rows('"1{i}" "{a}" "{b}" {s}'),
    "markdown": "| u | v | sign |\n|---|---|--:|\n" + rows("| {a} | {b} | {s} |"),
    "plus and minus as labels": "Source,Target,Label,Weight\n" + rows("{a},{b},{s},1", "+", "-"),
    "notes of several lines": "u,v,note,sign\n" + rows('{a},{b},"so\n\n# far, so, good\nend",{s}'),
}


@pytest.mark.parametrize("kind", PLAIN)
def test_what_is_plain_is_read(read, kind):
    graph, messages = outcome(read, PLAIN[kind])
    assert not messages
    assert is_sample(graph)


ASKED = {
    "blank": (CASES / "blank_sign.csv").read_text(),
    "NA": rows("{u} {v} {s}") + "2 4 NA\n",
    "a stray word": "u,v,sign\n" + rows("{a},{b},{s}", "ally", "enemy") + "birch,dill,unknown\n",
    "signs of another name": "u,v,weight,direction\n" + rows("{a},{b},2,{s}"),
    "two amounts": "u,v,before,after\n" + rows("{a},{b},{s},-{i}", 2, -3),
    "ids and names": "source_id,source_name,target_id,target_name,sign\n"
    + rows("{u},{a},{v},{b},{s}"),
    "from and to are years": "actor1,actor2,from,to,sign\n" + rows("{a},{b},199{i},199{v},{s}"),
    "two columns of one name": "u,v,sign,sign\n" + rows("{a},{b},{s},1"),
    "pandas or a link": "0,1,2\n" + rows("{u},{v},{s}", 2, -3),
    "a dash among numbers": rows("{a},{b},{s}") + "birch,dill,-\n",
    "counts or a link": "4 5 2\n" + rows("{u} {v} {s}"),
}


@pytest.mark.parametrize("kind", ASKED)
def test_the_advice_of_a_refusal_leads_to_the_right_reading(read, kind):
    graph, messages = outcome(read, ASKED[kind])
    assert graph is None
    assert is_sample(read(ASKED[kind], **advice(messages)))


@pytest.mark.parametrize(
    ("text", "hostile"),
    [
        (rows("{u} {v} {s}", 1, 2), 2),
        (rows("{u} {v} {s}", 1, 0), "0.0"),
        (rows("{a},{b},{s}", "rova", "hina"), "Hina"),
        ("u,v,kind\n" + rows("{a},{b},{s}", "rova", "hina"), ["hina"]),
        ("u,v,sign\n" + rows("{a},{b},{s}", "TRUE", "FALSE"), False),
        ("u,v,weight,at_war\n" + rows("{a},{b},1{i},{s}", 0, 1), 1),
        ("u,v,weight,polarity\n" + rows("{a},{b},{i}.5,{s}", "P", "N"), "N"),
        ("0 1 2 1\n1 0 2 0\n2 2 0 1\n1 0 1 0\n", 2),
        (
            "graph ["
            + "".join(f"node [id {i}]" for i in range(1, 5))
            + rows('edge [source {u} target {v} color "{s}"]', "green", "red")
            + "]",
            "red",
        ),
    ],
)
def test_codes_get_a_message_and_the_option_hostile_reads_them(read, text, hostile):
    _, messages = outcome(read, text)
    assert "hostile=" in messages
    column = {"sign": sign} if (sign := advice(messages).get("sign", "none")) != "none" else {}
    assert is_sample(read(text, hostile=hostile))
    assert is_sample(read(text, hostile=hostile, **column))


def test_lists_of_values(read):
    text = (
        "u,v,stars\nash,birch,5\nash,cedar,1\nash,dill,4\nbirch,cedar,2\ncedar,dill,5\nbirch,dill,3"
    )
    assert "also has 5, 4 and 3: list the positive" in outcome(read, text, hostile="1,2")[1]
    both = {"hostile": "1,2", "friendly": [4, 5]}
    assert "line 7: the sign '3' of the link birch - dill is not" in outcome(read, text, **both)[1]
    graph, messages = outcome(read, text, **both, missing="drop")
    assert is_sample(graph)
    assert "dropped: 1 (3)" in messages
    assert is_sample(read(rows("{u} {v} {s}", 7, 8), friendly=7))
    assert "in both" in outcome(read, text, hostile="1,2", friendly=2)[1]
    assert "'6' does not occur" in outcome(read, text, hostile=6)[1]


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("u,v,sign,weight\n" + rows("{a},{b},1,{s}"), {}, "weight looks like signs"),
        ("u,v,weight,lag\n" + rows("{a},{b},1,{s}", 5, -9), {}, "lag looks like signs"),
        ("u,v,w,polarity\n" + rows("{a},{b},1,{s}"), {"sign": "w"}, "polarity looks like signs"),
        ("u,v,weight,polarity\n" + rows("{a},{b},-1,{s}"), {}, "differ in sign"),
    ],
)
def test_signs_that_were_passed_over_are_named(read, text, options, warning):
    graph, messages = outcome(read, text, **options)
    assert graph is not None
    assert warning in messages
    assert is_sample(read(text, **advice(messages)))


@pytest.mark.parametrize("values", [("", "Dots"), ("", "-"), ("loves", "kills")])
def test_marks_beside_a_weight_are_named(read, values):
    text = "u,v,weight,mark\n" + rows("{a},{b},1,{s}", *values)
    assert "no link is negative, but mark has" in outcome(read, text)[1]
    assert is_sample(read(text, hostile=values[1], friendly=values[0]))


def test_two_names_that_occur_nowhere_else_may_be_a_header(read):
    text = "Kind,Mutter\n" + rows("{a},{b}")
    assert len(read(text, **advice(outcome(read, text)[1]))) == 4


def test_the_nodes_of_a_ring_do_not_count_its_rows(read):
    ring = "".join(f"{i} {(i + 1) % 9} {1 + i % 2} {(-1) ** i}\n" for i in range(9))
    assert signs(read(ring)) == {frozenset((i, (i + 1) % 9)): (-1) ** i for i in range(9)}


def test_times_are_not_added_in_silence(read):
    text = "u,v,year,sign\n" + rows("{a},{b},1990,{s}") + rows("{a},{b},1991,{s}")
    graph, messages = outcome(read, text)
    assert is_sample(graph)
    assert "the links carry times" in messages


@pytest.mark.parametrize(
    "text",
    [
        "actor1,actor2\n" + rows("{a},{b}"),
        "0,1\n" + rows("{a},{b}"),
        "u,v,date\n" + rows("{a},{b},2001-01-0{i}"),
        "Source,Target,Type\n" + rows("{a},{b},Undirected"),
        "4 6\n" + rows("{u} {v}") + "2 1\n",
    ],
)
def test_tables_without_signs(read, text):
    graph = read(text)
    assert (len(graph), list(signs(graph).values())) == (4, [None] * 5)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("u,v,note\n" + rows("{a},{b},note {i}") + "elm,ash,more\n", {}, "found no signs in note"),
        ("u,v,sign\n" + rows("{a},{b},"), {}, "all of sign is blank"),
        (rows("{a},{b}"), {"hostile": "x"}, "the links have no values"),
        ("u,v,one,two\n" + rows("{a},{b},{s},{s}", "p", "n"), {"hostile": "n"}, "where to look"),
        ("u,v,sign\n" + rows("{a},{b},{s}"), {"format": "matrix"}, "not a square matrix"),
        ("p,q,r,sign\n" + rows("{a},{b},{a},{s}") + "a,b,c,1\n", {"sign": "z"}, "no column 'z'"),
        ("sign,p,q,r\n" + rows("{s},{u},1{v},2{i}"), {"source": "p", "target": "p"}, "both p"),
        ("p,q,r,sign\n" + rows("a{a},b{b},c{i},{s}"), {}, "two of p, q, r"),
        ("# only a comment\n", {}, "nothing but comments"),
        ("a b {'sign': 1}\nb c {'sign': one}\n", {}, "line 2: expected two names"),
        ("<gexf><graph/></gexf>", {"format": "graphml"}, "this is not GraphML"),
    ],
)
def test_a_refusal_names_its_cause(read, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, **options)


def test_a_first_row_that_pandas_could_have_written_gets_a_warning(read):
    graph, messages = outcome(read, "0,1,2\n0,2,-3\n1,2,5\n2,3,4\n0,3,2\n")
    assert signs(graph)[frozenset((0, 1))] == 1
    assert "line 1 is read as a link" in messages


def test_options_overrule_every_part(read):
    text = "source,target,sign,x,y,z\n" + rows("p,q,1,{s},{b},{a}")
    assert is_sample(read(text, source="Z", target=5, sign="x"))
    assert "must be one of source, target" in outcome(read, text, source="a", target="y")[1]
    assert "give both" in outcome(read, text, source="z")[1]


def test_the_decision_is_one_line(caplog):
    with caplog.at_level(logging.INFO, "triadyn"):
        triadyn.read_graph(path := CASES / "year_before_the_nodes.csv", hostile=-1)
    assert caplog.messages == [
        f"{path}: 4 nodes, 5 links, 2 negative; nodes from actor1 and actor2, signs from sign, "
        "negative if -1"
    ]


def test_every_option_is_a_flag(cli):
    line = f"{CASES / 'blank_sign.csv'} --source target --target source --hostile -1"
    assert "--missing drop" in cli(f"inspect {line}")[2]
    assert cli(f"inspect {line} --missing drop --json")[1]["negative"] == 2
    assert cli(f"run {line} --missing drop --p 0.5 --runs 1")[0] == 0


@pytest.mark.parametrize("names", ["actor1,actor2", "source,target"])
def test_no_other_column_stands_in_for_an_empty_one(tmp_path, names):
    (path := tmp_path / "links.csv").write_text(f"{names},year,sign\n,a,2001,1\n,b,2002,-1\n")
    with pytest.raises(ValueError, match=r"(actor1|source) is empty"):
        triadyn.read_graph(path)
