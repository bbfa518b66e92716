"""The figure of a batch: a stacked bar for each taxon, above a map of samples by genes.

It keeps to one page of a journal, and says what it leaves out. Heights run down from zero.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from taxcord.concordance.counts import Concordance, RankCounts
from taxcord.model.arrays import Bytes, Floats
from taxcord.model.messages import counted
from taxcord.write.figure.batch_key import (
    BAR_KEY,
    CELL_KEY,
    SUPPORTED_WITH_USUAL_HOST,
    Key,
    bars_of,
    cells_of,
    describe_columns,
    describe_trees,
    keys_of,
    usual_host,
)
from taxcord.write.figure.canvas import Canvas, text_width
from taxcord.write.figure.labels import spread
from taxcord.write.scene.palette import FAINT_INK, GRAY, INK, RED
from taxcord.write.scene.words import one_line

_WIDTH = 490.0  # 180 mm with the margins
_SIZE = 6.0
_LINE = 8.0
_ROWS = 50  # the named rows of both panels
_MOST_THIN_BARS = 500
_NAME_WIDTH = 112.0
_LEFTWARD = 180


def draw_concordance(concordance: Concordance, rank: RankCounts) -> Figure:
    canvas = Canvas()
    canvas.line([(0, 0), (_WIDTH, 0)], "none")  # every figure is equally wide
    rows = _choose_leaves(rank, max(_ROWS // 2, _ROWS - len(rank.taxa)))
    _draw_taxa(canvas, keys_of(concordance)[0], rank, min(len(rank.taxa), _ROWS - len(rows)))
    _paragraph(canvas, describe_trees(concordance))
    _draw_map(canvas, concordance, rank, rows)
    return canvas.finish()


def _draw_taxa(canvas: Canvas, key: Key, rank: RankCounts, named: int) -> None:
    _heading(canvas, "a", f"Monophyly of each taxon at rank {rank.name}", -5)
    if not rank.taxa:
        _paragraph(canvas, "No taxon has two leaves in one tree.")
        return
    taxa, bars = rank.taxa[:named], bars_of(rank)
    shares = bars / np.maximum(bars.sum(axis=1, keepdims=True), 1)
    top, crowded = canvas.low[1] - 14, named < len(rank.taxa)
    bottom = top - named * _LINE
    start = 92.0 if crowded else 0.0
    uses = Counter(taxon.taxon for taxon in rank.taxa)
    names = [_fit(one.taxon + f" ({one.parent})" * (uses[one.taxon] > 1)) for one in taxa]
    left, right = start + _widest(["Taxon", *names]) + 4, _WIDTH - 130
    for x, title in ((right + 28, "Trees"), (left - 4, "Taxon")):
        _write(canvas, title, x, top + 5, FAINT_INK, _LEFTWARD)
    _write(canvas, "Most often broken by (trees)", right + 36, top + 5, FAINT_INK)
    for row, taxon in enumerate(taxa):
        y = top - (row + 0.5) * _LINE
        _write(canvas, names[row], left - 4, y, INK, _LEFTWARD)
        _write(canvas, f"{taxon.trees:,}", right + 28, y, INK, _LEFTWARD)
        if taxon.broken_by:
            other, trees = max(taxon.broken_by.items(), key=lambda pair: pair[1])
            _write(canvas, _fit(other, 94, f" ({trees:,})"), right + 36, y)
    edges = left + (right - left) * np.cumsum(np.pad(shares[:named], ((0, 0), (1, 0))), axis=1)
    for at, (_, color) in enumerate(BAR_KEY):
        _strokes(canvas, edges[:, at : at + 2], top - (np.arange(named) + 0.5) * _LINE, color)
    canvas.line([(left, bottom - 1), (right, bottom - 1)])
    for percent in range(0, 101, 25):
        x, label = left + (right - left) * percent / 100, f"{percent}%"
        canvas.line([(x, bottom - 1), (x, bottom - 3)])
        _write(canvas, label, x - text_width(label, _SIZE) / 2, bottom - 7, FAINT_INK)
    _write(canvas, "Share of the trees with two or more of its leaves", left, top + 5, FAINT_INK)
    remark = ""
    if crowded:
        remark = _draw_all_taxa(canvas, shares, named, top, start - 20)
        failures = bars[:, 2:].sum(axis=1)
        if ties := int((failures[named:] == failures[named - 1]).sum()):
            remark += f" As often as the last: {ties:,} more."
    _draw_key(canvas, [key[at] for at in (0, 1, 4, 2, 5, 3)])
    _paragraph(canvas, remark)


def _draw_all_taxa(canvas: Canvas, shares: Floats, named: int, top: float, width: float) -> str:
    """Draw thin bars as high as the named ones together, and return what they are."""
    count, height = len(shares), named * _LINE
    step = -(-count // _MOST_THIN_BARS)
    bounds = np.append(np.arange(0, count, step), [count])
    means = np.add.reduceat(shares, bounds[:-1]) / np.diff(bounds)[:, None]
    ys = top - height * np.repeat(bounds, 2) / count
    # One outline for each class, laid over the next: separate bars would show seams.
    for (_, color), ends in reversed(list(zip(BAR_KEY, np.cumsum(means, axis=1).T, strict=True))):
        outline = np.column_stack([width * np.pad(np.repeat(ends, 2), 1), ys])
        canvas.areas(outline, np.arange(len(ys)) == 0, color)
    _write(canvas, f"All {count:,} taxa", 0, top + 5, FAINT_INK)
    last, end = top - height * named / count, width + 17
    canvas.line([(width + 1, top), (end, top)])
    canvas.line([(width + 1, last), (width + 4, last), (end - 3, ys[-1]), (end, ys[-1])])
    averaged = f", each thin bar the mean of {step:,}" if step > 1 else ""
    return f"Left, all {count:,} taxa{averaged}. Right, the {named} most often not monophyletic."


def _choose_leaves(rank: RankCounts, most: int) -> list[int]:
    """Rows of the map. The patterns take turns, since a contaminated leaf is seldom cut."""
    seen, turns = Counter[str](), []
    for row, leaf in enumerate(rank.leaves[: len(rank.map.placings)]):
        if leaf.cut:
            seen[leaf.pattern] += 1
            turns.append((seen[leaf.pattern], row))
    return sorted(row for _, row in sorted(turns)[:most])


def _draw_map(canvas: Canvas, concordance: Concordance, rank: RankCounts, rows: list[int]) -> None:
    _heading(canvas, "b", "Where stray samples lie in each tree", canvas.low[1] - 16)
    if not rows:
        _paragraph(canvas, "No leaf is cut in any tree.")
        return
    leaves, cells = [rank.leaves[row] for row in rows], cells_of(rank)[rows]
    names = [_fit(leaf.leaf) for leaf in leaves]
    left, right = _widest(["Sample", *names]) + 4, _WIDTH - 150
    pitch = min((right - left) / cells.shape[1], 3 * _LINE)
    right = left + pitch * cells.shape[1]
    tainted = cells[[leaf.pattern == "contaminated" for leaf in leaves]]
    top, remark = _name_trees(canvas, concordance, tainted, left, pitch)

    _write(canvas, "Sample", left - 4, top + 5, FAINT_INK, _LEFTWARD)
    _write(canvas, "Usual host (trees)", right + 6, top + 5, FAINT_INK)
    if any(leaf.pattern for leaf in leaves):
        _write(canvas, "Pattern", right + 104, top + 5, FAINT_INK)
    ys = top - (np.arange(len(rows)) + 0.5) * _LINE
    for leaf, name, y in zip(leaves, names, ys.tolist(), strict=True):
        _write(canvas, name, left - 4, y, INK, _LEFTWARD)
        host, trees = usual_host(leaf)
        if host:
            _write(canvas, _fit(host, 94, f" ({trees:,}/{leaf.trees:,})"), right + 6, y)
        _write(canvas, leaf.pattern and f"{leaf.pattern}?", right + 104, y)  # only a rule of thumb
    for code, (_, color) in enumerate(CELL_KEY[1:], 1):
        # Kept cells run on under the cut ones, which makes far fewer strokes.
        chosen = cells >= code if code == 1 else cells == code
        own, columns = np.nonzero(np.diff(chosen, axis=1, prepend=False, append=False))
        _strokes(canvas, left + pitch * columns.reshape(-1, 2), ys[own[::2]], color)
    _draw_key(canvas, [keys_of(concordance)[1][at] for at in (5, 4, 3, 2, 1, 0)])

    cut = sum(leaf.cut > 0 for leaf in rank.leaves)
    shown = f"All {counted(cut, 'sample')} cut in some tree." if cut > 1 else ""
    if cut > len(rows):
        shown = f"{len(rows)} of the {cut:,} samples cut in some tree: the most often cut"
        mapped = len(rank.map.placings)
        shown += " of each pattern" + (f" among the first {mapped}." if mapped < cut else ".")
    if len(tainted):
        remark += " Introgression looks the same as contamination."
    _paragraph(canvas, f"{shown} {describe_columns(concordance)} {remark}")


def _name_trees(
    canvas: Canvas, concordance: Concordance, tainted: Bytes, left: float, pitch: float
) -> tuple[float, str]:
    """Name and mark the columns. Return the height below that, and what was named and marked."""
    drawn, remark = concordance.drawn, ""
    outliers = [at for at, tree in enumerate(drawn) if tree.outlier]
    columns, gap = list(range(len(drawn))), (_SIZE + 1) / pitch
    if gap > 1:
        room = int(0.6 * len(drawn) / gap)  # any fuller, and the lines to the names tangle
        hits = np.flatnonzero((tainted == SUPPORTED_WITH_USUAL_HOST).any(axis=0)).tolist()
        columns = sorted({*outliers, *hits})
        if len(columns) > room:
            columns = sorted(sorted(outliers, key=lambda at: -drawn[at].discord)[:room])
        elif hits:
            remark = "Named in black are the trees that put a contaminated sample with its host."
    names = [_fit(drawn[at].name, 48) for at in columns]
    base = canvas.low[1] - 4 - _widest(names)
    top = base - (15 if gap > 1 and columns else 7)
    places = spread(columns, gap, len(drawn)).tolist() if gap > 1 and columns else columns
    for at, place, name in zip(columns, places, names, strict=True):
        x, own = left + pitch * (place + 0.5), left + pitch * (at + 0.5)
        _write(canvas, name, x, base, RED if drawn[at].outlier else INK, 90)
        if gap > 1:
            canvas.line([(x, base - 1), (x, base - 2), (own, top + 5), (own, top)], GRAY)
    if outliers:
        points = np.array([(left + pitch * (at + 0.5), top + 2.5) for at in outliers])
        canvas.markers(points, marker="v", markersize=4, markeredgewidth=0, color=RED)
        remark += " Triangles mark the outliers, which disagree far more than the other trees."
    return min(top, canvas.low[1]) - 1 if columns else top - 4, remark


def _heading(canvas: Canvas, letter: str, title: str, y: float) -> None:
    canvas.text(letter, (0, y), 9, bold=True)
    canvas.text(_fit(title, 300), (12, y), 7.5, bold=True)


def _draw_key(canvas: Canvas, key: Key) -> None:
    """Two rows, filled column by column."""
    top = canvas.low[1] - 8
    for at, (meaning, color) in enumerate(entry for entry in key if entry[0]):
        x, y = 165.0 * (at // 2), top - (_LINE + 1) * (at % 2)
        box = np.array([(x, y - 3), (x + 9, y - 3), (x + 9, y + 3), (x, y + 3), (x, y - 3)])
        canvas.areas(box, np.arange(5) == 0, color)
        if color == "#ffffff":
            canvas.line(box.tolist(), GRAY)
        _write(canvas, meaning, x + 12, y)
    canvas.low[1] -= 3


def _paragraph(canvas: Canvas, text: str) -> None:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", _SIZE) <= _WIDTH:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    for line in lines:
        _write(canvas, line, 0, canvas.low[1] - 5, FAINT_INK)


def _write(
    canvas: Canvas, text: str, x: float, y: float, color: str = INK, degrees: float = 0
) -> None:
    if text:
        canvas.text(text, (x, y), _SIZE, color, degrees=degrees)


def _strokes(canvas: Canvas, ends: Floats, ys: Floats, color: str) -> None:
    """Boxes in rows, each as a thick line, which takes half the bytes of an outline."""
    wide = ends[:, 1] > ends[:, 0]
    points = np.column_stack([ends[wide].ravel(), np.repeat(ys[wide], 2)]).round(2)
    canvas.lines(points, np.arange(len(points)) % 2 == 0, color, _LINE - 1.4, capstyle="butt")


def _widest(names: Sequence[str]) -> float:
    return max((text_width(name, _SIZE) for name in names), default=0)


def _fit(name: str, width: float = _NAME_WIDTH, suffix: str = "") -> str:
    """Shortened in the middle, since names often differ only at the end."""
    text = name = one_line(name)
    kept = min(len(name), 60)
    while kept > 3 and (len(text) > 60 or text_width(text + suffix, _SIZE) > width):
        kept -= 1
        text = f"{name[: kept - kept // 3]}…{name[-(kept // 3) :]}"
    return text + suffix
