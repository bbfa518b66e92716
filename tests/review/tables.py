"""Tables as lists of rows, and what `export` makes of them."""

import csv
import io

import taxcord

TABS = {"delimiter": "\t", "lineterminator": "\n"}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text), **TABS))


def text_of(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)), **TABS)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def save(path, rows):
    path.write_text(text_of(rows), encoding="utf-8")
    return path


def marked(rows, decision):
    return [row | {"decision": decision} for row in rows]


def exported(inputs, *tables, **options):
    """The new lineage of each name that has one, by the log; None if it is dropped."""
    files = [io.StringIO(text_of(rows)) for rows in tables if rows]
    log = taxcord.export(*inputs, changes=files, **options).to_frame()
    changes = zip(log["name"], log["action"], log["new"], strict=True)
    return {name: None if action == "drop" else new for name, action, new in changes}
