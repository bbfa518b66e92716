"""Reading and screening sequences, which needs no outside program."""

import math
import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord import InputError
from taxcord.sequences import markers
from taxcord.sequences.diagonals import Diagonals
from taxcord.sequences.reference import read_reference
from taxcord.sequences.screen import screen
from tests.support.data import SHARED, needs_shared
from tests.support.sequences import AMINO_ACIDS, marker, mutated, noise, other_strand, save

SEQUENCES = marker()[0]
SOUND = SEQUENCES["Poa_alba_1"]


@pytest.fixture
def read(tmp_path):
    return lambda sequences: read_reference(save(tmp_path, sequences)[0], None, needs_ids=True)


def flags_of(reference, vouched_for=False):
    found = screen(reference, vouched_for=vouched_for)
    rows = zip(reference.names, found.faults, found.is_reversed, strict=True)
    flags = {name: [*["reversed"] * bool(turn), *faults] for name, faults, turn in rows}
    return {name: own for name, own in flags.items() if own}


@pytest.mark.parametrize(
    ("sequence", "flags"),
    [
        (SOUND.lower().replace("t", "u"), []),
        (other_strand(SOUND), ["reversed"]),
        (SOUND[:200], []),
        (SOUND[:199], ["short"]),
        (other_strand(SOUND[:150]), ["reversed", "short"]),
        ("", ["short"]),
        ("N" * 400, ["short"]),
        ("N" * 50 + SOUND[50:], []),
        (SOUND[:100] + "RYKMNNX?" + SOUND[108:], []),
        (SOUND[:100] + "RYKMNNX?I" + SOUND[109:], ["ambiguous"]),
        (noise(400, 1), ["off_target"]),
        (noise(150, 1), ["short", "off_target"]),
        (noise(20, 1), ["short"]),
        (SOUND[:20] + noise(380, 1), ["off_target"]),  # a primer is not enough
        (noise(3000, 1) + SOUND + noise(3000, 2), []),
        (mutated(SOUND, 0.45, 1), []),  # too far for words
        (other_strand(mutated(SOUND, 0.45, 1)), ["reversed"]),
        (SOUND[:40] + noise(110, 1), ["short", "off_target"]),  # as 12S is to 16S
    ],
    ids=lambda value: value[:8] if isinstance(value, str) else "+".join(value),
)
def test_one_odd_record(read, sequence, flags):
    assert flags_of(read(SEQUENCES | {"odd": sequence})) == ({"odd": flags} if flags else {})


@pytest.mark.parametrize("seed", range(4))
def test_the_strand_is_that_of_most_records(read, seed):
    chosen = random.Random(seed).sample(sorted(SEQUENCES), 11)
    reference = read(SEQUENCES | {name: other_strand(SEQUENCES[name]) for name in chosen})
    assert flags_of(reference) == {name: ["reversed"] for name in chosen}
    assert screen(reference, vouched_for=False).sequences == [
        s.encode() for s in SEQUENCES.values()
    ]


def test_proteins(read):
    proteins = marker(150, letters=AMINO_ACIDS)[0]
    far = mutated(proteins["Poa_alba_1"], 0.65, 1, AMINO_ACIDS)
    reference = read(proteins | {"far": far + "*", "other": noise(150, 5, AMINO_ACIDS)})
    assert reference.is_protein
    assert flags_of(reference) == {"other": ["off_target"]}


def test_two_markers_are_refused_even_if_a_genome_holds_both(read, caplog):
    second = {f"x{name}": own for name, own in marker(seed=1)[0].items() if "Poa" in name}
    genome = {"genome": SOUND + noise(2000, 3) + second["xPoa_alba_1"]}
    reference = read(SEQUENCES | second | genome)
    with pytest.raises(InputError, match=r"2 markers: 2\d records .*; \d records of about 400"):
        flags_of(reference)
    assert flags_of(reference, vouched_for=True) == {}
    assert "2 markers" in caplog.text


def test_unrelated_sequences_are_refused(read):
    with pytest.raises(InputError, match="no marker that most"):
        flags_of(read({f"r{number}": noise(300, number) for number in range(30)}))


