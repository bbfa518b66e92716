import random

import pytest

from taxcord.write.trees.newick import format_newick
from tests.support.trees import random_nested, tree_from_nested


@pytest.fixture
def taxonomy(tmp_path):
    """t0 has no genus."""
    rows = (f"t{n}\tF{n % 2}\t{f'G{n % 4}' if n else ''}\n" for n in range(10))
    path = tmp_path / "taxonomy.tsv"
    path.write_text("name\tfamily\tgenus\n" + "".join(rows))
    return path


@pytest.fixture
def newicks():
    """Six trees, of which the later have more leaves."""
    rng = random.Random(1)
    nested = (random_nested(rng, leaves) for leaves in (7, 8, 9, 10, 10, 10))
    return [format_newick(tree_from_nested(tree)).decode() for tree in nested]


@pytest.fixture
def replicates(tmp_path, newicks):
    path = tmp_path / "replicates.nwk"
    path.write_text("".join(newicks))
    return path
