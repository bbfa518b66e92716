"""`taxcord-rppr convexify`."""

from typing import Any

import click

from taxcord.rppr.cli.options import help_option, package_option, switch
from taxcord.rppr.cli.streams import say, show_progress
from taxcord.write.destinations import check_file


@click.command(context_settings={"allow_extra_args": True})
@package_option(required=False)
@click.option("--tree", metavar="FILE", help="A Newick tree, instead of a package.")
@click.option("--colors", metavar="FILE", help="With --tree: CSV of leaf name and color.")
@click.option("--cut-seqs", metavar="FILE", help="Write the leaves to cut as CSV.")
@click.option("-t", "discord", metavar="FILE", help="Write phyloXML with those leaves in red.")
@switch("--node-numbers", "Put node numbers in the phyloXML.")
@click.option("--alternates", metavar="FILE", help="Write other taxa for the cut leaves as CSV.")
@switch("--all-alternates", "Do not filter the alternates by taxonomy.")
@click.option("--timing", metavar="FILE", help="Write the solver's time per rank as CSV.")
@click.option("--limit-rank", metavar="R1,R2", multiple=True, help="Solve only these ranks.")
@click.option("--cutoff", type=int, metavar="N", help="Skip ranks whose badness exceeds N.")
@switch("--rooted", "Require strong convexity: each taxon owns whole clades.")
@switch("--naive", "Overrides --rooted, as in rppr. The solver stays the same.")
@switch("--no-early", "Accepted, and has no effect.")
@switch("--check-all-ranks", "Accepted, and has no effect.")
@help_option()
def convexify(package: str | None, tree: str | None, colors: str | None, **flags: Any) -> None:
    """Find the fewest leaves to cut so that each rank is convex."""
    from taxcord.rppr.convexify import Request, convexify_package, convexify_tree

    request = Request(
        ranks=tuple(name for names in flags["limit_rank"] for name in names.split(",")),
        cutoff=flags["cutoff"],
        strong=flags["rooted"] and not flags["naive"],
        cut_seqs=flags["cut_seqs"],
        discord=flags["discord"],
        node_numbers=flags["node_numbers"],
        alternates=flags["alternates"],
        all_alternates=flags["all_alternates"],
        timing=flags["timing"],
    )
    for path in (request.cut_seqs, request.discord, request.alternates, request.timing):
        if path is not None:
            check_file(path, filter(None, (package, tree, colors)))
    if package is not None:
        convexify_package(package, request, show_progress)
    elif tree is None or colors is None:
        raise click.UsageError("convexify needs -c, or both --tree and --colors")
    elif convexify_tree(tree, colors, request, show_progress):
        say("skipped: already convex")  # rppr prints this one even under --quiet
