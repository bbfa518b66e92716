"""The parts of a `BatchResult`."""

from dataclasses import dataclass
from typing import Any

from taxcord.api.batching.tasks import Place
from taxcord.api.batching.work import Outcome
from taxcord.api.check import RankResult


@dataclass(frozen=True, kw_only=True)
class TreeResult:
    """One tree of a batch, or a file that could not be read."""

    file: str
    number: int | None
    """Its place in the file, from 1. None if the file could not be read."""
    title: str
    """The name that the file gives it, if any."""
    leaves: int | None
    ranks: tuple[RankResult, ...]
    """As `check` gives them; empty if the tree failed."""
    warnings: tuple[str, ...]
    error: str | None
    """Why it could not be checked."""


@dataclass(frozen=True, kw_only=True)
class LeafCount:
    """In how many trees a leaf is cut at one rank."""

    leaf: str
    rank: str
    trees: int
    """The trees in which it has a taxon at this rank."""
    cut: int
    forced: int | None
    """The trees whose every optimum cuts it. This and `tied` are None with `ties=False`."""
    tied: int | None
    """The trees in which only some optima cut it."""


def tree_result(place: Place, outcome: Outcome) -> TreeResult:
    return TreeResult(
        file=_as_unicode(place.file),
        number=place.number,
        title=place.title,
        leaves=outcome.get("leaves"),
        ranks=tuple(map(_rank_result, outcome.get("ranks", ()))),
        warnings=tuple(map(_as_unicode, outcome.get("warnings", ()))),
        error=_as_unicode(outcome["error"]) if "error" in outcome else None,
    )


def _as_unicode(text: str) -> str:
    """A file's name can hold bytes that are no text in this locale, and could not be written."""
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")


def _rank_result(summary: dict[str, Any]) -> RankResult:
    """JSON has turned its tuples into lists."""
    fields: dict[str, Any] = {
        key: tuple(own) if isinstance(own, list) else own for key, own in summary.items()
    }
    if conflicts := fields.get("conflicts"):
        fields["conflicts"] = dict(zip(conflicts, map(tuple, conflicts.values()), strict=True))
    return RankResult(**fields)
