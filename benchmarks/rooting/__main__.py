"""Refit the coefficients of `taxcord root`, and score it on trees that it was not fitted to.

python -m benchmarks.rooting DATA
"""

import logging
from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from benchmarks.data import corpus_files, data_argument
from benchmarks.rooting import report
from benchmarks.rooting.cases import Case, cases_of
from benchmarks.rooting.logit import Choices
from benchmarks.rooting.report import Scored
from benchmarks.rooting.trials import Source
from taxcord.model.arrays import Floats

# Trees that share a topology or many genomes are held out together.
FOLDS = {
    "archaea": "gtdb_r95_ar122 picrust2_arc_ncbi",
    "PICRUSt2 bacteria": "picrust2_bac_gtdb picrust2_bac_ncbi",
    "Web of Life": "wol_astral_ncbi wol_rpls_ncbi metaphlan3_species metaphlan4_sgb_gtdb",
    "Greengenes": "greengenes_13_8_97 globalpatterns",
    "birds": "birds_opentree",
    "mammals": "mammals_supertree bats_treebase",
}
FOLD_OF = {source: fold for fold, sources in FOLDS.items() for source in sources.split()}
DATED = ("birds_opentree", "mammals_supertree")
# More trials are drawn from these, so they have more say in the fit, but not in the scores.
_DRAWN_MORE = (
    *("gtdb_r95_ar122", "picrust2_bac_gtdb", "picrust2_bac_ncbi", "wol_astral_ncbi"),
    *("wol_rpls_ncbi", "birds_opentree", "mammals_supertree"),
)
_MORE_SEEDS, _SEEDS = 5, 2


def development_cases(data: Path, cache: Path) -> list[Case]:
    counts = {source: _MORE_SEEDS if source in _DRAWN_MORE else _SEEDS for source in FOLD_OF}
    return [
        case
        for name, count in counts.items()
        for case in cases_of(corpus_files(data, name), count, cache)
    ]


def new_cases(data: Path, cache: Path) -> dict[str, list[Case]]:
    """From trees that had no part in the fit, nor in the choice of features."""
    strains = data / "revisions" / "ltp_16s"
    families = sorted((data / "corpus").glob("treesapp_*"))
    groups = {
        "16S type strains": [(strains / "tree.nwk.gz", strains / "earlier.tsv.gz")],
        "gene families": [corpus_files(data, folder.name) for folder in families],
    }
    return {
        title: [
            case
            for files in trees
            for case in cases_of(files, _SEEDS, cache, Source.inner_clades)
            if case.has_lengths
        ]
        for title, trees in groups.items()
    }


def score(cases: Sequence[Case], names: Sequence[str], coefficients: Floats) -> list[Scored]:
    choices = Choices(cases, names)
    chances = np.split(np.exp(choices.log_probabilities(coefficients)), choices.starts[1:])
    return list(zip(cases, chances, strict=True))


def cross_validate(cases: Sequence[Case], names: Sequence[str]) -> tuple[Floats, list[Scored]]:
    """The coefficients for all cases, and each case scored with those for the other folds."""
    choices, folds = Choices(cases, names), np.array([FOLD_OF[case.source] for case in cases])
    overall, scored = choices.fit(np.ones(len(cases), np.bool_)), []
    for fold in dict.fromkeys(folds):
        held_out = [case for case in cases if FOLD_OF[case.source] == fold]
        scored += score(held_out, names, choices.fit(folds != fold, overall))
    return overall, scored


def groups_of(scored: Sequence[Scored]) -> dict[str, list[Scored]]:
    clades = [one for one in scored if one[0].kind == "clade"]
    groups = {
        "clade, all trees": clades,
        "clade, dated trees": [one for one in clades if one[0].source in DATED],
        "clade, undated trees": [one for one in clades if one[0].source not in DATED],
    }
    for source in FOLD_OF:
        groups[f"clade, {source}"] = [one for one in clades if one[0].source == source]
    for one in scored:
        if one[0].kind != "clade":
            groups.setdefault(f"{one[0].kind}, all trees", []).append(one)
    return {title: some for title, some in groups.items() if some}


@click.command(help=__doc__)
@data_argument
@click.option("--cache", type=Path, default="build/rooting", help="Where features are kept.")
@click.option("--without", multiple=True, help="Leave out this feature. Repeatable.")
def main(data: Path, cache: Path, without: tuple[str, ...]) -> None:
    logging.disable(logging.WARNING)
    every = development_cases(data, cache)
    for title, has_lengths in ("WITHOUT_LENGTHS", False), ("WITH_LENGTHS", True):
        cases = [case for case in every if case.has_lengths == has_lengths]
        names = [n for n in max((case.features for case in cases), key=len) if n not in without]
        fitted, scored = cross_validate(cases, names)
        click.echo(f"\n{title} = {dict(zip(names, fitted.round(3).tolist(), strict=True))}")
        groups = groups_of(scored)
        if has_lengths:
            for name, new in new_cases(data, cache).items():
                groups[f"clade, new: {name}"] = score(new, names, fitted)
        report.print_scores(groups)
        report.print_calibration(scored)
    click.echo()
    for title in "clade, all trees", "clade, undated trees":
        click.echo(report.headline(title, groups[title]))


if __name__ == "__main__":
    main()
