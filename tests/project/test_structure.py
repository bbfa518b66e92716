"""Imports run one way, and the public surface changes only on purpose."""

import ast
import subprocess
import sys
from pkgutil import resolve_name
from types import ModuleType
from typing import get_origin

import taxcord
from tests.support.data import PROJECT

SOURCE = PROJECT / "src" / "taxcord"
ANALYSES = {
    *("decoration", "coloring", "cut", "rooting"),
    *("repair", "pruning", "inspection", "concordance"),
}
MAY_IMPORT = {
    "model": set(),
    "read": {"model"},
    "coloring": {"model"},
    "cut": {"model", "coloring"},
    "rooting": {"model", "coloring", "cut"},
    "repair": {"model", "coloring", "cut", "rooting"},
    "pruning": {"model", "coloring", "cut"},
    "inspection": {"model"},
    "decoration": {"model", "coloring", "cut"},
    "concordance": {"model", "coloring", "cut", "rooting", "repair"},
    "write": {"model", *ANALYSES},
    "review": {"model", "read", "coloring", "cut", "repair", "write"},
    "project": {"model", "read", "cut", "rooting", "repair", "concordance", "write", "review"},
    "sequences": {"model", "read", "rooting", "write"},
    "api": {"model", "read", "write", "review", "project", "sequences", *ANALYSES},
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


def is_in_analysis(name):
    package, layer, *_ = f"{name}.".split(".")
    is_exempt = f"{name}.".startswith("taxcord.repair.change.")  # types and their plain helpers
    return package == "taxcord" and layer in ANALYSES and not is_exempt


def analyses_used_by(path):
    """All that a module takes from an analysis, but for constants and types that it never calls."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    called = {ast.unparse(node.func).split(".")[0] for node in nodes if isinstance(node, ast.Call)}
    for node in nodes:
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        for alias in node.names:
            name = alias.name if isinstance(node, ast.Import) else f"{node.module}.{alias.name}"
            if is_in_analysis(name):
                value = resolve_name(name)
                is_type = isinstance(value, type) or get_origin(value)
                runs = (alias.asname or alias.name) in called if is_type else callable(value)
                if runs or isinstance(value, ModuleType):
                    yield name


def test_writers_import_results_and_no_analysis():
    wrong = {
        (str(path.relative_to(SOURCE)), name)
        for path in (SOURCE / "write").rglob("*.py")
        for name in analyses_used_by(path)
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
        "curate",
        "decorate",
        "export",
        "load",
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
        "SequenceRecord",
        "Suspect",
        "TaxonCount",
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
