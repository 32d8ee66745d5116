import nbclient
import nbformat

from tests.support import ROOT

TUTORIAL = ROOT / "docs/start/tutorial.ipynb"


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(TUTORIAL, as_version=4)
    (sweep,) = (cell for cell in notebook.cells if "runs=800" in cell.source)
    sweep.source = sweep.source.replace("runs=800", "runs=200")  # the same code, in less time
    nbclient.execute(notebook, cwd=tmp_path)
    shown = [output.get("data", {}) for output in outputs(notebook)]
    assert sum("image/png" in data for data in shown) == 6
    assert sum("text/html" in data for data in shown) == 4
    assert "\\u001b" not in nbformat.writes(notebook), "terminal codes in the output"


def test_the_tutorial_is_shipped_small_with_its_outputs():
    notebook = nbformat.read(TUTORIAL, as_version=4)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert sum("image/png" in output.get("data", {}) for output in outputs(notebook)) == 6
    assert TUTORIAL.stat().st_size < 700_000