@pytest.mark.parametrize(
    ("more", "line", "cause"),
    [
        (">Poa_alba_2 again\nACGT\n", 49, "'Poa_alba_2' is also the id on line 3"),
        (f">p\n{noise(99, 1, AMINO_ACIDS)}\n", 49, "mixes 1 protein sequence with 24 nucleotide"),
        (f">n\n{SOUND}\nAC7GT\n", 51, "'7', which is no residue"),
        (f">n\n{SOUND}\nACéGT\n", 51, "'é', which is no residue"),
        (f">n\n{SOUND}E\n", 50, "'E', which is no nucleotide"),
        (">\nACGT\n", 49, "has no id"),
    ],
    ids=lambda value: str(value)[:10],
)
def test_bad_input_names_its_line(tmp_path, more, line, cause):
    fasta, _ = save(tmp_path, SEQUENCES)
    fasta.write_text(fasta.read_text() + more, "utf-8")
    with pytest.raises(InputError, match=cause) as raised:
        read_reference(fasta, None, needs_ids=True)
    assert (raised.value.file, raised.value.line) == (str(fasta), line)


def test_only_rows_of_one_length_with_gaps_are_an_alignment(read):
    assert not read(SEQUENCES).width
    assert read(SEQUENCES | {"Poa_alba_1": ".-" + SOUND[2:]}).width == 400
    assert not read(SEQUENCES | {"Poa_alba_1": "-" + SOUND}).width


TEXTS = st.builds(noise, st.integers(0, 90), st.integers(0, 99), st.just("AACGTACGTTACGTN"))


@given(TEXTS, st.lists(TEXTS, min_size=1, max_size=3))
def test_diagonals_against_counting(query, others):
    best = 0
    for other in others:
        mine, theirs = (Counter(text.replace("N", "")) for text in (query, other))
        chance = sum(mine[x] * theirs[x] for x in mine) / max(mine.total() * theirs.total(), 1)
        for shift in range(-len(other), len(query)):
            pairs = zip(query[max(shift, 0) :], other[max(-shift, 0) :], strict=False)
            same = [a == b for a, b in pairs if "N" not in a + b]
            if len(same) >= max(30, min(mine.total(), theirs.total()) / 2):
                spread = math.sqrt(max(len(same) * chance * (1 - chance), 1))
                best = max(best, (sum(same) - len(same) * chance) / spread)
    known = Diagonals([other.encode() for other in others], b"ACGT", len(query))
    assert known.best(query.encode()) == pytest.approx(best, abs=1e-6)


@given(st.lists(TEXTS, min_size=1, max_size=4), st.integers(0, 3))
def test_shared_words_against_sets(texts, turn):
    def words_of(text):
        words = (text[start : start + 12] for start in range(len(text) - 11))
        return [word for word in words if "N" not in word]

    teacher = [texts[0], other_strand(texts[0]), texts[0][::-1], texts[-1][5:]][turn]
    words, taught = markers._OF_NUCLEOTIDES, set(words_of(teacher))
    known = markers.np.zeros(words.count + 1, bool)
    known[words.of(teacher.encode())], known[words.count] = True, False
    expected = [
        [sum(word in taught for word in words_of(view(text))) for text in texts]
        for view in (str, other_strand, lambda text: text[::-1])
    ]
    assert markers._hits([text.encode() for text in texts], words, known).tolist() == expected


@needs_shared
def test_real_barcodes_among_real_16s(read):
    files = ("mislabels/sequences.fasta.xz", "barcodes/seqs.fasta.gz")
    ssu, fish = (read_reference(SHARED / file, None, needs_ids=True).sequences for file in files)
    sequences = {f"s{n}": one.decode() for n, one in enumerate(ssu[::40])}
    foreign = {f"f{n}": one.decode() for n, one in enumerate(fish[::25])}
    few = dict(list(foreign.items())[::10])
    assert flags_of(read(sequences | few)) == {name: ["short", "off_target"] for name in few}
    with pytest.raises(InputError, match="2 markers"):
        flags_of(read(sequences | foreign))
