"""What every analysis uses: the skeletons, spans and badness of one rank's coloring.

color     The number of a taxon within its rank. A leaf without a taxon is UNCOLORED.
span      The smallest subtree that joins the leaves of a color.
convex    No two spans overlap. The four `Reading`s differ in what counts as overlap.
clump     A maximal clade whose colored leaves share one color.
skeleton  A color's span with each clump shrunk to a node and each unbranched path to an edge:
          the "auxiliary" or "virtual" tree of its clumps.
site      A node of the phylogenetic tree on which skeleton nodes lie. "Node" and "edge" speak of
          skeletons, "site" and "branch" of the tree. It is no column of an alignment.

        tree                 skeletons, with the weights of their clumps
     0 ─┬─ 1 ─┬─ A A A        0 ─┬─ A 3         0 ─┬─ B 1
        │     └─ B               └─ A 1            └─ B 2
        └─ 2 ─┬─ A
              └─ B B         Both use the branches above sites 1 and 2, so they conflict.
"""
