"""`taxcord.prune` and its result."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

from taxcord.api.frames import make_frame
from taxcord.api.inputs import InputOptions, TaxonomyInput, TreeInput, load
from taxcord.api.settings import Polytomies, make_settings
from taxcord.cut.per_rank import find_discord
from taxcord.model.errors import UsageError
from taxcord.model.messages import warn
from taxcord.model.paths import StrPath
from taxcord.model.subtree import keep_leaves
from taxcord.pruning.removal import Pruning, find_pruning
from taxcord.write.json_text import format_json
from taxcord.write.results import pruning as writers
from taxcord.write.trees.newick import format_newick


@dataclass(frozen=True, kw_only=True)
class PruneResult:
    """The leaves whose removal makes all chosen ranks agree. `str(result)` is a summary."""

    leaves: int
    """How many the tree had."""
    ranks: tuple[str, ...]
    """The ranks that now agree."""
    removed: tuple[str, ...]
    """In the order of the tree. None of them could be put back alone."""
    cost: float
    """The number of removed leaves or, with weights, their weight."""
    lower_bound: float
    """No pruning costs less."""
    optimal: bool
    """Whether `cost` meets `lower_bound`, which proves the pruning minimal."""
    limit_reached: bool
    """Whether the time limit stopped the search at some rank."""
    _pruning: Pruning = field(repr=False, compare=False)

    @cached_property
    def newick(self) -> str:
        """The pruned tree as one line, with the distances between its leaves unchanged."""
        tree = keep_leaves(self._pruning.discord.dataset.tree, ~self._pruning.removed)
        return format_newick(tree).decode()

    def __str__(self) -> str:
        return writers.describe_pruning(self._pruning)

    def to_json(self) -> str:
        """What `taxcord prune --json` prints."""
        keys = ("leaves", "ranks", "cost", "lower_bound", "optimal", "limit_reached", "removed")
        return format_json({key: getattr(self, key) for key in keys})

    def to_frame(self) -> Any:
        """A pandas frame of the removed leaves, with the columns of `removed.tsv`."""
        return make_frame(writers.REMOVED_COLUMNS, writers.removed_rows(self._pruning))

    def write(self, path: StrPath) -> None:
        """Write a folder with `tree.nwk`, `lineages.tsv` and `removed.tsv`.

        From a reference package write a new package instead, zipped if `path` ends in `.zip`.
        """
        if package := self._pruning.discord.dataset.package:
            writers.write_pruned_package(self._pruning, package, self.newick, path)
        elif Path(path).suffix.lower() in (".refpkg", ".zip"):
            raise UsageError(f"{path}: only a reference package can be pruned into a package")
        else:
            writers.write_pruned_files(self._pruning, self.newick, path)


def prune(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    strong: bool = False,
    polytomies: Polytomies = "soft",
    time_limit: float | None = None,
    **inputs: Unpack[InputOptions],
) -> PruneResult:
    """Remove leaves until tree and taxonomy agree at all chosen ranks at once.

    Only leaves that `taxcord.check` cuts at some rank are removed, and of those only the ones that
    cannot be put back.

    Args:
        tree: A tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        strong: Require every taxon to be a clade of the tree as it is rooted.
        polytomies: "soft" lets taxa meet at a polytomy, "hard" does not.
        time_limit: Seconds per rank. Past it the result is valid, but may remove more.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used.
        UsageError: An option has an impossible value.
    """
    settings = make_settings(strong=strong, polytomies=polytomies, time_limit=time_limit)
    discord = find_discord(load(tree, taxonomy, **inputs), settings)
    if discord.dataset.package and taxonomy is not None:
        warn("a package pruned by another taxonomy keeps its own labels, which may still disagree")
    pruning, names = find_pruning(discord), discord.dataset.tree.leaf_names
    return PruneResult(
        leaves=len(names),
        ranks=tuple(solved.rank.name for solved in discord.ranks),
        removed=tuple(names.take(pruning.removed).tolist()),
        cost=pruning.cost,
        lower_bound=pruning.lower_bound,
        optimal=pruning.cost == pruning.lower_bound,
        limit_reached=not all(solved.subcoloring.optimal for solved in discord.ranks),
        _pruning=pruning,
    )
