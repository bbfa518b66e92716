import csv
import gzip
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord import InputError, UsageError
from taxcord.read.load import load
from taxcord.read.tables.grid import split
from taxcord.write.tsv import format_tsv

FAMILY, GENUS = ["F", "F", "F", "E"], ["G", "G", "H", "I"]
BOTH = [("family", FAMILY), ("genus", GENUS)]
PLAIN = "name,family,genus\na,F,G\nb,F,G\nc,F,H\nd,E,I\n"


def table(header, row):
    cells = zip("abcd", FAMILY, GENUS, range(1, 5), strict=True)
    return header + "\n" + "".join(row.format(n=n, f=f, g=g, i=i) + "\n" for n, f, g, i in cells)


SAME_TABLE = {
    "commas": PLAIN,
    "tabs": PLAIN.replace(",", "\t"),
    "semicolons": PLAIN.replace(",", ";"),
    "bars": PLAIN.replace(",", "|"),
    "aligned with spaces": PLAIN.replace(",", "   "),
    "blanks around cells": PLAIN.replace(",", "\xa0, "),
    "trailing separator": PLAIN.replace("\n", ",\n"),
    "trailing separator below the header": table("name,family,genus", "{n},{f},{g},"),
    "blank rows": PLAIN.replace("\n", "\n,,\n\n"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.strip(),
    "UTF-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "gzip": gzip.compress(PLAIN.encode()),
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "title": "Strains, by genus\nExported,2020\n\n" + PLAIN + "Source: the freezer\n",
    "comments": "# made by hand\n#" + PLAIN + "# the end\n",
    "header twice": PLAIN.replace("c,", "name,family,genus\nc,"),
    "a row twice": PLAIN + "a,F,G\n",
    "specific first": table("tip,genus,family", "{n},{g},{f}"),
    "names last": table("family,genus,isolate code", "{f},{g},{n}"),
    "among others": table("id,host,family,order,genus,n", "{n},cow,{f},{i},{g},1.5"),
    "R write.csv": table('"","name","family","genus"', '"{i}","{n}","{f}","{g}"'),
    "R row names": table('"","family","genus"', '"{n}","{f}","{g}"'),
    "R write.table": table('"family" "genus"', '"{n}" "{f}" "{g}"'),
    "R write.table with numbers": table("name\tfamily\tgenus", "{i}\t{n}\t{f}\t{g}"),
    "phyloseq": table(",Rank1,Rank2", "{n},f__{f},g__{g}"),
    "no header, prefixes": table("", "{n},f__{f},g__{g}"),
    "decorated headings": table("name,gtdb_family,gtdb_genus,sort_order", "{n},{f},{g},x"),
    "names beside ids": table("id,family_id,family_name,genus_id,genus_name", "{n},1,{f},2,{g}"),
    "QIIME 2 metadata": table("id\tfamily\tgenus\n#q2:types\tx\tx", "{n}\t{f}\t{g}"),
    "line break in a note": table("name,note,family,genus", '{n},"1,\n""2""",{f},{g}'),
    "stray quotes": table("name\tnote\tfamily\tgenus", '{n}\t"5\t{f}\t{g}'),
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_one_table_in_many_forms(read, content):
    assert read(content) == BOTH


def test_numeric_leaves_are_not_taken_for_row_numbers(read):
    assert read(",id,genus\n1,2,G\n2,1,H\n", tree="(1,2);") == [("genus", ["H", "G"])]


def test_own_headings_are_ranks_if_they_nest(read, caplog):
    content = table("tip,small,big,notes", "{n},{g},{f},x{i}")
    assert read(content) == [("big", FAMILY), ("small", GENUS)]
    assert "from general to specific: big, small" in caplog.text
    assert "not taken for ranks: 'notes'" in caplog.text


def test_columns_that_do_not_nest_must_be_chosen(read):
    content = "tip,host,country\na,cow,UK\nb,cow,US\nc,pig,UK\nd,pig,US\n"
    with pytest.raises(InputError, match="choose with --column from 'host', 'country'"):
        read(content)
    assert read(content, column="Host") == read(content, column="2")
    assert [name for name, _ in read(content, column=["country", "host"])] == ["country", "host"]


def test_literal_takes_every_column_and_cell_as_it_stands(read):
    assert read("name,genus,family,n\na,G,F,1\nb,G,E,1\nc,NA,,2\nd,g__,-,2\n", literal=True) == [
        ("genus", ["G", "G", "NA", "g__"]),
        ("family", ["F", "E", "", "-"]),
        ("n", ["1", "1", "2", "2"]),
    ]


@pytest.mark.parametrize("literal", [False, True])
@pytest.mark.parametrize("first", ["", "z,red\n"])
def test_color_file(read, literal, first):
    content = first + "a,red\nb,-\nc,red\nd,0\n"
    assert read(content, literal=literal) == [("color", ["red", "", "red", "0"])]


def test_rows_without_a_name_are_reported(read, caplog):
    assert read(PLAIN + ",F,G\n,E,I\n") == BOTH
    assert "line 6: left out 2 rows with no name" in caplog.text


def test_zero_is_no_taxon_among_taxids(read):
    assert read("name,genus\na,12\nb,0\nc,12\nd,7\n") == [("genus", ["12", "", "12", "7"])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "taxonomy: is empty"),
        ("name,genus\n", "has no rows below its header"),
        ("a\nb\n", "has names but no taxonomy"),
        (">a\nACGT\n", "looks like FASTA"),
        (
            PLAIN.replace("I", "I, sensu lato"),
            "line 5: this row has more cells than the header's 3",
        ),
        (PLAIN.replace("b,F", 'b,"F'), "line 3: a cell opens with a double quote"),
        (PLAIN + "a,F,H\n", "line 6: two rows disagree about 'a': .*'H' here, but 'G' on line 2"),
        ("name,genus,Genus\na,G,H\n", "columns 2 and 3 are both called"),
        ("name,tax_id\na,562\n", "holds taxids: give --taxdump"),
        ("id,a_family,a_genus,b_family,b_genus\na,F,G,E,H\n", "several sets of ranks"),
        ("name,genus\na,NA\n", "gives no leaf of the tree a taxon"),
        ("1\t|\t1\t|\tno rank\t|\n", "give its folder with --taxdump"),
        (b"\xd0\xcf\x11\xe0\0\0", "old or encrypted Excel file"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_choosing_ranks(read):
    assert read(PLAIN, ranks="GENUS") == BOTH[1:]
    assert read(PLAIN, ranks=["genus", "family"]) == read(PLAIN, ranks="genus,family") == BOTH
    with pytest.raises(UsageError, match="no rank 'order'; the ranks are family, genus"):
        read(PLAIN, ranks="order")
    with pytest.raises(InputError, match="no leaf has a taxon at rank species"):
        read("name,genus,species\na,G,\nz,G,S\n", ranks="species")


def test_workbook(read, caplog):
    from openpyxl import Workbook

    book, saved = Workbook(), io.BytesIO()
    book.active.append(["Read me"])
    for title, genus in (("now", "G"), ("before", "Old")):
        sheet = book.create_sheet(title)
        for row in (
            ["Strains"],
            [],
            ["Name", "Family", "Genus"],
            [1.0, "F", genus],
            [2, None, "H"],
        ):
            sheet.append(row)
        sheet.merge_cells("B4:B5")
    book.save(saved)
    assert read(saved.getvalue(), tree="(1,2);") == [("Family", ["F", "F"]), ("Genus", ["G", "H"])]
    assert "using sheet 'now'" in caplog.text
    assert read(saved.getvalue(), tree="(1,2);", sheet="before")[1] == ("Genus", ["Old", "H"])
    with pytest.raises(InputError, match="has no sheet 'later'"):
        read(saved.getvalue(), sheet="later")


def test_qiime_artifact(read):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("0a/metadata.yaml", "type: FeatureData[Taxonomy]")
        archive.writestr("0a/data/taxonomy.tsv", table("Feature ID\tTaxon", "{n}\tf__{f}; g__{g}"))
    assert read(saved.getvalue()) == BOTH


def test_python_objects(read):
    import pandas as pd

    frame = pd.read_csv(io.StringIO(PLAIN))
    lineages = dict(zip("abcd", zip(FAMILY, GENUS, strict=True), strict=True))
    strings = {name: f"f__{family};g__{genus}" for name, (family, genus) in lineages.items()}
    by_rank = {
        name: {"genus": genus, "family": family} for name, (family, genus) in lineages.items()
    }
    for taxonomy in (frame, frame.set_index("name"), frame.to_dict("records"), strings, by_rank):
        assert read(taxonomy) == BOTH
    assert read(frame, literal=True) == read(pd.Series(strings)) == read(io.StringIO(PLAIN)) == BOTH
    assert read(lineages, rank_names="family,genus") == BOTH
    assert read({"a": "name", "b": None, "c": "genus"}) == [("color", ["name", "", "genus", ""])]
    gaps = pd.DataFrame({"genus": [1, None, 1, 2]}, index=list("abcd"))
    assert read(gaps) == read(gaps.astype("Int64")) == [("genus", ["1", "", "1", "2"])]
    with pytest.raises(UsageError, match="not int"):
        read(5)


CELLS = st.text("ab \"',;=-é\n", max_size=5).map(str.strip)


@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), min_size=1), st.sampled_from(",;"))
def test_cells_are_those_that_the_csv_module_wrote(rows, delimiter):
    rows = [[cell.replace("'", "") for cell in row] for row in rows]
    rows = [[cell.strip() for cell in row] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    grid = split(text.getvalue().encode(), "file", delimiter)
    assert [grid.row(row) for row in range(len(grid))] == rows


@given(st.lists(CELLS, min_size=4, max_size=4))
def test_written_tables_read_back(taxa):
    rows = [[leaf, "F", taxon] for leaf, taxon in zip(["=a", "-b", "c", "d"], taxa, strict=True)]
    text = format_tsv(["name", "family", "genus"], rows)
    taxonomy = load("((=a,-b),(c,d));", io.StringIO(text), literal=True).taxonomy
    assert [(*taxonomy.lineage(leaf), "")[:2] for leaf in range(4)] == [("F", t) for t in taxa]


PIECES = [
    *"ab,,\t\t;|\n\n\"'# 1é(",
    "name",
    "genus",
    "species",
    "g__",
    "f__",
    "tax_id",
    "NA",
    "Aa_bb",
]


@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join), st.booleans())
def test_damaged_tables_give_a_taxonomy_or_an_input_error(text, literal):
    try:
        dataset = load("((a,b),(1,Aa_bb));", io.StringIO(text), literal=literal)
    except InputError:
        return
    assert all(len(rank.colors) == 4 for rank in dataset.taxonomy.ranks)
