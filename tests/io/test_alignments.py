"""Clustal, PHYLIP, Stockholm, NEXUS, MSF and MEGA."""

import io
import random

import pytest
from Bio import AlignIO
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from format_seeds import (
    ALIGNED,
    CLUSTAL,
    MEGA,
    MEGA_DISTANCES,
    MSF,
    NEXUS,
    NEXUS_DISTANCES,
    PHYLIP,
    STOCKHOLM,
)
from heartstrings import InputError
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.io.sequences import alignments
from read_fixtures import lines, save
from warned import warns_of

BASES = {name: row.replace("-", "") for name, row in ALIGNED.items()}
DOTTED = {"vole": ALIGNED["vole"], "shrew": "...A......C....G", "seal": "T.....--..C..N.."}


def written(template, rows=ALIGNED):
    return lines(template.format(name, row[:8], row[8:]) for name, row in rows.items())


def found(folder, text):
    genomes = read_file(save(folder, text), ReadOptions())
    return {genome.id: genome.letters.tobytes().decode() for genome in genomes}


TAXA_FIRST = f"""#nexus
begin taxa; dimensions ntax = 3; taxlabels vole shrew seal; end;
begin characters; dimensions nchar = 16; format datatype = dna gap = _ interleave = no;
matrix
{written("{}  {}{}").replace("-", "_")};
end;
begin mrbayes; lset nst=6; end;
begin trees; tree t = [&U] (vole, shrew, seal); end;
"""
FILES = {"Clustal": CLUSTAL, "PHYLIP": PHYLIP, "Stockholm": STOCKHOLM, "NEXUS": NEXUS, "MSF": MSF}
FILES["MEGA"] = MEGA
SAME = FILES | {
    "Clustal from MUSCLE": "MUSCLE (3.8) multiple sequence alignment\n\n" + written("{}\t{}{}"),
    "PHYLIP, sequential": "3 16\n" + written("{:10}{}\n{}"),
    "PHYLIP, relaxed": "3 16\n" + written("{} {}{}"),
    "PHYLIP, relaxed and wrapped": "3 16\n" + written("{} {}\n{}"),
    "PHYLIP, names on their own lines": "3 16\n\n" + written("{}\n{}\n{}\n"),
    "PHYLIP, names in every block": "3 16 I\n" + written("{0} {1}") + written("{0} {2}"),
    "PHYLIP with matches": "3 16\n" + written("{:10}{}{}", DOTTED),
    "NEXUS below a loose note": NEXUS.replace("BEGIN", "My data\nBEGIN"),
    "NEXUS, taxa first": TAXA_FIRST,
    "MEGA, one after another": "#MEGA\nTITLE: Old style\n" + written('#{} "a note"\n{}\n{}'),
    "MEGA with an open command": "#mega\n!Title Made up\n" + written("# {} {}{}"),
    "FASTA below a comment": "#mega alignment\n" + written(">{}\n{}{}"),
    "FASTA with dots for gaps": written(">{}\n{}{}").replace("-", "."),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_bases(tmp_path, form):
    assert found(tmp_path, SAME[form]) == BASES


@pytest.mark.parametrize("name", FILES)
def test_the_format_is_named(tmp_path, name):
    assert read_file(save(tmp_path, FILES[name]), ReadOptions())[2].reading.format == name


@pytest.mark.parametrize(
    "kind", ["clustal", "phylip", "phylip-sequential", "phylip-relaxed", "stockholm", "nexus"]
)
@pytest.mark.parametrize("length", [7, 50, 1234])
def test_what_biopython_writes_comes_back(tmp_path, kind, length):
    rng = random.Random(length)
    rows = {name: "".join(rng.choices("ACGT-", k=length)) for name in ("cat", "ten_letter", "7")}
    dna = {"molecule_type": "DNA"}
    records = [SeqRecord(Seq(row), name, annotations=dna) for name, row in rows.items()]
    stream = io.StringIO()
    AlignIO.write(MultipleSeqAlignment(records), stream, kind)
    assert found(tmp_path, stream.getvalue()) == {
        n: row.replace("-", "") for n, row in rows.items()
    }


@pytest.mark.parametrize(
    "names", [("Seq 1", "Seq 2"), ("Blue whale", "Grey seal"), ("Cat A", "Cat C"), ("1", "2")]
)
def test_strict_phylip_names_may_hold_spaces_and_touch_their_bases(tmp_path, names):
    text = lines("2 8", (f"{name:10}ACGTACGT" for name in names))
    assert found(tmp_path, text) == dict.fromkeys(names, "ACGTACGT")


@pytest.mark.parametrize(
    "text", [written(">{}\n{}\n{}", DOTTED), "CLUSTAL\n\n" + written("{} {}{}", DOTTED)]
)
def test_undeclared_matches_are_filled_in_with_a_warning(tmp_path, text):
    with warns_of("dots_read_as_matches", reference="vole"):
        assert found(tmp_path, text) == BASES


@pytest.mark.parametrize("name", FILES)
def test_a_cut_file_is_refused_or_has_lost_no_base(tmp_path, name):
    text = FILES[name]
    # Clustal states no size, so a cut at the end of a row of its first block cannot be seen.
    start = text.index("-GTTAA") if name == "Clustal" else text.index("vole") + 8
    results = []
    for size in range(start, len(text)):
        try:
            results.append(found(tmp_path, text[:size]))
        except InputError:
            continue
    assert [result for result in results if result != BASES] == []


@pytest.mark.parametrize("name", FILES)
def test_protein_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=r"line \d+: 'E' in 'vole' .* not protein"):
        found(tmp_path, FILES[name].replace("ACG", "MEL", 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLUSTAL.replace("shrew      CGTTAG 16\n", ""), "line 9: the Clustal alignment is cut"),
        (CLUSTAL.replace("shrew", "vole"), "the record id 'vole' is empty or repeated"),
        (PHYLIP * 2, "line 1: expected 3 PHYLIP sequences of 16 columns"),
        (NEXUS.replace("=DNA", "=protein"), "not protein"),
        (NEXUS.replace("INTERLEAVE", "TRANSPOSE"), "the NEXUS option transpose"),
        (NEXUS.replace("ACGTACGTAC", ".CGTACGTAC"), "line 7: 'vole' has a '.' with no letter"),
        (
            NEXUS.replace("'seal'", "'seal", 1),
            "line 7: the NEXUS alignment is cut short or damaged",
        ),
        ("2 8\ncat ACGT\nrat ACGT\ncat ACGT\nrat A\n", "expected 2 PHYLIP sequences"),
        ("#NEXUS\nbegin trees; tree t = (a,b); end;", "holds 0 matrices"),
        (NEXUS_DISTANCES, "holds NEXUS distances, .*heartstrings tree"),
        (MEGA_DISTANCES, "holds MEGA distances, .*heartstrings tree"),
        (MEGA.replace("#shrew", "#seal"), "line 7: its MEGA sequences differ in length"),
        ("#mega\n#a my cat\nACGT\n#b\nACGT\n", "MEGA sequences differ in length"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        found(tmp_path, text)


@pytest.mark.parametrize("name", ["Clustal", "Stockholm", "NEXUS", "MSF"])
def test_an_alignment_past_the_limit_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="the limit of 20 MB"):
        found(tmp_path, FILES[name] + " " * alignments.ALIGNMENT_BYTES)


def test_nexus_names_may_hold_punctuation_and_a_choice_of_bases_is_one_letter(tmp_path):
    rows = "HIV-1 A{AG}GT\n'Ann''s cat; old' A(C,T)\nGT"
    text = f"#NEXUS\nbegin data; dimensions ntax=2 nchar=4; matrix\n{rows}; end;"
    assert found(tmp_path, text) == {"HIV-1": "ARGT", "Ann's cat; old": "AYGT"}
