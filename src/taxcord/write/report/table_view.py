"""A result in a notebook: its summary, and the first rows of its table."""

from collections.abc import Iterable, Sequence

from taxcord.write.report import render_page

_MOST_CHARACTERS = 200


def format_table_view(
    summary: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    count: int,
    columns: Sequence[str],
    whole: str,
) -> str:
    """All of the summary but its first paragraph is folded away."""
    summary, _, details = summary.rstrip().partition("\n\n")
    places = [n for n, heading in enumerate(header) if heading in columns or not columns]
    shown = [[row[n] for n in places] for row in rows]
    has_numbers = ({int, float} & set(map(type, cells)) for cells in zip(*shown, strict=True))
    return render_page(
        "table.html.jinja",
        summary=summary,
        details=details,
        header=[header[n] for n in places],
        sides=["right" if numeric else "left" for numeric in has_numbers],
        rows=[list(map(_text, row)) for row in shown],
        count=count,
        whole=whole,
    )


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    text = "" if cell is None else f"{cell:.3g}" if isinstance(cell, float) else str(cell)
    return text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 1] + "…"
