import pytest

from triadyn.io.text import bulk, cells

HEAD = "A title\n# a comment\n\nu,v,sign\n" + "".join(f"n{i},n{i + 1},1\n" for i in range(30))
REGULAR = ["a,b,-1\nb,NA,1", 'a,b,1\n"c,d","e""f",1\n\n\n', "é,n3,0.5\n"]
IRREGULAR = [
    "a,b\n",
    "a,b,1,2\n",
    "#a,b,1\n",
    " % a,b,1\n",
    '"#a",b,1\n',
    "\na,b,1\n",
    "a,,1\n",
    ",,\n",
    'a, "b",1\n',
    'a"b,c,1\n',
    'a,"b\nc",1\n',
    " a ,b\u00a0,1\n",
    "a\u2003x,b,1\n",
    "a\tx,b,1\n",
    'a,b,"1\n',
    'a,b,"1',
]


def split(text):
    try:
        sheet = cells.split(text)
    except ValueError as error:
        return str(error)
    return list(sheet.rows), sheet.comments


@pytest.mark.parametrize("separator", ",; \t")
def test_pyarrow_and_the_plain_way_split_alike(monkeypatch, separator):
    texts = [(HEAD + tail).replace(",", separator) for tail in REGULAR + IRREGULAR]
    monkeypatch.setattr(cells, "_SAMPLE_LINES", 25)
    expected = list(map(split, texts))
    taken, real = [], bulk.split
    monkeypatch.setattr(bulk, "split", lambda *given: taken.append(real(*given)) or taken[-1])
    monkeypatch.setattr(cells, "LARGE", 0)
    assert list(map(split, texts)) == expected
    assert taken[0] and taken[2] and (taken[1] or separator == " ")
