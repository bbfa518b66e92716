"""From reviewed tables to a reference that classifiers load. Start at `apply.py`.

A *proposal* is a row of a table that `relabel`, `revise` or `prune` wrote. A person's decision
turns it into a *change*. Changes are made to *rows* of the taxonomy: one for each leaf, and one for
each name that is listed but is not on the tree. A rank's *depth* is its number, from 0 at the top.

    review -> proposals -> decisions -> changes -> apply -> own_form or classifiers -> folder
"""
