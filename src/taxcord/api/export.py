"""`taxcord.export` and its result."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import groupby
from typing import Any, Literal, Unpack

from taxcord.api.inputs import Given, given_by, read_inputs, sequences_of, tables_of
from taxcord.api.results import Result, make_frame, show_table
from taxcord.api.settings import require_choice
from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import note, quietly, warn
from taxcord.model.paths import StrPath
from taxcord.model.written import as_reviewed
from taxcord.project.curated_folder import ALIGNMENT, read_aligned, read_turns
from taxcord.project.export_folder import Export
from taxcord.project.manifest import Project, is_project, open_project, with_options
from taxcord.project.sequences import Fasta
from taxcord.project.species_names import species_names
from taxcord.project.temporary import Temporary
from taxcord.read.load import check_standard_input, require_files
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput, check_options
from taxcord.repair.catalog import Catalog
from taxcord.review import log
from taxcord.review.added_ranks import with_added_ranks
from taxcord.review.cautions import refuse_protected
from taxcord.review.decisions import decide
from taxcord.review.drop_list import read_drop_lists
from taxcord.review.notes import format_notes
from taxcord.review.outcome import taxon_fates
from taxcord.review.rows import read_tables
from taxcord.write.destinations import real_path
from taxcord.write.json_text import format_json
from taxcord.write.lineages import lineage_table
from taxcord.write.reference.classifiers import DIALECTS, Format
from taxcord.write.trees.newick import format_newick


@dataclass(frozen=True, kw_only=True, repr=False)
class ExportResult(Result):
    """A taxonomy with reviewed changes made, ready to be written. `str(result)` is a summary."""

    leaves: int
    """How many the tree had."""
    changed: tuple[str, ...]
    """The leaves, and the rows off the tree, that have another lineage now."""
    dropped: tuple[str, ...]
    """The leaves, and the rows off the tree, that are left out."""
    undecided: int
    """The rows of the reviewed tables that neither they nor another row decided."""
    lost_taxa: dict[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """By rank, the taxa that have no leaf left, the merged ones too. Other ranks are left out."""
    _export: Export = field(repr=False, compare=False)
    _given: Given = field(repr=False, compare=False)
    _summary: str = field(repr=False, compare=False)

    @cached_property
    def newick(self) -> str:
        """The tree without the dropped leaves, as one line."""
        return format_newick(self._export.tree(self._export.curated)).decode()

    @property
    def ranks(self) -> tuple[str, ...]:
        """Those of `lineages`, from general to specific."""
        return tuple(rank.name for rank in self._export.taxonomy.ranks)

    @cached_property
    def lineages(self) -> dict[str, tuple[str, ...]]:
        """The new taxonomy: by leaf or row off the tree, a name for each rank, or an empty one.

        Like `newick` it has all that is not dropped, since only `write` dereplicates.
        """
        taxonomy = self._export.taxonomy
        return {name: taxonomy.lineage(row) for row, name in enumerate(taxonomy.row_names)}

    def __str__(self) -> str:
        return self._summary

    def to_json(self) -> str:
        """What `taxcord export --json` prints."""
        keys = ("leaves", "undecided", "changed", "dropped", "lost_taxa")
        return format_json({key: getattr(self, key) for key in keys})

    def to_frame(self, table: Literal["changes", "taxonomy"] = "changes") -> Any:
        """A pandas frame with the columns of `changes.tsv`, or of `lineages` with one per rank."""
        require_choice("table", table, ("changes", "taxonomy"))
        if table == "taxonomy":
            return make_frame(*lineage_table(self._export.taxonomy))
        return make_frame(log.COLUMNS, self._export.change_rows())

    def write(self, folder: StrPath) -> None:
        """Write `tree.nwk`, `changes.tsv`, `release-notes.md`, and the reference.

        That is `reference.fasta` and `taxonomy.tsv`, as they apply, or the files of a package.
        The sequences are read now, one at a time.
        """
        self._export.write(folder)

    def _repr_html_(self) -> str:
        rows = (
            (*one[:3], *_from_difference(one.old, one.new)) for one in self._export.change_rows()
        )
        return show_table(self._summary, (log.COLUMNS[:5], rows), len(self.changed + self.dropped))

    def _as_given(self) -> Given:
        """In the form that came in, since not every classifier's can be read back."""
        export = replace(self._export, format=None, species=None, aligned=None)
        with quietly():
            export.write(folder := Temporary.named("exported"))
        lasting = export.lasting_options()
        return self._given.read_folder(
            folder, "exported", "taxonomy.tsv", "reference.fasta", lasting
        )


