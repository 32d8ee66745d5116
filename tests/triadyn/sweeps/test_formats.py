"""Folders that earlier versions stored. A fixture is never rewritten."""

import shutil

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import triadyn
from tests.support import ROOT
from triadyn.sweeps import store
from triadyn.sweeps.batches import open_batches

TABLES = ("runs", "clusters", "masses")
OLD = {"graph": "triangular", "size": [5, 9], "p": [1 / 3, 0.4625], "runs": 12}


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(ROOT / "tests/data/sweep_format_1", tmp_path / "old")


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*[nt]")}


def test_format_1_opens_whole_and_is_not_written_to(old, tmp_path):
    before, stored = snapshot(old), triadyn.open_sweep(old)
    runs, clusters = stored.runs, stored.clusters
    assert (stored.seed, len(runs), runs["flips"].sum(), len(stored.masses)) == (7, 48, 17809, 8)
    assert clusters["s"] @ clusters["count"] == runs["negative"].sum()
    assert (set(runs["keep"]), set(runs["positive"]), set(runs["jammed"])) == ({1}, {0.5}, {False})
    new = triadyn.sweep(**OLD, rng=7, out=tmp_path / "new")
    assert stored.manifest | {"format": 2, "version": triadyn.__version__} == new.manifest
    for table in TABLES:
        assert_frame_equal(getattr(stored, table)[:0], getattr(new, table)[:0])
    assert triadyn.sweep(**OLD, out=old).computed == 0
    assert snapshot(old) == before
    assert len(before) == 13


def test_format_1_extends_in_runs_and_in_keep(old):
    before = {table: getattr(triadyn.open_sweep(old), table) for table in TABLES}
    with pytest.raises(ValueError, match="boundary staggered, not periodic"):
        triadyn.sweep(**OLD, boundary="periodic", out=old)
    wider = triadyn.sweep(**OLD, keep=[0.9, 1], out=old)
    assert (wider.computed, wider.manifest["format"]) == (48, 2)
    for table, rows in before.items():
        assert_frame_equal(getattr(wider, table).query("keep == 1").reset_index(drop=True), rows)
    longer = triadyn.sweep(**OLD | {"runs": 15}, out=old)
    plain = pd.read_parquet(old / "runs").sort_values(["size", "p", "keep", "run"])
    assert longer.computed == 12
    assert_frame_equal(plain.reset_index(drop=True), longer.runs)


@pytest.mark.parametrize("steps", range(1, 7))
def test_rewriting_may_stop_at_any_step(old, monkeypatch, steps):
    """A batch takes six: three files are written, and three removed."""
    before, left = triadyn.open_sweep(old).runs, iter(range(steps))

    def failing(step):
        def counted(path, *more, **options):
            if path.parent.name in TABLES and next(left, None) is None:
                raise KeyboardInterrupt
            return step(path, *more, **options)

        return counted

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(store, "replacing", failing(store.replacing))
        patch.setattr(type(old), "unlink", failing(type(old).unlink))
        triadyn.sweep(**OLD | {"runs": 13}, out=old)
    assert_frame_equal(triadyn.open_sweep(old).runs, before)
    assert triadyn.sweep(**OLD | {"runs": 13}, out=old).computed == 4
    assert len(pd.read_parquet(old / "runs")) == 52
    assert (
        pd.read_parquet(old / "clusters")["count"].sum()
        == pd.read_parquet(old / "runs")["clusters"].sum()
    )


def test_format_2_opens_and_extends(tmp_path):
    folder = shutil.copytree(ROOT / "tests/data/sweep_format_2", tmp_path / "stored")
    stored = triadyn.open_sweep(folder)
    runs, clusters = stored.runs, stored.clusters
    assert (stored.seed, stored.varied) == (7, ("p", "keep"))
    assert (len(runs), runs["flips"].sum(), len(stored.masses)) == (48, 3718, 2)
    assert clusters["s"] @ clusters["count"] == runs["hostile"].sum()
    observables = {"hostile": lambda state: (state.signs < 0).sum()}
    more = {"size": 5, "keep": [0.9, 1], "runs": 15, "observables": observables}
    extended = triadyn.sweep(**OLD | more, out=folder)
    assert extended.computed == 12
    assert_frame_equal(extended.runs.query("run < 12").reset_index(drop=True), runs)


def test_format_2_with_an_order_of_updates_and_wraps_opens_and_extends(tmp_path):
    """Version 0.3.0 made this folder. It added those to the format without changing its number."""
    folder = shutil.copytree(ROOT / "tests/data/sweep_format_2_wraps", tmp_path / "stored")
    runs = triadyn.open_sweep(folder).runs
    assert (len(runs), runs["flips"].sum(), runs["wraps"].sum()) == (24, 2879, 22)
    options = {"size": 5, "p": [0.4, 0.6], "runs": 15, "out": folder}
    with pytest.raises(ValueError, match="update"):
        triadyn.sweep("triangular", **options)
    extended = triadyn.sweep("triangular", **options, update="shuffled")
    assert extended.computed == 6
    assert_frame_equal(extended.runs.query("run < 12").reset_index(drop=True), runs)


def test_old_runs_have_their_fractions_and_no_wraps_beside_new_runs_that_do(old):
    assert triadyn.open_sweep(old).runs["wraps"].isna().all()
    runs = triadyn.sweep(**OLD | {"runs": 15}, out=old).runs
    assert runs["wraps"].isna().tolist() == (runs["run"] < 12).tolist()
    assert runs["p_inf"].tolist() == (runs["largest"] / runs["links"]).tolist()
    assert runs["negative_fraction"].tolist() == (runs["negative"] / runs["links"]).tolist()


@pytest.mark.parametrize("name", ["wraps", "p_inf", "negative_fraction"])
def test_an_observable_keeps_a_name_that_became_a_column_later(name, tmp_path):
    options = {"size": 4, "p": 0.5, "observables": {name: lambda state: 7}}
    triadyn.sweep("square", **options, runs=3, out=tmp_path)
    assert triadyn.sweep("square", **options, runs=5, out=tmp_path).runs[name].tolist() == [7] * 5
    assert triadyn.simulate("square", **options, runs=2).runs[name].tolist() == [7] * 2


@pytest.mark.parametrize("fixture", ["sweep_format_1", "sweep_format_2"])
def test_the_batches_of_all_points_share_one_manifest(fixture):
    batches = [batch for _, batch in open_batches(ROOT / "tests/data" / fixture)]
    assert len({batch.span.point for batch in batches}) == 4
    assert len({(id(batch.manifest), id(batch.salt)) for batch in batches}) == 1


def test_a_table_is_the_same_when_it_is_joined_in_several_steps(old, monkeypatch):
    at_once = {table: getattr(triadyn.open_sweep(old), table) for table in TABLES}
    monkeypatch.setattr("triadyn.sweeps.stored._PARTS_JOINED_AT_ONCE", 3)
    for table, rows in at_once.items():
        assert_frame_equal(getattr(triadyn.open_sweep(old), table), rows)
