"""`taxcord.relabel` and its results."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, Unpack

from taxcord.api.frames import make_frame
from taxcord.api.settings import make_settings
from taxcord.cut.per_rank import Discord, find_discord
from taxcord.model.errors import UsageError
from taxcord.model.messages import counted, note, warn
from taxcord.model.paths import StrPath
from taxcord.read.load import load
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.repair.records.correction import correct_taxonomy
from taxcord.repair.records.propose import LIKELY, Proposal, propose
from taxcord.write.files import write_file
from taxcord.write.json_text import format_json
from taxcord.write.lineages import format_lineages
from taxcord.write.tsv import format_tsv

# With this many suspects and this share of the leaves, the tree is the likelier culprit.
_MANY, _MANY_SHARE = 20, 0.2


@dataclass(frozen=True, kw_only=True)
class Suspect:
    """One leaf, the lineage proposed for it and the evidence: a row of `taxcord relabel`."""

    leaf: str
    rank: str
    """The highest rank at which the label is wrong or, for an unlabeled leaf, missing."""
    current: str
    proposed: str
    """Empty if the tree supports no taxon at that rank."""
    confidence: float
    """The probability that the label is wrong or, for an unlabeled leaf, the proposal right."""
    kind: Literal["stray", "clade", "unlabeled"]
    """A stray is alone. The leaves of a displaced clade share their place and their taxon."""
    group_size: int
    """The suspects in that clade; 1 for the other kinds."""
    status: Literal["forced", "tied", "kept", "cut"]
    """In the smallest cuts at that rank. `cut` is forced or tied, where that was not settled."""
    convex: bool
    """Whether the proposal, made alone, is convex with the leaves that are kept and not suspect."""
    current_distance: float | None
    """To the nearest leaf of the current taxon whose label is probably right, if there is one."""
    proposed_distance: float | None
    current_size: int
    """The leaves that have the current taxon as their label, this one included."""
    proposed_size: int
    proposal_support: float | None
    """The probability of the proposed lineage if the label is wrong; None if it adds no taxon."""
    current_lineage: tuple[str, ...]
    """One name for each of `RelabelResult.ranks`, empty where there is none."""
    proposed_lineage: tuple[str, ...]
    cause: Literal["misidentified", "misfiled", "displaced", ""] = ""
    """`misidentified`: all but identical to a leaf of another taxon. `misfiled`: a lower taxon
    holds together, keeps its name and moves. `displaced`: the leaf merely branches elsewhere.
    Empty for an unlabeled leaf."""
    identical_to: str = ""
    """That other leaf, if the cause is `misidentified`."""


_FIELDS = tuple(column.name for column in fields(Suspect))
_COLUMNS = (*_FIELDS, "decision")  # left empty, for the person who reviews the table


@dataclass(frozen=True, kw_only=True)
class RelabelResult:
    """The suspect labels of a tree."""

    leaves: int
    ranks: tuple[str, ...]
    """The ranks of the lineages, from general to specific."""
    suspects: tuple[Suspect, ...]
    """The most confident first, and unlabeled leaves last."""
    limit_reached: bool
    """Whether the time limit stopped the search for a smallest cut at some rank."""
    _discord: Discord = field(repr=False, compare=False)
    _proposals: Mapping[int, Proposal] = field(repr=False, compare=False)

    def to_tsv(self) -> str:
        """What `taxcord relabel` prints. The names of a lineage are joined by semicolons."""
        return format_tsv(_COLUMNS, self._rows())

    def to_json(self) -> str:
        """What `taxcord relabel --json` prints."""
        head = {key: getattr(self, key) for key in ("leaves", "ranks", "limit_reached")}
        return format_json({**head, "suspects": [vars(one) for one in self.suspects]})

    def to_frame(self) -> Any:
        """A pandas frame with the columns of `to_tsv`."""
        return make_frame(_COLUMNS, self._rows())

    def write(self, path: StrPath) -> None:
        """Save `to_tsv` in a file."""
        write_file(path, self.to_tsv(), self._discord.dataset.input_paths)

    def write_corrected(self, path: StrPath) -> None:
        """Save the whole taxonomy, with every proposal made, as a table with a column per rank."""
        dataset = self._discord.dataset
        corrected = correct_taxonomy(dataset, self._proposals)
        write_file(path, format_lineages(corrected), dataset.input_paths)

    def _rows(self) -> Iterator[list[object]]:
        for suspect in self.suspects:
            values = (getattr(suspect, name) for name in _FIELDS)
            yield [*(";".join(v).rstrip(";") if isinstance(v, tuple) else v for v in values), ""]


def relabel(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    min_confidence: float = 0.5,
    unlabeled: bool = False,
    time_limit: float | None = None,
    ties: bool = True,
    **inputs: Unpack[InputOptions],
) -> RelabelResult:
    """Find the labels that the tree speaks against, and propose a lineage for each.

    Topology and branch lengths both count, on scales that are estimated from the input.

    Args:
        tree: A tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        min_confidence: List the leaves with at least this confidence. At 0 every cut leaf is.
        unlabeled: Also propose lineages where a label is missing or ends early.
        time_limit: Seconds per rank for finding the smallest cuts, from which the search starts.
            It also lifts the budget of work for ties.
        ties: Tell forced from tied leaves. Without that, the status of either is `cut`.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used.
        UsageError: An option has an impossible value.
    """
    if not 0 <= min_confidence <= 1:
        raise UsageError(f"the least confidence must be from 0 to 1, not {min_confidence!r}")
    settings = make_settings(time_limit=time_limit, ties=ties)
    discord = find_discord(load(tree, taxonomy, **inputs), settings)
    proposals = propose(discord, min_confidence, unlabeled=unlabeled)
    names = discord.dataset.tree.leaf_names
    suspects = [
        Suspect(leaf=names[leaf], **{key: getattr(proposal, key) for key in _FIELDS[1:]})
        for leaf, proposal in proposals.items()
    ]
    suspects.sort(key=lambda one: (one.kind == "unlabeled", -one.confidence, one.leaf))
    _report(discord, proposals)
    return RelabelResult(
        leaves=len(names),
        ranks=tuple(rank.name for rank in discord.dataset.taxonomy.ranks),
        suspects=tuple(suspects),
        limit_reached=not all(solved.subcoloring.optimal for solved in discord.ranks),
        _discord=discord,
        _proposals=proposals,
    )


def _report(discord: Discord, proposals: Mapping[int, Proposal]) -> None:
    tree = discord.dataset.tree
    if not tree.has_lengths:
        warn("the tree has no branch lengths, so distances are counted in branches")
    kinds = Counter(proposal.kind for proposal in proposals.values())
    listed = kinds["stray"] + kinds["clade"]
    likely = sum(one.kind != "unlabeled" and one.confidence >= LIKELY for one in proposals.values())
    line = f"{counted(listed, 'suspect')} among {counted(len(tree.leaves), 'leaf', 'leaves')}"
    if kinds["clade"]:
        line += f", {kinds['clade']:,} of them in displaced clades"
    if likely < listed:
        line += (
            f"; {counted(listed - likely, 'label is', 'labels are')} more likely right than wrong"
        )
    note(line)
    causes = Counter(proposal.cause for proposal in proposals.values())
    if count := causes["misidentified"]:
        note(
            f"{counted(count, 'suspect is', 'suspects are')} all but identical to a leaf of"
            " another taxon, and likely misidentified"
        )
    if count := causes["misfiled"]:
        note(
            f"{counted(count, 'suspect keeps its', 'suspects keep their')} lower names, since"
            " only the parent of a taxon seems wrong"
        )
    if likely >= max(_MANY, _MANY_SHARE * len(tree.leaves)):
        warn(
            f"{likely / len(tree.leaves):.0%} of the labels disagree with the tree; it may show"
            " gene transfer or paralogs, and the labels may be right for the organisms"
        )
    if kinds["unlabeled"]:
        note(
            f"proposed taxa for {counted(kinds['unlabeled'], 'unlabeled leaf', 'unlabeled leaves')}"
        )
    cut = {
        leaf for solved in discord.ranks for leaf in solved.subcoloring.cut.nonzero()[0].tolist()
    }
    if others := len(cut - proposals.keys()):
        note(
            f"{counted(others, 'other leaf is', 'other leaves are')} cut at some rank, without"
            " enough evidence of a wrong label (--min-confidence 0 lists every cut leaf)"
        )
