"""What the sequences themselves add to the verdicts of the tree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from taxcord.cut.per_rank import Discord
from taxcord.model.arrays import Ints, numbering, where
from taxcord.model.dataset import Dataset
from taxcord.model.messages import counted, examples, warn
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Evidence, Proposal
from taxcord.repair.records.fitting import LIKELY, NEGLIGIBLE
from taxcord.repair.records.neighbors import weigh_neighbors
from taxcord.repair.records.propose import propose
from taxcord.repair.shared import Sharer, depth_of_species, find_shared
from taxcord.repair.taxa.propose import Plan, propose_revisions


@dataclass(frozen=True, eq=False)
class Judged:
    calls: Mapping[int, Proposal]  # by record, for those whose own label may be wrong
    shared: Sequence[tuple[Sharer, ...]]
    plan: Plan


def judge_records(
    listed: Dataset,
    discord: Discord,
    sequences: Sequence[bytes],
    faults: Sequence[Mapping[str, str]],
) -> Judged:
    """`listed` has every record as a leaf, and `discord` is about those on the tree."""
    dataset, count = discord.dataset, len(sequences)
    records: Ints = listed.tree.leaf_names.find(dataset.tree.leaf_names)  # by leaf
    sites = float(np.median([len(sequences[record]) for record in records.tolist()]))
    verdicts = weigh_neighbors(dataset, propose(discord, NEGLIGIBLE), sites)
    likely = {leaf: call for leaf, call in verdicts.proposals.items() if call.confidence >= LIKELY}
    plan = propose_revisions(
        dataset, discord.settings, cuts=discord, verdicts=replace(verdicts, proposals=likely)
    )
    calls = {int(records[leaf]): call for leaf, call in verdicts.proposals.items()}
    name, is_cut = listed.taxonomy.ranks[depth_of_species(listed.taxonomy)].name, None
    depth = next((n for n, rank in enumerate(dataset.taxonomy.ranks) if rank.name == name), -1)
    for solved in (one for one in discord.ranks if one.rank.name == name):
        is_cut = np.isin(np.arange(count), records[solved.subcoloring.cut])
    shared = find_shared(listed.taxonomy, sequences, calls, is_cut)
    blameless = np.zeros(count, np.bool_)
    for sharer in (one for sharers in shared for one in sharers if one.verdict == "inseparable"):
        blameless[list(sharer.records)] = True
    wanted = {part.split for one in plan.proposals for part in one.change.parts}

    def is_fair(one: Proposal) -> bool:
        """It does not hold it against records that their species are alike."""
        change = one.change
        is_of_species = change.depth == depth and change.action != "move"
        return not is_of_species or change.id in wanted or not blameless[records[one.leaves]].all()

    calls = {record: call for record, call in calls.items() if is_fair(call)}
    proposals = filter(is_fair, [*plan.proposals, *_left_out(plan, likely)])
    off_tree = where(numbering(records, count)[:-1] < 0)
    drops = _drops(listed, plan.catalog, {r: faults[r] for r in off_tree.tolist() if faults[r]})
    return Judged(calls, shared, replace(plan, proposals=(*proposals, *drops)))


def _left_out(plan: Plan, likely: Mapping[int, Proposal]) -> list[Proposal]:
    """`revise` mends only discord, and a wrong record beside its own taxon causes none."""
    reached = {leaf for one in plan.proposals for leaf in one.leaves.tolist()}
    return [
        call
        for leaf, call in sorted(likely.items())
        if leaf not in reached and call.evidence.reason != "misfiled" and call.change.name
    ]


def _drops(
    listed: Dataset, catalog: Catalog, faults: Mapping[int, Mapping[str, str]]
) -> list[Proposal]:
    """Only a record with a row of the taxonomy to itself can be named in a decision."""
    drops, unnamed = {}, []
    for record, found in faults.items():
        source = int(listed.source_rows[record])
        name = listed.source_taxonomy.row_names[source] if source >= 0 else ""
        (row,) = catalog.rows_named([name]).tolist()
        if source >= 0 <= row and not catalog.on_tree[row]:
            current = catalog.names_of(rank.colors[row] for rank in catalog.taxonomy.ranks)
            depth = max((depth for depth, taxon in enumerate(current) if taxon), default=0)
            change = Change("drop", depth, current, ("",) * len(current), (name,))
            finding = " and ".join(found.values())
            evidence = Evidence(reason=next(reversed([*found])), finding=finding, observed=0)
            drops[name] = Proposal(change, np.empty(0, np.int32), evidence, 1.0)
        else:
            unnamed.append(listed.tree.leaf_names[record])
    if count := len(unnamed):
        records = counted(
            count, "flagged record has no row of its", "flagged records have no row of their"
        )
        shown = examples(sorted(unnamed), count)
        warn(f"{records} own in the taxonomy, and so no proposal; use export --drop for {shown}")
    return [drops[name] for name in sorted(drops)]
