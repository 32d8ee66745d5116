import errno
import os

import pytest

from triadyn.io.output import replacing, writable, writable_folder


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "runs.csv"
    path.write_text("old")
    message = r"cannot write .*runs\.csv: No space left; what was stored before is intact"
    with pytest.raises(OSError, match=message), replacing(path) as temporary:
        temporary.write_text("half of the new")
        raise OSError(errno.ENOSPC, "No space left")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with replacing(pipe) as target:
        assert target == pipe
    assert pipe.is_fifo()


def test_a_folder_cannot_be_made_inside_a_file(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ValueError, match="cannot make the folder"):
        writable_folder(tmp_path / "file" / "folder")


def test_what_is_read_only_is_refused(tmp_path, monkeypatch):
    (path := tmp_path / "runs.csv").touch()
    monkeypatch.setattr(os, "access", lambda *_: False)  # permissions do not bind the superuser
    with pytest.raises(ValueError, match=r"runs\.csv: it is read-only"):
        writable(path)
    with pytest.raises(ValueError, match=r"in the folder .*: it is read-only"):
        writable_folder(tmp_path)
