import shutil

from tests.support import ROOT, finish, start_python

SCRIPT = """
import numpy, fast.clusters as c
print(c.components(numpy.array([[1, 2]]), 3), len(c.components.stats.cache_hits))
"""


def copy_of_the_kernels(folder):
    for package in ("fast", "refimpl"):
        shutil.copytree(
            ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__")
        )


def test_the_cache_is_used_until_any_kernel_file_changes(tmp_path):
    copy_of_the_kernels(tmp_path)
    outputs = [finish(start_python("-c", SCRIPT, cwd=tmp_path))[1] for _ in range(2)]
    with (tmp_path / "fast/streams.py").open("a") as file:
        file.write("# edited\n")
    outputs.append(finish(start_python("-c", SCRIPT, cwd=tmp_path))[1])
    assert outputs == ["[0 1 1] 0\n", "[0 1 1] 1\n", "[0 1 1] 0\n"]


def test_it_works_with_nowhere_to_keep_a_cache(tmp_path):
    """A file in the way stops root too, which permissions would not."""
    copy_of_the_kernels(tmp_path)
    (blocked := tmp_path / "fast/__pycache__").touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    assert finish(start_python("-c", SCRIPT, cwd=tmp_path, environment=homes))[:2] == (
        0,
        "[0 1 1] 0\n",
    )
