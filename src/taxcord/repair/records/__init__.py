"""Suspect labels, each with a proposed lineage and a confidence. Start at `propose.py`.

`surroundings` measures the way from each leaf to the taxa around it, with the sweeps of `places`.
`choices` turns that into a probability for each taxon, `mistakes` turns those into the probability
that the label is wrong, and `fitting` fits both to the tree at hand. `misfiled` finds the taxa that
keep their names, `lineages` proposes the rest of a new label, `confidence` allows for the tree's
own errors, `evidence` adds what a reader can check, and `nesting` keeps a name from going under two
parents.

level       a rank whose taxa are strictly nested, with stand-ins where lineages skip it
unit        what one mistake can mislabel: a leaf, or a small clade with a single lineage
trusted     a leaf whose label is taken as right while the others are judged
reference   a leaf that shows where a unit's own taxon lies; mostly the trusted ones
candidate   a taxon that a unit may belong to: its own, one close by, or one with no other leaf
steps       a count of branches, in which a very short branch counts as less than one
reach       the distance to a taxon's nearest leaf, and the gap to its span in length and in steps
stem        a unit's reach to all trusted leaves, taken as one taxon
joint       the node where a leaf joins the subtree that spans the trusted leaves
scarce      a taxon that is only one unit or two
partner     the unit that holds all the other leaves of a unit's taxon
rival       the sister leaf of a suspect, which may be the wrong one instead
"""
