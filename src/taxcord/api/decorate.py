"""`taxcord.decorate` and its results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal, Unpack, get_args

from taxcord.api.inputs import Given, read_inputs
from taxcord.api.results import Brief, Result, make_frame, show_table
from taxcord.api.settings import make_settings, require_choice
from taxcord.api.taxa import warn_of_root
from taxcord.decoration.clades import Decoration
from taxcord.decoration.place import place_taxa
from taxcord.decoration.scores import score_clades
from taxcord.decoration.tips import add_to_tips, collapse
from taxcord.model.dataset import Dataset
from taxcord.model.errors import UsageError
from taxcord.model.labels import parse_label
from taxcord.model.memory_file import MemoryFile
from taxcord.model.messages import counted, note, progress, warn
from taxcord.model.paths import StrPath
from taxcord.model.rank_names import UNRANKED, plain, rank_of_prefix, standard_rank
from taxcord.model.taxonomy import Rank
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.write.files import write_file
from taxcord.write.json_text import format_json
from taxcord.write.results import decoration as texts
from taxcord.write.trees.decorated import Format, format_decorated, format_of, without_taxa

_SHOWN = ("rank", "taxon", "standing", "size", "inside", "f_measure", "placed")


@dataclass(frozen=True, kw_only=True, repr=False)
class Placement(Brief):
    """One taxon, or one further part of it, and its clade: a row of `taxcord decorate --table`."""

    rank: str
    taxon: str
    standing: str
    """Of the whole taxon as labeled: `monophyletic`, `paraphyletic`, `polyphyletic` or `alone`."""
    size: int
    """The leaves with this label. Those of a further part count there, and not for the taxon."""
    inside: int
    """How many of them are in the clade."""
    intruders: tuple[str, ...]
    """The leaves in the clade that have another taxon at this rank, sorted."""
    outliers: tuple[str, ...]
    """The leaves with this label outside the clade, sorted."""
    precision: float
    """`inside` as a share of the labeled leaves in the clade; 0 without a clade."""
    recall: float
    """`inside` as a share of `size`."""
    f_measure: float
    """The harmonic mean of precision and recall."""
    unlabeled: int
    """The leaves in the clade that have no taxon at this rank."""
    placed: Literal["node", "leaf", "nowhere"]
    """Where the name is. Newick has no room for one on a leaf."""
    part_of: str
    """For a further part, its taxon; otherwise empty."""


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DecorateResult(Result):
    """A tree with taxa on its nodes."""

    leaves: int
    """Of the tree that was given."""
    ranks: tuple[str, ...]
    """From general to specific."""
    limit_reached: bool
    """Whether the time limit stopped the search for a smallest cut at some rank."""
    _given: Given = field(repr=False)
    _decoration: Decoration = field(repr=False)
    _shown: Decoration = field(repr=False)  # with the tips that were asked for
    _prefixes: Mapping[str, str] = field(repr=False)

    @cached_property
    def newick(self) -> str:
        """The decorated tree, as one line."""
        return self.to_text()

    @cached_property
    def taxa(self) -> tuple[Placement, ...]:
        """Every taxon that has a leaf, by rank and then by name."""
        rows = zip(*self._columns.values(), strict=True)
        return tuple(Placement(**dict(zip(self._columns, row, strict=True))) for row in rows)

    @cached_property
    def lineages(self) -> dict[str, tuple[str, ...]]:
        """By leaf, the taxa whose clades hold it: a name for each of `ranks`, or an empty one."""
        lineages = texts.implied_lineages(self._decoration)
        return dict(zip(self._dataset.tree.leaf_names, lineages, strict=True))

    def to_text(self, format: Format = "newick") -> str:
        """The decorated tree as `newick`, `nexus`, `phyloxml` or `itol`."""
        require_choice("the format", format, get_args(Format))
        progress("writing the tree")
        return format_decorated(self._shown, self._prefixes, format).decode()

    def to_tsv(self) -> str:
        """The table of `taxa`. The names in a cell are joined by semicolons."""
        return texts.format_scores(self._columns)

    def to_json(self) -> str:
        """What `taxcord decorate --json` prints."""
        head = {key: getattr(self, key) for key in ("leaves", "ranks", "limit_reached", "newick")}
        return format_json({**head, "taxa": [vars(one) for one in self.taxa]})

    def to_frame(self) -> Any:
        """A pandas frame with the columns of `to_tsv`."""
        return make_frame(*self._table())

    def write(self, path: StrPath, format: Format | None = None) -> None:
        """Save the tree. Without a `format`, `.nex`, `.xml` or `.itol` in the name chooses one."""
        write_file(path, self.to_text(format or format_of(path)), self._dataset.input_paths)

    def write_table(self, path: StrPath) -> None:
        """Save `to_tsv` in a file."""
        write_file(path, self.to_tsv(), self._dataset.input_paths)

    def write_lineages(self, path: StrPath) -> None:
        """Save `lineages` without a header: a leaf, a tab and `d__A; p__B; ...` on each line."""
        text = texts.format_implied_lineages(self._decoration, self._prefixes)
        write_file(path, text, self._dataset.input_paths)

    def _repr_html_(self) -> str:
        summary = "\n".join(texts.describe_decoration(self._decoration, may_split=True))
        return show_table(summary, self._table(), len(self._columns["taxon"]), _SHOWN)

    def _as_given(self) -> Given:
        return self._given.read_back(MemoryFile("the decorated tree", self.newick), None)

    def _table(self) -> tuple[tuple[str, ...], Iterable[Sequence[object]]]:
        return tuple(self._columns), zip(*map(texts.joined, self._columns.values()), strict=True)

    @property
    def _dataset(self) -> Dataset:
        return self._given.dataset

    @cached_property
    def _columns(self) -> dict[str, list[Any]]:
        progress("comparing clades with labels")
        columns: dict[str, list[Any]] = {column.name: [] for column in fields(Placement)}
        for placed in self._decoration.ranks:
            for name, values in score_clades(self._dataset, placed).items():
                columns[name] += values
        return columns


def decorate(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    tips: str | None = None,
    collapse: str | None = None,
    split_cost: float | None = None,
    time_limit: float | None = None,
    **inputs: Unpack[InputOptions],
) -> DecorateResult:
    """Put each taxon on its clade of a rooted tree, so that the names nest as the taxonomy does.

    Args:
        tree: A rooted tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        tips: Add each leaf's taxon at this rank to its name.
        collapse: Leave one tip for each taxon at this rank, with the number of its leaves.
        split_cost: Name the further parts of a taxon `_A`, `_B`, each at the cost of this many
            leaves. Without it, only the main clade is named.
        time_limit: Seconds per rank for finding the smallest cut.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used.
        UsageError: An option has an impossible value.
    """
    settings = make_settings(
        strong=True, polytomies="hard", time_limit=time_limit, split_cost=split_cost
    )
    given = read_inputs(tree, taxonomy, inputs)
    dataset, known = given.dataset, given.dataset.taxonomy.ranks
    tip_rank, lowest = _rank_called(tips, known), _rank_called(collapse, known)
    if tip_rank and lowest and known.index(tip_rank) > known.index(lowest):
        raise UsageError(f"with --collapse {lowest.name}, --tips cannot show a lower rank")
    chosen = tuple(rank for rank in known if rank in (*dataset.chosen_ranks, lowest))
    prefixes = _prefixes(known)
    if dataset.supported_tree is not dataset.tree:
        note("--min-support bears only on the standing in the table; the tree keeps every branch")
    warn_of_root(dataset, "where the names go")
    bare, count = without_taxa(dataset.tree, prefixes)
    if count:
        note(f"took the earlier taxa off {counted(count, 'inner node')}")
    decoration, unproven = place_taxa(replace(dataset, chosen_ranks=chosen), settings)
    for line in texts.describe_decoration(decoration, may_split=split_cost is not None):
        note(line)
    if unproven:
        warn(f"the time ran out at {', '.join(unproven)}, so clades that fit better may exist")
    return DecorateResult(
        leaves=len(bare.leaves),
        ranks=tuple(rank.name for rank in chosen),
        limit_reached=bool(unproven),
        _given=given,
        _decoration=decoration,
        _shown=_with_tips(replace(decoration, tree=bare), tip_rank, lowest, prefixes),
        _prefixes=prefixes,
    )


def _rank_called(name: str | None, ranks: Sequence[Rank]) -> Rank | None:
    if name is None:
        return None
    fitting = [rank for rank in ranks if rank.name == name]
    fitting += (rank for rank in ranks if plain(rank.name) == plain(name))
    if not fitting:
        known = ", ".join(rank.name for rank in ranks)
        raise UsageError(f"there is no rank {name!r}; the ranks are {known}")
    return fitting[0]


def _prefixes(ranks: Sequence[Rank]) -> dict[str, str]:
    """`g__` for genus. A rank without such a letter is spelled out, as in `subfamily__`."""
    letters = {rank_of_prefix(prefix): prefix for prefix in ("sk", *"rdkpcofgst")}
    prefixes: dict[str, str] = {}
    for number, rank in enumerate(ranks, 1):
        word = standard_rank(rank.name) or plain(rank.name)
        prefix = f"{letters.get(word, word)}__"
        reads_back = word not in UNRANKED - {"clade"} and parse_label(prefix).taxa
        is_usable = prefix.isascii() and prefix[0].isalpha() and prefix not in prefixes.values()
        prefixes[rank.name] = prefix if is_usable and reads_back else f"rank_{number}__"
    return prefixes


def _with_tips(
    decoration: Decoration, tips: Rank | None, lowest: Rank | None, prefixes: Mapping[str, str]
) -> Decoration:
    wholes = [placed.whole for placed in decoration.ranks]
    if tips in wholes:
        tips = decoration.ranks[wholes.index(tips)].rank
    if lowest:
        decoration, stays = collapse(decoration, wholes.index(lowest), prefixes)
        # The tips have their own taxon in their names already.
        tips = (
            replace(tips, colors=tips.colors[stays]) if tips and tips.name != lowest.name else None
        )
        line = f"collapsed the tree to {counted(len(decoration.tree.leaves), 'tip')}"
        blank = counted(int((lowest.colors < 0).sum()), "leaf has", "leaves have")
        note(line + (f"; {blank} no {lowest.name}" if lowest.colors.min() < 0 else ""))
    return replace(decoration, tree=add_to_tips(decoration.tree, tips)) if tips else decoration
