"""Imports run one way, and the public surface changes only on purpose."""

import ast
import subprocess
import sys

import taxcord
from tests.support.data import PROJECT

SOURCE = PROJECT / "src" / "taxcord"
ANALYSES = {"decoration", "coloring", "cut", "rooting", "repair", "pruning", "inspection"}
MAY_IMPORT = {
    "model": set(),
    "read": {"model"},
    "coloring": {"model"},
    "cut": {"model", "coloring"},
    "rooting": {"model", "coloring", "cut"},
    "repair": {"model", "coloring", "cut"},
    "pruning": {"model", "coloring", "cut"},
    "inspection": {"model"},
    "decoration": {"model", "coloring", "cut"},
    "write": {"model", *ANALYSES},
    "review": {"model", "read", "cut", "repair", "write"},
    "project": {"model", "read", "cut", "repair", "write", "review"},
    "api": {"model", "read", "write", "review", "project", *ANALYSES},
    "cli": {"api"},
    "rppr": {"model", "read", "write", "cli", *ANALYSES},
}


def layers_imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("taxcord."))


def test_imports_run_one_way():
    wrong = {
        (str(path.relative_to(SOURCE)), other)
        for layer, allowed in MAY_IMPORT.items()
        for path in (SOURCE / layer).rglob("*.py")
        for other in layers_imported_by(path)
        if other in MAY_IMPORT and other not in {layer, *allowed}
    }
    assert not wrong


def test_every_folder_is_a_layer_and_hides_no_function():
    """Importing `taxcord.prune` would replace the function of that name with the module."""
    folders = {path.parent.name for path in SOURCE.glob("*/__init__.py")}
    assert folders == set(MAY_IMPORT)
    assert not folders & set(taxcord.__all__)


def test_the_public_names():
    functions = {
        "inspect",
        "batch",
        "check",
        "decorate",
        "export",
        "prune",
        "relabel",
        "revise",
        "root",
    }
    records = {
        "LeafCount",
        "Placement",
        "RankResult",
        "RevisedRank",
        "Revision",
        "RootEdge",
        "Suspect",
        "TaxonResult",
        "TreeResult",
        "InputError",
        "UsageError",
    }
    results = {f"{name.title()}Result" for name in functions}
    assert set(taxcord.__all__) == functions | records | results
    assert all(getattr(taxcord, name).__doc__ for name in taxcord.__all__)


def test_help_does_not_load_numpy():
    script = (
        "import sys; from taxcord.cli.main import cli;"
        "cli(['--help'], standalone_mode=False); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
