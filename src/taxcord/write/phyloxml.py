"""phyloXML 1.10: the pieces of a document, and the picture of the discord made from them.

The elements inside a clade have a fixed order: name, branch_length, confidence, color, taxonomy,
property, child clades. A color passes down to all descendants. Nothing is indented, because
indentation would grow with the square of a ladder's size.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from taxcord.convexity.discord import Discord
from taxcord.model.arrays import where
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.model.tree import Tree
from taxcord.write.scene import Layer, Scene, Status, scene_of
from taxcord.write.scene.clades import all_below
from taxcord.write.scene.words import describe_rank, visible

RED = "<color><red>255</red><green>0</green><blue>0</blue></color>"

# In a larger tree a kept leaf does not repeat the taxon above it, which nearly halves the file.
_MOST_FULLY_LABELED = 20_000
_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<phyloxml xmlns="http://www.phyloxml.org"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    ' xsi:schemaLocation="http://www.phyloxml.org http://www.phyloxml.org/1.10/phyloxml.xsd">\n'
)
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;", "\n": "&#10;"}
)
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_SUPPORTS = re.compile(f"{_NUMBER}(?:/{_NUMBER})*")
_SCHEMA_RANKS = re.compile(
    "domain|branch|cultivar|strain|(sub)?(variety|form)|(super|sub)?(family|species)|(sub)?genus"
    "|(super|sub)?order|microphylum"
    "|(super|sub|infra)?(kingdom|phylum|division|class|legion|cohort|tribe)"
)


def element(tag: str, text: str, **attributes: str) -> str:
    """One element around text. Characters that XML cannot hold are spelled out."""
    settings = "".join(f' {key}="{_escape(value)}"' for key, value in attributes.items())
    return f"<{tag}{settings}>{_escape(text)}</{tag}>"


def format_phylogeny(
    tree: Tree, contents: Sequence[str], heading: str = "", line_end: str = "\n"
) -> bytes:
    """One tree. `contents` holds each node's elements, and `heading` those of the whole tree."""
    closings = (tree.depth + 1 - np.append(tree.depth[1:], 0)).tolist()
    clades = "".join(
        f"<clade>{content}{'</clade>' * closing}{line_end}"
        for content, closing in zip(contents, closings, strict=True)
    )
    return f'<phylogeny rooted="true">{heading}{line_end}{clades}</phylogeny>{line_end}'.encode()


def format_document(phylogenies: Iterable[bytes]) -> bytes:
    return b"".join([_OPENING.encode(), *phylogenies, b"</phyloxml>\n"])


def format_discord(discord: Discord) -> bytes:
    """One tree for each rank that has leaves to cut, with its taxa, and those leaves in red."""
    scene = scene_of(discord)
    layers = [layer for layer in scene.layers if layer.cut_count]
    branches = _branch_elements(scene.tree) if layers else []
    return format_document(_format_layer(scene, layer, branches) for layer in layers)


def _escape(text: str) -> str:
    return text if text.isalnum() else visible(text).translate(_ESCAPES)


def _branch_elements(tree: Tree) -> list[str]:
    """Each node's name, length and support, which are the same at every rank."""
    contents = [
        f"<branch_length>{text.strip()}</branch_length>" if finite else ""
        for text, finite in zip(tree.length_texts, np.isfinite(tree.lengths).tolist(), strict=True)
    ]
    named = where(tree.labels.filled)
    labels, at_leaf = tree.labels.take(named), tree.is_leaf[named].tolist()
    for node, label, is_leaf in zip(named.tolist(), labels, at_leaf, strict=True):
        if is_leaf or not _SUPPORTS.fullmatch(label):
            contents[node] = element("name", label) + contents[node]
        else:
            for value in label.split("/"):
                contents[node] += f'<confidence type="support">{value}</confidence>'
    return contents


def _format_layer(scene: Scene, layer: Layer, branches: list[str]) -> bytes:
    tree, contents = scene.tree, branches.copy()
    for node in where(all_below(tree, layer.cut)).tolist():
        contents[node] += RED

    taxa = np.where(layer.taxon_tops(tree), layer.paint, UNCOLORED)
    stated = layer.marked | (len(tree.leaves) <= _MOST_FULLY_LABELED)
    taxa[tree.leaves[stated]] = layer.colors[stated]
    elements = {c: _taxonomy(layer.rank, c) for c in np.unique(taxa[taxa >= 0]).tolist()}
    for node, color in zip(where(taxa >= 0).tolist(), taxa[taxa >= 0].tolist(), strict=True):
        contents[node] += elements[color]

    properties = [
        element(
            "property", status.word, ref="taxcord:status", datatype="xsd:string", applies_to="node"
        )
        for status in Status
    ]
    for leaf in where(layer.marked).tolist():
        contents[tree.leaves[leaf]] += properties[layer.status[leaf]]

    description = f"{describe_rank(layer)} Cut leaves are red. {scene.caveat}".strip()
    heading = element("name", layer.rank.name) + element("description", description)
    return format_phylogeny(tree, contents, heading)


def _taxonomy(rank: Rank, color: int) -> str:
    tax_id = rank.taxon_ids[color] if rank.taxon_ids else ""
    rank_name = rank.name.lower()
    return (
        f"<taxonomy>{element('id', tax_id) if tax_id else ''}"
        f"{element('scientific_name', rank.taxon_names[color])}"
        f"<rank>{rank_name if _SCHEMA_RANKS.fullmatch(rank_name) else 'other'}</rank></taxonomy>"
    )
