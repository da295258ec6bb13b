"""FASTA, GenBank, EMBL and bare sequences."""

import gzip
import io

import pytest
from Bio import SeqIO

from format_seeds import EMBL
from heartstrings import InputError
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.sequences.formats import is_sequences
from read_fixtures import GENBANK, RR, lines, read, rows, save
from real_data import MIRROR, SHARED, needs_sequences, needs_shared
from warned import warns_of

BASES = b"ACGTACGTNNGGCCTTAARCACGT"
FASTA = ">x.1 made up\nACGTACGTNNGG\nCCTTAARCACGT\n"
SAME = {
    "FASTA": FASTA,
    "lower case": FASTA.lower(),
    "RNA": FASTA.replace("T", "U"),
    "masked with X": FASTA.replace("NN", "xX"),
    "aligned": FASTA.replace("GG", "G--G.."),
    "? for unknown and ~ for gaps": FASTA.replace("NN", "??") + "~~\n",
    "numbered": ">x\n 1 acgtacgtnn ggccttaarc\n21 acgt",
    "comments and blank lines": "; old style\n\n" + FASTA.replace("GG\n", "GG\n\n; note\n"),
    "a code fence": f"```\n{FASTA}```\n",
    "UTF-16": FASTA.replace("\n", "\r\n").encode("utf-16"),
    "old Mac": FASTA.replace("\n", "\r"),
    "gzipped": gzip.compress(FASTA.encode()),
    "GenBank": GENBANK,
    "GenBank, gzipped": gzip.compress(GENBANK.encode()),
    "GenBank from Windows": GENBANK.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
    "GenBank from an editor": "LOCUS  my plasmid 24 bp\n" + GENBANK.partition("\n")[2],
    "EMBL": EMBL,
    "EMBL from an editor": "ID   my plasmid ; ; ; ; ; 24 BP.\n" + EMBL.partition("\n")[2],
    "bare": BASES,
    "bare and wrapped": "# a note\nacgtacgtnn\n\nggccttaarc\nacgt\n",
    "bare and numbered": "ORIGIN" + GENBANK.partition("ORIGIN")[2],
    "bare codons": "ACG UAC GUN NGG CCU UAA RCA CGU",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_letters_under_the_files_name(tmp_path, form):
    genome = read(tmp_path, SAME[form], "cow.fa")
    assert (genome.id, genome.letters.tobytes()) == ("cow", BASES)


def test_several_records_keep_their_ids_or_are_joined(tmp_path):
    path = save(tmp_path, ">007 first\nAC\n>Jose\u0301\nGT\n")
    found = [(g.id, g.letters.tobytes()) for g in read_file(path, ReadOptions())]
    assert found == [("007", b"AC"), ("José", b"GT")]
    assert read(tmp_path, ">a\nAC\n>a\nGT\n", contigs="join").letters.tobytes() == b"ACGT"


def test_genbank_equals_biopython(tmp_path):
    text = GENBANK + GENBANK.replace("AB000001", "AB000002").replace("acgt\n", "tttt\n")
    theirs = [(r.id, r.description, bytes(r.seq)) for r in SeqIO.parse(io.StringIO(text), "gb")]
    ours = read_file(save(tmp_path, text), ReadOptions())
    assert [(g.id, g.facts["description"], g.letters.tobytes()) for g in ours] == theirs


@needs_sequences
def test_the_mirror_equals_biopython():
    paths = sorted((MIRROR / "ncbi").glob("*.fasta*"))
    assert paths
    for path in paths:
        with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as stream:
            theirs = bytes(SeqIO.read(stream, "fasta").seq.upper()).replace(b"U", b"T")
        assert read_file(path, ReadOptions())[0].letters.tobytes() == theirs, path.name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nACGT\n>b\nACGT\nMKLV\n", "line 5: 'L' .* nucleotide"),
        (">a\nACGT\n>b\n>c\nAC\n", "line 3: the record 'b' has no bases"),
        (">a\nAC\n>a\nGT\n", "line 3: the record id 'a' is empty or repeated.*--contigs"),
        ("ACGT" * 10 + "\n>a\nAC\n", "bases before its first >"),
        (">a b\nAC\n>a c\nAC\n>a b\nGT\n", "line 5: the record id 'a b' is empty or repeated"),
        (">a\nACéGT\n", "line 2: 'é' .* nucleotide"),
        ("MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQAPNDGCW\n", "line 1: 'I' .* not protein"),
        ("Human mtDNA\n" + "ACGT" * 30, "line 1: 'Human' looks like a name"),
        (f"cat {'ACGT' * 9}\nrat {'ACGT' * 9}\n", "line 1: 'cat' looks like a name"),
        (EMBL[:-3], "line 1: the EMBL record is cut short"),
        (EMBL.partition("\n")[2] + EMBL, "line 1: the EMBL record is cut short"),
        (EMBL + "I", "line 14: the EMBL record is cut short"),
        (EMBL + EMBL.partition("\n")[2], "the EMBL record is cut short"),
        (EMBL.replace(" acgt ", " "), "states 24 bases but holds 20"),
        (EMBL.replace("24 BP.", "24 AA."), "not protein"),
        ("@read\nACGT\n+\n>>II\n", "FASTQ"),
        (GENBANK[:-3], "line 1: the GenBank record is cut short"),
        (GENBANK[:-3] + GENBANK, "line 1: the GenBank record is cut short"),
        (GENBANK.replace(" acgt\n", "\n"), "states 24 bases but holds 20"),
        (GENBANK.replace("aarc", "aalc"), "line 10: 'l' .* nucleotide"),
        (GENBANK.split("ORIGIN")[0] + "CONTIG      join(A:1..24)\n//\n", r"GenBank \(full\)"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_whole_titles_are_the_ids_where_first_words_repeat(tmp_path):
    path = save(tmp_path, ">Common  vole\nAC\n>Common shrew\nGT\n>Grey seal\nTT\n>Cow\nAA\n")
    ids = [genome.id for genome in read_file(path, ReadOptions())]
    assert ids == ["Common vole", "Common shrew", "Grey seal", "Cow"]


@needs_shared("data/phylogeny/classic", "mammal and influenza sequences")
@pytest.mark.parametrize(("name", "count"), [("influenza", 38), ("mammal_mtdna", 41)])
def test_the_classic_sets_open(name, count):
    path = SHARED / "data" / "phylogeny" / "classic" / f"{name}.fasta.gz"
    assert len({genome.id for genome in read_file(path, ReadOptions())}) == count


def test_embl_equals_biopython(tmp_path):
    text = EMBL + EMBL.replace("ZZ000001", "ZZ000002").replace("acgt ", "tttt ")
    theirs = [(r.id, r.description, bytes(r.seq)) for r in SeqIO.parse(io.StringIO(text), "embl")]
    ours = read_file(save(tmp_path, text), ReadOptions())
    assert [(g.id, g.facts["description"], g.letters.tobytes()) for g in ours] == theirs


@pytest.mark.parametrize(
    ("text", "name"),
    [(FASTA, "FASTA"), (GENBANK, "GenBank"), (EMBL, "EMBL"), (BASES, "bare sequence")],
)
def test_the_format_is_named(tmp_path, text, name):
    assert read(tmp_path, text).reading.format == name


@pytest.mark.parametrize("lengths", [(40, 52, 44), (400, 400)])
def test_bare_lines_that_may_be_several_sequences_give_a_warning(tmp_path, lengths):
    with warns_of("bare_lines_joined"):
        genome = read(tmp_path, lines("ACGT" * (length // 4) for length in lengths))
    assert len(genome) == sum(lengths)


@pytest.mark.parametrize(
    "text",
    [
        lines(RR),
        lines(rows("{n} {ms}")),
        lines(rows("{n} {ms} N")),
        lines("1 812", rows("{n} {ms} not accurate, an artefact at that beat")),
        lines("ID   RR", rows("a    {ms}")),
        lines(["NaN"] * 2000, RR),
        lines(["NA"] * 2000, RR),
        "NNNNNNNNNNVNNNNNNANNNNNNNNNNNN",
        "A cat can act, and a gnat can tag a tuna.",
        "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG AGAIN AND AGAIN",
        "Muscle study: alignment of the probes\n" + lines(RR),
    ],
    ids=lambda text: text[:20],
)
def test_numbers_labels_and_prose_are_no_sequences(text):
    assert not is_sequences(text)
