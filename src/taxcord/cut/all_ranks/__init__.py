"""The heaviest set of leaves that is convex at all ranks at once. Start at `solve.py`.

The method (docs/prune-method.md) is a Lagrangian decomposition by rank, with branch and bound. Its
words, beyond those of `taxcord.cut`:

bundle   Leaves that lie in the same skeleton node at every rank, and so stay or go together.
cluster  Groups, of any ranks, that bundles tie together. Clusters are independent of each other.
share    The part of a bundle's weight that one rank gets: the Lagrange multiplier of the rule
         "a bundle stays only if that rank keeps its node".
score    How often recent relaxed solutions kept a bundle, from 0 to 1.
"""
