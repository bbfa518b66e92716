"""Branch and bound: a doubtful bundle either must stay or must go."""

import numpy as np

from taxcord.cut.all_ranks.search import Search

_DEEPEST = 100  # decisions on top of each other; Python's stack holds three times as many
_PACES = (1.0, 0.1)  # a branch starts from good multipliers, so it needs no long run of small steps


def close_gaps(search: Search) -> None:
    """A cluster may use half of the budget that is left, and the last and largest all of it."""
    clusters = search.open_clusters().tolist()
    for cluster in clusters:
        with search.budget.limited_to(1 if cluster == clusters[-1] else 0.5):
            _close_cluster(search, cluster, 0, 0)


def _close(search: Search, at_least: float, depth: int) -> None:
    """Find a best answer, unless none weighs `at_least`."""
    if search.joint.cluster_count == 1:
        _branch(search, at_least, depth)
        return
    for cluster in search.open_clusters().tolist():
        _close_cluster(search, cluster, at_least, depth)


def _close_cluster(search: Search, cluster: int, at_least: float, depth: int) -> None:
    if search.is_open(at_least):
        part = search.alone(cluster)
        _close(part, search.needed(at_least)[cluster], depth)
        search.learn(cluster, part.kept(), part.upper_bound)


def _branch(search: Search, at_least: float, depth: int) -> None:
    """For a search with one cluster. Its bound falls only if both branches are searched."""
    if depth > _DEEPEST or not search.is_open(at_least):
        return
    bundles, score, needed = search.joint.bundles, search.score, search.needed(at_least)
    alive, edges = search.viable(needed)
    # Weight alone decides among the bundles that all relaxed solutions agree on.
    doubt = (np.minimum(score, 1 - score) + 1e-3) * bundles.weight * (alive & ~bundles.required)
    chosen = np.arange(len(bundles)) == np.argmax(doubt)
    stays, goes = (alive, bundles.required | chosen), (alive & ~chosen, bundles.required)
    bound = needed[0] - 1  # of the answers that use what is not viable
    for allowed, required in (stays, goes) if score[chosen] >= 0.5 else (goes, stays):
        if not search.is_open(at_least):
            return
        if branch := search.restricted(allowed, edges, required):
            worth_finding = search.needed(at_least)[0]
            branch.tighten(*_PACES, worth_finding)
            _close(branch, worth_finding, depth + 1)
            search.take(branch.kept(), if_equal=False)
            bound = max(bound, branch.upper_bound)
    search.learn(0, None, bound)
