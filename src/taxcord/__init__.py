"""Reconcile a phylogenetic tree with a taxonomy.

The names exported here are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from taxcord.model.errors import InputError, UsageError

if TYPE_CHECKING:
    from taxcord.api.batch import BatchResult, LeafCount, TaxonCount, TreeResult, batch
    from taxcord.api.check import CheckResult, RankResult, check
    from taxcord.api.curate import CurateResult, SequenceRecord, curate
    from taxcord.api.decorate import DecorateResult, Placement, decorate
    from taxcord.api.export import ExportResult, export
    from taxcord.api.inspect import InspectResult, inspect
    from taxcord.api.load import LoadResult, load
    from taxcord.api.prune import PruneResult, prune
    from taxcord.api.relabel import RelabelResult, Suspect, relabel
    from taxcord.api.revise import RevisedRank, ReviseResult, Revision, revise
    from taxcord.api.root import RootEdge, RootResult, root
    from taxcord.api.taxa import TaxonResult

__version__ = "0.3.0"

__all__ = [
    "BatchResult",
    "CheckResult",
    "CurateResult",
    "DecorateResult",
    "ExportResult",
    "InputError",
    "InspectResult",
    "LeafCount",
    "LoadResult",
    "Placement",
    "PruneResult",
    "RankResult",
    "RelabelResult",
    "ReviseResult",
    "RevisedRank",
    "Revision",
    "RootEdge",
    "RootResult",
    "SequenceRecord",
    "Suspect",
    "TaxonCount",
    "TaxonResult",
    "TreeResult",
    "UsageError",
    "batch",
    "check",
    "curate",
    "decorate",
    "export",
    "inspect",
    "load",
    "prune",
    "relabel",
    "revise",
    "root",
]

# Loaded on first use, so that `taxcord --help` does not wait for NumPy.
_EXPORTS_BY_MODULE = {
    "batch": ("BatchResult", "LeafCount", "TaxonCount", "TreeResult", "batch"),
    "check": ("CheckResult", "RankResult", "check"),
    "curate": ("CurateResult", "SequenceRecord", "curate"),
    "decorate": ("DecorateResult", "Placement", "decorate"),
    "export": ("ExportResult", "export"),
    "inspect": ("InspectResult", "inspect"),
    "load": ("LoadResult", "load"),
    "prune": ("PruneResult", "prune"),
    "relabel": ("RelabelResult", "Suspect", "relabel"),
    "revise": ("RevisedRank", "ReviseResult", "Revision", "revise"),
    "root": ("RootEdge", "RootResult", "root"),
    "taxa": ("TaxonResult",),
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _EXPORTS_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"taxcord.api.{module}"), name)
        raise AttributeError(f"module 'taxcord' has no attribute {name!r}")
