"""From sequences to a tree. This is the only place that runs other programs.

Start at `pipeline.py`. `reference` reads the records, and `screen` says which are fit for a tree.
`align` and `infer` make the alignment and the tree of the distinct sequences, and `leaves` gives
each record its leaf. `steps` keeps what is finished for the next run. `programs` finds and runs the
programs, which see only numbered sequences in a fixed order.
"""
