"""A NEXUS file for FigTree, with one tree per rank that has discord.

`[&!color=#rrggbb]` colors a label where it follows a name in the taxa block, and a branch where it
follows a node in a tree. Other attributes share that comment. FigTree has no escapes inside a
comment, so brackets and double quotes in attributes are replaced. Leaf names stay exact.
"""

from dataclasses import replace

import numpy as np

from taxcord.cut.per_rank import Discord
from taxcord.model.arrays import where
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.write.scene import Layer, Status, scene_of
from taxcord.write.scene.branches import BRANCH_COLORS, branch_shades
from taxcord.write.scene.palette import RED
from taxcord.write.trees.newick import format_newick

_SAFE_IN_COMMENT = str.maketrans("[]{}\"'\n\r", "()()’’  ")
_SETTINGS = """begin figtree;
\tset appearance.branchColorAttribute="User selection";
\tset appearance.branchLineWidth=1.5;
\tset tipLabels.colorAttribute="User selection";
\tset tipLabels.fontSize=10;
\tset trees.order=true;
\tset trees.orderType="increasing";
end;
"""


def format_figtree(discord: Discord) -> bytes:
    """Labels belong to all trees at once, so a label is red if its leaf is cut at any rank."""
    scene = scene_of(discord)
    tree = scene.tree
    layers = [layer for layer in scene.layers if layer.disagrees] or [scene.opening_layer]
    ever_cut = np.logical_or.reduce([layer.cut for layer in layers]).tolist()
    labels = "".join(
        f"\t{_quote(name)}{f'[&!color={RED}]' if cut else ''}\n"
        for name, cut in zip(tree.leaf_names, ever_cut, strict=True)
    )
    opening = (
        f"#NEXUS\n{f'[{scene.caveat}]' if scene.caveat else ''}\n"
        f"begin taxa;\n\tdimensions ntax={len(ever_cut)};\n\ttaxlabels\n{labels}\t;\nend;\n\n"
        "begin trees;\n"
    )
    trees = (
        f"\ttree {_quote(layer.rank.name)} = [&R] ".encode() + format_newick(_annotate(tree, layer))
        for layer in layers
    )
    return b"".join([opening.encode(), *trees, f"end;\n\n{_SETTINGS}".encode()])


def _quote(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def _annotate(tree: Tree, layer: Layer) -> Tree:
    """Inner labels become attributes, because FigTree would stop to ask what they mean."""
    colors = [f"!color={color}" for color in BRANCH_COLORS]
    comments = [colors[shade] for shade in branch_shades(tree, layer).tolist()]
    labeled = where(layer.colors >= 0)
    taxa = {
        color: _attribute("taxon", layer.rank.taxon_names[color])
        for color in np.unique(layer.colors[labeled]).tolist()
    }
    for node, color in zip(
        tree.leaves[labeled].tolist(), layer.colors[labeled].tolist(), strict=True
    ):
        comments[node] += taxa[color]
    for leaf in where(layer.marked).tolist():
        comments[tree.leaves[leaf]] += _attribute("status", Status(layer.status[leaf]).word)
    inner = where(tree.labels.filled & ~tree.is_leaf)
    labels = tree.labels.take(inner)
    for node, label, number in zip(inner.tolist(), labels, labels.numbers().tolist(), strict=True):
        comments[node] += f",label={label}" if np.isfinite(number) else _attribute("label", label)

    names = tree.labels
    return replace(
        tree,
        labels=Texts(names.data, names.starts, np.where(tree.is_leaf, names.ends, names.starts)),
        quotes=np.where(tree.is_leaf, ord("'"), 0).astype(np.uint8),
        node_comments=Texts.of(f"[&{comment}]" for comment in comments),
        branch_comments=Texts.blank(len(tree)),
    )


def _attribute(key: str, text: str) -> str:
    return f',{key}="{text.translate(_SAFE_IN_COMMENT)}"'
