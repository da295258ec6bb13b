"""Protein, in the formats that DNA has."""

import io

import pytest
from Bio import AlignIO

from format_seeds import EMBL
from heartstrings import InputError
from heartstrings.core.notices import collected_notices
from heartstrings.io.folders import list_folder
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from read_fixtures import save

LETTERS = "MKWVEFLSPQRHIDNCYTAGUOBZJX"
SPACED = f"{LETTERS[:10]} {LETTERS[10:20]} {LETTERS[20:]}"
SAME = {
    "FASTA": f">p made up\n{LETTERS[:13]}\n{LETTERS[13:]}\n",
    "lower case, with a stop": f">p\n{LETTERS.lower()}*\n",
    "aligned": f">p\n--{LETTERS[:5]}..{LETTERS[5:-1]}?~\n",
    "PIR": f">P1;p\nA made up protein\n{LETTERS}*\n",
    "bare": LETTERS,
    "GenPept": f"LOCUS       p  26 aa  linear\nORIGIN\n        1 {SPACED.lower()}\n//\n",
    "UniProt": f"ID   P_TEST  Reviewed;  26 AA.\nSQ   SEQUENCE   26 AA;\n     {SPACED}\n//\n",
}
ALIGNED = {"P00001": "MKWVEFLS-PQRHI", "P00002": "MKWIEFLSDPQKHI", "P00003": "MRW--FLSEPQRHL"}


def read(folder, text, **options):
    with collected_notices() as noted:
        records = read_file(save(folder, text, "p.faa"), ReadOptions(content="protein", **options))
    return {record.id: record.letters.tobytes().decode() for record in records}, " ".join(
        map(str, noted)
    )


@pytest.mark.parametrize("name", SAME)
def test_every_letter_is_kept(tmp_path, name):
    assert read(tmp_path, SAME[name]) == ({"p": LETTERS}, "")


@pytest.mark.parametrize(
    "form", ["fasta", "clustal", "phylip", "phylip-sequential", "stockholm", "nexus"]
)
def test_alignments_as_biopython_writes_them(tmp_path, form):
    fasta = "".join(f">{name}\n{row * 5}\n" for name, row in ALIGNED.items())
    alignment = AlignIO.read(io.StringIO(fasta), "fasta")
    for record in alignment:
        record.annotations["molecule_type"] = "protein"
    expected = {name: row.replace("-", "") * 5 for name, row in ALIGNED.items()}
    assert read(tmp_path, format(alignment, form)) == (expected, "")


def test_dots_are_gaps_where_a_row_repeats_the_first_and_else_matches(tmp_path):
    assert read(tmp_path, ">a\nMKWVEF\n>b\nMK..EF\n") == ({"a": "MKWVEF", "b": "MKEF"}, "")
    found, warning = read(tmp_path, ">a\nMKWVEF\n>b\n.R...Y\n")
    assert found["b"] == "MRWVEY" and "each dot" in warning


def test_a_proteome_is_joined(tmp_path):
    assert read(tmp_path, ">a\nMKW*\n>b\nMEF*\n", contigs="join") == ({"p": "MKWMEF"}, "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f">a\n{LETTERS}\n>b\n{'acgu' * 9}\n", "line 3: looks like DNA or RNA"),
        (EMBL, "looks like DNA or RNA"),
        (">a\nMKW*EF*\n", "line 1: has a stop (*) inside"),
        (f">a a title that was\nwrapped in mail\n{LETTERS}\n", "line 2: seems to hold words"),
    ],
)
def test_what_may_be_no_protein_is_warned_of(tmp_path, text, warning):
    assert warning in read(tmp_path, text)[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("The cat sat on the mat and slept\n", "holds no protein sequence.*content: text"),
        ("812\n790\n805\n", "holds no protein sequence"),
        (">a\nMKW\nEéF\n", "line 3: 'é' .* amino-acid letter"),
        (">a\n>b\nMKW\n", "the record 'a' has no amino acids"),
        (f"{LETTERS * 2}\n>a\nMKW\n", "has amino acids before its first >"),
        (SAME["GenPept"].replace("26 aa", "30 aa"), "states 30 amino acids but holds 26"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("name", ["FASTA", "bare", "GenPept", "UniProt"])
def test_without_the_setting_it_is_the_cure(tmp_path, name):
    with pytest.raises(InputError, match="set `content: protein`"):
        read_file(save(tmp_path, SAME[name]), ReadOptions())


def test_a_folder_gives_its_proteins(tmp_path):
    for name in ("a.faa", "a.fna", "b.fasta", "c.txt", "d.odd"):
        save(tmp_path, SAME["FASTA"], name)
    save(tmp_path, "(a,b,c);", "tree.newick")
    found, others = ([p.name for p in own] for own in list_folder(tmp_path, content="protein"))
    assert (found, others) == (["a.faa", "b.fasta", "c.txt", "d.odd"], ["a.fna", "tree.newick"])
