"""Trees as plain sets of leaf names: the slow twin of all that counts over many trees."""

from dataclasses import dataclass
from itertools import product

from tests.support.trees import random_nested


@dataclass(frozen=True)
class SetTree:
    newick: str
    leaves: frozenset
    clades: tuple  # (leaves, support) for each inner node but the root
    rooted: bool

    def sides(self, labeled, least=0, *, rooted=None):
        """The labeled leaves of each clade or, without a root, on each side of each branch."""
        found = {own & labeled for own, support in self.clades if support >= least}
        found |= {frozenset([leaf]) for leaf in labeled}
        if not (self.rooted if rooted is None else rooted):
            found |= {labeled - own for own in found}
        return found | {labeled}


def random_set_tree(rng, leaves, *, rooted, widest=2, with_supports=True):
    """Over some of t0, t1, ... Branches that make one split of the leaves have one support."""
    nested = random_nested(rng, leaves + 2, widest)
    dropped = {f"t{rng.randrange(leaves + 2)}" for _ in range(2)}
    everything = frozenset(f"t{n}" for n in range(leaves + 2)) - dropped
    supports, clades = {}, []

    def write(item):
        if isinstance(item, str):
            return (item, frozenset([item])) if item in everything else None
        parts = list(filter(None, map(write, item)))
        if len(parts) < 2:
            return parts[0] if parts else None
        own = frozenset().union(*(names for _, names in parts))
        text = f"({','.join(text for text, _ in parts)})"
        if own == everything:
            return text, own
        split = frozenset([own, everything - own])
        support = supports.setdefault(split, rng.choice([30, 69, 70, 100]))
        clades.append((own, support if with_supports else 100))
        return text + (str(support) if with_supports else ""), own

    text, _ = write(nested)
    children = [own for own, _ in clades if not any(own < other for other, _ in clades)]
    width = len(children) + len(everything.difference(*children))
    is_rooted = rooted and width == 2
    return SetTree(f"{'' if rooted else '[&U]'}{text};\n", everything, tuple(clades), is_rooted)


def conflicts(taxon, labeled, side, rooted):
    """Whether no tree can have both as clades or, without a root, as sides of branches."""
    overlaps = taxon & side and taxon - side and side - taxon
    return bool(overlaps and (rooted or labeled - taxon - side))


def changes_and_gains(tree, taxon, labeled, rooted):
    """Farris's parsimony, by trying every state of every inner node."""
    nodes = {own & labeled for own, _ in tree.clades} | {labeled}
    inner = [node for node in nodes if len(node) > 1]
    state = {frozenset([leaf]): leaf in taxon for leaf in labeled}
    parents = {
        node: min((other for other in inner if node < other), key=len)
        for node in {*inner, *state} - {labeled}
    }
    found = []
    for states in product([False, True], repeat=len(inner)):
        state |= dict(zip(inner, states, strict=True))
        changed = {above for node, above in parents.items() if state[node] != state[above]}
        gains = state[labeled] + sum(not state[node] for node in changed)
        found.append((len(changed) + (state[labeled] and rooted), gains))
    return min(found)
