"""A new taxtastic reference package: a tree, its alignment and model, and two tables of taxa."""

import csv
import hashlib
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from taxcord import __version__
from taxcord.model.package import MANIFEST
from taxcord.model.rank_names import standard_rank
from taxcord.model.residues import GTR_PAIRS
from taxcord.model.taxonomy import Taxonomy, fill_gaps
from taxcord.model.tree import Tree
from taxcord.write.package import format_manifest
from taxcord.write.reference.classifiers import DIALECTS
from taxcord.write.reference.respelling import Respelled, Respeller
from taxcord.write.trees.newick import format_newick

FILES = {
    "tree": "tree.nwk",
    "aln_fasta": "aln.fasta",
    "aln_sto": "aln.sto",
    "seq_info": "seq_info.csv",
    "taxonomy": "taxonomy.csv",
    "phylo_model": "phylo_model.json",
}
_ROOT = "1"


@dataclass(frozen=True, eq=False)
class Model:
    fields: Mapping[str, object]  # as pplacer reads them
    assumed: str  # a sentence about those that were not fitted, if any


def pplacer_model(fitted: Mapping[str, Any] | None, *, is_dna: bool) -> Model:
    """From the content of `tree-model.json`. pplacer knows JC only as GTR with equal rates."""
    name = fitted["model"] if fitted is not None else ""
    is_dna = fitted["alphabet"] == "nucleotide" if fitted is not None else is_dna
    fields: dict[str, object] = {
        "program": f"{fitted['program']} {fitted['version']}" if fitted else "unknown",
        "datatype": "DNA" if is_dna else "AA",
        "subs_model": "GTR" if is_dna else name or "LG",
        "empirical_frequencies": is_dna,
        "ras_model": "gamma",
        "gamma": {"alpha": float((fitted or {}).get("gamma_alpha", 1)), "n_cats": 4},
    }
    guesses = []
    if is_dna:
        rates = fitted["rates"] if fitted and name == "GTR" else dict.fromkeys(GTR_PAIRS, 1)
        fields["subs_rates"] = {pair: float(rates[pair]) for pair in GTR_PAIRS}
        guesses += ["equal rates of substitution"] * (name not in ("GTR", "JC"))
    elif not name:
        guesses.append("the LG matrix")
    if "gamma_alpha" not in (fitted or {}):
        guesses.append("gamma rates among sites with a shape of 1")
    assumed = f"The package's model assumes {' and '.join(guesses)}, as none was fitted."
    return Model(fields, assumed * bool(guesses))


def write_refpkg(
    folder: Path, tree: Tree, taxonomy: Taxonomy, rows: Sequence[bytes], model: Model
) -> Respelled:
    """`taxonomy` and the alignment's `rows` go by leaf. Returns each respelling, with its rank."""
    ids = Respeller(DIALECTS["refpkg"].reserved_in_id, leaves := tree.leaf_names.tolist())
    names = list(map(ids.spell, leaves))
    labels, quotes = tree.labels.replace(tree.leaves, names), tree.quotes * ~tree.is_leaf
    table = _TaxTable(taxonomy)
    aligned = list(zip(map(str.encode, names), rows, strict=True))
    contents = {
        "tree": [format_newick(replace(tree, labels=labels, quotes=quotes))],
        "aln_fasta": (b">%s\n%s\n" % pair for pair in aligned),
        "aln_sto": _stockholm(aligned),
        "seq_info": [_csv([("seqname", "tax_id"), *zip(names, table.tax_ids, strict=True)])],
        "taxonomy": [_csv(table.rows())],
        "phylo_model": [json.dumps(model.fields, indent=4).encode(), b"\n"],
    }
    digests = {role: _write(folder / FILES[role], parts) for role, parts in contents.items()}
    manifest = format_manifest({}, FILES, digests, f"Created by taxcord {__version__} export")
    (folder / MANIFEST).write_bytes(manifest)
    return [*table.respelled, *ids.respelled]


class _TaxTable:
    """Taxa keep the tax ids that they came with. The others are numbered `t1`, `t2` and so on."""

    def __init__(self, taxonomy: Taxonomy) -> None:
        self._ranks = ranks = [one for one in taxonomy.ranks if standard_rank(one.name) != "root"]
        colors = np.array([*fill_gaps(ranks), np.zeros(len(taxonomy.row_names), np.int32)])
        lineages = [tuple(one[:-1]) for one in colors.T.tolist()]
        # A taxon is the colors down to its own, as a name may lie under two parents.
        taxa = {one[: n + 1] for one in set(lineages) for n, color in enumerate(one) if color >= 0}
        self._ids: dict[tuple[int, ...], str] = {(): _ROOT}
        taken = {_ROOT, "new", ""}
        fresh = (name for number in count(1) if (name := f"t{number}") not in taken)
        for taxon in sorted(taxa, key=lambda one: (self._names(one), one)):
            known = ranks[len(taxon) - 1].taxon_ids
            own = known[taxon[-1]] if known else ""
            self._ids[taxon] = next(fresh) if own in taken else own
            taken.add(self._ids[taxon])
        self.tax_ids = [self._ids[_lowest(lineage)] for lineage in lineages]
        reserved = DIALECTS["refpkg"].reserved
        self._spellers = [Respeller(reserved, rank.taxon_names, rank.name) for rank in ranks]

    def rows(self) -> Iterator[Sequence[str]]:
        ranks, ids = self._ranks, self._ids
        yield "tax_id", "parent_id", "rank", "tax_name", "root", *(rank.name for rank in ranks)
        yield _ROOT, _ROOT, "root", "root", _ROOT, *[""] * len(ranks)
        for taxon, own in list(ids.items())[1:]:
            depth = len(taxon) - 1
            name = self._spellers[depth].spell(self._names(taxon)[-1])
            above = [ids.get(taxon[: n + 1], "") if n <= depth else "" for n in range(len(ranks))]
            yield own, ids[_lowest(taxon[:-1])], ranks[depth].name, name, _ROOT, *above

    @property
    def respelled(self) -> Respelled:
        return [one for speller in self._spellers for one in speller.respelled]

    def _names(self, taxon: tuple[int, ...]) -> list[str]:
        pairs = zip(self._ranks, taxon, strict=False)
        return ["" if color < 0 else rank.taxon_names[color] for rank, color in pairs]


def _lowest(colors: tuple[int, ...]) -> tuple[int, ...]:
    return colors[: max((n + 1 for n, color in enumerate(colors) if color >= 0), default=0)]


def _stockholm(aligned: Sequence[tuple[bytes, bytes]]) -> Iterator[bytes]:
    width = max(len(name) for name, _ in aligned)
    yield b"# STOCKHOLM 1.0\n"
    yield from (b"%s %s\n" % (name.ljust(width), row) for name, row in aligned)
    yield b"//\n"


def _csv(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _write(file: Path, parts: Iterable[bytes]) -> str:
    """Returns the checksum that a manifest lists."""
    digest = hashlib.md5(usedforsecurity=False)
    with file.open("wb") as stream:
        for part in parts:
            stream.write(part)
            digest.update(part)
    return digest.hexdigest()
