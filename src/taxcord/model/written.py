"""Open names and trinomials, put back where reading took them out."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from taxcord.model.arrays import Ints, look_up
from taxcord.model.dataset import Dataset
from taxcord.model.messages import examples, note
from taxcord.model.rank_names import standard_rank
from taxcord.model.taxonomy import UNCOLORED, Taxonomy, overlay


def as_written(taxonomy: Taxonomy, dataset: Dataset, sources: Ints) -> Taxonomy:
    """With the open names and trinomials of the input. `sources` has each row's source row.

    A trinomial comes back while its row keeps its species, and an open name while the row keeps
    its genus and has gained no taxon in that place.
    """
    origin, ranks = dataset.origin, {rank.name: rank for rank in taxonomy.ranks}
    if origin is None or not (origin.open_names or origin.trinomials):
        return taxonomy
    before = dataset.source_taxonomy.take(sources, taxonomy.row_names).ranks
    same = {old.name: old.colors == ranks[old.name].colors for old in before}
    genus = next((flags for name, flags in same.items() if standard_rank(name) == "genus"), True)
    for own in (*origin.open_names, *origin.trinomials):
        colors = look_up(own.colors, sources)
        rows = (colors >= 0) & same.get(own.name, origin.cells is not None)
        if (rows := rows & (own in origin.trinomials or genus)).any():
            rank = ranks.get(own.name) or replace(own, colors=np.full_like(colors, UNCOLORED))
            ranks[own.name] = overlay(rank, replace(own, colors=colors), rows)
    names = (written.rank.name for written in origin.ranks)
    return replace(taxonomy, ranks=tuple(ranks[name] for name in names if name in ranks))


def as_reviewed(dataset: Dataset, lineages: Iterable[str]) -> Dataset:
    """With open names and trinomials as taxa, if the lineages of a reviewed table have any.

    Releases up to 0.2 read them so, and the rows that they wrote fit no other reading.
    """
    origin, source = dataset.origin, dataset.source_taxonomy
    if origin is None or not (aside := (*origin.open_names, *origin.trinomials)):
        return dataset
    named = {name.strip() for lineage in lineages for name in lineage.split(";")}
    if not (found := [name for rank in aside for name in rank.taxon_names if name in named]):
        return dataset
    note(
        "open names and trinomials count as taxa here, as they did when the changes were proposed: "
        + examples(found, len(found), 3)
    )
    source = as_written(source, dataset, np.arange(len(source.row_names), dtype=np.int32))
    taxonomy = source.take(dataset.source_rows, dataset.taxonomy.row_names)
    hidden = {r.name for r in dataset.taxonomy.ranks if r not in dataset.chosen_ranks}
    written = tuple(
        replace(own, rank=overlay(own.rank, full, full.colors >= 0)) if full else own
        for own in origin.ranks
        for full in [next((r for r in origin.trinomials if r.name == own.rank.name), None)]
    )
    return replace(
        dataset,
        taxonomy=taxonomy,
        chosen_ranks=tuple(rank for rank in taxonomy.ranks if rank.name not in hidden),
        source_taxonomy=source,
        origin=replace(origin, ranks=written, open_names=(), trinomials=()),
    )
