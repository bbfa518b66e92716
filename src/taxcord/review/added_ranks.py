"""Tables of releases up to 0.2, whose lineages lack the ranks that only their behavior shows.

Those tables have no `id`. A row gets the missing names only if it then fits the input.
"""

from dataclasses import replace

from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Lineage, spell_lineage
from taxcord.review.records import Records
from taxcord.review.tables import Row, Table


def with_added_ranks(catalog: Catalog, table: Table) -> Table:
    old = [row for row in table.rows if "id" not in row.cells and row["current_lineage"]]
    records = Records(catalog, old)
    today = {row: _lineages_today(catalog, records, row) for row in old}
    pairs = [(_names(row["current_lineage"]), own[0]) for row, own in today.items() if own]
    known: list[int] = []
    for depth in range(len(catalog.taxa)):
        named = [(names, own[depth]) for names, own in pairs if any(own[depth : depth + 1])]
        if 2 * sum(names[len(known) :][:1] == [name] for names, name in named) >= len(named):
            known.append(depth)
    if len(known) == len(catalog.taxa):
        return table
    return replace(table, rows=[_widened(catalog, r, today.get(r, []), known) for r in table.rows])


def _lineages_today(catalog: Catalog, records: Records, row: Row) -> list[Lineage]:
    """That of its leaf, or those of all taxa with the name of its taxon."""
    if row.command == "relabel" or row["action"].lower() == "relabel":
        found = map(records.find, records.written(row))
        return [catalog.taxonomy.lineage(record) for record in found if record >= 0]
    return [
        catalog.lineage_of(depth, color)
        for depth, rank in enumerate(catalog.taxonomy.ranks)
        if rank.name == row["rank"]
        for color in catalog.taxa[depth].by_name.get(row["taxon"], ())
    ]


def _widened(catalog: Catalog, row: Row, lineages: list[Lineage], known: list[int]) -> Row:
    current = spell_lineage(_names(row["current_lineage"]))
    for today in lineages:
        if current == spell_lineage(today[depth] for depth in known if depth < len(today)):
            cells = {"current_lineage": spell_lineage(today)}
            if row["proposed_lineage"] and len(names := _names(row["proposed_lineage"])) <= len(
                known
            ):
                given = dict(zip(known, names, strict=False))
                cells["proposed_lineage"] = spell_lineage(_completed(catalog, given, today))
            return replace(row, cells=row.cells | cells)
    return row


def _completed(catalog: Catalog, given: dict[int, str], today: Lineage) -> list[str]:
    """A missing name is that of a taxon below it or, for a new part in its old place, as before."""
    lineage = tuple(given.get(depth, "") for depth in range(max(given) + 1))
    names = list(lineage)
    for depth in set(range(len(lineage))) - given.keys():
        lower = (catalog.find(lineage[: n + 1]) for n in given if n > depth and given[n])
        if found := next((taxa[0] for taxa in lower if len(taxa) == 1), None):
            names[depth] = catalog.names_of(found)[depth]
        elif all(name in ("", own) for name, own in zip(lineage[:depth], today, strict=False)):
            names[depth] = "".join(today[depth : depth + 1])
    return names


def _names(lineage: str) -> list[str]:
    return [name.strip() for name in lineage.rstrip("; ").split(";")]
