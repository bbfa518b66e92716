"""The summary of a batch for the terminal."""

import statistics
import textwrap
from collections.abc import Iterator, Mapping, Sequence

from taxcord.concordance.counts import Concordance, CutSizes, LeafCount, RankCounts, TaxonCount
from taxcord.model.messages import counted
from taxcord.write.results.batch_tables import spell_breakers
from taxcord.write.results.check_text import align

_SHOWN, _NAMED = 5, 3
_WIDTH = 100
_KINDS = ("paraphyletic", "polyphyletic", "convex")
_PATTERNS = {
    "misidentified": "mostly with one other taxon: misidentified, or wrongly classified",
    "contaminated": "firmly with one other taxon in a few trees: contaminated or introgressed",
    "rogue": "with many taxa in turn: rogues",
}


def format_overview(counts: Concordance, cut_sizes: Mapping[str, CutSizes], failed: int) -> str:
    heading = f"{counted(counts.trees, 'tree')} checked"
    parts = [f"{heading}, {failed:,} failed" if failed else heading]
    if counts.ranks:
        header = ["rank", "trees", "agree", "proven", "median cut", "largest cut"]
        rows = (_rank_row(rank.name, cut_sizes[rank.name]) for rank in counts.ranks)
        parts.append(align([header, *rows], left_columns=1))
    for rank in counts.ranks:
        parts += _sections(rank)
    if counts.outliers:
        parts.append(_outliers(counts))
    if counts.trees:
        parts.append("\n".join(textwrap.fill(line, _WIDTH) for line in _how_judged(counts)))
    return "\n\n".join(parts) + "\n"


def _rank_row(name: str, cuts: CutSizes) -> list[str]:
    sizes = cuts.sizes
    numbers = (sizes.total(), cuts.agree, cuts.proven, statistics.median(sizes.elements()))
    return [name, *(f"{number:,.10g}" for number in (*numbers, max(sizes)))]


def _sections(rank: RankCounts) -> Iterator[str]:
    if failing := [taxon for taxon in rank.taxa if taxon.monophyletic < taxon.trees]:
        rows = [row for taxon in failing[:_SHOWN] for row in _taxon_rows(taxon)]
        yield _section(f"{rank.name}: most often not monophyletic", rows, len(failing))
    if cut := [leaf for leaf in rank.leaves if leaf.cut]:
        yield _section(f"{rank.name}: most often cut", list(map(_cut_row, cut[:_SHOWN])), len(cut))
    for pattern, title in _PATTERNS.items():
        if leaves := [leaf for leaf in cut if leaf.pattern == pattern]:
            if pattern == "contaminated":
                leaves.sort(key=lambda leaf: -leaf.supported_trees)
            rows = [[leaf.leaf, _evidence(leaf)] for leaf in leaves[:_SHOWN]]
            yield _section(f"{rank.name}: {title}", rows, len(leaves))


def _section(title: str, rows: Sequence[Sequence[str]], total: int) -> str:
    lines = align(rows, left_columns=len(rows[0]))
    if total > _SHOWN:
        lines += f"\nand {total - _SHOWN:,} more"
    return f"{title}\n{textwrap.indent(lines, '  ')}"


def _taxon_rows(taxon: TaxonCount) -> Iterator[list[str]]:
    yield [
        taxon.taxon,
        f"no clade in {taxon.no_clade:,} of {counted(taxon.trees, 'tree')}:"
        f" contradicted {taxon.contradicted:,}, undecided {taxon.undecided:,},"
        f" supported {taxon.supported:,}",
    ]
    by_polytomy = f" ({taxon.unresolved:,} unresolved)" if taxon.unresolved else ""
    others = (f"{kind} {getattr(taxon, kind):,}" for kind in _KINDS)
    yield ["", ", ".join([f"monophyletic {taxon.monophyletic:,}{by_polytomy}", *others])]
    if taxon.broken_by:
        yield ["", f"broken by {spell_breakers(taxon, _NAMED)}"]
    if by_root := taxon.clan - taxon.monophyletic:
        yield ["", f"another root would make it a clade in {counted(by_root, 'more tree')}"]


def _cut_row(leaf: LeafCount) -> list[str]:
    return [
        leaf.leaf,
        f"cut in {leaf.cut:,} of {counted(leaf.trees, 'tree')}",
        "" if leaf.forced is None else f"forced in {leaf.forced:,}",
        f"with {leaf.lies_with} in {leaf.lies_with_trees:,}" if leaf.lies_with else "",
    ]


def _evidence(leaf: LeafCount) -> str:
    if leaf.pattern == "contaminated":
        rest = leaf.supported_trees - _NAMED
        trees = "; ".join(leaf.supported_in[:_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
        return f"with {leaf.supported_with} in {trees}"
    place = f"with {leaf.lies_with} in {leaf.lies_with_trees:,}"
    if leaf.pattern == "rogue":
        return f"cut in {leaf.cut:,} of {leaf.trees:,} trees; most often {place}"
    return f"{place} of {leaf.trees:,} trees, and with {leaf.taxon} in {leaf.at_home:,}"


def _outliers(counts: Concordance) -> str:
    title = f"trees that cut far more than the usual {counts.usual_discord:.0%}, as paralogs do"
    rows = [
        [tree.name, f"{tree.cut:,} of {tree.labeled:,} leaves cut", f"{tree.discord:.0%}"]
        for tree in counts.worst[: min(_SHOWN, counts.outliers)]
    ]
    return _section(title, rows, counts.outliers)


def _how_judged(counts: Concordance) -> Iterator[str]:
    rootless = "without a root, so a taxon counts as monophyletic if some root would make it so"
    if not counts.unrooted:
        yield "Taxa were judged with each tree's root; --unrooted gives the answer that needs none."
    elif counts.unrooted == counts.trees:
        yield f"Taxa were judged {rootless}."
    else:
        with_root = counted(counts.trees - counts.unrooted, "tree")
        yield f"Taxa were judged with the root in {with_root}; in {counts.unrooted:,} {rootless}."
    if counts.without_supports < counts.trees:
        least = counts.good_support * (100 if counts.good_support < 1 else 1)
        yield f"A taxon is supported or contradicted by a branch with support of {least:g} or more."
    if counts.without_supports:
        bare = counted(counts.without_supports, "tree has", "trees have")
        yield f"{bare} no support values, so every branch there counts as supported."
