"""The phyloXML of `rppr convexify -t`."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree
from taxcord.rooting.ranks import rank_slices
from taxcord.rppr.newick import node_numbers
from taxcord.write.scene.clades import all_below
from taxcord.write.trees.phyloxml import RED, element, format_phylogeny

_OPENING = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<phyloxml xmlns="http://www.phyloxml.org"'
    b' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    b' xsi:schemaLocation="http://www.phyloxml.org/1.10/phyloxml.xsd">'
)
_BRACKET_LABEL = re.compile(r"\[([-+.0-9eE]+)\]$")


def format_cuts(
    tree: Tree, ranks: Sequence[Rank], cuts: Sequence[tuple[str, Flags]], *, numbered: bool
) -> bytes:
    """One tree for each named cut, with the cut leaves in red and the taxa of `ranks`."""
    taxa = _common_taxa(tree, ranks)
    branches = list(_branch_elements(tree, numbered))
    numbers = node_numbers(tree).tolist()
    phylogenies = []
    for name, cut in cuts:
        contents = []
        for branch, number, red, taxon in zip(
            branches, numbers, all_below(tree, cut).tolist(), taxa, strict=True
        ):
            if numbered and (branch or red or taxon):
                unnamed = "" if branch.startswith("<name") else "<name/>"
                branch = unnamed + branch + _confidence(str(number))
            contents.append(branch + (RED if red else "") + taxon)
        heading = element("name", name) if name else ""
        phylogenies.append(format_phylogeny(tree, contents, heading, line_end=""))
    return b"".join([_OPENING, *phylogenies, b"</phyloxml>"])


def _branch_elements(tree: Tree, numbered: bool) -> Iterator[str]:
    """Each node's name and length and, unless its number is to take that place, its support."""
    supports = np.where(tree.is_leaf, np.nan, tree.labels.numbers()).tolist()
    for label, support, length, comment in zip(
        tree.labels, supports, tree.lengths.tolist(), tree.branch_comments, strict=True
    ):
        if numbered:
            label, support = label and f"@{label}", math.nan
        elif bracket := _BRACKET_LABEL.search(comment):
            support = float(bracket[1])
        elif math.isfinite(support):
            label = ""
        yield (
            (label and element("name", label))
            + (f"<branch_length>{length:g}</branch_length>" if math.isfinite(length) else "")
            + (_confidence(f"{support:g}") if math.isfinite(support) else "")
        )


def _confidence(value: str) -> str:
    return element("confidence", value, type="confidence")


def _common_taxa(tree: Tree, ranks: Sequence[Rank]) -> list[str]:
    """The most specific taxon of each clade's classified leaves, where its parent has another."""
    elements = [""] * len(tree)
    if not ranks:
        return elements
    classified = np.any([rank.colors >= 0 for rank in ranks], axis=0)
    before: Ints = np.append([0], np.cumsum(classified))[tree.leaves_before].astype(np.int32)
    starts, ends = before[:-1], before[tree.end]
    lineages = [rank.colors[classified] for rank in ranks]
    levels = np.where(starts < ends, len(ranks) - 1 - rank_slices(lineages, starts, ends), -1)
    changed = levels != np.append([-1], levels[tree.parent[1:]])
    for node in where(changed & (levels >= 0)).tolist():
        rank, color = ranks[levels[node]], lineages[levels[node]][starts[node]]
        assert rank.taxon_ids is not None
        elements[node] = (
            f"<taxonomy>{element('id', rank.taxon_ids[color], provider='ncbi_taxonomy')}"
            f"{element('scientific_name', rank.taxon_names[color])}</taxonomy>"
        )
    return elements
