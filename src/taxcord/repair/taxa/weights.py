"""Written by `python -m benchmarks.revise real FOLDER --save`."""

CLADE = {  # of the features in `model`
    "taxon": 0.27,
    "intact": 3.54,
    "whole": 1.37,
    "new": -3.03,
    "share": 4.57,
    "renamed": -3.36,
    "strays": -1.3,
    "lost": -1.34,
    "joined": 2.46,
    "mixed": 5.45,
    "young": -3.06,
    "stem": 1.09,
}
PART = {  # of those in `evidence`, for a change that parts leaves from their taxon
    "any": -1.48,
    "branches": 0.14,
    "length": 0.4,
    "size": 0.07,
    "age": 0.39,
}
MERGE = {  # and for a merge of whole taxa
    "any": -1.68,
    "length": -1.17,
}
