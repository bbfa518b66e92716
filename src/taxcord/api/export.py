"""`taxcord.export` and its result."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Unpack

from taxcord.api.frames import make_frame
from taxcord.api.settings import make_settings, require_choice
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import note, warn
from taxcord.model.paths import StrPath
from taxcord.project.export_folder import write_export
from taxcord.project.sequences import Fasta
from taxcord.read.load import check_standard_input, load
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput, check_options
from taxcord.repair.apply import Curated, apply_changes
from taxcord.review import log
from taxcord.review.decisions import decide
from taxcord.review.rows import Original
from taxcord.review.tables import read_review
from taxcord.write.json_text import format_json
from taxcord.write.reference.classifiers import DIALECTS, Format


@dataclass(frozen=True, kw_only=True)
class ExportResult:
    """A taxonomy with reviewed changes made, ready to be written. `str(result)` is a summary."""

    leaves: int
    """How many the tree had."""
    changed: tuple[str, ...]
    """The leaves, and the rows off the tree, that have another lineage now."""
    dropped: tuple[str, ...]
    """The leaves that are left out."""
    undecided: int
    """The rows of the reviewed tables that had no decision, and so changed nothing."""
    _dataset: Dataset = field(repr=False, compare=False)
    _curated: Curated = field(repr=False, compare=False)
    _fasta: Fasta | None = field(repr=False, compare=False)
    _format: Format | None = field(repr=False, compare=False)
    _summary: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._summary

    def to_json(self) -> str:
        """What `taxcord export --json` prints."""
        keys = ("leaves", "undecided", "changed", "dropped")
        return format_json({key: getattr(self, key) for key in keys})

    def to_frame(self) -> Any:
        """A pandas frame of the changed and dropped names, with the columns of `changes.tsv`."""
        return make_frame(log.COLUMNS, log.change_rows(self._curated))

    def write(self, folder: StrPath) -> None:
        """Write `tree.nwk`, `changes.tsv`, and `reference.fasta` and `taxonomy.tsv` as they apply.

        The sequences are read now, one at a time.
        """
        write_export(self._dataset, self._curated, self._fasta, self._format, folder)


def export(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    sequences: StrPath | None = None,
    changes: StrPath | Any | Iterable[StrPath | Any] = (),
    accept: float | None = None,
    format: Format | None = None,
    **inputs: Unpack[InputOptions],
) -> ExportResult:
    """Apply reviewed tables of `relabel`, `revise` or `prune`, to get a reference for classifiers.

    Args:
        tree: A tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        sequences: A FASTA file, which may be compressed, and may hold more than the tree does.
        changes: One table or several, as files or frames, with `accept`, `drop`, `keep` or nothing
            in the column `decision`.
        accept: Also accept the rows without a decision that have at least this confidence.
        format: "qiime2", "dada2", "sintax" or "mothur". By default, the form that came in.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used, a row no longer fits it, or two rows contradict.
        UsageError: An option has an impossible value.
    """
    tables = _as_list(changes)
    if format is not None:
        require_choice("format", format, tuple(DIALECTS))
    if accept is not None and not 0 <= accept <= 1:
        raise UsageError(f"the least confidence must be from 0 to 1, not {accept!r}")
    if accept is not None and not tables:
        raise UsageError("--accept needs a table to accept rows of; give it with --changes")
    options = check_options(inputs)
    check_standard_input(tree, taxonomy, sequences, *tables, options.weights, options.protect)
    paths = [os.fspath(one) for one in (sequences, *tables) if isinstance(one, str | os.PathLike)]
    if sequences not in (None, "-") and not os.path.lexists(sequences):
        raise InputError("no such file", sequences)
    rows = [row for table in tables for row in read_review(table, options.encoding)]
    dataset = load(tree, taxonomy, **inputs)
    dataset = replace(dataset, input_paths=(*dataset.input_paths, *paths))
    if sequences is None and dataset.origin and dataset.origin.format == "FASTA headers":
        note(f"only the lineages of {dataset.origin.file} are used; --sequences exports the rest")
    decisions = decide(dataset, rows, accept, _original_proposals(dataset))
    if rows and decisions.counts[""] == len(rows):
        warn(
            "no row has a decision, so nothing changes; write accept, drop or keep under"
            " 'decision', or give --accept (0 takes every row)"
        )
    curated = apply_changes(dataset, decisions.changes)
    if curated.dropped[curated.leaf_rows].all():
        raise InputError("the changes drop every leaf of the tree")
    names = curated.taxonomy.row_names
    return ExportResult(
        leaves=len(curated.leaf_rows),
        changed=tuple(names.take(curated.changed & ~curated.dropped)),
        dropped=tuple(names.take(curated.dropped)),
        undecided=decisions.counts[""],
        _dataset=dataset,
        _curated=curated,
        _fasta=None
        if sequences is None
        else Fasta(sequences, options.encoding, options.leaf_pattern),
        _format=format,
        _summary=log.describe(curated, decisions.counts, accept),
    )


def _as_list(tables: Any) -> list[Any]:
    is_one = any(hasattr(tables, name) for name in ("columns", "readline", "__fspath__"))
    return [tables] if is_one or isinstance(tables, str) else list(tables or ())


def _original_proposals(dataset: Dataset) -> Original:
    """Where two cells of a row disagree, `relabel` runs again to show which of them was edited."""

    @cache
    def proposals() -> Mapping[int, Any]:
        from taxcord.cut.per_rank import find_discord
        from taxcord.repair.records.propose import propose

        return propose(find_discord(dataset, make_settings()), 0, unlabeled=True)

    def original(leaf: int, depth: int) -> str | None:
        proposal = proposals().get(leaf)
        return None if proposal is None else str(proposal.proposed_lineage[depth])

    return original
