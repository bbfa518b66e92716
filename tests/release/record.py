"""Record a release, once: its surface, and files that it writes from FOLDER/inputs.

    PYTHONPATH=RELEASE/src python -m tests.release.record FOLDER MODULE

MODULE is the one that the release's pyproject.toml names for `taxcord-rppr`.
"""

import csv
import json
import shlex
import shutil
import sys
from contextlib import chdir
from importlib import import_module
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

from click.testing import CliRunner

from taxcord.cli.main import cli
from tests.release import surface

_TABS = {"delimiter": "\t", "lineterminator": "\n"}
CORRECT = "relabel --min-confidence 0.9 --unlabeled"
STORING_RUNS = (
    f"{CORRECT} {surface.EXAMPLE} --corrected stored/corrected.tsv",
    f"{CORRECT} awkward.nwk awkward.tsv --corrected stored/awkward_corrected.tsv",
    f"prune {surface.EXAMPLE} -o stored/pruned",
    "prune awkward.nwk awkward.tsv -o stored/awkward_pruned",
    "prune small.refpkg -o stored/pruned.refpkg",
    "prune small.refpkg -o stored/pruned.zip",
    "root small.refpkg -o stored/rooted.refpkg",
    f"root {surface.EXAMPLE} -o stored/rooted.nwk",
    f"{surface.BATCH} -o stored/batch",
    f"check {surface.EXAMPLE} -o stored/check",
    *(f"decorate {surface.EXAMPLE} -o stored/decorated.{kind}" for kind in ("nwk", "nex", "xml")),
)
# By name: the input, the command that makes the table, the decisions that go round its rows, and
# the flags of the export.
REVIEWS = {
    "suspects": (surface.EXAMPLE, "relabel --unlabeled", "accept,drop,keep,,accept", ""),
    "classifier": (surface.EXAMPLE, "relabel", ",keep,,", "--accept 0.9 --format qiime2"),
    "awkward": ("awkward.nwk awkward.tsv", "relabel --min-confidence 0", "accept", ""),
    "revisions": (surface.REVISE, "revise", "accept,accept,drop,keep", ""),
    "tangled": ("tangled.nwk tangled.tsv", "revise --strong", "accept", ""),
}


def export_line(name, table, output):
    inputs, _, _, flags = REVIEWS[name]
    sequences = ["--sequences", "sequences.fasta"] * (inputs == surface.EXAMPLE)
    return ["export", *inputs.split(), "--changes", table, *flags.split(), *sequences, "-o", output]


def _run(arguments):
    done = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def _review(name):
    inputs, command, decisions, _ = REVIEWS[name]
    rows = list(csv.DictReader(_run([*command.split(), *inputs.split()]).splitlines(), **_TABS))
    with Path(f"stored/{name}.tsv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, rows[0], **_TABS)
        writer.writeheader()
        for row, decision in zip(rows, cycle(decisions.split(","))):
            writer.writerow(row | {"decision": decision})
    _run(export_line(name, f"stored/{name}.tsv", f"stored/{name}"))


def record(folder, rppr):
    with TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copytree(folder / "inputs", ".", dirs_exist_ok=True)
        described = {
            "callables": surface.describe_callables(),
            "input_keywords": surface.describe_input_keywords(),
            "classes": surface.describe_classes(),
            "commands": surface.describe_commands("taxcord", cli)
            | surface.describe_commands("taxcord-rppr", rppr.cli),
            **surface.describe_outputs(rppr.run),
        }
        for line in STORING_RUNS:
            _run(shlex.split(line))
        for name in REVIEWS:
            _review(name)
        # These are large, and only other programs open them.
        Path("stored/check/report.html").unlink()
        shutil.rmtree("stored/check/itol")
        shutil.copytree("stored", folder / "stored")
    (folder / "surface.json").write_text(_format(described), encoding="utf-8")


def _format(described):
    """JSON with a line for each function, class, command or table."""
    sections = []
    for name, section in described.items():
        if isinstance(section, dict):
            lines = (f"  {json.dumps(key)}: {json.dumps(own)}" for key, own in section.items())
            sections.append(f'"{name}": {{\n' + ",\n".join(lines) + "\n}")
        else:
            sections.append(f'"{name}": {json.dumps(section, indent=2)}')
    return "{\n" + ",\n".join(sections) + "\n}\n"


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve(), import_module(sys.argv[2]))
