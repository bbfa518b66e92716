"""Put the taxa of every rank on the nodes of a rooted tree. Start at `place.py`.

`place` cuts each rank down to clades, `stems` takes in the strays at the base of a clade, `parts`
names the further parts of a taxon, `scores` compares each clade with its labels, and `tips` renames
the tips or leaves one per taxon.

zone      a largest clade with no name of a higher rank below its top; a taxon must fit into one
piece     the leaves of a taxon in one zone
stray     a leaf that is cut at this rank, or was cut above and has no name of its own here
intruder  a leaf inside a taxon's clade that has the label of another taxon
outlier   a leaf outside the clade of the taxon whose label it has
"""
