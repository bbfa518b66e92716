"""Telling the user how many leaves matched, and what to try if none did."""

import re
from collections.abc import Mapping
from dataclasses import replace
from shlex import quote

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import spaced
from taxcord.read.matching.keys import Keys, count_found, extract_keys

_USUAL_PATTERNS = (
    *(r"GC[AF]_\d+\.\d+", r"GC[AF]_\d+", r"^[^\s/]+", r"^[^|]+", r"[^|]+$", r"\|([^|]+)\|"),
    *(r"^(.+)\.\d+$", r"^[^.]+", r"^[^_]+", r"[^_]+$", r"^[^_]+_[^_]+", r"^(.+)_[^_]+$"),
    *(r"^[^_]+_(.+)$", r"\d+"),
)
_FLAGS = "--leaf-pattern takes the key out of a leaf name, and --name-column picks the column"
_SAMPLE = 500
_COLUMNS_TRIED = 3
_MOST_ROWS_REWRITTEN = 100_000  # by each pattern, which takes a second for a million


def report_matches(leaves: Texts, rows: Ints, row_count: int, file: str, how: str = "") -> None:
    lost = leaves.take(rows < 0)
    unused = row_count - count_found(rows, row_count)
    message = f"{len(leaves) - len(lost):,} of {counted(len(leaves), 'leaf', 'leaves')}"
    message += f" matched {file}{how}"
    if unused and not how:
        message += f" ({counted(unused, 'row is', 'rows are')} not on the tree)"
    if len(lost):
        warn(f"{message}; left without a label: {examples(lost, len(lost))}")
    else:
        note(message)


def no_match(
    keys: Texts, names: Texts, file: str, advice: str = "", others: Mapping[str, Texts] = {}
) -> InputError:
    """The error for names that have nothing in common, with a way out if one was seen to work.

    `others` are the table's other columns, by heading. The one that comes closest is shown.
    """
    if not names.filled.any():
        advice = advice or "--name-column chooses another"
        return InputError(f"its column of leaf names is empty. {advice}", file)
    sample, columns = _sample(keys), {"": names, **others}
    wanted = _trigrams(sample)
    closest = sorted(columns, key=lambda heading: -_dice(wanted, _trigrams(columns[heading])))
    shown = closest[0]
    for heading in () if advice else dict.fromkeys([*closest[:_COLUMNS_TRIED], ""]):
        if advice := _tried_advice(sample, columns[heading], heading):
            shown = heading
            break
    names = columns[shown].take(columns[shown].filled)
    here = f"column {shown!r} comes closest, with" if shown else "here are"
    message = f"no name matches a leaf of the tree. The tree has {examples(keys, len(keys), 3)}; "
    message += f"{here} {examples(names, len(names), 3)}"
    return InputError(f"{message}. {advice or _FLAGS}", file)


def _sample(texts: Texts) -> Texts:
    rows = np.flatnonzero(texts.filled)
    return texts.take(rows[:: len(rows) // _SAMPLE + 1])


def _trigrams(texts: Texts) -> set[str]:
    padded = (f" {text[:100].lower().replace('_', ' ')} " for text in _sample(texts))
    return {text[n : n + 3] for text in padded for n in range(len(text) - 2)}


def _dice(these: set[str], those: set[str]) -> float:
    return 2 * len(these & those) / max(1, len(these) + len(those))


def _tried_advice(sample: Texts, names: Texts, heading: str) -> str:
    enough = max(1, min(len(sample), len(names)) / 2)
    column = f" --name-column {quote(heading)}" if heading else ""
    if heading and Keys(sample).count_in(names) >= enough:
        return f"Try{column}"
    if Keys(_lowered(sample)).count_in(_lowered(names)) >= enough:
        return "They differ in upper and lower case"
    patterns = [re.compile(pattern) for pattern in _USUAL_PATTERNS]
    keys = [Keys(extract_keys(sample, pattern), respelled=True) for pattern in patterns]
    counts = [own.count_in(names) for own in keys]
    if max(counts) >= enough:
        return f"Try --leaf-pattern '{patterns[counts.index(max(counts))].pattern}'{column}"
    if len(names) > _MOST_ROWS_REWRITTEN:
        return ""
    # A pattern that finds no row at all is applied to the rows' names too.
    for pattern, own, count in zip(patterns, keys, counts, strict=True):
        if not count and own.count_in(others := extract_keys(names, pattern)) >= enough:
            used = others.take(own.positions_of(others) >= 0)
            if not len(Keys(used).repeated()):
                return f"Try --leaf-pattern '{pattern.pattern}'{column}"
    return ""


def _lowered(names: Texts) -> Texts:
    names = spaced(names)
    return replace(names, data=names.data.lower())
