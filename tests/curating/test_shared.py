"""The verdict on a species that has the sequence of Poa alba."""

import numpy as np
import pytest

from taxcord.read.load import load
from taxcord.repair.change import Change, Evidence, Proposal
from taxcord.repair.shared import find_shared

SISTER, FAR = ("Poaceae", "Poa", "Poa nigra"), ("Rosaceae", "Rosa", "Rosa nigra")


@pytest.mark.parametrize(
    ("lineage", "elsewhere", "call", "is_cut", "verdict"),
    [
        (SISTER, 2, (2, "misidentified", 0.5), False, "copy"),
        (SISTER, 2, (2, "misidentified", 0.4), False, "inseparable"),
        (SISTER, 2, (2, "misidentified", 0.4), True, "unclear"),
        (SISTER, 2, (0, "misfiled", 0.9), False, "inseparable"),
        (SISTER, 0, (2, "misidentified", 0.9), True, "inseparable"),
        (FAR, 0, (0, "misidentified", 0.9), False, "copy"),
        (FAR, 0, None, False, "unclear"),
    ],
)
def test_verdicts(inputs, lineage, elsewhere, call, is_cut, verdict):
    rows = [("x", *lineage), ("a", "Poaceae", "Poa", "Poa alba"), ("open", "Poaceae", "Poa", "")]
    rows += [(f"y{number}", *lineage) for number in range(elsewhere)]
    star = f"({','.join(row[0] for row in rows)});"
    taxonomy = load(*inputs(star, rows, ("name", "family", "genus", "species"))).taxonomy
    calls = {}
    if call:
        change = Change("relabel", call[0], (), (), ("x",))
        calls[0] = Proposal(change, np.array([0]), Evidence(reason=call[1]), call[2])
    cut = np.array([is_cut, *[False] * (len(rows) - 1)])
    (group,) = find_shared(taxonomy, [b"A"] * 3 + [b"C"] * elsewhere, calls, cut)
    assert [one.records for one in group] == [(1,), (0,)]
    assert (group[1].verdict, group[1].elsewhere) == (verdict, elsewhere)
    assert (group[0].verdict == "original") == (verdict == "copy")
