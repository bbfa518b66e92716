"""The taxcord commands of each recipe run on the example, saved as that program would save it."""

import csv
import re
import shlex
import zipfile

import pytest

from tests.support.command import run
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE, PROJECT

PAGE = (PROJECT / "docs" / "recipes.md").read_text("utf-8")
TREE = EXAMPLE_TREE.read_text("utf-8")
SEQUENCES = (PROJECT / "examples" / "sequences.fasta").read_text("utf-8")
(_, *RANKS), *ROWS = csv.reader(EXAMPLE_TAXONOMY.read_text("utf-8").splitlines(), delimiter="\t")


def lineage_table(header, separator):
    def joined(names):
        return separator.join(f"{r[0]}__{name}" for r, name in zip(RANKS, names, strict=True))

    return "\n".join([header, *(f"{leaf}\t{joined(names)}" for leaf, *names in ROWS)])


def qiime(folder):
    for name, member, text in [
        ("tree.qza", "tree.nwk", TREE),
        ("taxonomy.qza", "taxonomy.tsv", lineage_table("Feature ID\tTaxon", "; ")),
        ("sequences.qza", "dna-sequences.fasta", SEQUENCES),
    ]:
        with zipfile.ZipFile(folder / name, "w") as artifact:
            artifact.writestr("0a/metadata.yaml", "")
            artifact.writestr(f"0a/data/{member}", text)


def gtdbtk(folder):
    (folder / "bins.treefile").write_text(re.sub(r"([(,]\w+):", r"\1.fa:", TREE))
    summary = lineage_table("user_genome\tclassification", ";")
    (folder / "gtdbtk.bac120.summary.tsv").write_text(summary)


def phyloseq(folder):
    (folder / "tree.nwk").write_text(TREE)
    (folder / "sequences.fasta").write_text(SEQUENCES)
    rows = [",".join(f'"{cell}"' if cell else "NA" for cell in row) for row in ROWS]
    header = ",".join(f'"{name.title()}"' for name in ("", *RANKS))
    (folder / "taxa.csv").write_text("\n".join([header, *rows]))


@pytest.mark.parametrize(
    ("title", "prepare", "made"),
    [
        ("QIIME 2", qiime, "curated/reference.fasta"),
        ("GTDB-Tk", gtdbtk, "decorated.nex"),
        ("DADA2 and phyloseq", phyloseq, "training/reference.fasta"),
    ],
    ids=["qiime", "gtdbtk", "phyloseq"],
)
def test_recipe(tmp_path, title, prepare, made):
    prepare(tmp_path)
    section = PAGE.split(f"\n## {title}\n")[1].split("\n## ")[0]
    for command in re.findall(r"^taxcord ([a-z]+ .* -o \S+)$", section, re.MULTILINE):
        done = run(*shlex.split(command), cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        assert re.search(r"^(\d+) of \1 leaves matched", done.stderr, re.MULTILINE)
    assert (tmp_path / made).stat().st_size
