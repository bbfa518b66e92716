"""Results to draw."""

import numpy as np

from taxcord.api.report import Report
from taxcord.api.taxa import standings_of
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord
from taxcord.model.dataset import Dataset
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.read.load import load
from taxcord.write.report import format_report
from tests.support.data import EXAMPLE_TAXONOMY, UNROOTED_EXAMPLE
from tests.support.trees import tree_from_nested

MARKUP = "</script><img src=x onerror=alert(1)>"
AWKWARD_NAMES = [MARKUP, "=1+1", 'O\'Hara & "Co" [x], y;', "$\\alpha$ <!-- é", "a_b c"]


def report_of(discord):
    report = Report(discord, (), None)
    findings = report.findings(standings_of(discord, discord.ranks), report.review.carried)
    return format_report(discord, findings)


def notebook_of(discord):
    return Report(discord, (), None).notebook()


def discord_of(tree, ranks, name="tree", **settings):
    """Solve a tree. `ranks` maps each rank's name to its leaves' taxa, "" for none."""
    built = []
    for rank, taxa in ranks.items():
        numbers = {}
        colors = [numbers.setdefault(taxon, len(numbers)) if taxon else -1 for taxon in taxa]
        built.append(Rank(rank, np.array(colors, np.int32), Texts.of(numbers)))
    taxonomy = Taxonomy(tree.leaf_names, tuple(built))
    rows = np.arange(len(tree.leaves), dtype=np.int32)
    dataset = Dataset(tree, tree, taxonomy, taxonomy.ranks, taxonomy, rows, name=name)
    return find_discord(dataset, Settings(**settings))


def example_discord(**settings):
    return find_discord(load(UNROOTED_EXAMPLE, EXAMPLE_TAXONOMY), Settings(**settings))


def awkward_discord():
    """Markup in the names of leaves, taxa, the rank and the file. The leaf MARKUP is forced."""
    first, *others = AWKWARD_NAMES
    tree = tree_from_nested([[[others[0], first], others[1]], [others[2:], ["b3", "b4"]], "a3"])
    a, b = f'A"]{MARKUP}', f"=B{MARKUP}"
    return discord_of(tree, {f"../{MARKUP}": [a, b, a, b, b, b, b, a]}, name=MARKUP)


def ladder_discord(leaves, taxon_size=100, stray_every=250):
    """Taxa follow each other up a ladder, and now and then a leaf has the label of the first."""
    nested = "t0"
    for leaf in range(1, leaves):
        nested = [nested, f"t{leaf}"]
    taxa = [f"G{leaf // taxon_size}" for leaf in range(leaves)]
    for leaf in range(stray_every + 5, leaves, stray_every):
        taxa[leaf] = "G0"
    return discord_of(tree_from_nested(nested, lambda: "0.1"), {"genus": taxa})


def _clade(prefix, size):
    nested = f"{prefix}0"
    for number in range(1, size):
        nested = [nested, f"{prefix}{number}"]
    return nested


def broken_discord(**settings):
    """Genus A has twelve leaves in one place and, as x0 to x6, seven inside B."""
    b = [[[_clade("x", 7), _clade("b", 9)], _clade("c", 9)], _clade("d", 9)]
    tree = tree_from_nested([_clade("a", 12), [b, _clade("e", 9)]])
    taxa = [{"a": "A", "x": "A", "e": "E"}.get(name[0], "B") for name in tree.leaf_names]
    return discord_of(tree, {"genus": taxa}, **settings)
