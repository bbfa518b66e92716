import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, Phase, settings

from taxcord.cli.main import cli
from tests.support.build import COMPILED

# Trees are drawn from a seed, which shrinking cannot simplify, so it would only cost minutes.
settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=100 if COMPILED else 20,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def command():
    """Run `taxcord` in this process."""
    return lambda *arguments: CliRunner().invoke(
        cli, list(map(str, arguments)), catch_exceptions=False
    )


@pytest.fixture
def inputs(tmp_path):
    """Save a tree and rows of `name family genus`, and return the two paths."""

    def save(newick, rows, header=("name", "family", "genus")):
        tree, table = tmp_path / "in.nwk", tmp_path / "in.tsv"
        tree.write_text(newick)
        table.write_text("".join("\t".join(row) + "\n" for row in [header, *rows]))
        return tree, table

    return save
