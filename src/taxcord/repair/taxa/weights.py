"""Written by `python -m benchmarks.revise real FOLDER --save`."""

CLADE = {  # of the features in `model`
    "taxon": 0.46,
    "intact": 2.82,
    "new": -3.51,
    "share": 5.37,
    "renamed": -3.19,
    "strays": -1.73,
    "lost": -1.19,
    "joined": 2.31,
    "mixed": 4.21,
    "young": -3.29,
    "stem": 1.47,
}
PART = {  # of those in `evidence`, for a change that parts leaves from their taxon
    "any": -1.56,
    "branches": 0.18,
    "length": 0.38,
    "size": 0.08,
    "age": 0.39,
}
MERGE = {  # and for a merge of whole taxa
    "any": -1.55,
    "length": -1.05,
    "age": -0.09,
}
