"""The default method: a probability for every edge. Start at `model.py`.

docs/rooting-model.md tells what it weighs, and how well it does.

height      of a side: the estimated distance from its first node to its leaves
misfit      of a node: how far the heights of its children disagree, which a strict clock forbids
feature     a number for each edge, which the model multiplies by a fitted coefficient
"""
