"""Run every command of an installed, compiled taxcord on the example. Needs no test library.

    python smoke.py [EXTRA...]

The extras are those that were installed, of `curate` and `plot`. Without one, its command must
say how to get it.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PACKAGE = EXAMPLES.parent / "tests" / "release" / "v0.1.0" / "inputs" / "small.refpkg"
TREE, TABLE = EXAMPLES / "tree.nwk", EXAMPLES / "taxonomy.tsv"
FASTA, REPLICATES = EXAMPLES / "sequences.fasta", EXAMPLES / "replicates.nwk"
REVIEWED = EXAMPLES / "reviewed.tsv"

# The words of each command, and a file that it must write or a text that it must print.
STEPS = [
    (["taxcord", "--version"], "(compiled)"),
    (["taxcord", "inspect", TREE, TABLE], "genus"),
    (["taxcord", "check", TREE, TABLE, "-o", "check"], Path("check/report.html")),
    (["taxcord", "check", TREE, TABLE, "--method", "ilp"], "S_mitis_3"),
    (["taxcord", "export", "check", "--changes", REVIEWED, "-o", "next"], Path("next/tree.nwk")),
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
    (["taxcord", "batch", REPLICATES, "--taxonomy", TABLE, "--jobs", "2"], "20 trees checked"),
    (["taxcord", "curate", FASTA, TABLE, "--tree", TREE, "-o", "given"], Path("given/shared.tsv")),
    (["taxcord-rppr", "info", "-c", PACKAGE, "--taxonomic"], "genus"),
]
STEPS_BY_EXTRA = {
    "plot": [(["taxcord", "plot", TREE, TABLE, "-o", "figure.png"], Path("figure.png"))],
    "curate": [
        (["taxcord", "curate", FASTA, TABLE, "-o", "work"], Path("work/alignment.fasta")),
        (
            [
                *("taxcord", "export", "work", "--changes", "work/proposals.tsv"),
                *("--accept", "0.9", "--format", "dada2", "-o", "release"),
            ],
            Path("release/reference.fasta"),
        ),
    ],
}


def run(program, *words, folder):
    """With only this environment on the PATH, so that no other aligner stands in for its own."""
    scripts = sysconfig.get_path("scripts")
    return subprocess.run(
        [Path(scripts, program), *words],
        cwd=folder,
        env=os.environ | {"PATH": scripts},
        capture_output=True,
        encoding="utf-8",
    )


def main(*extras):
    steps = [*STEPS, *(step for extra in extras for step in STEPS_BY_EXTRA[extra])]
    with tempfile.TemporaryDirectory() as folder:
        for words, expected in steps:
            done = run(*words, folder=folder)
            is_file = isinstance(expected, Path)
            found = (folder / expected).is_file() if is_file else expected in done.stdout
            if done.returncode or not found:
                sys.exit(f"{words[0]} {words[1]} did not give {expected}:\n{done.stderr}")
        for extra in STEPS_BY_EXTRA.keys() - extras:
            done = run(*STEPS_BY_EXTRA[extra][0][0], folder=folder)
            if done.returncode != 2 or f"[{extra}]" not in done.stderr:
                sys.exit(f"taxcord {extra} did not ask for its extra:\n{done.stderr}")
    print(f"{len(steps)} commands ran")


if __name__ == "__main__":
    main(*sys.argv[1:])