def export(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    sequences: StrPath | Any | None = None,
    changes: StrPath | Any | Iterable[StrPath | Any] = (),
    accept: float | None = None,
    format: Format | None = None,
    drop: StrPath | Any | Iterable[StrPath | Any] = (),
    skip_stale: bool = False,
    dereplicate: bool = False,
    **inputs: Unpack[InputOptions],
) -> ExportResult:
    """Apply reviewed tables of `relabel`, `revise` or `prune`, to get a reference for classifiers.

    Args:
        tree: A tree, a reference package, a result with a tree, or a folder that `check` or
            `curate` wrote. The last two bring their taxonomy and the options to read it with.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        sequences: A FASTA file, which may be compressed, and may hold more than the tree does.
            By default, that of a curated folder or of the result.
        changes: One table or several, as files, frames or results, with `accept`, `drop`, `keep`
            or nothing in the column `decision`.
        accept: Also accept the rows without a decision that have at least this confidence.
        format: "qiime2", "dada2", "dada2-species", "sintax", "mothur", or for a curated folder
            "refpkg". By default, the form that came in.
        drop: One list of records to leave out or several, as files or frames.
        skip_stale: Pass over accepted rows that no longer fit the input, rather than fail.
        dereplicate: Write each sequence once, with the lineage that its records share.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used, an accepted row is stale, or two rows contradict.
        UsageError: An option has an impossible value.
    """
    tables, lists, sequences = tables_of(changes), tables_of(drop), sequences_of(sequences)
    if format is not None:
        require_choice("format", format, tuple(DIALECTS))
    if accept is not None and not 0 <= accept <= 1:
        raise UsageError(f"the least confidence must be from 0 to 1, not {accept!r}")
    if accept is not None and not tables:
        raise UsageError("--accept needs a table to accept rows of; give it with --changes")
    opened = None
    if is_project(tree):
        if taxonomy is not None:
            raise UsageError("a folder of results names its own taxonomy, so give no other")
        opened = open_project(tree, sequences)
        tree, taxonomy, sequences = opened.tree, opened.taxonomy, opened.sequences
        inputs = with_options(opened.options, inputs)
        if opened.had_decisions and not tables:
            warn("the decisions of this folder are not applied unless you give them with --changes")
    records = opened and opened.records
    brought = given_by(tree) if taxonomy is None or taxonomy is tree else None
    screened = brought.screened if brought else None
    if brought and sequences is None:
        sequences = brought.sequences
    if format == "refpkg" and not (screened or (opened and opened.is_curated)):
        raise UsageError("refpkg needs an alignment, so give the folder of taxcord curate")
    if sequences is None and (dereplicate or format == "dada2-species"):
        raise UsageError(f"{'--dereplicate' if dereplicate else format} needs --sequences")
    paths = require_files(sequences, records, *tables, *lists)
    check_standard_input(
        tree, taxonomy, sequences, *tables, *lists, inputs.get("weights"), inputs.get("protect")
    )
    given = read_inputs(tree, taxonomy, inputs)
    options = check_options(given.options)
    turns = read_turns(records) if records else _turns(given, sequences)
    files = {"sequences": sequences, "records": records, "changes": tables, "drop": lists}
    choices = {
        "accept": accept,
        "format": format,
        "skip_stale": skip_stale,
        "dereplicate": dereplicate,
    }
    project = Project.of("export", **files, **choices).after(given.project)
    dataset, aligned = given.dataset.also_from(*paths), None
    if opened and format == "refpkg":
        aligned = read_aligned(opened.folder, dataset.tree.leaf_names.tolist())
        dataset = dataset.also_from(str(opened.folder / ALIGNMENT))
    elif screened and format == "refpkg":
        aligned = screened._aligned(dataset.tree.leaf_names.tolist())
    if aligned and aligned.model.assumed:
        warn(aligned.model.assumed[0].lower() + aligned.model.assumed[1:-1])
    if sequences is None and dataset.origin and dataset.origin.format == "FASTA headers":
        note(f"only the lineages of {dataset.origin.file} are used; --sequences exports the rest")
    catalog = Catalog(dataset)
    reviews = read_tables(catalog, tables, options.encoding, "changes")
    headings = "current_lineage", "current", "taxon"
    cells = (row[heading] for one in reviews for row in one.rows for heading in headings)
    if (dataset := as_reviewed(dataset, cells)) is not catalog.dataset:
        catalog = Catalog(dataset)
    rows = [row for one in reviews for row in with_added_ranks(catalog, one).rows]
    drops = read_drop_lists(catalog, lists, options)
    decided = decide(catalog, rows, drops.changes, accept, skip_stale=skip_stale)
    if rows and not (decided.counts["confident"] or any(row.word for row in rows)):
        warn(
            "no row has a decision, so nothing changes; write accept, drop or keep under"
            " 'decision', or give --accept (0 takes every row)"
        )
    curated = decided.curated
    refuse_protected(dataset, curated)
    if curated.dropped[curated.leaf_rows].all():
        raise InputError("the changes drop every leaf of the tree")
    fates = taxon_fates(curated)
    counts = log.describe_counts(curated, decided.counts, accept, only_leaves=format == "refpkg")
    lost: dict[str, tuple[str, ...]] = {}
    for rank, own_fates in groupby(fates, key=lambda one: one.rank):
        if gone := tuple(one.taxon for one in own_fates if one.kind in ("merged", "lost")):
            lost[rank] = gone
    flags = {key: value for key, value in project.flags.items() if value is not False}
    fasta = None
    if sequences is not None:
        fasta = Fasta(sequences, options.encoding, options.leaf_pattern, drops.strangers, turns)
    species = species_names(curated) if format == "dada2-species" else None
    notes = partial(format_notes, rows, decided, counts, fates, project.files, flags)
    return ExportResult(
        leaves=len(curated.leaf_rows),
        changed=tuple(curated.taxonomy.row_names.take(curated.changed & ~curated.dropped)),
        dropped=tuple(curated.taxonomy.row_names.take(curated.dropped)),
        undecided=decided.counts[""],
        lost_taxa=lost,
        _export=Export(
            dataset,
            curated,
            decided.made,
            fasta,
            format,
            dereplicate,
            bool(options.ranks),
            species,
            aligned,
            notes,
        ),
        _given=given,
        _summary="".join(f"{line}\n" for line in (*counts, *log.describe_losses(lost))),
    )


def _from_difference(old: str, new: str) -> tuple[str, str]:
    """Two lineages without the names that they begin with alike."""
    while ";" in old and old.partition(";")[0] == new.partition(";")[0]:
        old, new = old.partition(";")[2], new.partition(";")[2]
    return old, new


def _turns(given: Given, sequences: StrPath | None) -> dict[str, str]:
    if given.screened is None or given.sequences is None or sequences is None:
        return {}
    if real_path(sequences) == real_path(given.sequences):
        return given.screened._turns()
    warn(f"{sequences} is not the file that was curated, so no sequence is turned")
    return {}
