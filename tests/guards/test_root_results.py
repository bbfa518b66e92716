"""What `root` says about the leaves that had no say."""

import pytest

import taxcord


@pytest.mark.parametrize("strays", [("y", "z"), ("z", "y")])
def test_the_leaves_set_aside_are_sorted_whatever_their_order_in_the_tree(strays):
    tree = "((((a1,{}),a2),(a3,a4)),(((b1,{}),b2),(b3,b4)));".format(*strays)
    genera = {f"{genus.lower()}{number}": genus for genus in "AB" for number in range(1, 5)}
    genera |= dict(zip(strays, "BA", strict=True))
    result = taxcord.root(tree, {leaf: {"genus": genus} for leaf, genus in genera.items()})
    assert result.set_aside == ("y", "z")
