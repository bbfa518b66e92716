"""Reading side by side changes no result, message or error."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord import InputError
from taxcord.read import load as loading
from taxcord.read.tables import grid

TWO_TREES = "((a,b),(c,d));\n(a,b);"
LEGACY = "name,é,family,genus\na,1,F,G\nb,2,F,NA\nc,3,E,G\n".encode("cp1252")


@pytest.mark.parametrize(
    ("tree", "table"),
    [
        (TWO_TREES, LEGACY),
        (TWO_TREES, "genus,family,id\nG,F,a\nH,F,b\n"),  # not the likeliest layout
        (TWO_TREES, "name,tax_id\na,1\n"),
        (TWO_TREES, ""),
        ("((a,b)", ""),
        ("((a,b)", LEGACY),
        ("(a,a);", LEGACY),
    ],
)
def test_one_thread_and_two(write, caplog, monkeypatch, tree, table):
    monkeypatch.setattr(loading, "_BYTES_FOR_A_THREAD", 0)
    outcomes = []
    for threads in (1, 2):
        caplog.clear()
        try:
            taxonomy = loading.load(write("t", tree), write("x", table), threads=threads).taxonomy
            outcomes.append([taxonomy.lineage(leaf) for leaf in range(4)])
        except InputError as error:
            outcomes.append(str(error))
        outcomes.append(list(caplog.messages))
    assert outcomes[:2] == outcomes[2:]


@given(
    st.lists(st.lists(st.sampled_from(["", "a", " a", '"a"', '"a""b"']), max_size=3), min_size=1)
)
def test_columns_read_in_blocks_equal_columns_read_whole(rows):
    cells = grid.split("".join(",".join(row) + "\n" for row in rows).encode(), "t", ",")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grid, "_BLOCK_ROWS", 2)
        found = cells.distinct([0, 1, 2], threads=2)
    for column, (codes, texts) in enumerate(found):
        assert texts.take(codes).tolist() == cells.column(column).tolist()
        assert len(set(texts)) == len(texts)
