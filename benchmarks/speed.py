"""Speed and memory, as whole commands measured side by side. Needs Unix.

    python -m benchmarks.speed [PART...] [--corpus FOLDER]

The parts are million, scaling, startup, hard, ties and corpus; the last needs a folder with one
subfolder of tree.* and lineages.* per data set.
"""

import compileall
import json
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import click

import taxcord
from benchmarks.corpus_speed import measure_corpus
from benchmarks.simulate import SHAPES, alternate, scramble, shuffle_rows, simulate
from benchmarks.timing import TAXCORD, measure, print_table

_PARSE = "import sys, treeswift; treeswift.read_tree_newick(sys.argv[1])"


class Benchmarks:
    def __init__(self, scratch: Path, leaves: int, seed: int) -> None:
        self.scratch, self.leaves = scratch, leaves
        self.inputs = cache(
            lambda shape, size: simulate(scratch / f"{shape}{size}", size, shape, seed=seed)
        )

    def million(self) -> None:
        files = self.inputs("random", self.leaves)
        runs = {
            "TreeSwift, parsing only": measure(sys.executable, "-c", _PARSE, files[0], repeats=2),
            "check --no-ties --json": measure(TAXCORD, "check", *files, "--no-ties", "--json"),
            "check --json": measure(TAXCORD, "check", *files, "--json"),
            "root": measure(TAXCORD, "root", *files),
        }
        parsing = next(iter(runs.values())).seconds
        print_table(
            [f"{self.leaves:,} leaves", "seconds", "share of TreeSwift", "MB"],
            (
                [name, run.seconds, run.seconds / parsing, run.megabytes]
                for name, run in runs.items()
            ),
        )

    def scaling(self) -> None:
        print_table(
            ["command", "tree", "seconds", "at ten times the leaves", "time ratio", "memory ratio"],
            (
                self._scale(command, shape)
                for command in ("check --no-ties", "check", "root", "relabel", "prune")
                for shape in SHAPES
            ),
        )

    def _scale(self, command: str, shape: str) -> list[object]:
        output = ["-o", self.scratch / "pruned"] if command == "prune" else []
        small, large = (
            measure(TAXCORD, *command.split(), *self.inputs(shape, size), *output, repeats=repeats)
            for size, repeats in ((self.leaves // 10, 2), (self.leaves, 1))
        )
        growth = large.seconds / small.seconds, large.megabytes / small.megabytes
        return [command, shape, small.seconds, large.seconds, *growth]

    def startup(self) -> None:
        commands: dict[str, list[object]] = {
            "python -c 'import numpy'": [sys.executable, "-c", "import numpy"],
            "taxcord --help": [TAXCORD, "--help"],
            "taxcord check, 650 leaves": [TAXCORD, "check", *self.inputs("random", 650)],
        }
        print_table(
            ["command", "seconds"],
            ([name, measure(*words, repeats=15).seconds] for name, words in commands.items()),
        )

    def hard(self) -> None:
        def row(seed: int, flags: str) -> list[object]:
            files = scramble(self.scratch / "hard", 3000, 100, seed)
            run = measure(TAXCORD, "check", *files, "--json", *flags.split(), repeats=1)
            (rank,) = json.loads(run.output)["ranks"]
            return [seed, flags, run.seconds, rank["kept"], rank["upper_bound"] - rank["kept"]]

        choices = ("--no-ties", "--no-ties --time-limit 1", "--time-limit 60")
        print_table(
            ["seed", "3,000 leaves, 100 random colors", "seconds", "kept", "gap"],
            (row(seed, flags) for seed in (1, 2, 3) for flags in choices),
        )

    def ties(self) -> None:
        noisy = simulate(self.scratch / "noisy", 100_000, "random", 0.5)
        cases = {
            "10,000 leaves, rows out of step": shuffle_rows(self.scratch / "shuffled", 10_000),
            "131,072 leaves, two taxa in turn": alternate(self.scratch / "alternate", 131_072),
            "100,000 leaves, half wrong, --strong": (*noisy, "--strong"),
        }

        def row(name: str, words: tuple[object, ...]) -> list[object]:
            plain = measure(TAXCORD, "check", *words, "--json", "--no-ties", repeats=1)
            run = measure(TAXCORD, "check", *words, "--json", repeats=1)
            undecided = sum(len(rank["undecided"]) for rank in json.loads(run.output)["ranks"])
            return [name, plain.seconds, run.seconds, undecided]

        print_table(
            ["input", "check --no-ties", "check", "undecided, all ranks"],
            (row(*case) for case in cases.items()),
        )


PARTS = ("million", "scaling", "startup", "hard", "ties", "corpus")


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--corpus", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--leaves", default=1_000_000, show_default=True, help="The largest tree.")
@click.option("--seed", default=1, show_default=True, help="For the simulated trees.")
def main(parts: tuple[str, ...], corpus: Path | None, leaves: int, seed: int) -> None:
    if "corpus" in parts and corpus is None:
        raise click.UsageError("the part corpus needs --corpus FOLDER")
    # An installed package has its bytecode, and an editable one may not.
    compileall.compile_dir(Path(taxcord.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        benchmarks = Benchmarks(Path(scratch), leaves, seed)
        for part in parts or PARTS:
            if part != "corpus":
                run: Callable[[], None] = getattr(benchmarks, part)
                run()
            elif corpus is not None:
                measure_corpus(corpus)


if __name__ == "__main__":
    main()
