import json
from typing import NamedTuple

import pytest

from taxcord.rppr.cli.main import run

TREE = (
    "(((a1:0.1,a2:0.2)0.9:0.3,(b1:0.4,(b2:0.5,(a3:0.6,c3:0.65):0.15)0.8:0.7):0.8)0.7:0.9,"
    "(c1:1.0,c2:1.1)0.6:1.2,(u:1.25,(d1:1.3,d2:1.4)0.5:1.5)0.4:1.23456789);\n"
)
TAXONOMY = """\
tax_id,parent_id,rank,tax_name,root,phylum,class,genus,species
1,1,root,root,1,,,,
10,1,phylum,Pa,1,10,,,
20,1,phylum,Pb,1,20,,,
11,10,genus,Ga,1,10,,11,
12,10,genus,Gb,1,10,,12,
21,20,genus,Gc,1,20,,21,
111,11,species,Ga one,1,10,,11,111
112,11,species,Ga two,1,10,,11,112
121,12,species,"Gb, one",1,10,,12,121
211,21,species,Gc one,1,20,,21,211
"""
SEQUENCES = "a1,111 a2,111 a3,111 b1,112 b2,112 c1,121 c2,121 c3,121 d1,211 d2,211 u,"


class Transcript(NamedTuple):
    status: int
    stdout: str
    stderr: str


@pytest.fixture
def package(tmp_path, monkeypatch):
    """Writes `ex.refpkg` in a new working folder; call it to change a part."""
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "ex.refpkg"
    folder.mkdir()

    def write(tree=TREE, sequences=SEQUENCES):
        files = {"tree": "t.nwk", "seq_info": "s.csv", "taxonomy": "x.csv"}
        manifest = json.dumps({"metadata": {"format_version": "1.1"}, "files": files})
        rows = sequences.split() if isinstance(sequences, str) else sequences
        table = "".join(f"{row}\n" for row in ["seqname,tax_id", *rows])
        for name, text in zip(
            ["CONTENTS.json", *files.values()], [manifest, tree, table, TAXONOMY], strict=True
        ):
            (folder / name).write_text(text, encoding="utf-8")

    write()
    return write


@pytest.fixture
def rppr(package, capfd):
    def call(line):
        status = run(line.split())
        return Transcript(status, *capfd.readouterr())

    return call
