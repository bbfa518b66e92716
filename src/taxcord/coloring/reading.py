"""The four meanings of "a taxon agrees with the tree"."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """Which of the four kinds of convexity is meant."""

    strong: bool = False  # a taxon must be a clade of the rooted tree, not merely connected
    hard: bool = False  # two taxa may not meet at a polytomy
