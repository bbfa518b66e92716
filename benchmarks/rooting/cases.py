"""All that fitting and scoring need to know of a trial, computed once and cached."""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import taxcord.rooting
from benchmarks.rooting.rivals import by_mad, by_minvar, by_paper
from benchmarks.rooting.trials import Source, Trial
from taxcord.model.arrays import Floats, Ints
from taxcord.model.texts import Texts
from taxcord.read.load import load
from taxcord.rooting.auto.features import features
from taxcord.rooting.evidence import Evidence

Draw = Callable[[Source], Iterator[Trial]]


@dataclass(frozen=True, eq=False)
class Case:
    """Arrays are by edge, in a shuffled order so that no tie falls to the true one."""

    source: str
    seed: int
    kind: str
    has_lengths: bool
    features: dict[str, Floats]
    edges_off: Ints  # between each edge and the true root
    rivals: dict[str, int]  # the edges off of each


def cases_of(
    files: tuple[Path, Path], seeds: int, cache: Path, draw: Draw = Source.trials
) -> list[Case]:
    """The cache is renewed when the code that fills it changes; the coefficients do not count."""
    sources = [*Path(taxcord.rooting.__file__).parent.glob("auto/*.py")]
    sources += [Path(__file__).with_name(f"{name}.py") for name in ("cases", "rivals", "trials")]
    code = b"".join(path.read_bytes() for path in sorted(sources) if path.name != "model.py")
    name = files[0].parent.name
    file = cache / f"{name}-{draw.__name__}-{seeds}-{hashlib.sha256(code).hexdigest()[:12]}.pickle"
    if not file.exists():
        dataset = load(*files, literal=True)
        cases = [
            case
            for seed in range(seeds)
            for trial in draw(Source(dataset, seed))
            for case in _measure(trial, name, seed)
        ]
        cache.mkdir(parents=True, exist_ok=True)
        file.write_bytes(pickle.dumps(cases))
    return pickle.loads(file.read_bytes())


def _measure(trial: Trial, source: str, seed: int) -> list[Case]:
    """The trial as it is and, for the first seed, without its branch lengths."""
    variants = [trial.dataset]
    if seed == 0:
        bare = replace(trial.dataset.tree, length_texts=Texts.blank(len(trial.dataset.tree)))
        variants.append(replace(trial.dataset, tree=bare, supported_tree=bare))
    cases = []
    for dataset in variants:
        tree, evidence = dataset.tree, Evidence(dataset, dataset.tree)
        edges, lineages = evidence.edges, [rank.colors for rank in evidence.ranks]
        order = np.random.default_rng(len(tree)).permutation(np.arange(1, len(edges)))
        values = {
            name: values[order].astype(np.float32)
            for name, values in features(tree, edges, lineages, evidence.cut)
        }
        taken = {"MinVar": by_minvar(tree), "MAD": by_mad(tree), "paper": by_paper(evidence)}
        rivals = {name: max(int(tree.depth[node]) - 1, 0) for name, node in taken.items()}
        edges_off = tree.depth[order + edges.shift] - 1
        cases.append(Case(source, seed, trial.kind, edges.has_lengths, values, edges_off, rivals))
    return cases
