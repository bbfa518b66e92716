import csv

import pytest

TREE = "((a1:1,a2:1):1,(b1:1,b2:1):1,((c1:1,c2:1):1,(d1:1,d2:1):1):1);"
LINEAGES = {"a": "F;A;A a", "b": "F;B;B b", "c": "G;C;C c", "d": "G;D;D d"}
NAMES = [f"{letter}{number}" for letter in LINEAGES for number in (1, 2, 9)]  # 9 is off the tree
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
