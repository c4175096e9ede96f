import ast
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["model", "selectors", "proofs", "checks", "app"]


def imported(path):
    """The full name of everything that a file imports, in functions too."""
    names = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return names


def layer_of(name):
    second = [*name.split("."), "app"][1]
    return second if second in LAYERS else "app"


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_go_one_way(layer):
    files = list((ROOT / layer).rglob("*.py"))
    assert files
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    ours = [(path, name) for path in files for name in imported(path) if name.split(".")[0] == "repaircert"]
    assert ours
    assert [(path, name) for path, name in ours if layer_of(name) not in allowed] == []


def test_the_oracle_imports_only_the_network_and_plain_helpers():
    path = ROOT / "checks" / "oracle.py"
    plain = [
        "network.Network",
        "family.parts",
        "limits",
        "errors.InternalError",
        "points.Edge",
        "points.Node",
        "points.show",
    ]
    foreign = {name for name in imported(path) if name.split(".")[0] not in sys.stdlib_module_names}
    assert foreign <= {f"repaircert.model.{name}" for name in plain}
    # Nor does it reach the prover's formulas through the network.
    attributes = {
        n.attr for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Attribute)
    }
    assert not attributes & {
        "ball",
        "layer",
        "node",
        "canonical",
        "neighbours",
        "axes",
        "stretch",
        "diameter",
    }


def test_selectors_does_not_hide_the_standard_module():
    assert not (ROOT / "selectors" / "__init__.py").exists()


def test_the_prover_has_no_import_cycle_even_inside_functions():
    paths = {f"repaircert.proofs.{path.stem}": path for path in (ROOT / "proofs").glob("*.py")}
    graph = {
        module: {part for name in imported(path) for part in (name, name.rpartition(".")[0]) if part in paths}
        for module, path in paths.items()
    }
    assert any(graph.values())
    TopologicalSorter(graph).prepare()
