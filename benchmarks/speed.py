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
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import median

import click

import taxcord
from benchmarks.corpus_speed import measure_corpus
from benchmarks.simulate import SHAPES, alternate, scramble, shuffle_rows, simulate
from benchmarks.timing import TAXCORD, Run, measure, print_table

_PARSE = "import sys, treeswift; treeswift.read_tree_newick(sys.argv[1])"
_SCALED = ("check --json", "root", "relabel", "revise", "prune", "decorate")
_QUICK_SECONDS = 8


class Benchmarks:
    def __init__(self, scratch: Path, leaves: int, seed: int) -> None:
        self.scratch, self.leaves = scratch, leaves
        self._runs: dict[tuple[str, str, int], Run] = {}
        self.inputs = cache(
            lambda shape, size: simulate(scratch / f"{shape}{size}", size, shape, seed=seed)
        )

    def million(self) -> None:
        files = self.inputs("random", self.leaves)
        parse = measure(sys.executable, "-c", _PARSE, files[0], repeats=2)
        runs = {"TreeSwift, parsing only": parse}
        quick = ("check --no-ties --json", "check --json", "check --json --threads 1", "root")
        for command in (*quick, "relabel", "revise", "prune", "decorate"):
            runs[command] = self._run(command, "random", self.leaves)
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
            ["command", *(f"{shape}: seconds, ratio" for shape in SHAPES), "memory ratio, at most"],
            (self._scale(command) for command in _SCALED),
        )

    def _scale(self, command: str) -> list[object]:
        cells, memory = [], 0.0
        for shape in SHAPES:
            small, large = (self._run(command, shape, self.leaves // tenth) for tenth in (10, 1))
            cells.append(f"{large.seconds:.1f} s, ×{large.seconds / small.seconds:.1f}")
            memory = max(memory, large.megabytes / small.megabytes)
        return [command, *cells, memory]

    def _run(self, command: str, shape: str, size: int) -> Run:
        """Each is measured once, however many tables show it. Quick ones are repeated."""
        if (command, shape, size) not in self._runs:
            output = ["-o", self.scratch / "pruned"] if command == "prune" else []
            words = TAXCORD, *command.split(), *self.inputs(shape, size), *output
            run = measure(*words, repeats=1)
            if run.seconds < _QUICK_SECONDS:
                run = min(run, measure(*words, repeats=2))
            self._runs[command, shape, size] = replace(run, output=b"")
        return self._runs[command, shape, size]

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
        def row(flags: str) -> list[object]:
            seconds, proven, decided = [], 0, 0
            for seed in range(1, 21):
                files = scramble(self.scratch / "hard", 3000, 100, seed)
                run = measure(TAXCORD, "check", *files, "--json", *flags.split(), repeats=1)
                (rank,) = json.loads(run.output)["ranks"]
                seconds.append(run.seconds)
                proven += rank["optimal"]
                decided += rank.get("undecided") == []
            return [f"check {flags}", min(seconds), median(seconds), max(seconds), proven, decided]

        print_table(
            ["20 random colorings", "least seconds", "median", "most", "proven", "ties all known"],
            (row(flags) for flags in ("--no-ties", "")),
        )
        sizes = (10_000, 100_000)
        inputs = [scramble(self.scratch / f"hard{size}", size, size // 100) for size in sizes]
        print_table(
            ["random labels, seconds", *(f"{size:,} leaves" for size in sizes)],
            (
                [words, *(measure(TAXCORD, *words.split(), *files).seconds for files in inputs)]
                for words in ("root", "root --outgroup G1")
            ),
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
            relabel = (
                measure(TAXCORD, "relabel", *words, repeats=1).seconds if "rows" in name else ""
            )
            return [name, plain.seconds, run.seconds, undecided, relabel]

        print_table(
            ["input", "check --no-ties", "check", "undecided, all ranks", "relabel"],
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
