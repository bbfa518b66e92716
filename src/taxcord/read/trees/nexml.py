"""NeXML: each `tree` lists its `node` elements and the `edge` elements from parent to child.

A node is called after its `otu`, unless only the node has a label, or several nodes share the otu.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from taxcord.model.errors import InputError
from taxcord.read.trees.builder import TreeBuilder
from taxcord.read.trees.xml_text import Event, error_at, number, plain

TAGS = ("otus", "trees", "tree", "network", "row")  # a row of characters is only let go
_SUPPORT = re.compile(  # properties, as DendroPy, the Open Tree and Biopython name them
    r"(.*:)?((bootstrap|posterior)(Support)?|prob|pp1|B|support|confidence"
    r"|has_Support_Value|CDAO_0000214)"
)
_VALUES = re.compile(r"[\d./eE+-]+")
_ESCAPE = re.compile(r"\\u((?!00[01]|d[89a-f])[0-9a-f]{4})")  # how DendroPy writes an accent


def split_nexml(events: Iterator[Event], file: str) -> Iterator[TreeBuilder]:
    blocks: dict[str | None, dict[str, str]] = {}  # the label of each otu, by block
    otus: dict[str, str] = {}
    for element, within, is_end in events:
        if element.tag == "trees" and not is_end:
            otus = blocks.get(element.get("otus"), otus)
        elif element.tag == "otus" and is_end:
            otus = {otu.get("id", ""): _label(otu) for otu in element.iter("otu")}
            blocks[element.get("id")] = otus
        elif element.tag in ("tree", "network") and within == "trees" and is_end:
            builder = TreeBuilder(file, "NeXML")
            builder.title = _label(element)
            try:
                _build(builder, element, otus)
            except InputError as error:  # which spoils only this tree
                builder.fault = error
            yield builder
        if is_end and within in ("nexml", "trees", "matrix"):
            element.clear()


def _build(builder: TreeBuilder, tree: Any, otus: dict[str, str]) -> None:
    def refuse(element: Any, cause: str) -> InputError:
        return error_at(element, f"<{element.tag}> {element.get('id', '')!r} {cause}", builder.file)

    nodes: dict[str, Any] = {}
    for own in tree.iter("node"):
        if nodes.setdefault(own.get("id"), own) is not own:
            raise refuse(own, "has the id of an earlier node")
        if "otu" in own.attrib and own.get("otu") not in otus:
            raise refuse(own, f"names the otu {own.get('otu')!r}, which its <otus> block lacks")
    edges: dict[Any, Any] = {}  # by the node that they lead to
    for edge in (*tree.iter("rootedge"), *tree.iter("edge")):
        for end in ("source", "target") if edge.tag == "edge" else ("target",):
            if edge.get(end) not in nodes:
                raise refuse(edge, f"has the {end} {edge.get(end)!r}, which is no node of the tree")
        if edges.setdefault(nodes[edge.get("target")], edge) is not edge:
            cause = f"is a second edge to {edge.get('target')!r}, so this is a network and no tree"
            raise refuse(edge, cause)
    children = defaultdict(list)
    for own in nodes.values():
        children[nodes.get(edges[own].get("source")) if own in edges else None].append(own)
    roots = children[None]
    if len(roots) != 1:
        raise refuse(tree, f"has {len(roots):,} nodes without a parent, where a tree has one")
    marked = [own for own in nodes.values() if own.get("root") in ("true", "1")]
    if marked and roots[0] not in marked:
        raise refuse(marked[0], "is marked as the root, but an edge leads to it")
    uses = Counter(own.get("otu") for own in nodes.values())
    for node, own in builder.walk(roots[0], children.__getitem__):
        otu, label, edge = own.get("otu"), _label(own), edges.get(own, own)
        if label == own.get("id") and re.fullmatch(r"node\d+", label):  # Biopython's filler
            label = ""
        taxon = otus.get(otu, "")
        builder.labels[node] = (label if uses[otu] > 1 else taxon) or label or taxon or otu or ""
        builder.lengths[node] = number(edge.get("length"), "branch length", edge, builder.file)
        if supports := _supports(own) or _supports(edge):
            builder.supports[node] = supports
        del nodes[own.get("id")]
    if nodes:
        raise refuse(next(iter(nodes.values())), "is not below the root: edges form a loop")


def _label(element: Any) -> str:
    label = plain(element.get("label")) or _properties(element).get("ot:originalLabel", "")
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), label)


def _supports(element: Any) -> list[str]:
    given = _properties(element).items()
    return [text for name, text in given if _SUPPORT.fullmatch(name) and _VALUES.fullmatch(text)]


def _properties(element: Any) -> dict[str, str]:
    """Those of its `meta` elements. Biopython puts one on the element itself."""
    holders = (own for own in (element, *element) if "property" in own.attrib)
    return {own.get("property"): plain(own.get("content", own.text)) for own in holders}
