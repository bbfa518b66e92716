"""How much faster `taxcord batch` is with two jobs than with one, as whole commands.

python -m benchmarks.batch_jobs --trees 1000 --leaves 2000
"""

import random
import re
import tempfile
from pathlib import Path

import click

from benchmarks.simulate import simulate
from benchmarks.timing import TAXCORD, measure

_LEAF = re.compile(r"L(\d+)")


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
@click.option("--leaves", default=2000, show_default=True)
@click.option("--repeats", default=3, show_default=True, help="The best run of each counts.")
def main(trees: int, leaves: int, repeats: int) -> None:
    seconds: dict[int, list[float]] = {1: [], 2: []}
    outputs = set()
    with tempfile.TemporaryDirectory() as scratch:
        tree, taxonomy = simulate(Path(scratch), leaves)
        replicates = Path(scratch, "replicates.nwk")
        write_replicates(tree, replicates, trees, leaves)
        command = TAXCORD, "batch", replicates, "--taxonomy", taxonomy
        for jobs in [*seconds] * repeats:
            run = measure(*command, f"--jobs={jobs}", repeats=1)
            seconds[jobs].append(run.seconds)
            outputs.add(run.output)
    if len(outputs) > 1:
        raise click.ClickException("the runs gave different results")
    for jobs, times in seconds.items():
        click.echo(f"--jobs {jobs}: {min(times):.1f} s, {trees / min(times):.1f} trees per second")
    click.echo(f"ratio: {min(seconds[1]) / min(seconds[2]):.2f}")


if __name__ == "__main__":
    main()
