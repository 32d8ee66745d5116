"""Tables as simulation programs leave them: from Fortran, from numpy, or with a closing remark."""

import numpy as np
import pytest

import triadyn
from triadyn.io.tables.runs import parsed
from triadyn.io.tables.table import open_table
from triadyn.io.text.values import is_number

ROWS = "time,flips,negative\n" + "36.5,213,6\n49.25,261,0\n" * 5


@pytest.fixture
def read(tmp_path):
    def read(text):
        (path := tmp_path / "runs").write_text(text)
        return triadyn.read_runs(path).to_dict("list")

    return read


def test_fortran_exponents_are_read(read):
    text = "time flips\n 0.365D+02 0.213000D+03\n .5d-1 7\n 1.0-100 1D+1\n 2.D0 3\n"
    assert read(text) == {"time": [36.5, 0.05, 1e-100, 2], "flips": [213, 7, 10, 3]}


@pytest.mark.parametrize("name", ["1d2", "3D", "1-100", "1.5-2", "1.5-2020", "D+02"])
def test_names_are_not_taken_for_fortran_numbers(name):
    assert not is_number(name)


@pytest.mark.parametrize("separator", [",", " ", "\t"])
@pytest.mark.parametrize(
    "closing",
    ["done", "done in 3.2", "done in 3.2 s", "10 runs in 3 s", "=====\nCPU time: 3.2 s, ok\nbye"],
)
def test_closing_text_is_skipped_with_a_warning(read, separator, closing):
    with pytest.warns(triadyn.TriadynWarning, match="runs: lines? 12 .*text after the table"):
        assert read(ROWS.replace(",", separator) + closing) == read(ROWS)


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    "ending",
    [
        "25.8,17",
        "25.8,17Killed",
        "25.8\ndone",
        "oops,17,3",
        "NaN,NaN,NaN",
        "******,17,3",
        "inf",
        "restarting\n25.8,17,3",
        "text\n" * 6,
    ],
)
def test_a_damaged_row_or_text_in_the_middle_is_refused(read, separator, ending):
    with pytest.raises(ValueError, match="line 12"):
        read((ROWS + ending).replace(",", separator))


def test_closing_text_does_not_hide_the_separator_of_a_short_file(read):
    with pytest.warns(triadyn.TriadynWarning, match="lines 3 to 4"):
        assert read("time,flips\n1.5,3\nall done\nbye") == {"time": [1.5], "flips": [3]}


def test_a_half_written_row_that_begins_with_a_word_is_refused(read):
    with pytest.raises(ValueError, match="line 6: time is missing"):
        read("rule,time\n" + "local,1.5\n" * 4 + "loc")


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4"])
def test_a_plain_array_has_numbered_columns(tmp_path, dtype):
    for array, column in (([[7, 0.1], [8, 2.5]], 2), ([0.1, 2.5], 1)):
        np.save(path := tmp_path / "runs.npy", np.array(array, dtype))
        table = open_table(path, [])
        assert parsed(table, table.find([], {"time": column}))["time"].tolist() == [0.1, 2.5]


def test_a_structured_array_has_named_columns(tmp_path):
    fields = [("Time", "f8"), ("flips", ">i4"), ("frozen", "?"), ("rule", "S5")]
    np.save(path := tmp_path / "runs.npy", np.array([(1.5, 3, True, "local")], fields))
    table = triadyn.read_runs(path, columns=["time", "flips", "frozen", "rule"])
    assert table.to_numpy().tolist() == [[1.5, 3, True, "local"]]


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ([np.array([{}], object)], "pickled objects"),
        ([np.ones((2, 2, 2))], r"shape \(2, 2, 2\)"),
        ([np.ones((0, 2))], "empty"),
        ([np.ones(2), np.ones(2)], "more data follow"),
    ],
)
def test_other_arrays_are_refused(tmp_path, arrays, cause):
    with (path := tmp_path / "runs.npy").open("wb") as file:
        for array in arrays:
            np.save(file, array)
    with pytest.raises(ValueError, match=cause):
        triadyn.read_runs(path)
