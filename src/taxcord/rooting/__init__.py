"""Rooting. Start at `find.py`; `auto/`, `paper/` and `guided/` are its three ways to choose.

edge        a branch of the unrooted tree. The two branches of a two-child root are one edge.
side        the leaves beyond one end of an edge, or in one direction from a node
span        a taxon spans an edge if it has leaves on both sides
top rank    the highest rank with more than one taxon
voter       a leaf that has a taxon at the top rank and was not set aside
"""
