"""A tree with taxa on its inner nodes, in four formats.

    Newick, NEXUS   )'95:f__Bacillaceae; g__Bacillus':0.1      see `model/labels.py`
    iTOL            )f__Bacillaceae|g__Bacillus:0.1[95]
    phyloXML        the taxa as <name> and as <taxonomy>, and the support as <confidence>

The label of a leaf is its name, so only phyloXML can show a taxon whose clade is one leaf.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from string import ascii_lowercase
from typing import Literal

import numpy as np

from taxcord.decoration.clades import Decoration
from taxcord.model.arrays import where
from taxcord.model.labels import NUMBER, Label, format_label, parse_label, spell_taxa, with_extra
from taxcord.model.paths import StrPath
from taxcord.model.support import read_supports
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.write.destinations import uncompressed_name
from taxcord.write.trees import phyloxml
from taxcord.write.trees.newick import format_newick

Format = Literal["newick", "nexus", "phyloxml", "itol"]

_ENDINGS: dict[str, Format] = {
    **dict.fromkeys((".nex", ".nexus", ".nxs"), "nexus"),
    **dict.fromkeys((".xml", ".phyloxml"), "phyloxml"),
}
_BLANK = Label()
_SUPPORT_AS_LABEL = re.compile(rf'(?<=[&,])label=(?="?[-+]?{NUMBER}["/,\]])')
_OTHER_LABEL = re.compile("(?<=[&,])label=")
_FIGTREE_SETTINGS = """begin figtree;
\tset nodeLabels.isShown=true;
\tset nodeLabels.displayAttribute="label";
\tset nodeLabels.fontSize=8;
\tset tipLabels.fontSize=10;
end;
"""


def format_of(path: StrPath) -> Format:
    """By the ending, which for iTOL is `.itol` with or without a further one."""
    endings = [ending.lower() for ending in uncompressed_name(path).suffixes[-2:]]
    if endings and endings[-1] in _ENDINGS:
        return _ENDINGS[endings[-1]]
    return "itol" if ".itol" in endings else "newick"


def without_taxa(tree: Tree, prefixes: Mapping[str, str]) -> tuple[Tree, int]:
    """The tree without an earlier decoration, and how many nodes had one."""
    if b"__" not in tree.labels.data:
        return tree, 0
    labels = _read_labels(tree, prefixes).items()
    bare = {node: Label(old.own, (), old.extra) for node, old in labels if old.taxa}
    return _with_labels(tree, bare, for_gtdb=False), len(bare)


def format_decorated(decoration: Decoration, prefixes: Mapping[str, str], format: Format) -> bytes:
    """`prefixes` has a text such as `g__` for the name of each rank."""
    tree, labels = decoration.tree, _read_labels(decoration.tree, prefixes)
    for node, taxa in _taxa_by_node(decoration, prefixes).items():
        old = labels.get(node, _BLANK)
        labels[node] = Label(old.own, tuple(taxa), old.extra)
    if format == "phyloxml":
        return _format_phyloxml(decoration, labels)
    if format == "itol":
        return _format_itol(tree, labels)
    tree = _with_labels(tree, labels, for_gtdb=format == "newick")
    return _format_nexus(tree) if format == "nexus" else format_newick(tree)


def _with_labels(tree: Tree, labels: Mapping[int, Label], *, for_gtdb: bool) -> Tree:
    nodes, quotes = np.fromiter(labels, np.int32, len(labels)), tree.quotes.copy()
    spell = cache(partial(format_label, for_gtdb=for_gtdb))
    spelled = tree.labels.replace(nodes, map(spell, labels.values()))
    # Without quotes, some readers would turn the underscores into spaces, or stop at `=`.
    is_text = spelled.filled[nodes] & np.isnan(spelled.take(nodes).numbers())
    quotes[nodes] = np.where(is_text, ord("'"), 0)
    return replace(tree, labels=spelled, quotes=quotes)


def _read_labels(tree: Tree, prefixes: Mapping[str, str]) -> dict[int, Label]:
    """By inner node. A label such as `my__node` names no taxon, and stays."""
    known = {*ascii_lowercase, "sk", *(prefix.removesuffix("__") for prefix in prefixes.values())}
    parse = cache(lambda text: parse_label(text, known.__contains__))
    inner = where(~tree.is_leaf & tree.labels.filled)
    return dict(zip(inner.tolist(), map(parse, tree.labels.take(inner)), strict=True))


def _taxa_by_node(
    decoration: Decoration, prefixes: Mapping[str, str]
) -> dict[int, list[tuple[str, str]]]:
    taxa = defaultdict(list)
    for placed in decoration.ranks:
        colors = where((placed.nodes >= 0) & ~decoration.tree.is_leaf[placed.nodes])
        prefix, names = prefixes[placed.rank.name], placed.rank.taxon_names
        # --literal leaves a table's own prefixes on its names.
        own = len(prefix) if all(name.startswith(prefix) for name in names) else 0
        for node, name in zip(placed.nodes[colors].tolist(), names.take(colors), strict=True):
            taxa[node].append((prefix[:-2], name[own:]))
    return taxa


def _format_nexus(tree: Tree) -> bytes:
    """Every name is quoted, since NEXUS has more punctuation than Newick.

    FigTree 1.4.4 crashes if some inner labels are numbers and others text. A comment that repeats
    a number in double quotes makes it text.
    """
    is_text = tree.labels.filled & (tree.is_leaf | np.isnan(tree.labels.numbers()))
    quotes = np.where(is_text, ord("'"), 0).astype(np.uint8)
    names = "".join("\t'{}'\n".format(name.replace("'", "''")) for name in tree.leaf_names)
    opening = (
        f"#NEXUS\nbegin taxa;\n\tdimensions ntax={len(tree.leaves)};\n\ttaxlabels\n{names}\t;\n"
        "end;\n\nbegin trees;\n\ttree decorated = [&R] "
    )
    comments = tree.node_comments
    if b"label=" in comments.data:
        # FigTree would show these in place of the taxa.
        renamed = (_SUPPORT_AS_LABEL.sub("support=", comment) for comment in comments)
        comments = Texts.of(_OTHER_LABEL.sub("former_label=", comment) for comment in renamed)
    numbers = where(tree.labels.filled & ~is_text)
    pairs = zip(comments.take(numbers), tree.labels.take(numbers), strict=True)
    comments = comments.replace(numbers, (f'{old}[&label="{number}"]' for old, number in pairs))
    newick = format_newick(replace(tree, quotes=quotes, node_comments=comments))
    return b"".join([opening.encode(), newick, f"end;\n\n{_FIGTREE_SETTINGS}".encode()])


def _supports_and_names(
    tree: Tree, labels: Mapping[int, Label]
) -> tuple[dict[int, str], dict[int, str]]:
    """By inner node. Supports that stand in comments are found too."""
    supports, names = {}, {}
    for node, label in labels.items():
        support, names[node] = label.supports_and_name()
        if support:
            supports[node] = support
    has_comments = tree.node_comments.filled.any() or tree.branch_comments.filled.any()
    if has_comments and (found := read_supports(tree)):
        for node in where(np.isfinite(found.values.sum(axis=1))).tolist():
            supports.setdefault(node, "/".join(f"{one:.15g}" for one in found.values[node]))
    return supports, names


def _format_itol(tree: Tree, labels: Mapping[int, Label]) -> bytes:
    supports, names = _supports_and_names(tree, labels)
    blank = Texts.blank(len(tree))
    spelled = (
        with_extra("|".join(filter(None, [names[node], *spell_taxa(label)])), label.extra)
        for node, label in labels.items()
    )
    brackets = (f"[{support}]" for support in supports.values())
    return format_newick(
        replace(
            tree,
            labels=tree.labels.replace(np.fromiter(labels, np.int32), spelled),
            quotes=np.where(tree.is_leaf, tree.quotes, 0),
            node_comments=blank,
            branch_comments=blank.replace(np.fromiter(supports, np.int32), brackets),
        )
    )


def _format_phyloxml(decoration: Decoration, labels: Mapping[int, Label]) -> bytes:
    tree = decoration.tree
    supports, names = _supports_and_names(tree, labels)
    for node, label in labels.items():
        name = ":".join(filter(None, [names.pop(node), "; ".join(spell_taxa(label))]))
        if name := with_extra(name, label.extra):
            names[node] = name
    names.update(zip(tree.leaves.tolist(), tree.leaf_names, strict=True))
    contents = phyloxml.length_elements(tree)
    for node, name in names.items():
        contents[node] = phyloxml.element("name", name) + contents[node]
    for node, support in supports.items():
        contents[node] += phyloxml.confidence_elements(support)
    for placed in decoration.ranks:
        colors = where(placed.nodes >= 0)
        for color, node in zip(colors.tolist(), placed.nodes[colors].tolist(), strict=True):
            contents[node] += phyloxml.taxonomy_element(placed.rank, color)
    return phyloxml.format_document([phyloxml.format_phylogeny(tree, contents)])
