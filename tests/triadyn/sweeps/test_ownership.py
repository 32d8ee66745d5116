"""Files of one sweep in the folder of another, in both formats."""

import json
import shutil
import zlib

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pandas.testing import assert_frame_equal

import triadyn
from tests.support import ROOT

TABLES = ("runs", "clusters", "masses")
PS = [0.6, 0.7, 0.8, 0.9]
WHEEL, OCTAHEDRON = nx.wheel_graph(6), nx.octahedral_graph()


def sweep(folder, graph=WHEEL, **options):
    return triadyn.sweep(
        graph, out=folder, **{"p": PS, "runs": 8, "rng": 1, "workers": 1} | options
    )


def to_format_1(folder):
    """The same rows, stored as the fixture of format 1 is."""
    fixture = ROOT / "tests/data/sweep_format_1"
    old, stored = json.loads((fixture / "manifest.json").read_text()), triadyn.open_sweep(folder)
    parameters = {name: stored.manifest["parameters"][name] for name in old["parameters"]}
    old |= {"seed": stored.seed, "parameters": parameters, "graphs": stored.manifest["graphs"]}
    old["points"] = [{k: at[k] for k in ("size", "p", "runs")} for at in stored.manifest["points"]]
    (folder / "manifest.json").write_text(json.dumps(old))
    del old["points"]
    for table in TABLES:
        columns = pq.read_schema(next((fixture / table).iterdir())).names
        for path in list((folder / table).iterdir()):
            rows, sink = pq.read_table(path, columns=columns), pa.BufferOutputStream()
            carried = {"triadyn": json.dumps(old)} if table == "runs" else None
            pq.write_table(rows.replace_schema_metadata(carried), sink)
            parts, content = path.name.split("_"), bytes(sink.getvalue())
            stem = "_".join([*parts[:2], parts[-2]])
            salt = zlib.crc32(json.dumps([old["seed"], parameters, stem], sort_keys=True).encode())
            path.unlink()
            path.with_name(f"{stem}_{zlib.crc32(content, salt):08x}.parquet").write_bytes(content)


@pytest.fixture(params=[1, 2], ids=["format 1", "format 2"])
def make(request, tmp_path):
    def make(name, *graph, **options):
        sweep(tmp_path / name, *graph, **options)
        if request.param == 1:
            to_format_1(tmp_path / name)
        return tmp_path / name

    return make


def copy(source, target, tables=TABLES):
    for table in tables:
        shutil.copytree(source / table, target / table, dirs_exist_ok=True)


def files(folder):
    return {path for table in TABLES for path in (folder / table).iterdir()}


def assert_named_and_mended(folder, before, graph=WHEEL):
    with pytest.raises(ValueError, match="run the sweep's command again"):
        _ = triadyn.open_sweep(folder).runs
    with pytest.warns(triadyn.TriadynWarning, match="moved to"):
        mended = sweep(folder, graph)
    for table, rows in before.items():
        # Runs that are made again get the column that format 1 did not record.
        is_unrecorded = table == "runs" and (rows["frustrated"] == -1).all()
        columns = rows.columns.drop("frustrated") if is_unrecorded else rows.columns
        assert_frame_equal(getattr(mended, table)[columns], rows[columns])
    return mended


def tables_of(folder):
    return {table: getattr(triadyn.open_sweep(folder), table) for table in TABLES}


@pytest.mark.parametrize("shape", [lambda graph: graph, lambda graph: {1: graph}])
@pytest.mark.parametrize(("p", "tables"), [(0.65, TABLES), (0.7, TABLES), (0.7, ["clusters"])])
def test_a_batch_of_another_graph_never_mixes_in(make, shape, p, tables):
    folder = make("own", shape(WHEEL))
    before, own = tables_of(folder), files(folder)
    copy(make("other", shape(OCTAHEDRON), p=p), folder, tables)
    assert assert_named_and_mended(folder, before, shape(WHEEL)).computed == 0
    assert files(folder) == own


def test_clusters_replaced_by_those_of_another_graph_are_made_again(make):
    folder = make("own")
    before = tables_of(folder)
    next((folder / "clusters").glob("*_p0.7_*")).unlink()
    copy(make("other", OCTAHEDRON, p=0.7), folder, ["clusters"])
    assert assert_named_and_mended(folder, before).computed == 8


@pytest.mark.parametrize("other", [{"rng": 2}, {"graph": OCTAHEDRON}, {"max_time": 9000}])
def test_without_a_manifest_a_clear_majority_decides(make, other):
    folder = make("own")
    before, own = tables_of(folder), files(folder)
    copy(make("other", p=0.55, **other), folder, ["runs"])  # its name sorts first
    (folder / "manifest.json").unlink()
    with pytest.warns(triadyn.TriadynWarning, match="rebuilt|moved to"):
        assert assert_named_and_mended(folder, before).computed == 0
    assert files(folder) == own


@pytest.mark.parametrize(
    ("other", "manifest"),
    [({"p": PS[:3]}, None), ({"p": 0.55, "runs": 40}, None), ({"p": 0.55}, "other")],
)
def test_without_a_clear_majority_nothing_is_touched(make, other, manifest):
    folder = make("own")
    copy(source := make("other", rng=2, **other), folder)
    (folder / "manifest.json").unlink()
    if manifest:
        shutil.copy(source / "manifest.json", folder)
    before = files(folder)
    for action in (triadyn.open_sweep, sweep, lambda folder: sweep(folder, rng=None)):
        with pytest.raises(ValueError, match="not clear which is its own"):
            action(folder)
    assert files(folder) == before


def test_another_point_of_the_same_sweep_joins_with_a_warning(make):
    folder = make("own")
    copy(make("other", p=0.7, positive=0.9), folder)
    with pytest.warns(triadyn.TriadynWarning, match="does not list.*positive = 0.9"):
        merged = triadyn.open_sweep(folder)
    assert (merged.varied, len(merged.runs)) == (("p", "positive"), 40)


def test_one_file_does_not_outvote_the_manifest(make):
    folder = make("own", p=0.7)
    shutil.copy(make("other", p=0.7, rng=2) / "manifest.json", folder)
    with pytest.raises(ValueError, match=r"different sweeps \(the file has seed 1, not 2"):
        triadyn.open_sweep(folder)


def test_format_1_cannot_choose_between_two_files_of_masses(tmp_path):
    for seed in (1, 2):
        start = triadyn.random_signs(triadyn.square(6), rng=seed)
        sweep(tmp_path / str(seed), start, p=0.5)
        to_format_1(tmp_path / str(seed))
    copy(tmp_path / "2", tmp_path / "1", ["masses"])
    with pytest.raises(ValueError, match="format 1 cannot tell"):
        _ = triadyn.open_sweep(tmp_path / "1").masses
