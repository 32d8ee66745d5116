import ast

import pytest

import triadyn
from tests.support import ROOT


def imports(folder):
    nodes = [
        node
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
    ]
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return modules | {node.module for node in nodes if isinstance(node, ast.ImportFrom)}


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("refimpl", {"numba", "fast", "triadyn", "validation"}),
        ("fast", {"triadyn", "validation"}),
        ("triadyn", {"validation"}),
    ],
)
def test_imports_run_one_way(package, forbidden):
    found = {module.partition(".")[0] for module in imports(package)}
    assert "numpy" in found
    assert not found & forbidden


def test_the_paper_is_reproduced_through_the_public_api():
    ours = {
        module
        for module in imports("validation/paper")
        if module.startswith(("triadyn", "fast", "refimpl"))
    }
    assert ours == {"triadyn"}


def test_the_public_names_exist_and_are_in_the_manual():
    lazy = set(triadyn.__all__) - {"__version__"}
    manual = (ROOT / "docs/api.md").read_text()
    assert [
        name for name in lazy if not callable(getattr(triadyn, name)) or f"`{name}" not in manual
    ] == []
