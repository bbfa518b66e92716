"""Score each set with weights that were fitted to the others."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import click
import numpy as np

import taxcord
from benchmarks.revisions import scores, tables
from benchmarks.revisions.fitting import Weights, fit_clades, fit_confidence, lessons_of
from benchmarks.revisions.rivals import RIVALS
from benchmarks.revisions.sets import Names, Revised, read_names
from benchmarks.timing import print_table
from taxcord.repair.taxa import weights

Model = dict[str, Weights]  # by its name in `weights`
MODES = {"revise --strong": True, "revise": False}


class Trial:
    def __init__(self, sets: Sequence[Revised], planted: Sequence[Revised], scratch: Path) -> None:
        self._sets, self._output = sets, scratch / "repaired.tsv"
        lessons = [one for data in sets for one in lessons_of(data)]
        for number, data in enumerate(planted):
            lessons += lessons_of(data, as_if_small=2 * number >= len(planted))
        # By the group that is held out. The weights to ship are those with none.
        self.models: dict[str | None, Model] = {
            out: {"CLADE": fit_clades([one for one in lessons if one.group != out])}
            for out in [None, *dict.fromkeys(data.group for data in sets)]
        }
        rows = defaultdict(list)
        for data in sets:
            for strong in MODES.values():
                result = self._revise(data, strong)
                for row, proposal, upheld in _judged(data, result):
                    if features := proposal.evidence.features:
                        name = "MERGE" if scores.is_merge(row) else "PART"
                        rows[name].append((data.group, features, upheld))
        for out, model in self.models.items():
            for name in ("PART", "MERGE"):
                others = [row for row in rows[name] if row[0] != out]
                model[name] = fit_confidence(list(getattr(weights, name)), others)

    def _revise(self, data: Revised, strong: bool) -> taxcord.ReviseResult:
        with _using(self.models[data.group]):
            return taxcord.revise(data.tree, data.earlier, strong=strong)

    def report(self, unseen: Revised) -> None:
        """`unseen` is one more set of GTDB's, which no weights are fitted to."""
        repairs: dict[Revised, dict[str, dict[str, Names]]] = defaultdict(dict)
        rows: dict[str, list[tuple[Revised, taxcord.Revision, bool]]] = defaultdict(list)
        for data in (*self._sets, unseen):
            for name, strong in MODES.items():
                (result := self._revise(data, strong)).write_corrected(self._output)
                repairs[data][name] = read_names(self._output)
                rows[name] += [(data, row, upheld) for row, _, upheld in _judged(data, result)]
            for name, repair in RIVALS.items():
                repairs[data][name] = repair(data)
        for name, some in rows.items():
            header = [name, "Rows", "Mean confidence", "Upheld", "AUC", "Gap"]
            print_table(header, _by_confidence(some))
        tables.print_scores(repairs)


@contextmanager
def _using(model: Model) -> Iterator[None]:
    with mock.patch.multiple(weights, **model):
        yield


def _judged(data: Revised, result: taxcord.ReviseResult) -> Iterator[tuple]:
    experts = scores.experts_of(data)
    for row, proposal in zip(result.revisions, result._proposals, strict=True):
        if (upheld := scores.is_upheld(row, data, experts)) is not None:
            yield row, proposal, upheld


def _by_confidence(rows: list[tuple]) -> Iterator[list[object]]:
    groups = defaultdict(list)
    for data, row, upheld in rows:
        names = (
            ["merges", f"merges, {data.group}"]
            if scores.is_merge(row)
            else [data.group, "all that part leaves"]
        )
        if data.group != "gtdb" and not scores.is_merge(row):
            names.append("the same without gtdb")
        if row.confidence >= 0.9:
            names.append("any with 0.9 or more")
            if data.group != "gtdb":
                names.append("any with 0.9 or more, without gtdb")
        for name in names:
            groups[name].append((row.confidence, upheld))
    for name, some in sorted(groups.items()):
        if len(some) >= 5:
            means = np.mean(some, axis=0)
            yield [name, len(some), *means, scores.auc(some), scores.calibration_gap(some)]


def save(model: Model) -> None:
    lines = ['"""Written by `python -m benchmarks.revise real FOLDER --save`."""', ""]
    purposes = {
        "CLADE": "of the features in `model`",
        "PART": "of those in `evidence`, for a change that parts leaves from their taxon",
        "MERGE": "and for a merge of whole taxa",
    }
    for name, purpose in purposes.items():
        entries = (f'    "{feature}": {weight},' for feature, weight in model[name].items())
        lines += [f"{name} = {{  # {purpose}", *entries, "}"]
    Path(weights.__file__).write_text("\n".join(lines) + "\n", encoding="utf-8")
    click.echo(f"\nSaved {weights.__file__}")
