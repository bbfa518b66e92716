import io

import pytest

from taxcord import InputError, UsageError
from taxcord.read.load import load, prepare
from taxcord.read.trees import read_tree

TREE, TAXA = "(a_1,'b, 2',c,name);", {"c": "G"}


def protected(given, tree=TREE, **options):
    dataset = load(tree, TAXA, protect=given, **options)
    return dataset.tree.leaf_names.take(dataset.protected).tolist()


@pytest.mark.parametrize(
    "content",
    [
        "a_1\nb, 2\n",
        "# type strains\r\n\r\n a 1 \r\nb, 2\r\nb, 2",
        'leaf\n"a_1"\n"b, 2"\n',
        "why\tleaf\ntype\ta_1\ntype\tb, 2\n",
        'a_1,type\n"b, 2",type\n',
    ],
)
def test_lists_and_tables(write, caplog, content):
    assert protected(write("p", content)) == protected(io.StringIO(content)) == ["a_1", "b, 2"]
    assert "protecting 2 leaves of p" in caplog.text and "not on the tree" not in caplog.text


def test_python_objects():
    import pandas as pd

    names = ["name", "c"]
    for given in (names, set(names), iter(names), pd.Series(names), pd.DataFrame({"id": names})):
        assert protected(given) == ["c", "name"]
    with pytest.raises(UsageError, match="not int"):
        protected(5)


def test_leaves_are_found_by_their_keys_too():
    assert protected(["c"], "(c_1,c_2,d_1);", leaf_pattern="^[^_]+") == ["c_1", "c_2"]


def test_names_that_are_not_on_the_tree(write, caplog):
    assert protected(["c", "z"]) == ["c"]
    assert caplog.records[-1].levelname == "WARNING" and "not on the tree: 'z'" in caplog.text
    with pytest.raises(InputError, match=r"p: no name matches.*'z'.*one leaf name to a line"):
        protected(write("p", "z\n"))
    assert load(TREE, TAXA, protect=write("p", "")).protected is None
    assert "p names no leaf" in caplog.text


def test_a_tree_of_a_batch_may_lack_them_all(write):
    prepared = prepare(TAXA, protect=write("p", "a\n"))
    assert prepared.bind(read_tree("(c,a);")).protected.tolist() == [False, True]
    assert prepared.bind(read_tree("(c,d);")).protected is None
    assert prepared.input_paths == ("p",)
