"""Small inputs, in which a leaf's name is its lineage: `Ab3` is in family A and genus Ab."""

import re

import taxcord


def rows_of(newick):
    leaves = re.findall(r"[A-Z][a-z]+\d+", newick)
    return {leaf: ("Life", f"{leaf[0]}aceae", leaf.rstrip("0123456789")) for leaf in leaves}


def clade(genus, count, first=1):
    """A ladder of leaves, with lengths."""
    text = f"{genus}{first}:0.01"
    for number in range(1, count):
        text = f"({text},{genus}{first + number}:{0.01 + number / 500}):0.002"
    return f"({text}):0.1" if count > 1 else text


def joined(*clades):
    """A ladder of clades."""
    text = clades[0]
    for other in clades[1:]:
        text = f"({text},{other}):0.05"
    return text


def save(folder, newick, changed=None):
    rows = rows_of(newick) | (changed or {})
    tree, table = folder / "tree.nwk", folder / "taxonomy.tsv"
    tree.write_text(newick + ";")
    lines = [("name", "order", "family", "genus"), *((leaf, *row) for leaf, row in rows.items())]
    table.write_text("".join("\t".join(line) + "\n" for line in lines))
    return tree, table


def revise(folder, newick, changed=None, **options):
    return taxcord.revise(*save(folder, newick, changed), **options)


def brief(result):
    return [(one.action, one.taxon, one.proposed, one.leaves) for one in result.revisions]
