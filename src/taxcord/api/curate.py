"""`taxcord.curate` and its results."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Unpack

from taxcord.api.check import CheckResult, result_of
from taxcord.api.inputs import (
    Given,
    given_by,
    held_taxonomy,
    sequences_of,
    tables_of,
    taxonomy_by,
    tree_of,
    usable,
    with_earlier_files,
)
from taxcord.api.report import Report
from taxcord.api.results import Result, make_frame
from taxcord.api.settings import make_settings, require_choice
from taxcord.api.taxa import standings_of
from taxcord.cut.per_rank import find_discord
from taxcord.model.errors import UsageError
from taxcord.model.memory_file import MemoryFile
from taxcord.model.paths import StrPath
from taxcord.model.rank_names import standard_rank
from taxcord.project.curated_folder import ALIGNMENT, MODEL, Aligned
from taxcord.project.manifest import PROJECT, Project
from taxcord.project.temporary import Temporary
from taxcord.read.load import Loaded, check_standard_input, require_files
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput, check_options
from taxcord.read.trees import TreeSource
from taxcord.repair.change import spell_lineage
from taxcord.repair.screened import Judged, judge_records
from taxcord.repair.shared import depth_of_species
from taxcord.sequences.align import ALIGNERS
from taxcord.sequences.infer import BUILDERS
from taxcord.sequences.pipeline import Built, build
from taxcord.sequences.steps import Steps
from taxcord.write.json_text import format_json
from taxcord.write.reference.refpkg import pplacer_model
from taxcord.write.report.findings import RecordFacts, RecordFindings
from taxcord.write.results import curation
from taxcord.write.results.check_tables import format_taxa
from taxcord.write.results.revision import count_actions
from taxcord.write.trees.newick import format_newick
from taxcord.write.tsv import format_tsv

_READ_BY_EXPORT = {"tree": "tree.nwk", "records": "records.tsv"}
_COPY = "sequences.fasta"


@dataclass(frozen=True, kw_only=True)
class SequenceRecord:
    """One record of the input: a row of `records.tsv`."""

    name: str
    length: int
    """Without gaps."""
    leaf: str | None
    """Its name on the tree, if it is there."""
    flags: tuple[str, ...]
    """Any of `reversed`, `short`, `ambiguous`, `off_target` and `shared`."""
    confidence: float | None
    """That its own label is wrong; None where nothing suggests it."""
    proposed_lineage: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class CurateResult(Result):
    """The verdict on each record, and the check of their tree. `str(result)` is a summary."""

    records: tuple[SequenceRecord, ...]
    """In the order of their names."""
    check: CheckResult
    _built: Built = field(repr=False, compare=False)
    _own_inputs: Mapping[str, str] = field(repr=False, compare=False)  # files, by their roles
    _judged: Judged = field(repr=False, compare=False)

    def __str__(self) -> str:
        actions = [one.change.action for one in self._judged.plan.proposals]
        lines = [self._findings.screen, self._findings.sharing, count_actions(actions)]
        return "\n".join([str(self.check), "", *lines])

    def to_frame(self, table: Literal["records", "proposals"] = "records") -> Any:
        """A pandas frame with the columns of `records.tsv` or `proposals.tsv`."""
        require_choice("table", table, ("records", "proposals"))
        if table == "proposals":
            return make_frame(*self._report.proposal_table())
        return make_frame(curation.RECORD_COLUMNS, map(_row, self.records))

    def write(self, folder: StrPath) -> None:
        """Save all that `check` does, the tree, the alignment and the tables to review.

        The decisions in a `proposals.tsv` that is there now are carried over.
        """
        discord, placed = self.check._discord, self._built.placed
        standings = standings_of(discord, discord.ranks)
        made = {
            "tree.nwk": format_newick(discord.dataset.tree).decode(),
            "records.tsv": format_tsv(curation.RECORD_COLUMNS, map(_row, self.records)),
            "shared.tsv": format_tsv(curation.SHARED_COLUMNS, self._findings.shared),
            "summary.json": self.check.to_json(),
            "taxa.tsv": format_taxa(discord, standings, self._grade),
        }
        if placed.rows:
            rows = sorted(self._alignment().items())
            made[ALIGNMENT] = "".join(f">{name}\n{row.decode()}\n" for name, row in rows)
        if placed.model:
            made[MODEL] = format_json(placed.model)
        if copy := self._built.reference.copy:
            made[_COPY] = copy
        own = {role: (file, made[file]) for role, file in self._own_inputs.items()}
        made[PROJECT] = self.check._project.format(folder, own)
        self._report.write(folder, made, standings)

    def _grade(self, taxon: Mapping[str, Any], color: int) -> str | None:
        is_species = standard_rank(taxon["rank"]) == "species"
        return curation.grade(taxon, color in self._sharing) if is_species else None

    @cached_property
    def _sharing(self) -> set[int]:
        """The species that share a sequence, as the check numbers them."""
        dataset, names = self.check._discord.dataset, self._built.listed.tree.leaf_names
        sharing = {names[r] for group in self._judged.shared for one in group for r in one.records}
        colors = dataset.taxonomy.ranks[depth_of_species(dataset.taxonomy)].colors.tolist()
        pairs = zip(dataset.tree.leaf_names, colors, strict=True)
        return {color for leaf, color in pairs if leaf in sharing}

    @cached_property
    def _findings(self) -> RecordFindings:
        taxonomy, shared = self._built.listed.taxonomy, self._judged.shared
        return RecordFindings(
            curation.describe_screen(self.records),
            curation.describe_shared(shared, taxonomy.ranks[depth_of_species(taxonomy)].name),
            [
                (one.name, one.length, ", ".join(words))
                for one in self.records
                if (words := [curation.FLAGS[flag] for flag in one.flags if flag != "shared"])
            ],
            list(curation.shared_rows(shared, self._built.reference.names)),
            list(_facts(self._built, self._judged)),
            shared,
            self._built.reference.is_protein,
        )

    @cached_property
    def _report(self) -> Report:
        return replace(self.check._report, plan=self._judged.plan, records=self._findings)

    def _repr_html_(self) -> str:
        return self._report.notebook()

    def _as_given(self) -> Given:
        given = self.check._as_given()
        if copy := self._built.reference.copy:
            given = replace(given, sequences=(path := Temporary.named(_COPY)))
            path.path.write_bytes(copy.encode())
        return replace(given, screened=self)

    def _as_table(self) -> MemoryFile:
        return MemoryFile("the result of curate", format_tsv(*self._report.proposal_table()))

    def _as_summary(self) -> MemoryFile:
        return self.check._as_summary()

    def _turns(self) -> dict[str, str]:
        for one in self.check._project.inputs:
            if one.role == "sequences":
                one.warn_of_changes()
        return {
            one.name: "the result of curate" * ("reversed" in one.flags) for one in self.records
        }

    def _alignment(self) -> dict[str, bytes]:
        names = self._built.listed.tree.leaf_names
        return {names[record]: row.tobytes() for record, row in self._built.placed.rows.items()}

    def _aligned(self, leaves: Sequence[str]) -> Aligned:
        if not (rows := self._alignment()):
            raise UsageError("refpkg needs an alignment; curate aligned sequences, or give no tree")
        model = pplacer_model(self._built.placed.model, is_dna=not self._built.reference.is_protein)
        return Aligned([rows[leaf] for leaf in leaves], model)


def curate(
    sequences: StrPath | Any,
    taxonomy: TaxonomyInput | None = None,
    *,
    tree: TreeInput | None = None,
    aligner: Literal["auto", "kalign", "mafft"] = "auto",
    tree_builder: Literal["auto", "veryfasttree", "fasttree", "iqtree"] = "auto",
    decisions: StrPath | Any | Iterable[StrPath | Any] = (),
    cache: StrPath | None = None,
    **inputs: Unpack[InputOptions],
) -> CurateResult:
    """Screen the sequences of one marker, infer their tree, and check the taxonomy against it.

    Args:
        sequences: A FASTA file of DNA, RNA or protein. If it is aligned, it is used as it is.
            The result of `export` or `prune` brings its sequences and their taxonomy.
        taxonomy: A file, a pandas frame, a mapping or a result. Without it the headers, or a result
            that is given as `tree`, must have the lineages.
        tree: A tree of these sequences, to use in place of inferring one.
        aligner: "auto" is the first of the others that is installed.
        tree_builder: Likewise.
        decisions: Reviewed tables of earlier runs, as files or frames, to mark the proposals with.
        cache: A folder that keeps the alignment and the tree for a later run on the same sequences.
        inputs: How to read the input, as for `taxcord.check`. Protected records pass the screen.

    Raises:
        InputError: An input cannot be used, or an outside program fails.
        UsageError: An option has an impossible value, or a program is not installed.
    """
    require_choice("aligner", aligner, ("auto", *ALIGNERS))
    require_choice("tree_builder", tree_builder, ("auto", *BUILDERS))
    tables, inputs = tables_of(decisions), usable(inputs)
    held = taxonomy_by(taxonomy)
    if taxonomy is None:
        brought = filter(None, map(given_by, (sequences, tree)))
        held = next((one for one in brought if one.dataset.taxonomy.ranks), None)
    sequences, tree = sequences_of(sequences), tree_of(tree)
    labels = sequences if taxonomy is None and held is None else taxonomy
    reading = with_earlier_files(Project.of("load", taxonomy=labels, **inputs), None, held)
    if held:
        reading = reading.with_unnamed("taxonomy")
        taxonomy, inputs = held_taxonomy(held, inputs)
    options, paths = check_options(inputs), require_files(sequences, tree)
    require_files(*tables)
    check_standard_input(sequences, tree, taxonomy, *tables, options.weights, options.protect)
    files = {"sequences": sequences, "given_tree": tree, "decisions": tables}
    project = Project.of("curate", **files, aligner=aligner, tree_builder=tree_builder)
    steps = Steps(None if cache is None else Path(cache))
    built = build(sequences, taxonomy, tree, (aligner, tree_builder), steps, inputs)
    dataset = built.dataset.also_from(*paths)
    loaded = Loaded(dataset, TreeSource(dataset.tree, built.reference.file), built.prepared)
    given = Given(loaded, reading.with_unnamed("tree"), sequences)
    discord = find_discord(dataset, make_settings())
    screened = built.screened
    judged = judge_records(built.listed, discord, screened.sequences, screened.faults)
    copied = ("sequences", *["taxonomy"] * (taxonomy is None)) if built.reference.copy else ()
    project = replace(project.after(reading), programs=built.placed.programs)
    result = CurateResult(
        records=_records(built, judged),
        check=result_of(discord, given, project, tables),
        _built=built,
        _judged=judged,
        _own_inputs=_READ_BY_EXPORT | dict.fromkeys(copied, _COPY),
    )
    _ = result._report.review.carried  # now, so that a bad table is an error of this call
    return result


def _records(built: Built, judged: Judged) -> tuple[SequenceRecord, ...]:
    shared = {record for group in judged.shared for one in group for record in one.records}
    screened, on_tree = built.screened, set(built.dataset.tree.leaf_names)
    pairs = zip(built.reference.names, built.listed.tree.leaf_names, strict=True)
    records = (
        SequenceRecord(
            name=name,
            length=len(screened.sequences[record]),
            leaf=label if label in on_tree else None,
            flags=(
                *["reversed"] * bool(screened.is_reversed[record]),
                *screened.faults[record],
                *["shared"] * (record in shared),
            ),
            confidence=call.confidence if (call := judged.calls.get(record)) else None,
            proposed_lineage=call.change.proposed if call else (),
        )
        for record, (name, label) in enumerate(pairs)
    )
    return tuple(sorted(records, key=lambda one: one.name))


def _facts(built: Built, judged: Judged) -> Iterator[RecordFacts]:
    """Off the tree, a record is known by its row of the taxonomy, as its proposal names it."""
    listed, screened, on_tree = built.listed, built.screened, set(built.dataset.tree.leaf_names)
    for record, label in enumerate(listed.tree.leaf_names):
        row = -1 if label in on_tree else int(listed.source_rows[record])
        flags = [curation.FLAGS["reversed"]] if screened.is_reversed[record] else []
        for flag, finding in screened.faults[record].items():
            flags.append(f"{curation.FLAGS[flag]}: it {finding}")
        yield RecordFacts(
            listed.source_taxonomy.row_names[row] if row >= 0 else label,
            screened.sequences[record],
            label in on_tree,
            flags,
            judged.calls.get(record),
        )


def _row(one: SequenceRecord) -> list[object]:
    flags, lineage = ",".join(one.flags), spell_lineage(one.proposed_lineage)
    return [one.name, one.length, one.leaf, flags, one.confidence, lineage]
