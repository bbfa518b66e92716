"""MkDocs hooks that let one Markdown source read the same on GitHub and on the site."""

import re


def on_page_content(html: str, **_: object) -> str:
    r"""GitHub needs `\|` for a bar in a table's code, and Python-Markdown keeps the backslash."""
    return re.sub(r"<td>.*?</td>", lambda cell: cell[0].replace(r"\|", "|"), html)
