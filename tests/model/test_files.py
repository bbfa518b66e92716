"""Outputs are written whole or not at all, and tables hold no formulas."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xopen import xopen

import taxcord
from taxcord import InputError
from taxcord.write.files import staged_file, staged_folder, write_file
from taxcord.write.tsv import format_columns, format_tsv, spell_cells


def test_a_failed_file_leaves_the_old_one(tmp_path):
    write_file(tmp_path / "a", "old")
    with pytest.raises(KeyboardInterrupt), staged_file(tmp_path / "a") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


@pytest.mark.parametrize("folder", [".", "new"])
def test_a_failed_folder_leaves_nothing(tmp_path, folder):
    with pytest.raises(InputError, match="disk full"), staged_folder(tmp_path / folder) as scratch:
        (scratch / "a").write_text("half")
        raise OSError(28, "disk full")
    assert not list(tmp_path.iterdir())


def test_an_input_is_not_replaced_through_a_link(tmp_path):
    (tmp_path / "input").write_text("data")
    (tmp_path / "link").symlink_to("input")
    with pytest.raises(InputError, match="is an input"):
        write_file(tmp_path / "link", "result", [tmp_path / "input"])
    assert (tmp_path / "input").read_text() == "data"


def test_text_that_looks_like_a_formula_is_guarded_and_numbers_are_not():
    row = ["=1+1", "@x", " -a", "'=b", "a=b", -1.5, None, True]
    assert format_tsv(["h"], [row]) == "h\n'=1+1\t'@x\t' -a\t''=b\ta=b\t-1.5\t\tyes\n"


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst", "GZ"])
def test_a_file_is_compressed_if_its_name_says_so(tmp_path, suffix):
    path = tmp_path / f"tree.nwk.{suffix}"
    write_file(path, "(a,b);")
    with xopen(path, "rb", format=suffix.lower(), threads=0) as stream:
        assert stream.read() == b"(a,b);"


@pytest.mark.parametrize("name", ["results.zip", "results.tar.gz"])
def test_a_new_folder_is_not_named_like_an_archive(tmp_path, name):
    tree, labels = "((a,b),(c,d));", {"a": "x", "b": "x", "c": "y", "d": "y"}
    with pytest.raises(taxcord.UsageError, match="named like an archive"):
        taxcord.check(tree, labels).write(tmp_path / name)
    with pytest.raises(taxcord.UsageError, match="named like an archive"):
        taxcord.batch(tree, labels, checkpoint=tmp_path / name / "checkpoint")
    assert not list(tmp_path.iterdir())


@given(st.lists(st.tuples(*[st.text("a' =+-@\"\t\r\n", max_size=3)] * 2), min_size=1))
def test_a_table_by_columns_is_the_same_as_by_rows(rows):
    header, *body = rows
    columns = [spell_cells(row[place] for row in body) for place in (0, 1)]
    assert format_columns(header, columns) == format_tsv(header, body)
