"""Taxonomies as particular programs hand them over."""

import pytest

from taxcord import InputError

NAMES = "abcd"
FAMILIES = ["Bacillaceae", "Bacillaceae", "Listeriaceae", "Listeriaceae"]
GENERA = ["Bacillus", "Priestia", "Listeria", "Listeria"]
ROWS = list(zip(NAMES, FAMILIES, GENERA, strict=True))


def taxa(ranks):
    return [names for _, names in ranks]


def test_confidences_that_differ_at_the_top(read):
    rows = (f"{n}\t7\tBacteria({90 + i});{f}(80);{g}(70);\n" for i, (n, f, g) in enumerate(ROWS))
    assert taxa(read("OTU\tSize\tResult\n" + "".join(rows)))[1:] == [FAMILIES, GENERA]


@pytest.mark.parametrize("header", ["", "name\ttaxonomy\tsize\n"])
def test_lineages_that_share_no_first_name(read, header):
    end = "\t1\n" if header else "\n"
    text = header + "".join(f"{name}\tF{name};G{name}{end}" for name in NAMES)
    assert taxa(read(text)) == [["Fa", "Fb", "Fc", "Fd"], ["Ga", "Gb", "Gc", "Gd"]]


def test_rdp_classifier(read):
    text = "".join(f"{n}\t\t{f}\tfamily\t1.0\t{g}\tgenus\t0.9\n" for n, f, g in ROWS)
    assert read(text) == [("family", FAMILIES), ("genus", GENERA)]


@pytest.mark.parametrize("top", ["Bacteria", "Bacteria(100)", "D_0__Bacteria"])
def test_a_space_before_a_lineage_with_spaces(read, top):
    text = "".join(f"{n} {top};{f};{g} x y\n" for n, f, g in ROWS[:3]) + "d Unassigned\n"
    assert taxa(read(text))[2] == ["Bacillus x y", "Priestia x y", "Listeria x y", ""]


def test_genbank_closes_a_lineage_with_a_full_stop(read):
    text = "".join(f"{n}\tBacteria; {f}; {g}.\n" for n, f, g in ROWS[:3])
    ranks = read(text + "d\tBacteria; Listeriaceae.\n")
    assert taxa(ranks)[1:] == [FAMILIES, [*GENERA[:3], ""]]


def test_the_gap_fillers_of_mothur(read):
    text = "name,genus\na,Bacillaceae_ge\nb,undetermined\nc,Bacillaceae indet.\nd,Geobacillus\n"
    assert read(text) == [("genus", ["", "", "", "Geobacillus"])]


def test_numbers_that_match_by_chance_yield_to_the_names(read):
    text = "reads,otu,genus\n4,1,A\n3,2,B\n2,3,C\n1,4,D\n"
    assert read(text, tree="((1,2),(3,4));") == [("genus", ["A", "B", "C", "D"])]


@pytest.mark.parametrize("orient", ["dict", "list", "series", "records"])
def test_a_frame_as_a_mapping(read, orient):
    frame = pytest.importorskip("pandas").DataFrame(ROWS, columns=["id", "family", "genus"])
    assert read(frame.to_dict(orient)) == [("family", FAMILIES), ("genus", GENERA)]


def test_a_series_names_its_rank(read):
    series = pytest.importorskip("pandas").Series(GENERA, index=list(NAMES), name="genus")
    assert read(series) == read({"genus": series.to_dict()}) == [("genus", GENERA)]


def test_bare_lineages_between_bars_in_leaf_names(read):
    tree = "(" + ",".join(f"{n}|Bacteria|{f}|{g}" for n, f, g in ROWS) + ");"
    assert taxa(read(tree=tree))[1:] == [FAMILIES, GENERA]


def test_other_inputs_are_named_for_what_they_are(read, write, tmp_path):
    write("dump/nodes.dmp", "")
    for taxonomy, cause in [
        (tmp_path / "dump", "give it with --taxdump"),
        ('{"a": {"genus": "A"}}', "looks like JSON"),
        ({"id": ["a", "b"], "genus": ["A"]}, "columns of different lengths"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(taxonomy)


@pytest.mark.parametrize(
    "form",
    [
        "Bacteria, {f}, {g}",
        "Bacteria > {f} > {g}",
        "Bacteria/{f}/{g}",
        "{g};{f};Bacteria;",
        "Bacteria [9{i}.1%]; {f} [8{i}%]; {g} [7{i}%]",
        "D__Bacteria;F__{f};G__{g}",
        "d:Bacteria;f:{f};g:{g}",
        "d_Bacteria;f_{f};g_{g};s_",
        "domain:Bacteria;clade:X;clade:Y;family:{f};genus:{g}",
        "Bacteria(100)\t{f}(9{i})\t{g}(8{i})",
        "Bacteria: 1.00\t{f}: 0.9{i}\t{g}: 0.8{i}",
    ],
)
def test_other_spellings_of_a_lineage(read, form):
    text = "".join(f"{n}\t{form.format(f=f, g=g, i=i)}\n" for i, (n, f, g) in enumerate(ROWS))
    assert read(text) == [("domain", ["Bacteria"] * 4), ("family", FAMILIES), ("genus", GENERA)]


@pytest.mark.parametrize("form", ["A/duck/{}", "Lyon, Rhone, {}", "group (1{})"])
def test_colors_that_only_resemble_lineages(read, form):
    colors = [form.format(number) for number in (1, 1, 2, 2)]
    text = "".join(f"{name}\t{color}\n" for name, color in zip(NAMES, colors, strict=True))
    assert read(text) == [("color", colors)]


@pytest.mark.parametrize(
    ("heading", "form", "options"),
    [("strain", "K(1{})", {}), ("group", "{};x", {}), ("taxonomy", "{};x", {"literal": True})],
)
def test_cells_that_stay_whole(read, heading, form, options):
    cells = [form.format(f"{number}.{number}") for number in range(4)]
    text = "".join(f"{name}\t{cell}\n" for name, cell in zip(NAMES, cells, strict=True))
    assert read(f"name\t{heading}\n{text}", **options) == [(heading, cells)]
