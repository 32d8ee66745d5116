import gzip

import pandas as pd
import pytest

import triadyn

CSV = "time,negative,frozen\n1234.5,1210,True\n0.25,7,False\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        (path := tmp_path / "runs").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return triadyn.read_runs(path).to_dict("list")

    return read


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        CSV.encode("utf-16"),
        gzip.compress(CSV.encode("utf-8-sig"), mtime=0),
        "My runs, May\r\n\r\n" + CSV.upper(),
        "Time;Negative;Frozen\n1.234,5;1.210;WAHR\n;;\n0,25;7;FALSCH\n",
        'note,time,negative,frozen\n"a, b","1,234.5","1,210",1\n,0.25,7,0\n',
        "# time negative frozen\n1.2345e+03 1.210e+03 1\n2.5e-01 7.000e+00 0\n",
        "time,negative,frozen\n1234.500,1210.000,1\ntime,negative,frozen\n0.250,7.000,0\n",
    ],
)
def test_every_form_gives_the_same_table(read, content):
    assert read(content) == {"time": [1234.5, 0.25], "negative": [1210, 7], "frozen": [True, False]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CSV.replace("0.25", ""), "line 3: time is missing"),
        (CSV.replace("0.25", "NaN"), "line 3: time is 'NaN'"),
        (CSV.replace("0.25", "-1"), "line 3: time is '-1'"),
        (CSV.replace("0.25", "0,25"), "line 3: expected 3 columns"),
        (CSV.replace("False", "maybe"), "line 3: frozen is 'maybe'"),
        ("time;negative\n1.5;1\n2,5;1\n", "line 3: 2,5 and 1.5 have different decimal marks"),
        ("time\tnegative\n1,234\t1\n", "line 2: the comma in 1,234"),
        ("time,Time\n1,2\n", "two columns are called time"),
        ("1.5,7\n2.5,8\n", "no header"),
        ("time\n", "no runs"),
    ],
)
def test_faults_are_named(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_our_own_table_is_read_under_a_rule_without_p(tmp_path, suffix):
    runs = triadyn.simulate("complete", size=5, rule="constrained", runs=5, engine="reference").runs
    getattr(runs, f"to_{suffix}")(path := tmp_path / f"runs.{suffix}")
    table = triadyn.read_runs(path)
    assert table["p"].isna().all()
    assert table["jammed"].dtype == bool
    pd.testing.assert_frame_equal(table, runs[table.columns], check_dtype=False)


def test_p_is_blank_throughout_or_not_at_all(read):
    with pytest.raises(ValueError, match="line 3: p is missing"):
        read("time,p\n1,0.5\n2,\n")


def test_words_and_settings_are_read_when_asked_for(tmp_path):
    (path := tmp_path / "runs").write_text("rule;keep;time\nlocal;0,125;2\n")
    table = triadyn.read_runs(path, columns=["rule", "keep"])
    assert table.to_dict("list") == {"rule": ["local"], "keep": [0.125]}


def test_an_options_name_may_mean_something_else(tmp_path):
    (path := tmp_path / "runs.csv").write_text("time,degree,keep\n1.5,high,0.9\n")
    with pytest.warns(triadyn.TriadynWarning, match="the column degree is ignored: line 2"):
        assert triadyn.read_runs(path).to_dict("list") == {"time": [1.5], "keep": [0.9]}


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#WERT!"])
def test_a_spreadsheets_error_is_no_comment(tmp_path, cell):
    (path := tmp_path / "runs.csv").write_text(f"time,flips\n#1.0,2\n1.5,3\n{cell},4\n")
    with pytest.raises(ValueError, match=f"line 4: a cell holds the error {cell}"):
        triadyn.read_runs(path)


def test_a_damaged_parquet_file_is_named(tmp_path):
    (path := tmp_path / "runs.parquet").write_text(CSV)
    with pytest.raises(ValueError, match=r"runs\.parquet: .* not a readable Parquet file"):
        triadyn.read_runs(path)
