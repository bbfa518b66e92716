"""The discord as phyloXML, for Archaeopteryx and the libraries that read it."""

import numpy as np

from taxcord.cut.per_rank import Discord
from taxcord.model.arrays import where
from taxcord.model.labels import parse_label
from taxcord.model.taxonomy import UNCOLORED
from taxcord.model.tree import Tree
from taxcord.write.scene import Layer, Scene, Status, scene_of
from taxcord.write.scene.clades import all_below
from taxcord.write.scene.words import describe_rank
from taxcord.write.trees import phyloxml
from taxcord.write.trees.phyloxml import element

# In a larger tree a kept leaf does not repeat the taxon above it, which nearly halves the file.
_MOST_FULLY_LABELED = 20_000


def format_discord(discord: Discord) -> bytes:
    """One tree for each rank that has discord, with its taxa, and the cut leaves in red."""
    scene = scene_of(discord)
    layers = [layer for layer in scene.layers if layer.disagrees]
    branches = _branch_elements(scene.tree) if layers else []
    return phyloxml.format_document(_format_layer(scene, layer, branches) for layer in layers)


def _branch_elements(tree: Tree) -> list[str]:
    """Each node's name, length and support, which are the same at every rank."""
    contents = phyloxml.length_elements(tree)
    named = where(tree.labels.filled)
    labels, at_leaf = tree.labels.take(named), tree.is_leaf[named].tolist()
    for node, label, is_leaf in zip(named.tolist(), labels, at_leaf, strict=True):
        support = "" if is_leaf else parse_label(label).supports_and_name()[0]
        if support != label:
            contents[node] = element("name", label) + contents[node]
        if support:
            contents[node] += phyloxml.confidence_elements(support)
    return contents


def _format_layer(scene: Scene, layer: Layer, branches: list[str]) -> bytes:
    tree, contents = scene.tree, branches.copy()
    for node in where(all_below(tree, layer.cut)).tolist():
        contents[node] += phyloxml.RED

    taxa = np.where(layer.taxon_tops(tree), layer.paint, UNCOLORED)
    stated = layer.marked | (len(tree.leaves) <= _MOST_FULLY_LABELED)
    taxa[tree.leaves[stated]] = layer.colors[stated]
    elements = {
        c: phyloxml.taxonomy_element(layer.rank, c) for c in np.unique(taxa[taxa >= 0]).tolist()
    }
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
    return phyloxml.format_phylogeny(tree, contents, heading)
