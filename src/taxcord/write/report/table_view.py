"""A result in a notebook: its summary, and the first rows of its table."""

from collections.abc import Iterable, Sequence

from taxcord.write.report import render_page

_MOST_CHARACTERS = 100


def format_table_view(
    summary: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    count: int,
    columns: Sequence[str],
) -> str:
    places = [n for n, heading in enumerate(header) if heading in columns or not columns]
    shown = [[row[n] for n in places] for row in rows]
    return render_page(
        "table.html.jinja",
        summary=summary.rstrip(),
        header=[header[n] for n in places],
        numeric=[any(type(row[n]) in (int, float) for row in shown) for n in range(len(places))],
        rows=[list(map(_text, row)) for row in shown],
        count=count,
        has_more=count > len(shown) or len(places) < len(header),
    )


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    text = "" if cell is None else f"{cell:.3g}" if isinstance(cell, float) else str(cell)
    return text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 1] + "…"
