"""One cluster as an integer program: those of its ranks side by side, and a column per bundle."""

import numpy as np

from taxcord.cut.all_ranks.joint import Joint
from taxcord.cut.deadline import Deadline
from taxcord.cut.exact.highs import maximize
from taxcord.cut.exact.integer_program import GroupProgram
from taxcord.model.arrays import Flags


def solve_by_highs(
    joint: Joint, cluster: int, at_least: float, deadline: Deadline
) -> tuple[Flags | None, float]:
    """The bundles of the cluster to keep, if an answer was found, and an upper bound."""
    contest, own, bundles = joint.contest, joint.bundles_of(cluster), joint.bundles
    ranks = GroupProgram(contest, cluster, contest.weight[contest.nodes_of(cluster)])
    program, nodes = ranks.program, bundles.nodes[own]
    stays = program.add_columns(np.ones(len(nodes), np.bool_))

    bundle, rank = np.nonzero(nodes >= 0)
    node_is_kept = program.add_rows(len(bundle), at_most=0)
    program.put(node_is_kept, stays[bundle], 1)
    for keeper in ranks.keepers:
        program.put(node_is_kept, keeper[nodes[bundle, rank] - contest.group_nodes[cluster]], -1)
    required = stays[bundles.required[own]]
    program.put(program.add_rows(len(required), at_least=1, at_most=1), required, 1)

    objective = np.zeros(program.column_count)
    objective[stays] = bundles.weight[own]
    found = maximize(program, objective, at_least, deadline)
    return None if found.chosen is None else found.chosen[stays], found.ceiling
