"""Maximal convex subcolorings: the fewest leaves to cut. Start at `solve.py`.

The default solver (`search.py`, docs/algorithm.md) is a Lagrangian relaxation with subgradient
steps and reduced-cost fixing. Its words, beyond those of `taxcord.coloring`:

piece    A connected part of a skeleton. An answer keeps one piece of each color, without overlaps.
contest  The skeletons, less all that no other color disputes.
group    Colors of a contest that can meet each other and no others, and so are solved together.
hub      A soft polytomy with enough branches for several pieces to pass side by side.
price    The Lagrange multiplier of the rule "one piece of this color": what each piece pays.
rent     Under a strong reading, the multiplier of "at most one piece below this fork".
toll     The dual value of a site: what a piece that passes through it takes from the others.
ceiling  An upper bound, rounded down to a whole number.
narrow   Reduced-cost fixing: drop the nodes and edges that no optimum can use.
probe    Solve a group again with a few weights changed, to learn about its other optima.
"""
