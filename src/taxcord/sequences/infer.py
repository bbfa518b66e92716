"""The tree of an alignment, with supports, by VeryFastTree, FastTree or IQ-TREE."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from taxcord.model.arrays import Bytes
from taxcord.model.errors import InputError
from taxcord.model.messages import progress, warn
from taxcord.model.residues import GTR_PAIRS
from taxcord.model.tree import Tree
from taxcord.read.trees import parse_tree
from taxcord.sequences.align import write_numbered
from taxcord.sequences.programs import Countdown, Program, ask, installed, on_path
from taxcord.sequences.steps import Steps

# What FastTree says that it is doing, and the share of its time that is over by then.
_STAGES = {
    "Top hits": 0.0,
    "Joined": 0.03,
    "SPR": 0.15,
    "ML Lengths": 0.39,
    "ML NNI round 1 ": 0.40,
    "Optimizing GTR": 0.43,
    "Site likelihoods": 0.64,
    "ML NNI": 0.70,
    "ML split tests": 0.88,
}
_COUNT = re.compile(r"(\d+) of +(\d+)")


@dataclass(frozen=True)
class Builder:
    program: Program
    flags: tuple[str, ...]  # that no input changes
    method: Callable[["Builder", str, bool, Path, int], tuple[bytes, dict[str, Any]]]

    def infer(
        self, rows: Bytes, is_protein: bool, steps: Steps, threads: int
    ) -> tuple[Tree, dict[str, Any]]:
        """The tree, whose leaves are the numbers of the rows, and its model of substitution."""
        program, texts = self.program, [row.tobytes() for row in rows]

        def make(scratch: Path) -> tuple[str, dict[str, Any]]:
            file = write_numbered(texts, scratch)
            newick, model = self.method(self, file, is_protein, scratch, threads)
            self._parse(newick, len(rows))  # so that no bad tree is kept
            return newick.decode(), model

        recipe = (program.name, program.version, self.flags, is_protein)
        newick, fitted = steps.take("tree", recipe, texts, make)
        model = {"program": program.name, "version": program.version}
        model["alphabet"] = "protein" if is_protein else "nucleotide"
        model["model"] = "LG" if is_protein else "GTR"
        return self._parse(newick.encode(), len(rows)), model | fitted

    def _parse(self, newick: bytes, count: int) -> Tree:
        try:
            tree = parse_tree(newick, self.program.name).tree
        except InputError as error:
            raise self.program.failure(f"gave no tree: its output {error.cause}") from None
        if sorted(tree.leaf_names) != sorted(map(str, range(count))):
            raise self.program.failure("gave a tree of other sequences than it was given")
        return tree


def _find_veryfasttree() -> Builder | None:
    """Its wheel holds the program, which is GPL and so is never imported."""
    package = installed("veryfasttree")
    if package is None:
        return None
    ending = ".exe" if sys.platform == "win32" else ""
    file = Path(str(package.locate_file(f"veryfasttree/bin/VeryFastTree-sse2{ending}")))
    command = (str(file),) if file.exists() else (sys.executable, "-m", "veryfasttree")
    program = Program("VeryFastTree", package.version, command)
    if "libgomp" in ask(command, "-h"):
        warn("VeryFastTree needs the system's OpenMP library; on Debian, apt install libgomp1")
        return None
    # Single precision knows no branch shorter than 0.0005, and is no faster. The tree depends on
    # the number of threads, so that is fixed, and they share the cores that they are given. At the
    # default level the supports differ from run to run.
    flags = ("-double-precision", "-fastexp", "2", "-threads", "4", "-threads-level", "2")
    return Builder(program, flags, _by_fasttree)


def _find_fasttree() -> Builder | None:
    program = on_path("FastTree", ["FastTree", "fasttree"], "-help")
    return Builder(program, (), _by_fasttree) if program else None


def _find_iqtree() -> Builder | None:
    program = on_path("IQ-TREE", ["iqtree3", "iqtree2", "iqtree"], "--version")
    # More threads gain little on one marker, and would change the tree.
    flags = ("-fast", "-alrt", "1000", "-seed", "1", "-keep-ident", "-quiet", "-nt", "1")
    return Builder(program, flags, _by_iqtree) if program else None


# The first that is there is the default.
BUILDERS = {"veryfasttree": _find_veryfasttree, "fasttree": _find_fasttree, "iqtree": _find_iqtree}


def _by_fasttree(
    builder: Builder, file: str, is_protein: bool, folder: Path, threads: int
) -> tuple[bytes, dict[str, Any]]:
    program, model = builder.program, dict[str, Any]()
    countdown = Countdown(f"inferring the tree with {program.name}")

    def listen(line: str) -> None:
        if line.startswith("GTR "):
            key, names = ("rates", GTR_PAIRS) if "rates" in line else ("frequencies", "acgt")
            model[key] = dict(zip(names, map(float, re.findall(r"\d+\.\d+", line)), strict=False))
        countdown.reach(share_done(line))

    flags = [*builder.flags, *(["-lg"] if is_protein else ["-nt", "-gtr"])]
    cores = threads if "-threads" in flags else None
    return program.run([*flags, file], folder, listen, cores), model


def share_done(line: str) -> float:
    """By a line of FastTree's progress; 0 for any other line."""
    doing, starts = line.partition("seconds: ")[2], [*_STAGES.values(), 1.0]
    for place, stage in enumerate(_STAGES):
        if doing.startswith(stage):
            share, step = 0.0, 1.0
            for number, (done, total) in enumerate(_COUNT.findall(doing)):
                step /= max(int(total), 1)
                share += step * (int(done) - ("round" in doing and not number))
            return starts[place] + min(share, 1) * (starts[place + 1] - starts[place])
    return 0.0


def _by_iqtree(
    builder: Builder, file: str, is_protein: bool, folder: Path, threads: int
) -> tuple[bytes, dict[str, Any]]:
    progress("inferring the tree with IQ-TREE")
    model = ["-st", "AA", "-m", "LG+G4"] if is_protein else ["-st", "DNA", "-m", "GTR+F+G4"]
    builder.program.run(["-s", file, *model, *builder.flags], folder)
    try:
        tree, log = ((folder / f"{file}.{kind}").read_bytes() for kind in ("treefile", "iqtree"))
    except OSError:
        raise builder.program.failure("gave no tree") from None
    text, fitted = log.decode().lower(), dict[str, Any]()
    if not is_protein:
        rates = re.findall(r"(?m)^ +([acg])-([cgt]): ([\d.]+)$", text)
        shares = re.findall(r"pi\(([acgt])\) = ([\d.]+)", text)
        fitted["rates"] = {one + other: float(rate) for one, other, rate in rates}
        fitted["frequencies"] = {base: float(share) for base, share in shares}
    if shape := re.search(r"gamma shape alpha: ([\d.]+)", text):
        fitted["gamma_alpha"] = float(shape[1])
    return tree, fitted
