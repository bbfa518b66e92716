"""Refit the coefficients of `taxcord root`, and print its cross-validated figures.

    python -m benchmarks.rooting CORPUS

CORPUS has a folder for each tree named below, with tree.nwk.gz and lineages.tsv.gz.
"""

import logging
from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from benchmarks.rooting.cases import Case, cases_of
from benchmarks.rooting.logit import Choices
from taxcord.model.arrays import Floats
from taxcord.rooting.auto.odds import CREDIBLE_SHARE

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
# The headline is on these, with more seeds. The others are further, mostly noisier, trees.
MAIN_TREES = (
    *("gtdb_r95_ar122", "picrust2_bac_gtdb", "picrust2_bac_ncbi", "wol_astral_ncbi"),
    *("wol_rpls_ncbi", "birds_opentree", "mammals_supertree"),
)
RIVALS = ("MinVar", "MAD", "paper")
Scored = tuple[Case, Floats]  # with the probability of each edge


def load_cases(corpus: Path, seeds: int, cache: Path) -> list[Case]:
    counts = {source: seeds if source in MAIN_TREES else 2 for source in FOLD_OF}
    return [
        case for name, count in counts.items() for case in cases_of(corpus / name, count, cache)
    ]


def cross_validate(
    cases: Sequence[Case], names: Sequence[str]
) -> tuple[dict[str | None, Floats], list[Scored]]:
    """The coefficients without each fold, and under None with all; and the held-out results."""
    choices, folds = Choices(cases, names), np.array([FOLD_OF[case.source] for case in cases])
    fits = {None: choices.fit(np.ones(len(cases), np.bool_))}
    scored = []
    for fold in FOLDS:
        fits[fold] = choices.fit(folds != fold, fits[None])
        by_case = np.split(np.exp(choices.log_probabilities(fits[fold])), choices.starts[1:])
        scored += [(cases[n], by_case[n]) for n in np.flatnonzero(folds == fold)]
    return fits, scored


def summarize(title: str, scored: Sequence[Scored]) -> str:
    """A row of the table: exact roots (edges off) by each method, then the credible sets."""
    errors = [[case.edges_off[chances.argmax()] for case, chances in scored]]
    errors += [[case.rivals[rival] for case, _ in scored] for rival in RIVALS]
    sizes, held = [], []
    for case, chances in scored:
        order = np.argsort(-chances, kind="stable")
        sizes.append(np.searchsorted(np.cumsum(chances[order]), CREDIBLE_SHARE) + 1)
        held.append(0 in case.edges_off[order[: sizes[-1]]])
    cells = [f"{np.mean(np.equal(off, 0)):.1%} ({np.mean(off):.2f})" for off in errors]
    cells += [f"{np.mean(held):.1%}", f"{np.median(sizes):.0f}"]
    return f"| {title} | {len(scored):,} | {' | '.join(cells)} |"


def report(scored: Sequence[Scored], *, by_fold: bool) -> None:
    click.echo(f"| Trials | Count | auto | {' | '.join(RIVALS)} | Root in the 90% | Edges in it |")
    for kind in dict.fromkeys(case.kind for case, _ in scored):
        for title, is_main in ("main", True), ("further", False):
            rows = [
                s for s in scored if s[0].kind == kind and (s[0].source in MAIN_TREES) == is_main
            ]
            click.echo(summarize(f"{kind}, {title}", rows))
    for fold in FOLDS if by_fold else ():
        rows = [s for s in scored if s[0].kind == "clade" and FOLD_OF[s[0].source] == fold]
        click.echo(summarize(f"clade, {fold}", rows))
    claimed = np.array([chances.max() for _, chances in scored])
    right = np.array([case.edges_off[chances.argmax()] == 0 for case, chances in scored])
    bands = np.digitize(claimed, [0.25, 0.5, 0.75, 0.9, 0.99])
    click.echo("\n| Mean probability given | Count | Right |")
    for band in (bands == number for number in np.unique(bands)):
        click.echo(f"| {claimed[band].mean():.1%} | {band.sum():,} | {right[band].mean():.1%} |")


@click.command(help=__doc__)
@click.argument("corpus", type=click.Path(exists=True, path_type=Path))
@click.option("--seeds", default=5, show_default=True, help="Draws of trials from each main tree.")
@click.option("--cache", type=Path, default="build/rooting", help="Where features are kept.")
@click.option("--without", multiple=True, help="Leave out this feature. Repeatable.")
def main(corpus: Path, seeds: int, cache: Path, without: tuple[str, ...]) -> None:
    logging.disable(logging.WARNING)
    every = load_cases(corpus, seeds, cache)
    for title, has_lengths in ("WITH_LENGTHS", True), ("WITHOUT_LENGTHS", False):
        cases = [case for case in every if case.has_lengths == has_lengths]
        names = [n for n in max((case.features for case in cases), key=len) if n not in without]
        fits, scored = cross_validate(cases, names)
        click.echo(f"\n{title} = {dict(zip(names, fits[None].round(3).tolist(), strict=True))}\n")
        report(scored, by_fold=has_lengths)


if __name__ == "__main__":
    main()
