"""The folder of published data, which `README.md` describes."""

from pathlib import Path

import click

data_argument = click.argument(
    "data", type=click.Path(exists=True, file_okay=False, path_type=Path)
)


def corpus_files(data: Path, name: str) -> tuple[Path, Path]:
    """The tree and the taxonomy of one published data set."""
    folder = data / "corpus" / name
    return folder / "tree.nwk.gz", folder / "lineages.tsv.gz"
