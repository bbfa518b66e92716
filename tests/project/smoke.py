"""Run every command of an installed, compiled taxcord on the example. Needs no test library."""

import subprocess
import sys
import sysconfig
import tempfile
from importlib.util import find_spec
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PACKAGE = EXAMPLES.parent / "tests" / "release" / "v0.1.0" / "inputs" / "small.refpkg"
TREE, TABLE = EXAMPLES / "tree.nwk", EXAMPLES / "taxonomy.tsv"
FASTA, REPLICATES = EXAMPLES / "sequences.fasta", EXAMPLES / "replicates.nwk"

# The words of each command, and a file that it must write or a text that it must print.
STEPS = [
    (["taxcord", "--version"], "(compiled)"),
    (["taxcord", "inspect", TREE, TABLE], "genus"),
    (["taxcord", "check", TREE, TABLE, "-o", "check"], Path("check/report.html")),
    (["taxcord", "check", TREE, TABLE, "--method", "ilp"], "S_mitis_3"),
    (["taxcord", "root", TREE, TABLE, "-o", "rooted.nwk"], Path("rooted.nwk")),
    (["taxcord", "relabel", TREE, TABLE, "-o", "suspects.tsv"], Path("suspects.tsv")),
    (["taxcord", "revise", TREE, TABLE, "-o", "changes.tsv"], Path("changes.tsv")),
    (
        [
            *("taxcord", "export", TREE, TABLE, "--changes", "changes.tsv", "--accept", "0.5"),
            *("--sequences", FASTA, "--format", "sintax", "-o", "export"),
        ],
        Path("export/reference.fasta"),
    ),
    (["taxcord", "prune", TREE, TABLE, "-o", "pruned"], Path("pruned/tree.nwk")),
    (["taxcord", "decorate", TREE, TABLE], "g__Listeria"),
    (["taxcord", "plot", TREE, TABLE, "-o", "figure.png"], Path("figure.png")),
    (["taxcord", "batch", REPLICATES, "--taxonomy", TABLE, "--jobs", "2"], "20 trees checked"),
    (["taxcord", "curate", FASTA, TABLE, "--tree", TREE, "-o", "given"], Path("given/shared.tsv")),
    (["taxcord-rppr", "info", "-c", PACKAGE, "--taxonomic"], "genus"),
]


if find_spec("kalign"):  # the extra has no wheels for some systems
    STEPS.append((["taxcord", "curate", FASTA, TABLE, "-o", "work"], Path("work/alignment.fasta")))


def main():
    scripts = Path(sysconfig.get_path("scripts"))
    with tempfile.TemporaryDirectory() as folder:
        for (program, *words), expected in STEPS:
            command = [scripts / program, *words]
            done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
            is_file = isinstance(expected, Path)
            found = (folder / expected).is_file() if is_file else expected in done.stdout
            if done.returncode or not found:
                sys.exit(f"{program} {words[0]} did not give {expected}:\n{done.stderr}")
    print(f"{len(STEPS)} commands ran")


if __name__ == "__main__":
    main()
