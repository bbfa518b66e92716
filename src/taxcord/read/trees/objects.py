"""Trees of DendroPy, Biopython, ete, scikit-bio and TreeSwift, known by their attributes alone."""

import math
import re
from collections.abc import Mapping
from typing import Any

from taxcord.model.errors import InputError, UsageError
from taxcord.read.trees.builder import TreeBuilder
from taxcord.read.trees.entries import EmbeddedTaxon

_CHILDREN = ("clades", "children", "child_nodes")
_LENGTHS = ("branch_length", "edge_length", "length", "dist")
# Of Biopython, DendroPy, TreeSwift and ete4
_COMMENTS = ("comment", "comments", "node_params", "edge_params", "props")
_OWN_FIELDS = ("name", "dist", "support")
_ETE_DEFAULT_SUPPORT = ["1"]


def convert_object(tree: object) -> TreeBuilder:
    root = find_root(tree)
    if root is None:
        raise UsageError(
            "the tree must be a path, Newick text, or one tree of DendroPy, Biopython, ete,"
            f" scikit-bio or TreeSwift, not {type(tree).__name__}"
        )
    file = f"{type(tree).__module__.partition('.')[0]} tree"
    builder = TreeBuilder(file, "Python object")
    seen: set[int] = set()
    for node, item in builder.walk(root, _children):
        if id(item) in seen:
            raise InputError("is not a tree: a node can be reached in two ways", file)
        seen.add(id(item))
        builder.labels[node] = _label(item)
        builder.lengths[node] = _number(_first(item, _LENGTHS), file)
        if supports := _supports(item, file):
            builder.supports[node] = supports
        if comment := _comments(item):
            builder.comments[node] = comment
        _add_phyloxml_parts(builder, node, item)
    if file == "ete3 tree" and all(s == _ETE_DEFAULT_SUPPORT for s in builder.supports.values()):
        builder.supports.clear()
    return builder


def find_root(tree: object) -> Any:
    """The root node, or None if this is no tree."""
    candidates = (tree, _first(tree, ("seed_node", "root")))
    return next((own for own in candidates if _first(own, _CHILDREN) is not None), None)


def _first(item: object, names: tuple[str, ...]) -> Any:
    return next((value for name in names if (value := getattr(item, name, None)) is not None), None)


def _children(item: object) -> Any:
    children = _first(item, _CHILDREN)
    return (children() if callable(children) else children) or ()


def _label(item: object) -> str:
    label = getattr(getattr(item, "taxon", None), "label", None)
    if label is None:
        label = _first(item, ("name", "label"))
    return "" if label is None else str(label)


def _number(value: Any, file: str) -> str:
    try:
        number = math.nan if value is None else float(value)
    except (TypeError, ValueError):
        raise InputError(f"the branch length or support {value!r} is not a number", file) from None
    return "" if math.isnan(number) else repr(number).removesuffix(".0")


def _supports(item: object, file: str) -> list[str]:
    values = getattr(item, "confidences", None) or [_first(item, ("confidence", "support"))]
    values = [getattr(value, "value", value) for value in values]
    if isinstance(values[0], str) and re.fullmatch(r"[\d.]+(/[\d.]+)+", values[0]):
        values = values[0].split("/")
    return [text for value in values if (text := _number(value, file))]


def _comments(item: object) -> str:
    """NHX tags, BEAST's attributes and other comments, as a Newick file would have them."""
    texts: list[Any] = []
    tags: dict[Any, Any] = {}
    for holder in (item, getattr(item, "edge", None)):
        for name in _COMMENTS:
            given = getattr(holder, name, None) or ()
            if isinstance(given, Mapping):
                tags.update(given)
            else:
                texts += [given] if isinstance(given, str) else list(given)
        # Asking DendroPy for `annotations` would add them to every node.
        tags.update({own.name: own.value for own in getattr(holder, "_annotations", ())})
    tags.update({name: getattr(item, name, None) for name in getattr(item, "features", ())})
    pairs = [
        f"{key}={value}"
        for key, value in sorted(tags.items(), key=lambda tag: str(tag[0]))
        if key not in _OWN_FIELDS
        and isinstance(value, str | int | float)
        and not re.search(r"[\[\]:=]", f"{key}{value}")
    ]
    texts = [str(text) if str(text).startswith("[") else f"[{text}]" for text in texts]
    texts = [text for text in texts if text.count("[") == text.count("]") and text.endswith("]")]
    return "".join(texts) + (f"[&&NHX:{':'.join(pairs)}]" if pairs else "")


def _add_phyloxml_parts(builder: TreeBuilder, node: int, clade: object) -> None:
    """Biopython keeps these when it reads phyloXML."""
    for taxonomy in getattr(clade, "taxonomies", ()):
        builder.add_taxon(
            node,
            EmbeddedTaxon(
                scientific_name=taxonomy.scientific_name or "",
                rank=taxonomy.rank or "",
                code=taxonomy.code or "",
                id=getattr(taxonomy.id, "value", None) or "",
                provider=getattr(taxonomy.id, "provider", None) or "",
                common_name=next(iter(taxonomy.common_names), ""),
            ),
        )
    for sequence in getattr(clade, "sequences", ()):
        accession = getattr(sequence.accession, "value", None)
        builder.sequence_names[node] = sequence.name or sequence.symbol or accession or ""
