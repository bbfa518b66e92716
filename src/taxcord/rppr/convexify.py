"""`convexify`, for a package and for a tree with a color file."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from taxcord.coloring.badness import measure_badness
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import skeletons_are_convex
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import UsageError
from taxcord.model.messages import warn
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree
from taxcord.rppr.alternates import bordering_colors, filter_by_lineage
from taxcord.rppr.inputs import read_colored_tree
from taxcord.rppr.packages import Show, most_badness, read_ranks
from taxcord.rppr.tables import Row, format_csv
from taxcord.write.delivery import together
from taxcord.write.files import write_file


@dataclass(frozen=True, kw_only=True)
class Request:
    ranks: tuple[str, ...]
    cutoff: int | None
    strong: bool
    cut_seqs: str | None
    discord: str | None
    node_numbers: bool
    alternates: str | None
    all_alternates: bool
    timing: str | None


@dataclass(frozen=True, eq=False)
class _Solved:
    rank: Rank
    badness: int
    cut: Flags
    seconds: float


def convexify_package(package: str, request: Request, show: Show) -> None:
    dataset = read_ranks(package)
    known = [rank.name for rank in dataset.taxonomy.ranks]
    if unknown := [name for name in request.ranks if name not in known]:
        raise UsageError(f"there is no rank {unknown[0]!r}; the ranks are {', '.join(known)}")
    show(f"refpkg tree has {len(dataset.tree.leaves)} leaves")
    solved: list[_Solved] = []
    for rank in dataset.chosen_ranks:
        if rank.name in (request.ranks or known):
            show(f"solving {rank.name}")
            outcome = _solve(dataset.tree, rank, request, solved, lambda line: show(f"  {line}"))
            if isinstance(outcome, _Solved):
                solved.append(outcome)
            else:
                show(f"  skipping: {outcome or 'already convex'}")
    cuts = [(done.rank.name, done.cut) for done in solved]
    with together():
        _write_discord(dataset, dataset.chosen_ranks, cuts, request)
        for path, rows in (
            (request.cut_seqs, _cut_rows(dataset.tree, solved)),
            (request.alternates, _alternate_rows(dataset, solved, request.all_alternates)),
            (request.timing, ((s.rank.name, s.badness, f"{s.seconds:.6f}") for s in solved)),
        ):
            if path is not None:
                write_file(path, format_csv(rows), dataset.input_paths)


def convexify_tree(tree: str, colors: str, request: Request, show: Show) -> bool:
    """Whether the coloring is convex already."""
    dataset = read_colored_tree(tree, colors)
    if request.alternates or request.timing:
        warn("--alternates and --timing need a reference package, and are not written")
    outcome = _solve(dataset.tree, dataset.taxonomy.ranks[0], request, (), show)
    cut = np.zeros(len(dataset.tree.leaves), np.bool_)
    if isinstance(outcome, _Solved):
        cut = outcome.cut
    elif outcome:
        show(f"skipped: {outcome}")
    with together():
        _write_discord(dataset, (), [] if isinstance(outcome, str) else [("", cut)], request)
        if request.cut_seqs is not None:
            rows = ((name,) for name in dataset.tree.leaf_names.take(cut))
            write_file(request.cut_seqs, format_csv(rows), dataset.input_paths)
    return outcome is None


def _solve(
    tree: Tree, rank: Rank, request: Request, higher: Sequence[_Solved], show: Show
) -> _Solved | str | None:
    """The cut, or why the rank was skipped, or None if it is convex."""
    started = time.process_time()
    skeletons, reading = build_skeletons(tree, rank.colors), Reading(strong=request.strong)
    if skeletons_are_convex(skeletons.layout, reading):
        return None
    badness = measure_badness(skeletons, len(rank.taxon_names))
    most = most_badness(badness)
    if request.cutoff is not None and most > request.cutoff:
        warn(f"--cutoff leaves out {rank.name}, which is not convex")
        return f"badness of {most} above cutoff threshold"
    show(f"badness: {most} max; {badness.total} tot")
    cut_above = np.logical_or.reduce([done.cut for done in higher]) if higher else None
    cut = solve(skeletons, Settings(reading), cut_above=cut_above).cut
    show(f"solved omega: {np.count_nonzero(~cut)}")
    return _Solved(rank, most, cut, time.process_time() - started)


def _write_discord(
    dataset: Dataset, ranks: Sequence[Rank], cuts: Sequence[tuple[str, Flags]], request: Request
) -> None:
    if request.discord is not None:
        from taxcord.rppr.phyloxml import format_cuts

        document = format_cuts(dataset.tree, ranks, cuts, numbered=request.node_numbers)
        write_file(request.discord, document, dataset.input_paths)


def _cut_rows(tree: Tree, solved: Sequence[_Solved]) -> Iterator[Row]:
    for done in solved:
        rank, sizes = done.rank, done.rank.sizes()
        assert rank.taxon_ids is not None
        for leaf in where(done.cut)[::-1]:
            color = rank.colors[leaf]
            taxon = rank.taxon_ids[color], rank.taxon_names[color], sizes[color]
            yield rank.name, tree.leaf_names[leaf], *taxon


def _alternate_rows(dataset: Dataset, solved: Sequence[_Solved], unfiltered: bool) -> Iterator[Row]:
    cuts = {done.rank: done.cut for done in solved}
    for rank, cut in cuts.items():
        assert rank.taxon_ids is not None
        above = () if unfiltered else dataset.chosen_ranks[: dataset.chosen_ranks.index(rank)]
        candidates = bordering_colors(dataset.tree, rank.colors, cut)
        kept = filter_by_lineage(candidates, rank, [(r, cuts.get(r)) for r in reversed(above)])
        for leaf, colors in reversed(list(kept)):
            for color in sorted(colors, key=rank.taxon_ids.__getitem__, reverse=True):
                yield rank.name, dataset.tree.leaf_names[leaf], rank.taxon_names[color]
