"""The speed and memory of `taxcord batch` as a whole command, beside DendroPy's reading alone.

python -m benchmarks.batch_jobs --trees 1000 --leaves 1000
"""

import random
import re
import sys
import tempfile
from pathlib import Path

import click

from benchmarks.simulate import simulate
from benchmarks.timing import TAXCORD, Run, measure, print_table

_LEAF = re.compile(r"L(\d+)")
_READINGS = {
    "DendroPy, as a list": "dendropy.TreeList.get(path=sys.argv[1], schema='newick')",
    "DendroPy, as a stream": "for _ in dendropy.Tree.yield_from_files(sys.argv[1:], 'newick'): ...",
}


def write_replicates(tree: Path, path: Path, count: int, leaves: int) -> None:
    """Copies of a tree, in each of which 1% of the leaves change places."""
    rng, parts = random.Random(1), _LEAF.split(tree.read_text())
    with path.open("w") as replicates:
        for _ in range(count):
            names = parts[1::2]
            for _ in range(leaves // 200):
                one, other = rng.sample(range(leaves), 2)
                names[one], names[other] = names[other], names[one]
            rest = (f"L{name}{text}" for name, text in zip(names, parts[2::2], strict=True))
            replicates.write(parts[0] + "".join(rest))


@click.command(help=__doc__)
@click.option("--trees", default=1000, show_default=True)
@click.option("--leaves", default=1000, show_default=True)
@click.option("--repeats", default=3, show_default=True, help="The best run of each counts.")
def main(trees: int, leaves: int, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        tree, taxonomy = simulate(Path(scratch), leaves)
        replicates = Path(scratch, "replicates.nwk")
        write_replicates(tree, replicates, trees, leaves)
        batch = TAXCORD, "batch", replicates, "--taxonomy", taxonomy
        commands = {f"batch --jobs {jobs}": (*batch, f"--jobs={jobs}") for jobs in (1, 2)}
        for name, line in _READINGS.items():
            commands[name] = sys.executable, "-c", f"import sys, dendropy\n{line}", replicates
        runs: dict[str, list[Run]] = {name: [] for name in commands}
        for name in [*commands] * repeats:
            runs[name].append(measure(*commands[name], repeats=1))
    if len({run.output for name in commands if "batch" in name for run in runs[name]}) > 1:
        raise click.ClickException("the runs gave different results")
    best = {name: min(own, key=lambda run: run.seconds) for name, own in runs.items()}
    one_job = best["batch --jobs 1"].seconds
    rows = (
        [name, f"{run.seconds:.1f}", f"{one_job / run.seconds:.2f}", run.megabytes]
        for name, run in best.items()
    )
    print_table(["Command", "Seconds", "One job's time over this", "MB, largest process"], rows)


if __name__ == "__main__":
    main()
