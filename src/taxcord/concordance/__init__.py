"""What many trees say together: gene trees, bootstrap replicates or a posterior sample.

clan       The leaves on one side of a branch, which some root would make a clade.
host       The taxon that a cut leaf lies with, inside it or as its sister.
supported  Still so when the branches without good support are collapsed.
"""
