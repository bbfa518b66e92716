"""The taxa to split, merge or move, and the records to relabel or drop. Start at `propose.py`.

All steps edit one `draft` of the taxonomy. `strays` corrects the wrong records. Then, rank by rank,
`spelling` mends slips, `division` lets the `model` choose among the `clades`, `convex` eases its
choice unless taxa must be clades, and `naming` names the groups. `differences` tells the draft from
the input, `evidence` weighs each difference, and `rows` writes it as a change.
docs/revise-method.md has the reasons.

clump     a largest clade of one taxon
piece     the leaves of one taxon that have one parent, once the higher ranks are revised
home      the clump, or later the group, that has most of a taxon
vote      what a leaf counts for in the model; each lower taxon has one in all
core      the clade that matches a taxon best
"""
