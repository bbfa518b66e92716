"""Record a release, once: its surface, and files that it writes from FOLDER/inputs.

    PYTHONPATH=RELEASE/src python -m tests.release.record FOLDER MODULE

MODULE is the one that the release's pyproject.toml names for `taxcord-rppr`.
"""

import json
import shlex
import shutil
import sys
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from click.testing import CliRunner

from taxcord.cli.main import cli
from tests.release import surface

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
)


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
            done = CliRunner().invoke(cli, shlex.split(line), catch_exceptions=False)
            assert done.exit_code == 0, done.stderr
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
