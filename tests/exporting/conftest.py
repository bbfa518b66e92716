import csv
from itertools import product

import pytest

from taxcord.project import manifest

TREE = "((a1:1,a2:1):1,(b1:1,b2:1):1,((c1:1,c2:1):1,(d1:1,d2:1):1):1);"
LINEAGES = {"a": "F;A;A a", "b": "F;B;B b", "c": "G;C;C c", "d": "G;D;D d"}
NAMES = [f"{letter}{number}" for letter in LINEAGES for number in (1, 2, 9)]  # 9 is off the tree
LATIN = {
    "a": "Poaceae|Poa|Poa annua",
    "b": "Poaceae|Zea|Zea mays",
    "c": "Rosaceae|Rosa|Rosa canina",
    "d": "Rosaceae|Malus|Malus pumila",
}
BASES = {name: f"{a}{b}GGAA" for name, (a, b) in zip(NAMES, product("ACG", "ACGT"), strict=True)}
BASES["b2"] = "TTGGAA"
RELABEL = "leaf|rank|current|proposed|confidence|current_lineage|proposed_lineage|decision"
PRUNE = "leaf|rank|taxon|decision"
REVISE = (
    "action|rank|taxon|proposed|leaves|saves|confidence|current_lineage|proposed_lineage"
    "|whole_taxon|members|decision"
)


class Project:
    """A small reference in a folder. Tables are written with bars for tabs."""

    def __init__(self, folder, command):
        self.folder, self.command, self.out = folder, command, folder / "out"
        self.tree = self.save("in.nwk", TREE)
        rows = (f"{name}|{LINEAGES[name[0]].replace(';', '|')}" for name in NAMES)
        self.taxonomy = self.save("in.tsv", "name|family|genus|species", *rows)

    def save(self, name, *lines):
        text = "".join(line.replace("|", "\t") + "\n" for line in lines)
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def export(self, *flags):
        return self.command("export", self.tree, self.taxonomy, "-o", self.out, *flags)

    def apply(self, *lines, flags=()):
        return self.export("--changes", self.save("changes.tsv", *lines), *flags)

    def read(self, name):
        return (self.out / name).read_text(encoding="utf-8")

    def log(self):
        return list(csv.DictReader(self.read("changes.tsv").splitlines(), delimiter="\t"))

    def outcome(self, done):
        """The new lineage of each name that has one; None if it was dropped."""
        assert done.exit_code == 0, done.stderr
        return {row["name"]: None if row["action"] == "drop" else row["new"] for row in self.log()}

    def refusal(self, done):
        assert (done.exit_code, self.out.exists()) == (1, False), done.output
        return done.stderr.splitlines()[-1].replace(f"{self.folder}/", "")


@pytest.fixture
def project(tmp_path, command):
    return Project(tmp_path, command)


class CuratedFolder(Project):
    """What `curate` leaves. The rows 9 are flagged as short, and `b2` as reversed."""

    def __init__(self, folder, command):
        super().__init__(folder, command)
        self.save("in.tsv", "name|family|genus|species", *map(latin, NAMES))
        self.work = folder / "work"
        self.work.mkdir()
        self.tree = self.save("work/tree.nwk", TREE)
        self.save(
            "work/alignment.fasta", *(f">{n}\n{BASES[n]}-" for n in NAMES if not n.endswith("9"))
        )
        self.fasta(BASES | {"b2": "uuCCaa"})
        flags = {name: "short" * name.endswith("9") for name in NAMES} | {"b2": "shared,reversed"}
        self.save("work/records.tsv", "name|flags", *(f"{n}|{own}" for n, own in flags.items()))

    def fasta(self, bases):
        self.save("in.fasta", *(f">{name}\n{own}" for name, own in bases.items()))

    def finish(self):
        files = {"sequences": self.folder / "in.fasta", "records": self.work / "records.tsv"}
        files |= {"tree": self.tree, "taxonomy": self.taxonomy}
        project = manifest.Project.of("curate", **files, programs={"FastTree": "2.1"})
        (self.work / "project.json").write_text(project.format(self.work))

    def export(self, *flags):
        if not (self.work / "project.json").exists():
            self.finish()
        return self.command("export", self.work, "-o", self.out, *flags)

    def records(self, *flags):
        """The headers and sequences that an export writes."""
        done = self.export(*flags)
        assert done.exit_code == 0, done.stderr
        lines = self.read("reference.fasta").splitlines()
        return list(zip((line[1:] for line in lines[::2]), lines[1::2], strict=True))

    def logged(self, action, *columns):
        rows = (row for row in self.log() if row["action"] == action)
        return {row["name"]: "|".join(row[column] for column in columns) for row in rows}


def latin(name):
    return f"{name}|{LATIN[name[0]]}"


@pytest.fixture
def curated(tmp_path, command):
    return CuratedFolder(tmp_path, command)
