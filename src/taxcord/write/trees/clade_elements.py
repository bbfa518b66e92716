"""The phyloXML elements that describe a clade."""

import re

import numpy as np

from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree
from taxcord.write.trees.phyloxml import element

_SCHEMA_RANKS = re.compile(
    "domain|branch|cultivar|strain|(sub)?(variety|form)|(super|sub)?(family|species)|(sub)?genus"
    "|(super|sub)?order|microphylum"
    "|(super|sub|infra)?(kingdom|phylum|division|class|legion|cohort|tribe)"
)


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
