"""A made-up marker: two families, each of two genera of two species with three records."""

import csv
import random
from itertools import product

DNA, AMINO_ACIDS = "ACGT", "ACDEFGHIKLMNPQRSTVWY"
GENERA = {"Poaceae": ("Poa", "Zea"), "Rosaceae": ("Rosa", "Malus")}


def noise(length, seed, letters=DNA):
    return "".join(random.Random(seed).choices(letters, k=length))


def mutated(sequence, share, seed, letters=DNA):
    rng, changed = random.Random(seed), list(sequence)
    for place in rng.sample(range(len(sequence)), max(1, round(share * len(sequence)))):
        changed[place] = rng.choice(letters.replace(sequence[place], ""))
    return "".join(changed)


def other_strand(sequence):
    return sequence[::-1].translate(str.maketrans("ACGT", "TGCA"))


def marker(length=400, seed=0, letters=DNA):
    """The sequences and the lineages, by names such as `Poa_alba_1`."""
    sequences, lineages = {}, {}
    for family, genera in GENERA.items():
        for genus, epithet, number in product(genera, ("alba", "nigra"), (1, 2, 3)):
            name, species = f"{genus}_{epithet}_{number}", f"{genus} {epithet}"
            sequence = noise(length, seed, letters)
            for step, share in {family: 0.08, genus: 0.05, species: 0.03, name: 0.002}.items():
                sequence = mutated(sequence, share, f"{seed}{step}", letters)
            sequences[name], lineages[name] = sequence, (family, genus, species)
    return sequences, lineages


def save(folder, sequences, lineages=None):
    """The FASTA file and the table. A record that `lineages` lacks is a Poa alba."""
    lineages, usual = lineages or marker()[1], ("Poaceae", "Poa", "Poa alba")
    fasta, table = folder / "in.fasta", folder / "in.tsv"
    fasta.write_text("".join(f">{name}\n{own}\n" for name, own in sequences.items()), "utf-8")
    rows = [("name", "family", "genus", "species")]
    rows += [(name, *lineages.get(name, usual)) for name in sequences]
    table.write_text("".join("\t".join(row) + "\n" for row in rows), "utf-8")
    return fasta, table


def rows_of(file):
    return list(csv.DictReader(file.read_text("utf-8").splitlines(), delimiter="\t"))


def sequences_of(file):
    records = (text.partition("\n") for text in f"\n{file.read_text('utf-8')}".split("\n>")[1:])
    return {header: lines.replace("\n", "") for header, _, lines in records}


def messy():
    """With a record of each fault, one copy under a wrong name, and two species that are alike."""
    sequences, lineages = marker()
    sequences["Poa_alba_2"] = other_strand(sequences["Poa_alba_2"])
    sequences["Zea_alba_3"] = sequences["Rosa_nigra_1"]
    for name in sequences:
        if name.startswith("Malus"):
            sequences[name] = sequences["Malus_alba_1"]
    sound = sequences["Poa_alba_1"]
    sequences |= {"stub": sound[:150], "junk": noise(400, 9)}
    sequences["blurred"] = sound[:100] + "N" * 30 + sound[130:]
    return sequences, lineages
