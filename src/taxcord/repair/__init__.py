"""Changes to a taxonomy: `records` and `taxa` propose them, and `apply` makes them.

change     one thing done to a leaf or a taxon, said in names
proposal   a change with its evidence and a confidence
part       the new taxon that a split makes
members    the leaves that a change lists; with none, it is to the whole taxon
row        of the taxonomy: one for each leaf, and one for each name that is not on the tree
depth      the number of a rank, from 0 at the top
"""
