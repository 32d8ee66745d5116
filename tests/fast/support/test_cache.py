"""The kernel cache never changes a result and never stops a run."""

import json
import shutil
from contextvars import copy_context
from pathlib import Path

import numba
import numpy as np
import pytest

from fast.support import cache
from fast.support.compiling import compiled
from tests.support import ROOT, finish, start_python
from triadyn.common import progress

# Prints the components of a graph with one link, and whether the code came from the cache.
RUN_A_KERNEL = """
import sys, numpy, triadyn.common.progress, fast.support.union_find as c
print(c.components(numpy.array([[1, 2]], sys.argv[1]), 3), len(c.components.stats.cache_hits))
"""
# Leaves each cache file under a second name, and lists the renames that would publish them.
HOLD_BACK_WRITES = """
import atexit, json, os, sys
held, rename = [], os.replace
def hold_back(source, target):
    rename(source, f"{source}.held")
    held.append((f"{source}.held", str(target)))
os.replace = hold_back
atexit.register(lambda: print(json.dumps(held), file=sys.stderr))
"""
COMPILED, FROM_THE_CACHE = "[0 1 1] 0\n", "[0 1 1] 1\n"


@pytest.fixture
def checkout(tmp_path):
    """A copy of the kernels with a cold cache."""
    for package in ("fast", "refimpl"):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, tmp_path / package, ignore=ignored)
    return tmp_path


def run_in(checkout, dtype="int64", script=RUN_A_KERNEL, **environment):
    environment = {"NUMBA_CACHE_DIR": "", "NUMBA_BOUNDSCHECK": "0"} | environment
    workspace = start_python("-c", script, dtype, cwd=checkout, environment=environment)
    code, out, err = finish(workspace)
    assert code == 0, err
    return out, err


def test_two_processes_may_write_to_a_cold_cache_in_any_order(checkout):
    """With numba's own cache, this order leaves B's index pointing at A's machine code."""
    of_a, of_b = (
        json.loads(run_in(checkout, dtype, HOLD_BACK_WRITES + RUN_A_KERNEL)[1].splitlines()[-1])
        for dtype in ("int32", "int64")
    )
    for source, target in [of_a[0], *of_b, *of_a[1:]]:
        Path(source).replace(target)
    assert run_in(checkout, "int64") == run_in(checkout, "int32") == (FROM_THE_CACHE, "")


def test_it_works_with_nowhere_to_keep_a_cache(checkout):
    """A file in the way stops root too, which permissions would not."""
    for package in checkout.rglob("__init__.py"):
        (blocked := package.with_name("__pycache__")).touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    out, err = run_in(checkout, **homes)
    assert (out, err.count("\n"), "set NUMBA_CACHE_DIR" in err) == (COMPILED, 1, True)


def double(values):
    return 2 * values[0]


@pytest.fixture
def comes_from_the_cache(tmp_path, monkeypatch):
    """Compile `double` as a new process would, check its result, and say if it was cached."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def call(dtype=np.int64):
        function = compiled(double)
        assert function(np.array([21], dtype)) == 42
        return bool(function.stats.cache_hits)

    return call


@pytest.mark.parametrize("silent", [False, True])
def test_compiling_is_announced_and_loading_is_not(
    comes_from_the_cache, monkeypatch, capsys, silent
):
    monkeypatch.setattr(progress.COMPILING, "disabled", False)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_NOTICES", 0)
    context = copy_context()
    context.run(progress.SILENT.set, silent)
    assert not context.run(comes_from_the_cache)
    assert ("this happens only once" in capsys.readouterr().err) != silent
    assert (context.run(comes_from_the_cache), capsys.readouterr().err) == (True, "")


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:200] + bytes(100) + content[300:],
    ],
    ids=["empty", "truncated", "overwritten"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(comes_from_the_cache, tmp_path, damage):
    assert not comes_from_the_cache()
    (path,) = tmp_path.rglob("*.nbc")
    path.write_bytes(damage(path.read_bytes()))
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]


def test_the_code_of_another_signature_is_never_loaded(comes_from_the_cache, tmp_path):
    comes_from_the_cache(np.int64)
    (of_integers,) = tmp_path.rglob("*.nbc")
    comes_from_the_cache(np.float64)
    (of_floats,) = set(tmp_path.rglob("*.nbc")) - {of_integers}
    of_floats.replace(of_integers)
    assert not comes_from_the_cache(np.int64)


def test_a_full_disk_stops_nothing_and_leaves_nothing(comes_from_the_cache, tmp_path, monkeypatch):
    def write_a_part(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_a_part)
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, False]
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_code_with_bounds_checks_is_kept_apart(comes_from_the_cache, monkeypatch):
    comes_from_the_cache()
    # Reloading would otherwise forget the scratch folder, and use a cache that stays behind.
    monkeypatch.setenv("NUMBA_CACHE_DIR", numba.config.CACHE_DIR)
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", str(int(not numba.config.BOUNDSCHECK)))
    numba.core.config.reload_config()
    try:
        assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]
    finally:
        monkeypatch.undo()
        numba.core.config.reload_config()


def test_an_edit_to_any_source_file_renames_the_cache(checkout, comes_from_the_cache, monkeypatch):
    monkeypatch.setattr(cache, "source_digest", cache.source_digest.__wrapped__)
    for package in (cache.fast, cache.refimpl):
        monkeypatch.setattr(package, "__path__", [str(checkout / package.__name__)])
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]
    sources, digests = list(checkout.rglob("*.py")), {cache.source_digest()}
    for path in sources:
        with path.open("a") as file:
            file.write("# edited\n")
        digests.add(cache.source_digest())
    assert {checkout / "refimpl/clock.py", checkout / "refimpl/rules/local.py"} < set(sources)
    assert len(digests) == 1 + len(sources)
    assert not comes_from_the_cache()
