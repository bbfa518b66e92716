"""Telling the user how many leaves matched, and what is there if none did."""

from collections.abc import Mapping
from dataclasses import replace

from taxcord.model.arrays import Ints
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import sample_of, spaced
from taxcord.read.matching.keys import Keys, count_found

_FLAGS = "--leaf-pattern takes the key out of a leaf name, and --name-column picks the column"


def report_matches(leaves: Texts, rows: Ints, row_count: int, file: str, how: str = "") -> None:
    lost = leaves.take(rows < 0)
    unused = row_count - count_found(rows, row_count)
    message = f"{len(leaves) - len(lost):,} of {counted(len(leaves), 'leaf', 'leaves')}"
    message += f" matched {file}{how}"
    if unused and not how:
        message += f" ({counted(unused, 'row is', 'rows are')} not on the tree)"
    report_unlabeled(message, lost)


def report_unlabeled(message: str, lost: Texts) -> None:
    """A note, or a warning if any leaves are `lost`."""
    if len(lost):
        warn(f"{message}; left without a label: {examples(lost, len(lost))}")
    else:
        note(message)


def no_match(
    keys: Texts, names: Texts, file: str, advice: str = "", others: Mapping[str, Texts] = {}
) -> InputError:
    """The error for names that have nothing in common.

    `others` are the table's other columns, by heading. The one that comes closest is shown.
    """
    if not names.filled.any():
        advice = advice or "--name-column chooses another"
        return InputError(f"its column of leaf names is empty. {advice}", file)
    columns, wanted = {"": names, **others}, _trigrams(keys)
    shown = max(columns, key=lambda heading: _dice(wanted, _trigrams(columns[heading])))
    names = columns[shown].take(columns[shown].filled)
    enough = max(1, min(len(keys), len(names)) / 2)
    if not advice and Keys(_lowered(keys)).count_in(_lowered(names)) >= enough:
        advice = "" if Keys(keys).count_in(names) else "They differ in upper and lower case"
    here = f"column {shown!r} comes closest, with" if shown else "here are"
    message = f"no name matches a leaf of the tree. The tree has {examples(keys, len(keys), 3)}; "
    message += f"{here} {examples(names, len(names), 3)}"
    return InputError(f"{message}. {advice or _FLAGS}", file)


def _trigrams(texts: Texts) -> set[str]:
    padded = (f" {text[:100].lower().replace('_', ' ')} " for text in sample_of(texts, 500))
    return {text[n : n + 3] for text in padded for n in range(len(text) - 2)}


def _dice(these: set[str], those: set[str]) -> float:
    return 2 * len(these & those) / max(1, len(these) + len(those))


def _lowered(names: Texts) -> Texts:
    names = spaced(names)
    return replace(names, data=names.data.lower())
