"""Faults, with real processes."""

import errno
import fcntl
import os
import resource
import shutil
import signal
import warnings
from pathlib import Path

import pandas as pd
import pytest

import triadyn
from tests.support import finish, wait_until


def test_kill_9_leaves_a_folder_that_opens_and_resumes(job):
    kept = 0
    for more in (1, 4):
        process, wanted = job.start(), len(job.files()) + more
        wait_until(lambda wanted=wanted: len(job.files()) >= wanted)
        process.kill()
        finish(process)
        assert kept < (kept := len(pd.read_parquet(job.folder / "runs"))) < 1200
        assert len(triadyn.open_sweep(job.folder).runs) == kept
    assert job.resume().computed == 1200 - kept
    job.assert_whole()


def test_a_second_sweep_on_the_folder_is_refused(job):
    first = job.start()
    wait_until(job.files)
    first.send_signal(signal.SIGSTOP)
    try:
        code, _, said = finish(job.start())
    finally:
        first.send_signal(signal.SIGCONT)
    assert (code, finish(first)[0]) == (2, 0)
    assert "another sweep is writing" in said
    job.assert_whole()


def test_a_full_disk_harms_nothing(job, monkeypatch):
    """A limit on the size of files makes a write fail half way, as a full disk does."""
    before = job.resume(runs=100).runs
    monkeypatch.delenv("COVERAGE_PROCESS_CONFIG", raising=False)  # it could not save its data
    full = job.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    code, _, said = finish(full)
    assert code == 2
    assert said.splitlines()[-1].startswith("error: cannot write")
    pd.testing.assert_frame_equal(triadyn.open_sweep(job.folder).runs, before)
    job.resume()
    job.assert_whole()


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize("table", ["runs", "clusters"])
@pytest.mark.parametrize("harm", [flip_a_bit, lambda path: path.write_bytes(b"")])
def test_a_damaged_file_is_named_and_computed_again(job, table, harm):
    before = job.resume(runs=50).runs
    harm(victim := sorted((job.folder / table).iterdir())[1])
    with pytest.raises(ValueError, match=f"{victim.name} is damaged"):
        _ = triadyn.open_sweep(job.folder).runs
    with pytest.warns(triadyn.TriadynWarning, match=victim.name):
        mended = job.resume(runs=1)
    pd.testing.assert_frame_equal(mended.runs, before)
    assert (job.folder / "damaged" / table / victim.name).exists()


def test_files_that_are_not_parquet_are_ignored_and_left_in_place(job):
    before = job.resume(runs=20)
    tables, strays = {name: getattr(before, name) for name in ("runs", "clusters", "masses")}, []
    for table in tables:
        batch = min((job.folder / table).iterdir())
        for name in ("Thumbs.db", "desktop.ini", "notes", f"{batch.name}~", f"{batch.name}.bak"):
            strays.append(shutil.copy(batch, batch.with_name(name)))
        (job.folder / table / "plots").mkdir()
    with warnings.catch_warnings(action="error"):
        for table, rows in tables.items():
            pd.testing.assert_frame_equal(getattr(triadyn.open_sweep(job.folder), table), rows)
        assert job.resume(runs=21).computed == 4
    assert all(path.exists() for path in strays)
    shutil.copy(job.files()[0], job.folder / "runs" / "copy.parquet")
    with pytest.raises(ValueError, match=r"copy\.parquet is not one of the sweep's files"):
        _ = triadyn.open_sweep(job.folder).runs


def test_the_command_mends_a_damaged_file_and_manifest(job):
    job.resume()
    flip_a_bit(victim := job.files()[0])
    (job.folder / "manifest.json").write_text('{"format": 1, "se')
    code, _, said = finish(job.start())
    assert code == 0
    assert victim.name in said
    assert "manifest.json is damaged" in said
    job.assert_whole()


def test_files_that_would_repeat_rows_are_set_aside(job, tmp_path):
    before = job.resume(runs=50).runs
    for name, options in (("same", {"runs": 70}), ("other", {"rng": 2})):
        triadyn.sweep("triangular", out=tmp_path / name, **job.options | {"runs": 60} | options)
        for table in ("runs", "clusters", "masses"):
            shutil.copytree(tmp_path / name / table, job.folder / table, dirs_exist_ok=True)
    with pytest.warns(triadyn.TriadynWarning, match="moved to"):
        job.resume(runs=50)
    rows = pd.read_parquet(job.folder / "runs").sort_values(["size", "p", "run"])
    pd.testing.assert_frame_equal(rows.query("run < 50").reset_index(drop=True), before)


def test_a_manifest_that_is_readable_but_wrong_does_not_condemn_the_runs(job):
    job.resume(runs=50)
    path = job.folder / "manifest.json"
    path.write_text(path.read_text().replace('"seed": 1', '"seed": 3'))
    with pytest.warns(triadyn.TriadynWarning, match="rebuilt"):
        mended = job.resume(runs=50, rng=None)
    assert (mended.seed, mended.computed) == (1, 0)


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_is_no_other_sweep(job, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", flock)
    with pytest.warns(triadyn.TriadynWarning, match="has no locks"):
        assert job.resume(runs=1).computed == 4


def test_a_file_that_cannot_be_read_just_now_is_not_set_aside(job, monkeypatch):
    job.resume(runs=1)
    files, read = job.files(), Path.read_bytes

    def failing(path):
        if path == files[0]:
            raise OSError(errno.EIO, "Input/output error")
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", failing)
    with pytest.raises(OSError, match="Input/output"):
        job.resume(runs=1)
    assert job.files() == files


def test_a_lost_companion_is_made_again_and_nothing_set_aside_is_overwritten(job):
    before = job.resume(runs=1).runs
    for _ in range(2):
        min((job.folder / "clusters").iterdir()).unlink()
        with pytest.warns(triadyn.TriadynWarning, match="has lost its clusters"):
            pd.testing.assert_frame_equal(job.resume(runs=1).runs, before)
    assert len(list((job.folder / "damaged" / "runs").iterdir())) == 2
