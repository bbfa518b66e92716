"""phyloXML 1.10: the pieces of a document.

The elements inside a clade have a fixed order: name, branch_length, confidence, color, taxonomy,
property, child clades. A color passes down to all descendants. Nothing is indented, because
indentation would grow with the square of a ladder's size.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree
from taxcord.write.scene.words import visible

RED = "<color><red>255</red><green>0</green><blue>0</blue></color>"

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<phyloxml xmlns="http://www.phyloxml.org"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    ' xsi:schemaLocation="http://www.phyloxml.org http://www.phyloxml.org/1.10/phyloxml.xsd">\n'
)
_SCHEMA_RANKS = re.compile(
    "domain|branch|cultivar|strain|(sub)?(variety|form)|(super|sub)?(family|species)|(sub)?genus"
    "|(super|sub)?order|microphylum"
    "|(super|sub|infra)?(kingdom|phylum|division|class|legion|cohort|tribe)"
)
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;", "\n": "&#10;"}
)


def element(tag: str, text: str, **attributes: str) -> str:
    """One element around text. Characters that XML cannot hold are spelled out."""
    settings = "".join(f' {key}="{_escape(value)}"' for key, value in attributes.items())
    return f"<{tag}{settings}>{_escape(text)}</{tag}>"


def length_elements(tree: Tree) -> list[str]:
    """By node; empty where there is no length."""
    return [
        f"<branch_length>{text.strip()}</branch_length>" if finite else ""
        for text, finite in zip(tree.length_texts, np.isfinite(tree.lengths).tolist(), strict=True)
    ]


def confidence_elements(support: str) -> str:
    """One for each number of `80/95`."""
    return "".join(f'<confidence type="support">{one}</confidence>' for one in support.split("/"))


def taxonomy_element(rank: Rank, color: int) -> str:
    tax_id = rank.taxon_ids[color] if rank.taxon_ids else ""
    rank_name = rank.name.lower()
    return (
        f"<taxonomy>{element('id', tax_id) if tax_id else ''}"
        f"{element('scientific_name', rank.taxon_names[color])}"
        f"<rank>{rank_name if _SCHEMA_RANKS.fullmatch(rank_name) else 'other'}</rank></taxonomy>"
    )


def format_phylogeny(
    tree: Tree, contents: Sequence[str], heading: str = "", line_end: str = "\n"
) -> bytes:
    """One tree. `contents` holds each node's elements, and `heading` those of the whole tree."""
    closings = (tree.depth + 1 - np.append(tree.depth[1:], [0])).tolist()
    clades = "".join(
        f"<clade>{content}{'</clade>' * closing}{line_end}"
        for content, closing in zip(contents, closings, strict=True)
    )
    return f'<phylogeny rooted="true">{heading}{line_end}{clades}</phylogeny>{line_end}'.encode()


def format_document(phylogenies: Iterable[bytes]) -> bytes:
    return b"".join([_OPENING.encode(), *phylogenies, b"</phyloxml>\n"])


def _escape(text: str) -> str:
    return text if text.isalnum() else visible(text).translate(_ESCAPES)
