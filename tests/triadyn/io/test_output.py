import errno
import os

import pytest

from triadyn.io.output import replacing, writable_folder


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
