"""FASTA and GenBank."""

import gzip
import io

import pytest
from Bio import SeqIO

from heartstrings import InputError
from heartstrings.read.files import read_file
from heartstrings.read.options import ReadOptions
from read_fixtures import GENBANK, read, save
from real_data import MIRROR, needs_data

BASES = b"ACGTACGTNNGGCCTTAARCACGT"
FASTA = ">x.1 made up\nACGTACGTNNGG\nCCTTAARCACGT\n"
SAME = {
    "FASTA": FASTA,
    "lower case": FASTA.lower(),
    "RNA": FASTA.replace("T", "U"),
    "masked with X": FASTA.replace("NN", "xX"),
    "aligned": FASTA.replace("GG", "G--G.."),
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
}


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


@needs_data
def test_the_mirror_equals_biopython():
    paths = sorted((MIRROR / "ncbi").glob("*.fasta.gz"))
    assert paths
    for path in paths:
        with gzip.open(path, "rt") as stream:
            theirs = bytes(SeqIO.read(stream, "fasta").seq.upper()).replace(b"U", b"T")
        assert read_file(path, ReadOptions())[0].letters.tobytes() == theirs, path.name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nACGT\n>b\nACGT\nMKLV\n", "line 5: 'L' is no nucleotide"),
        (">a\nACGT\n>b\n>c\nAC\n", "line 3: the record 'b' has no bases"),
        (">a\nAC\n>a\nGT\n", "line 3: the record id 'a' is empty or repeated.*--contigs"),
        ("ACGT" * 10 + "\n>a\nAC\n", "bases before its first >"),
        ("@read\nACGT\n+\n>>II\n", "FASTQ"),
        (GENBANK[:-3], "line 1: the GenBank record is cut short"),
        (GENBANK[:-3] + GENBANK, "line 1: the GenBank record is cut short"),
        (GENBANK.replace(" acgt\n", "\n"), "states 24 bases but holds 20"),
        (GENBANK.replace("aarc", "aalc"), "line 10: 'l' is no nucleotide"),
        (GENBANK.split("ORIGIN")[0] + "CONTIG      join(A:1..24)\n//\n", r"GenBank \(full\)"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
