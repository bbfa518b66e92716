"""The taxa to split, merge or move, and the leaves to relabel. Start at `propose.py`.

All steps edit one `draft` of the taxonomy. `merges` unites mixed taxa. `pieces` takes the taxa of
a rank apart, `hosts` finds what each piece lies in, and `settling` decides, all with the help of
`measures`. `strays` asks the model of `repair.records`, and `differences` tells the draft from
the input. docs/revise-method.md has the reasons.

piece     leaves of one taxon that hold together: a part that the solver keeps, or cut leaves
          that join the kept ones at one fork
keeper    the piece that keeps the name of its taxon
heavy     of more weight than a split costs; otherwise light
anchor    a kept piece that is heavy, or the heaviest of its taxon
joint     the fork at which a piece meets the other anchors
host      the anchor that a piece lies inside or beside
unit      what changes parents as a whole: the highest named taxon below the rank at hand
stray     a leaf of a light piece, set aside until the model has judged its label
"""
