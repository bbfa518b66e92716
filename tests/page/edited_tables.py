"""Tables of proposals as people edit them, and as their programs save them."""

import csv
import io

WORDS = ["accept", "accept", "Accept", "yes", "x", "keep", "no", "", "", "drop"]
NOTES = ["é, and; so", 'she said "no"', "=1+1", "'-1", "two\nlines", "<b>", "€5"]


def edited(rng, rows, lineages):
    """`lineages` are those of the input, from which a person takes other destinations."""
    share = rng.choice([0.3, 1])
    places = [*lineages, *(row["proposed_lineage"].split(";") for row in rows)]
    rows = [row | {"decision": rng.choice(WORDS) * (rng.random() < share)} for row in rows]
    for row in rows:
        row["note"] = rng.choice(NOTES) * (rng.random() < 0.3)
        if row["action"] != "drop" and rng.random() < 0.3:
            rng.choice([_rename, _rename, _send_elsewhere, _shorten_list])(rng, row, places)
    rows = [row for row in rows if rng.random() < 0.9] or rows
    return [line for row in rows for line in _continued(rng, row)]


def _depth(row):
    """Of the name under `proposed`."""
    lineage = row["proposed_lineage"].split(";")
    return lineage.index(row["proposed"]) if row["proposed"] in lineage else len(lineage) - 1


def _write(rng, row, name, lineage):
    cells = {"proposed": name, "proposed_lineage": ";".join(lineage)}
    row.update(rng.sample(list(cells.items()), rng.choice([1, 2])))


def _rename(rng, row, places):
    lineage = row["proposed_lineage"].split(";")
    name = rng.choice([f"Novus{rng.randrange(10**6)}", f"{row['taxon']}_Q{rng.choice('ABCDEFG')}"])
    lineage[_depth(row)] = name
    _write(rng, row, name, lineage)


def _send_elsewhere(rng, row, places):
    lineage = row["proposed_lineage"].split(";")
    depth = _depth(row) - (row["action"] == "split")
    if depth >= 0 and (known := [one for one in places if any(one[depth : depth + 1])]):
        place = rng.choice(known)[: depth + 1]
        if row["action"] == "split":
            row["proposed_lineage"] = ";".join([*place, row["proposed"]])
        else:
            below = lineage[depth + 1 :] * (row["action"] == "move")
            _write(rng, row, place[-1], [*place, *below])


def _shorten_list(rng, row, places):
    if len(members := row["members"].split("; ")) > 1:
        members.remove(rng.choice(members))
        row.update(members="; ".join(members), leaves=str(len(members)))


def _continued(rng, row):
    first, _, rest = row["members"].partition("; ")
    if not rest or rng.random() < 0.8:
        return [row]
    repeated = {key: row[key] for key in ("action", "rank", "taxon", "proposed", "id")}
    return [row | {"members": first}, dict.fromkeys(row, "") | repeated | {"members": rest}]


def as_saved(rng, rows):
    """Sorted, with columns moved and deleted, in one of the forms of text."""
    columns = [one for one in rows[0] if one not in ("saves", "tied") or rng.random() < 0.5]
    rng.shuffle(columns)
    blank = rng.choice(["", "", "NA"])
    lines = [
        [_guarded(row[one]) or blank for one in columns] for row in rng.sample(rows, len(rows))
    ]
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=rng.choice("\t,;"),
        lineterminator=rng.choice(["\n", "\r\n"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    title = [["Second round, by Ann"], []] * (rng.random() < 0.3)
    writer.writerows([*title, [rng.choice([one, one.upper()]) for one in columns], *lines])
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def _guarded(cell):
    return f"'{cell}" if cell.lstrip("'").startswith(("=", "-")) else cell
