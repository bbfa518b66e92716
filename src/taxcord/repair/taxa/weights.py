"""Written by `python -m benchmarks.revise real FOLDER --save`."""

CLADE = {  # of the features in `model`
    "taxon": 0.25,
    "intact": 1.79,
    "new": -2.76,
    "share": 5.94,
    "renamed": -2.38,
    "strays": -4.32,
    "lost": -2.38,
    "joined": 1.67,
    "mixed": 4.39,
    "young": -3.36,
    "stem": 0.41,
}
PART = {  # of those in `evidence`, for a change that parts leaves from their taxon
    "any": -1.6,
    "branches": 0.22,
    "length": 0.35,
    "size": 0.1,
    "age": 0.34,
}
MERGE = {  # and for a merge of whole taxa
    "any": -1.55,
    "length": -1.12,
    "age": -0.06,
}
