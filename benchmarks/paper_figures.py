"""The paper's two figures, from a folder of trees with taxonomies.

python -m benchmarks.paper_figures FOLDER -o OUTPUT
"""

import importlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

import click
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

from benchmarks.paper_timings import METHODS, RankTimings, find_datasets, time_ranks
from taxcord.cut.answers import Method
from taxcord.model.errors import InputError
from taxcord.write.files import staged_folder
from taxcord.write.tsv import format_tsv

_TITLES = {"branch-and-bound": "branch and bound", "auto": "default method"}
_FASTEST = 1e-4  # seconds; the axes start here


def draw_badness(ranks: Sequence[RankTimings]) -> Figure:
    figure = Figure(figsize=(5.5, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.scatter([r.tau for r in ranks], [r.beta for r in ranks], s=16, alpha=0.6, linewidths=0)
    axes.set(xscale="log", yscale="log", title=f"{len(ranks)} non-convex ranks")
    axes.set(xlabel="τ, the bad colors of the tree", ylabel="β, the most colors cut by one edge")
    axes.axline((2, 2), (4, 4), color="gray", linewidth=0.8, label="β = τ")
    axes.legend(frameon=False)
    return figure


def draw_timings(ranks: Sequence[RankTimings], limit: float) -> Figure:
    figure = Figure(figsize=(9.5, 4.4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, method in zip(panels, METHODS[1:], strict=True):
        points = _compare(axes, ranks, method, limit)
    figure.colorbar(points, ax=panels, label="β")
    return figure


def _compare(
    axes: Axes, ranks: Sequence[RankTimings], method: Method, limit: float
) -> PathCollection:
    """One method against the full recursion. Runs that did not finish lie in the gray bands."""
    unfinished, edge = 3 * limit, 6 * limit
    x, y = (
        [max(run.seconds, _FASTEST) if (run := rank.runs[name]) else unfinished for rank in ranks]
        for name in (METHODS[0], method)
    )
    betas = [rank.beta for rank in ranks]
    axes.axvspan(1.5 * limit, edge, color="0.92", zorder=0)
    axes.axhspan(1.5 * limit, edge, color="0.92", zorder=0)
    for factor, style in ((1, "-"), (10, "--"), (100, ":")):
        label = "same time" if factor == 1 else f"{factor} times faster"
        ends = [_FASTEST * factor, limit], [_FASTEST, limit / factor]
        axes.plot(*ends, style, color="gray", linewidth=0.8, label=label)
    points = axes.scatter(x, y, 18, betas, cmap="turbo")
    axes.set(xscale="log", yscale="log", xlim=(_FASTEST, edge), ylim=(_FASTEST, edge))
    axes.set(xlabel="full recursion (CPU seconds)", ylabel=f"{_TITLES[method]} (CPU seconds)")
    axes.text(2 * _FASTEST, unfinished, f"did not finish in {limit:g} s", va="center")
    axes.text(unfinished, 1.2 * _FASTEST, "DNF", ha="center", va="bottom")
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(0, 0.88), fontsize="small")
    return points


def summarize(ranks: Sequence[RankTimings]) -> Iterator[str]:
    ratios = [rank.tau / rank.beta for rank in ranks]
    yield f"{len(ranks)} non-convex ranks; tau / beta: {_spread(ratios)}"
    for method in METHODS:
        tried = [rank.runs[method] for rank in ranks if method in rank.runs]
        seconds = [run.seconds for run in tried if run]
        yield f"{method}: finished {len(seconds)} of {len(tried)}, in {sum(seconds):.2f} s"
    for method in METHODS[1:]:
        pairs = [
            (full, other)
            for rank in ranks
            if (full := rank.runs.get("recursion")) and (other := rank.runs[method])
        ]
        times = [full.seconds / other.seconds for full, other in pairs]
        yield f"recursion / {method}, time: {_spread(times)}"
        questions = [a.questions / b.questions for a, b in pairs if a.questions and b.questions]
        if questions:
            yield f"recursion / {method}, questions: {_spread(questions)}"


def _spread(values: Sequence[float]) -> str:
    if not values:
        return "nothing to compare"
    return f"median {median(values):.1f}, from {min(values):.1f} to {max(values):.1f}"


def format_timings(ranks: Sequence[RankTimings]) -> str:
    header = [
        "dataset",
        "rank",
        "beta",
        "tau",
        "method",
        "finished",
        "seconds",
        "kept",
        "questions",
    ]
    rows = (
        [rank.dataset, rank.rank, rank.beta, rank.tau, method, bool(run)]
        + ([round(run.seconds, 6), run.kept, run.questions] if run else [None] * 3)
        for rank in ranks
        for method, run in rank.runs.items()
    )
    return format_tsv(header, rows)


@click.command(help=__doc__.splitlines()[0])
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("-o", "--output", required=True, help="The folder for the figures and timings.tsv.")
@click.option(
    "--time-limit",
    type=click.FloatRange(0.01),
    default=2.0,
    help="CPU seconds per rank and method [2].",
)
@click.option(
    "--max-beta", default=14, help="Try the paper's methods up to this beta, as it does [14]."
)
def main(folder: Path, output: str, time_limit: float, max_beta: int) -> None:
    for module in ("highspy", "taxcord.cut.paper.recursion"):
        importlib.import_module(module)  # now, and not while a rank is being timed
    try:
        ranks: list[RankTimings] = []
        for tree, taxonomy in find_datasets(folder):
            click.echo(tree, err=True)
            ranks += time_ranks(tree, taxonomy, time_limit, max_beta)
        if not ranks:
            raise InputError("has only convex ranks, which leaves nothing to draw", folder)
        with staged_folder(output) as scratch:
            (scratch / "timings.tsv").write_text(format_timings(ranks), encoding="utf-8")
            draw_badness(ranks).savefig(scratch / "paper-badness.png")
            compared = [rank for rank in ranks if rank.beta <= max_beta]
            draw_timings(compared, time_limit).savefig(scratch / "paper-timings.png")
    except InputError as error:
        raise click.ClickException(str(error)) from error
    click.echo("\n".join(summarize(ranks)))


if __name__ == "__main__":
    main()
