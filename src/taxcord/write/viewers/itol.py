"""A tree and annotation files for iTOL.

A file has its type, `SEPARATOR TAB`, settings, `DATA`, and rows that start with a leaf's exact
name. The format has no quoting, and a line that starts with `#` is a comment.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from taxcord.cut.per_rank import Discord
from taxcord.model.arrays import Flags, where
from taxcord.model.labels import NODE_NAME, parse_label, spell_taxa
from taxcord.model.messages import counted, examples, warn
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.write.scene import Layer, Status, scene_of
from taxcord.write.scene.palette import HUES, ORANGE, RED, STATUS_COLORS
from taxcord.write.scene.words import one_line
from taxcord.write.trees.newick import format_newick

_UNADDRESSABLE = re.compile(r"^#|^$|[\t\r\n]")
_COMPOSITE = re.compile(f"[:;|]|^{NODE_NAME}/")
_MOST_IN_LEGEND = 24
_CIRCLE, _SQUARE, _TRIANGLE = "2", "1", "4"
_MARKS = {  # two fields: 1 is filled, 0 hollow and -1 absent
    Status.FORCED: ("1", "-1"),
    Status.CUT: ("1", "-1"),
    Status.TIED_CUT: ("-1", "1"),
    Status.TIED_KEPT: ("-1", "0"),
}

Row = Sequence[str]


def itol_files(discord: Discord) -> dict[str, str | bytes]:
    """Every rank gets all three files, so that a second run leaves no outdated marks behind."""
    scene = scene_of(discord)
    names = scene.tree.leaf_names.tolist()
    usable = np.array([not _UNADDRESSABLE.search(name) for name in names])
    if not usable.all():
        skipped = [names[leaf] for leaf in where(~usable)]
        warn(
            f"the iTOL files leave out {counted(len(skipped), 'leaf', 'leaves')} whose name that"
            f" format cannot hold: {examples(skipped, len(skipped))}"
        )
    files: dict[str, str | bytes] = {"itol/tree.nwk": format_newick(_for_itol(scene.tree))}
    for stem, layer in zip(_file_stems(scene.layers), scene.layers, strict=True):
        files[f"itol/{stem}_taxa.txt"] = _taxa(layer, names, usable)
        files[f"itol/{stem}_conflicts.txt"] = _conflicts(layer, names, usable)
        files[f"itol/{stem}_branches.txt"] = _branches(layer, names, usable)
    if scene.caveat:
        files["itol/README.txt"] = scene.caveat + "\n"
    return files


def _for_itol(tree: Tree) -> Tree:
    """Without comments, and with GTDB's `'100:f__X; g__Y':0.1` as `f__X|g__Y:0.1[100]`."""
    blank = Texts.blank(len(tree))
    tree = replace(tree, node_comments=blank, branch_comments=blank)
    inner = where(~tree.is_leaf & tree.labels.filled)
    labels = tree.labels.take(inner).tolist()
    if not any(map(_COMPOSITE.search, labels)):
        return tree
    supports, names = zip(*map(_support_and_name, labels), strict=True)
    return replace(
        tree,
        labels=tree.labels.replace(inner, names),
        quotes=np.where(tree.is_leaf, tree.quotes, 0),
        branch_comments=blank.replace(inner, (value and f"[{value}]" for value in supports)),
    )


def _support_and_name(text: str) -> tuple[str, str]:
    label = parse_label(text)
    support, name = label.supports_and_name()
    words = filter(None, [name, *spell_taxa(label), label.extra])
    return support, re.sub(" *[;:] *", "|", "|".join(words))


def _file_stems(layers: Iterable[Layer]) -> list[str]:
    """Rank names come from users' files, so they are made safe and kept distinct."""
    stems: list[str] = []
    for layer in layers:
        stem = re.sub("[^a-z0-9]+", "_", layer.rank.name.lower()).strip("_")[:40] or "rank"
        while stem in stems:
            stem += "_"
        stems.append(stem)
    return stems


def _format(kind: str, settings: Iterable[Row], rows: Iterable[Row]) -> str:
    lines = [[kind], ["SEPARATOR TAB"], *settings, ["DATA"], *rows]
    return "\n".join(map("\t".join, lines)) + "\n"


def _taxa(layer: Layer, names: list[str], usable: Flags) -> str:
    """A strip in the colors of the taxa, with the largest of them in its legend."""
    leaves = where(usable & (layer.colors >= 0))
    colors, sizes = np.unique(layer.colors[leaves], return_counts=True)
    hues = layer.hues[colors].tolist()
    taxa = zip(colors.tolist(), hues, layer.rank.taxon_names.take(colors), strict=True)
    cells = {color: (HUES[hue], one_line(name)) for color, hue, name in taxa}
    largest = [
        cells[color] for color in colors[np.argsort(-sizes, kind="stable")[:_MOST_IN_LEGEND]]
    ]
    title = one_line(layer.rank.name)
    settings = [
        ["DATASET_LABEL", title],
        ["COLOR", HUES[0]],
        ["COLOR_BRANCHES", "0"],
        ["LEGEND_TITLE", title if len(largest) == len(cells) else f"{title} (largest taxa)"],
        ["LEGEND_SHAPES", *[_SQUARE] * len(largest)],
        ["LEGEND_COLORS", *(hue for hue, _ in largest)],
        ["LEGEND_LABELS", *(name for _, name in largest)],
    ]
    labeled = zip(leaves.tolist(), layer.colors[leaves].tolist(), strict=True)
    return _format(
        "DATASET_COLORSTRIP", settings, ((names[leaf], *cells[color]) for leaf, color in labeled)
    )


def _marked(layer: Layer, names: list[str], flags: Flags) -> Iterator[tuple[str, Status]]:
    return ((names[leaf], Status(layer.status[leaf])) for leaf in where(flags).tolist())


def _conflicts(layer: Layer, names: list[str], usable: Flags) -> str:
    title = f"{one_line(layer.rank.name)} conflicts"
    first = "cut" if Status.CUT in layer.status else "forced"
    settings = [
        ["DATASET_LABEL", title],
        ["COLOR", RED],
        ["FIELD_SHAPES", _CIRCLE, _TRIANGLE],
        ["FIELD_COLORS", RED, ORANGE],
        ["FIELD_LABELS", first, "tied"],
        ["LEGEND_TITLE", title],
        ["LEGEND_SHAPES", _CIRCLE, _TRIANGLE],
        ["LEGEND_COLORS", RED, ORANGE],
        ["LEGEND_LABELS", first, "tied (hollow: kept here)"],
    ]
    rows = (
        (name, *_MARKS[status]) for name, status in _marked(layer, names, usable & layer.marked)
    )
    return _format("DATASET_BINARY", settings, rows)


def _branches(layer: Layer, names: list[str], usable: Flags) -> str:
    """The cut leaves' branches and labels, in color and bold."""
    rows = (
        (name, part, STATUS_COLORS[status], *style)
        for name, status in _marked(layer, names, usable & layer.cut)
        for part, style in (("branch", ("normal", "3")), ("label", ("bold", "1")))
    )
    return _format("TREE_COLORS", (), rows)
