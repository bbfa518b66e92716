import logging

import pytest

from taxcord.read.load import load


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    caplog.set_level(logging.INFO, "taxcord")


@pytest.fixture
def write(tmp_path):
    """Save text or bytes under a name, and return the name."""

    def write(name, content):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write


@pytest.fixture
def read(write):
    """The taxa of the leaves by rank. A taxonomy given as text or bytes goes through a file."""

    def read(taxonomy=None, tree="((a,b),(c,d));", **options):
        if isinstance(taxonomy, str | bytes):
            taxonomy = write("taxonomy", taxonomy)
        ranks = load(tree, taxonomy, **options).chosen_ranks
        return [(r.name, [r.taxon_of(leaf) for leaf in range(len(r.colors))]) for r in ranks]

    return read
