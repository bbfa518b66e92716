"""The page of a batch: its findings in words, and the counts that its script lays out."""

from collections.abc import Iterator, Sequence

from taxcord.concordance.counts import Concordance, LeafCount, Placing, RankCounts, TaxonCount
from taxcord.model.messages import counted
from taxcord.write.figure import batch_key
from taxcord.write.report import render_page
from taxcord.write.scene.words import visible

_MOST_NAMED = 2


def format_batch_report(
    concordance: Concordance,
    title: str,
    reading: str,
    failures: Sequence[tuple[str, str]],
    failed: int,
) -> str:
    """`failures` are the first few of the `failed` trees, each with its error."""
    rank = batch_key.opening_rank(concordance)
    bar_key, cell_key = batch_key.keys_of(concordance)
    data = {
        "ranks": list(map(_rank_data, concordance.ranks)),
        "drawn": [(visible(tree.name), tree.outlier) for tree in concordance.drawn],
        "worst": [
            (visible(tree.name), tree.labeled, tree.cut, tree.rooted, tree.outlier)
            for tree in concordance.worst
        ],
        "barKey": bar_key,
        "cellKey": cell_key,
    }
    return render_page(
        "batch/report.html.jinja",
        concordance=concordance,
        opening=rank,
        failing=[len(_failing(one)) for one in concordance.ranks],
        headline=_headline(concordance, rank),
        findings=list(_findings(concordance, rank)) if rank else [],
        judged=batch_key.describe_trees(concordance),
        columns=batch_key.describe_columns(concordance),
        title=title,
        reading=reading,
        failures=failures,
        failed=failed,
        data=data,
    )


def _rank_data(rank: RankCounts) -> dict[str, object]:
    """Rows are lists, whose fields `batch.js` names, since keys would double the file."""
    taxa = [
        (
            *(visible(taxon.taxon), visible(taxon.parent), bar, taxon.trees, taxon.monophyletic),
            *(taxon.supported, taxon.undecided, taxon.contradicted),
            [(visible(name), trees) for name, trees in taxon.broken_by.items()],
        )
        for taxon, bar in zip(rank.taxa, batch_key.bars_of(rank).tolist(), strict=True)
    ]
    leaves = [
        (
            *(visible(leaf.leaf), visible(leaf.taxon), leaf.trees, leaf.cut, leaf.forced),
            *(visible(leaf.lies_with), leaf.lies_with_trees, leaf.pattern),
            *(visible(leaf.supported_with), leaf.supported_trees),
            list(map(visible, leaf.supported_in)),
        )
        for leaf in rank.leaves
        if leaf.cut
    ]
    rows = [
        (
            visible(batch_key.usual_host(leaf)[0]),
            (cells + ord("0")).tobytes().decode(),
            hosts[cells >= Placing.CUT].tolist(),
        )
        for leaf, cells, hosts in zip(
            rank.leaves, batch_key.cells_of(rank), rank.map.hosts, strict=False
        )
        if leaf.cut
    ]
    hosts = list(map(visible, rank.map.host_names))
    return {"taxa": taxa, "leaves": leaves, "map": rows, "hosts": hosts}


def _failing(rank: RankCounts) -> list[TaxonCount]:
    return [taxon for taxon in rank.taxa if 2 * taxon.monophyletic < taxon.trees]


def _headline(concordance: Concordance, rank: RankCounts | None) -> str:
    if not concordance.trees:
        return "No tree could be checked"
    trees = counted(concordance.trees, "tree")
    if rank is None or not rank.taxa:
        return f"{trees} checked, but no taxon has two leaves in one tree"
    count = len(_failing(rank))
    if not count:
        return f"{trees}: at rank {rank.name}, each taxon is monophyletic in half its trees or more"
    fail = f"{'is' if count == 1 else 'are'} not monophyletic in most trees"
    taxa = counted(len(rank.taxa), "taxon", "taxa")
    return f"{trees}: at rank {rank.name}, {count:,} of {taxa} {fail}"


def _findings(concordance: Concordance, rank: RankCounts) -> Iterator[tuple[str, str]]:
    """A lead and its sentence for each kind of finding."""
    failing = _failing(rank)
    firm = [taxon for taxon in failing if 2 * taxon.contradicted > taxon.trees]
    weak = [taxon for taxon in failing if 2 * taxon.contradicted <= taxon.trees]
    has_supports = concordance.without_supports < concordance.trees
    for taxa, lead in (
        (firm, "mostly contradicted" + " with good support" * has_supports),
        (weak, "mostly failing, but often without good support"),
    ):
        if taxa:
            names = [_describe_taxon(taxon) for taxon in taxa[:_MOST_NAMED]]
            yield f"{counted(len(taxa), 'taxon', 'taxa')} {lead}", _listed(names, len(taxa))
    for pattern, lead in (
        ("misidentified", "possibly misidentified"),
        ("contaminated", "possibly contaminated or introgressed"),
        ("rogue", "wandering from tree to tree"),
    ):
        if leaves := [leaf for leaf in rank.leaves if leaf.pattern == pattern]:
            names = [_describe_leaf(leaf) for leaf in leaves[:_MOST_NAMED]]
            yield f"{counted(len(leaves), 'sample')} {lead}", _listed(names, len(leaves))
    usual = f"The median tree has {concordance.usual_discord:.1%} of its labeled leaves cut."
    if outliers := concordance.outliers:
        worst = concordance.worst[: min(outliers, _MOST_NAMED)]
        names = [f"{tree.name} ({tree.discord:.1%} cut)" for tree in worst]
        yield counted(outliers, "outlying tree"), f"{_listed(names, outliers)} {usual}"
    elif concordance.trees > 1:
        yield "No outlying tree", usual


def _describe_taxon(taxon: TaxonCount) -> str:
    return f"{taxon.taxon} (contradicted in {taxon.contradicted:,} of {taxon.trees:,})"


def _describe_leaf(leaf: LeafCount) -> str:
    if leaf.pattern == "rogue":
        return f"{leaf.leaf} (cut in {leaf.cut:,} of {leaf.trees:,})"
    host, trees = batch_key.usual_host(leaf)
    return f"{leaf.leaf} (with {host} in {trees:,} of {leaf.trees:,})"


def _listed(names: list[str], total: int) -> str:
    return ", ".join(names) + (f" and {total - len(names):,} more." if total > len(names) else ".")
