import ast
import pkgutil
import re

import networkx as nx
import pytest

import fast
import triadyn
from tests.support import ROOT

COMMANDS = "simulation markov closed_forms crosscheck balance teaching sweeps scaling reference"
FLOORS = {
    **dict.fromkeys(["version", "common"], 0),
    **dict.fromkeys(["io", "plots"], 1),
    "model": 2,
    "engines": 3,
    **dict.fromkeys(COMMANDS.split(), 4),
    "": 5,  # the package itself, with its public names
    **dict.fromkeys(["cli", "__main__"], 6),
}


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


MODULES = {module_of(path): path for path in (ROOT / "triadyn").rglob("*.py")}


def imported(source):
    """Also inside functions, and by a name in a string, as in "package.module:attribute"."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in names)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            named = re.fullmatch(r"(triadyn(?:\.\w+)+)(?::\w+)?", node.value)
            yield from [named[1]] if named and named[1] in MODULES else []


def imports(folder):
    return {name for path in (ROOT / folder).rglob("*.py") for name in imported(path.read_bytes())}


def folder_of(module):
    return [*module.split("."), ""][1]


def faults(sources):
    """The imports that climb a floor, and the circles of modules and of folders."""
    uses = {(user, used) for user in sources for used in imported(sources[user]) if used in sources}
    folders = {(folder_of(user), folder_of(used)) for user, used in uses}
    climbing = [(user, used) for user, used in folders if FLOORS[user] < FLOORS[used]]
    graphs = nx.DiGraph(uses), nx.DiGraph(pair for pair in folders if pair[0] != pair[1])
    parts = (part for graph in graphs for part in nx.strongly_connected_components(graph))
    return climbing + [part for part in parts if len(part) > 1]


def test_imports_run_down_the_floors_with_no_circle():
    sources = {module: path.read_text("utf-8") for module, path in MODULES.items()}
    assert faults(sources) == []
    for module, line in {
        "triadyn.io.tables.runs": "def late():\n    from triadyn.model import options",
        "triadyn.engines.batch": "LATE = 'triadyn.engines.compiled:CompiledEngine'",
        "triadyn.simulation.picture": "import triadyn.crosscheck.statistics.distributions",
    }.items():
        assert faults(sources | {module: f"{sources[module]}\n{line}"})


def test_few_modules_are_loose():
    assert len(list((ROOT / "triadyn").glob("*.py"))) <= 4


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
    manual = (ROOT / "docs/reference/api.md").read_text()
    assert [
        name
        for name in lazy
        if not callable(getattr(triadyn, name)) or f"   {name}\n" not in manual
    ] == []


def test_the_map_from_the_reference_to_the_kernels_names_what_exists():
    names = re.findall(r"`((?:refimpl|fast)\.[\w.]+)`", fast.__doc__)
    tests = re.findall(r"tests/[\w/]+\.py", fast.__doc__)
    assert len(names) > 20
    assert all(pkgutil.resolve_name(name) for name in names)
    assert [path for path in tests if not (ROOT / path).exists()] == []
