"""The real programs load each format, and classify by the reviewed labels."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import taxcord
from tests.support.build import needs_compiled
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE

pytestmark = needs_compiled  # the files are the same in both builds

# The first is labeled Streptococcus in the example, and the second gets an awkward genus.
QUERIES = ("S_mitis_3", "B_subtilis_1", "L_innocua_1")
AWKWARD = "Bacillus (s.l.); α, 1:2"

DADA2 = """
queries <- dada2::getSequences("queries.fasta")
set.seed(1)
levels <- c("domain", "phylum", "family", "genus", "species")
found <- dada2::assignTaxonomy(queries, "reference.fasta", taxLevels = levels)
writeLines(found[, "genus"], "genera.txt", useBytes = TRUE)
found <- dada2::addSpecies(found[, 1:4], "species/reference.fasta", allowMultiple = TRUE)
writeLines(found[, "Species"], "species.txt")
"""


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


slow = pytest.mark.skipif(
    not os.environ.get("TAXCORD_SLOW_CLASSIFIERS"),
    reason="R and QIIME 2 are slow to start; TAXCORD_SLOW_CLASSIFIERS=1 runs them",
)


def run(folder, *arguments):
    done = subprocess.run(
        arguments, cwd=folder, capture_output=True, encoding="utf-8", timeout=600, check=False
    )
    assert (done.returncode, "[ERROR]" in done.stdout) == (0, False), done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def export(tmp_path):
    """The example as aligned RNA, with a sequence and a row that lack each other, and twins."""

    def write(format, dereplicate=False, folder=tmp_path):
        text = EXAMPLE_TREE.with_name("sequences.fasta").read_text()
        records = [record.split() for record in text.split(">")[1:]]
        bases = {name: "".join(lines) for name, *lines in records}
        queries = "".join(f">q{n}\n{bases[name]}\n" for n, name in enumerate(QUERIES))
        (tmp_path / "queries.fasta").write_text(queries)
        bases["stranger"] = bases.pop("B_cereus_2")[::-1]
        bases["L_monocytogenes_1"] = bases["L_innocua_2"] = bases["L_innocua_1"]
        aligned = (f">{name} 16S\n--{one.replace('T', 'U')}\n" for name, one in bases.items())
        (tmp_path / "in.fasta").write_text("".join(aligned))
        table = EXAMPLE_TAXONOMY.read_text().replace("\tBacillus\t", f"\t{AWKWARD}\t")
        (tmp_path / "in.tsv").write_text(table.replace("\tListeriaceae\t", "\t\t"), "utf-8")
        inputs = EXAMPLE_TREE, tmp_path / "in.tsv"
        taxcord.relabel(*inputs).write(tmp_path / "suspects.tsv")
        changes = {"changes": tmp_path / "suspects.tsv", "accept": 0.9, "dereplicate": dereplicate}
        result = taxcord.export(*inputs, sequences=tmp_path / "in.fasta", format=format, **changes)
        result.write(folder)
        return folder

    return write


either = pytest.mark.parametrize("dereplicate", [False, True])


@either
@needs("vsearch")
def test_vsearch(export, dereplicate):
    command = "vsearch --sintax queries.fasta --db reference.fasta --tabbedout - --threads 1"
    options = "--sintax_cutoff 0.8 --randseed 1"  # its bootstrap is random
    lines = run(export("sintax", dereplicate), *command.split(), *options.split()).splitlines()
    genera = [line.split("\t")[3].split(",g:")[1].split(",")[0] for line in lines]
    assert genera == ["Escherichia", "Bacillus_(s.l.)__α__1_2", "Listeria"]


@either
@needs("mothur")
def test_mothur(export, dereplicate):
    files = "fasta=queries.fasta, reference=reference.fasta, taxonomy=taxonomy.tsv"
    folder = export("mothur", dereplicate)
    run(folder, "mothur", f"#set.seed(seed=1);classify.seqs({files}, probs=F, processors=1)")
    (found,) = folder.glob("queries.*wang.taxonomy")
    genera = [line.split(";")[3] for line in found.read_text("utf-8").splitlines()]
    assert genera == ["Escherichia", "Bacillus__s.l.___α,_1:2", "Listeria"]


@needs("mothur")
def test_mothur_never_classifies_by_an_earlier_export(export):
    files = "fasta=queries.fasta, reference=reference.fasta, taxonomy=taxonomy.tsv"
    folder = export("mothur")
    before = {file.name for file in folder.iterdir()}
    run(folder, "mothur", f"#classify.seqs({files}, ksize=5, processors=1)")
    made = {file.name for file in folder.iterdir()} - before
    caches = sorted(name for name in made if not name.startswith(("queries", "mothur")))
    with pytest.raises(taxcord.InputError, match="mothur's caches") as refusal:
        export("mothur", dereplicate=True)
    assert str(refusal.value).rpartition(": ")[2].split() == caches


@slow
@needs("Rscript")
def test_dada2(export):
    folder = export("dada2", dereplicate=True)
    export("dada2-species", dereplicate=True, folder=folder / "species")
    if not run(folder, "Rscript", "-e", 'cat(system.file(package = "dada2"))'):
        pytest.skip("dada2 is not installed")
    (folder / "classify.R").write_text(DADA2)
    run(folder, "Rscript", "classify.R")
    genera = (folder / "genera.txt").read_text("utf-8").splitlines()
    assert genera == ["Escherichia", "Bacillus (s.l.)_ α, 1:2", "Listeria"]
    species = (folder / "species.txt").read_text().splitlines()
    # DADA2 calls the genus of the first "Escherichia/Shigella", and then finds it inconsistent.
    assert species == ["NA", "subtilis", "innocua/monocytogenes"]


QIIME = """
from qiime2 import Artifact
from qiime2.plugins import feature_classifier
import pandas

reads = Artifact.import_data("FeatureData[Sequence]", "reference.fasta")
taxonomy = Artifact.import_data("FeatureData[Taxonomy]", "taxonomy.tsv")
for artifact in reads, taxonomy, Artifact.import_data("Phylogeny[Unrooted]", "tree.nwk"):
    artifact.validate()
queries = Artifact.import_data("FeatureData[Sequence]", "queries.fasta")
(classifier,) = feature_classifier.actions.fit_classifier_naive_bayes(reads, taxonomy)
(found,) = feature_classifier.actions.classify_sklearn(queries, classifier, read_orientation="same")
print(*found.view(pandas.DataFrame)["Taxon"], sep="\\n")
"""


@slow
@needs("qiime")
def test_qiime(export):
    python = Path(shutil.which("qiime")).read_text().splitlines()[0].removeprefix("#!").split()
    lines = run(export("qiime2"), *python, "-c", QIIME).splitlines()
    genera = [line.split("; ")[3] for line in lines]
    assert genera == ["g__Escherichia", "g__Bacillus (s.l.)_ α, 1:2", "g__Listeria"]
