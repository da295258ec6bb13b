"""The warnings of opposite strands and of ambiguous bases."""

import json
import random
from pathlib import Path

import pytest

import heartstrings
from heartstrings.cli.main import main
from heartstrings.core.notices import collected_notices
from planning import output_of, planned, run_rules
from read_fixtures import lines, save
from warned import warns_of

CODES = ("opposite_strands", "ambiguous_bases_dropped")


def family(names, length=900, seed=0):
    rng = random.Random(seed)
    root = rng.choices("ACGT", k=length)
    return {
        n: "".join(rng.choice("ACGT") if rng.random() < 0.1 else b for b in root) for n in names
    }


def reverse(bases):
    return bases.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def with_reversed(genomes, names):
    return {name: reverse(bases) if name in names else bases for name, bases in genomes.items()}


def fasta(folder, genomes):
    return save(folder, lines(f">{name}\n{bases}" for name, bases in genomes.items()), "a.fasta")


def fields(notices):
    return {notice.code: notice.fields for notice in notices if notice.code in CODES}


def warned(folder, genomes, **settings):
    with collected_notices() as notices:
        heartstrings.distance_table(heartstrings.load(fasta(folder, genomes)), **settings)
    return fields(notices)


@pytest.mark.parametrize("names", ["a", "bd", "ey"])
def test_the_rarer_strand_of_each_family_is_named(tmp_path, names):
    genomes = with_reversed(family("abcde") | family("xyz", seed=1), names)
    assert warned(tmp_path, genomes) == {"opposite_strands": {"records": list(names)}}
    assert not warned(tmp_path, genomes, strand="both")


def test_a_long_genome_is_sampled_alike_from_either_end(tmp_path):
    genomes = with_reversed(family("abc", 70_000), "b")
    assert warned(tmp_path, genomes) == {"opposite_strands": {"records": ["b"]}}


def test_inversions_and_unrelated_genomes_are_no_opposite_strands(tmp_path):
    genomes = family("abc") | family("x", seed=1) | family("y", seed=2)
    genomes["b"] = genomes["b"][:350] + reverse(genomes["b"][350:])
    genomes |= {"x": genomes["x"] + "A" * 90, "y": "T" * 90 + genomes["y"], "short": "ACG"}
    assert not warned(tmp_path, genomes)


def test_a_new_genome_is_checked_against_its_references(tmp_path):
    new, reference = heartstrings.load(fasta(tmp_path, with_reversed(family("ab"), "a")))
    with warns_of("opposite_strands", 'strand="both"', records=["a"]):
        heartstrings.distance_table([new], references=[reference])


def test_only_much_ambiguity_that_is_dropped_is_named(tmp_path):
    genomes = family("abc")
    genomes |= {"a": genomes["a"] + "N" * 50, "b": genomes["b"] + "NRY" * 100}
    assert warned(tmp_path, genomes) == {"ambiguous_bases_dropped": {"shares_pct": {"b": 25}}}
    assert not warned(tmp_path, genomes, other_letters="keep")


@pytest.mark.filterwarnings("always")
def test_the_commands_and_the_workflow_warn_too(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    genomes = with_reversed(family("abcd"), "c")
    fasta(Path(), genomes | {"d": genomes["d"] + "N" * 900})

    def told(command):
        assert main([command, "a.fasta"]) == 0
        text = capsys.readouterr().err
        return ": c. Set `strand: both`" in text, "d (50 %)" in text

    def codes(settings):
        datasets = "papers: false\ndatasets: {mine: {files: [a.fasta]}}\n"
        planned(
            datasets + f"experiments: {{study: {{dataset: mine, evaluation: null, {settings}}}}}"
        )
        run_rules("matrix")
        (notes,) = output_of("matrix", "study").glob("*notices*")
        return {notice["code"] for notice in json.loads(notes.read_text())} & set(CODES)

    assert (told("distance"), told("complexity")) == ((True, True), (False, True))
    assert codes("metric: lz") == set(CODES)
    assert codes("vary: {strand: [given, both]}") == {"ambiguous_bases_dropped"}
