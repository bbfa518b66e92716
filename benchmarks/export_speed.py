"""The CPU time and memory of `taxcord export`: python -m benchmarks.export_speed TREE LINEAGES

Each leaf gets 500 bases, 2% of the leaves are relabeled, 1% dropped, and 100 genera merged.
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from taxcord.read.load import load
from taxcord.repair.change import spell_lineage
from taxcord.write.tsv import format_tsv


def write_inputs(tree: str, lineages: str, folder: Path) -> None:
    taxonomy, chance = load(tree, lineages).taxonomy, random.Random(1)
    names, genus = taxonomy.row_names.tolist(), taxonomy.ranks[-2]
    bases = "".join(chance.choices("ACGT", k=500))
    with (folder / "in.fasta").open("w") as fasta:
        fasta.writelines(f">{name} 16S\n{bases}\n" for name in names)
    rows = [
        (names[leaf], spell_lineage(taxonomy.lineage(chance.randrange(len(names)))), decision)
        for n, leaf in enumerate(chance.sample(range(len(names)), len(names) * 3 // 100))
        for decision in ["accept" if n % 3 else "drop"]
    ]
    (folder / "leaves.tsv").write_text(format_tsv(("leaf", "proposed_lineage", "decision"), rows))
    taxa = chance.sample(genus.taxon_names.tolist(), 200)
    rows = [("merge", genus.name, *taxa[n : n + 2], "accept") for n in range(0, 200, 2)]
    header = ("action", "rank", "taxon", "proposed", "decision")
    (folder / "taxa.tsv").write_text(format_tsv(header, rows))


def main(tree: str, lineages: str, folder: str | None = None) -> None:
    if folder:  # in a process of its own, as a child's peak memory starts from its parent's
        write_inputs(tree, lineages, Path(folder))
        return
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", __spec__.name, tree, lineages, folder], check=True)
        command = [Path(sys.executable).with_name("taxcord"), "export", tree, lineages]
        command += ["--sequences", f"{folder}/in.fasta", "-o", f"{folder}/out"]
        command += ["--changes", f"{folder}/leaves.tsv", "--changes", f"{folder}/taxa.tsv"]
        for flags in ([], ["--format", "qiime2"]):
            _, status, usage = os.wait4(subprocess.Popen([*command, *flags]).pid, 0)
            seconds, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
            print(f"{flags or 'own form'}: {seconds:.1f} s, {megabytes:.0f} MB, status {status}")


if __name__ == "__main__":
    main(*sys.argv[1:])
