"""`release-notes.md`: what an export has changed, and what it was made from."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from taxcord import __version__
from taxcord.model.arrays import where
from taxcord.repair.change import lowest_name
from taxcord.repair.curated import Curated
from taxcord.review.decisions import Decided
from taxcord.review.outcome import TaxonFate
from taxcord.review.rows import subject_name
from taxcord.review.tables import Row

# What could start a link, a tag, emphasis or another cell. An underscore between letters cannot.
_MARKS = re.compile(r"[\\`*\[\]<>|&~$@]|:(?=//)|(?<![^\W_])_|_(?![^\W_])|(?<=www)\.")
_ESCAPABLE = "\\`*[]_|."  # by a backslash, in every dialect of Markdown
_SECTIONS = {
    "made": ("Taxa made", "From", "In"),
    "merged": ("Taxa merged", "Was in", "Merged into"),
    "moved": ("Taxa moved", "Was in", "Now in"),
    "lost": ("Taxa lost", "Was in"),
}


def format_notes(
    reviewed: Sequence[Row],
    decided: Decided,
    counts: Iterable[str],
    fates: Sequence[TaxonFate],
    inputs: Callable[[], Iterable[Sequence[object]]],
    flags: Mapping[str, object],
    dropped_sequences: Mapping[str, str],
    remarks: Iterable[str],
) -> str:
    """`inputs` gives each role, file and checksum; `dropped_sequences` has a source by name."""
    lines = ["# Release notes", "", *(f"- {_text(line)}" for line in (*counts, *remarks))]
    for kind, (title, *headings) in _SECTIONS.items():
        rows = [
            (one.rank, one.taxon, one.leaves, one.old, one.new)[: 3 + len(headings)]
            for one in fates
            if one.kind == kind
        ]
        lines += _section(title, ("Rank", "Taxon", "Leaves", *headings), rows)
    dropped = list(_dropped(decided.curated))
    dropped += ((name, "", at) for name, at in dropped_sequences.items())
    lines += _section("Records dropped", ("Record", "Taxon", "Asked for by"), dropped)
    if passed := [(error,) for error in decided.stale]:
        lines += _section("Stale decisions, passed over", ("Row",), passed)
    if noted := list(_noted(reviewed, decided)):
        lines += _section("Notes on proposals", ("Row", "Proposal", "Decision", "Note"), noted)
    lines += [
        "",
        "## Provenance",
        "",
        f"Written by taxcord {__version__}. `changes.tsv` has every change of a lineage.",
    ]
    lines += ["", *_table(("Input", "File", "SHA-256"), inputs())]
    if flags:
        lines += ["", *_table(("Option", "Value"), flags.items())]
    return "\n".join(lines) + "\n"


def _dropped(curated: Curated) -> Iterator[tuple[str, str, str]]:
    for row in where(curated.dropped).tolist():
        sources = (one.source for one in curated.causes.get(row, ()) if one.action == "drop")
        taxon = lowest_name(curated.before.lineage(row))
        yield curated.before.row_names[row], taxon, "; ".join(sources)


def _noted(reviewed: Sequence[Row], decided: Decided) -> Iterator[tuple[str, str, str, str]]:
    made = {one.row for one in decided.made}
    stale = {(error.file, error.line) for error in decided.stale}
    for row in (row for row in reviewed if row.note):
        decision = row.word or ("accepted by its confidence" if row in made else "none")
        if (row.file, row.line) in stale:
            decision = "stale"
        yield row.source, subject_name(row), decision, row.note


def _section(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    return ["", f"## {title} ({len(rows):,})", "", *(_table(header, rows) if rows else ["None."])]


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    lines = (f"| {' | '.join(map(_text, row))} |" for row in rows)
    return [f"| {' | '.join(header)} |", "|---" * len(header) + "|", *lines]


def _text(value: object) -> str:
    text = " ".join(str(value).split()).encode(errors="replace").decode()
    return _MARKS.sub(
        lambda mark: f"\\{mark[0]}" if mark[0] in _ESCAPABLE else f"&#{ord(mark[0])};", text
    )
