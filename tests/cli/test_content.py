"""The commands on protein, text and bytes."""

import math
import random
from pathlib import Path

import pytest

import heartstrings
import reference_distances as reference
from made_up_texts import text_by, write_texts
from studies import rows_of


def test_counts_are_those_of_the_plain_parse(command):
    rng = random.Random(1)
    protein = "".join(rng.choices("ACDEFGHIKLMNPQRSTVWY", k=400))
    chinese = "".join(chr(0x4E00 + rng.randrange(3000)) for _ in range(600))
    noise = rng.randbytes(2000)
    for content, saved, string, letters in (
        ("protein", f">p\n{protein}*\n".encode(), protein.encode(), 20),
        ("text", chinese.encode("utf-16"), chinese.encode(), 256),
        ("bytes", noise, noise, 256),
    ):
        Path("file.any").write_bytes(saved)
        [row] = rows_of(command("complexity", "file.any", "--content", content).out)
        count, size = reference.complexity(string), len(string)
        assert (int(row["symbols"]), int(row["complexity"])) == (size, count)
        share = count * math.log(size, letters) / size
        assert float(row["normalised_complexity"]) == pytest.approx(share, abs=1e-6)


def test_a_distance_is_that_of_the_utf8_whatever_else_is_compared(command):
    texts = write_texts(Path("texts"))
    Path("other.txt").write_text("".join(map(chr, range(0x4E00, 0x5600))), "utf-8")
    expected = heartstrings.distance(texts["t00"].encode(), texts["t11"].encode())
    for further in ([], ["other.txt"]):
        rows = rows_of(command("distance", "texts", *further, "--content", "text").out)
        assert float(rows[0]["t11"]) == pytest.approx(expected, abs=1e-6)


def test_length_counts_characters(command):
    Path("a.txt").write_text("日本語の本", "utf-8")
    Path("a.md").write_text("abc", "utf-8")
    printed = command("complexity", "a.txt", "a.md", "--content", "text", "--length", "shortest")
    found = [(row["record"], row["characters"], row["symbols"]) for row in rows_of(printed.out)]
    assert found == [("a.txt", "3", "9"), ("a.md", "3", "3")]
    printed = command("complexity", "a.md", "--content", "text", "--length", 9, status=1)
    assert "has 3 usable characters" in printed.err and "segment" not in printed.err


def test_inspect_names_the_encoding_and_what_is_counted(command):
    Path("a.txt").write_text(">é\nMKWVEF\n", "utf-16")
    for content, column, size, form in (
        ("text", "characters", "9", "text in utf-16"),
        ("protein", "amino_acids", "6", "FASTA"),
        ("bytes", "bytes", "22", "bytes"),
    ):
        [row] = rows_of(command("inspect", "a.txt", "--content", content).out)
        assert row == {"record": "a", "file": "a.txt", "format": form, column: size}


def test_authors_are_classified_and_predicted(command):
    write_texts(Path("texts"))
    printed = command("classify", "texts", "--content", "text", "--table", "statistics")
    assert float(rows_of(printed.out)[0]["balanced_accuracy"]) == 1
    # The study's config says what the new file holds, and the sheet is not in the texts' encoding.
    command("init", "study", "texts", "--content", "text", "--encoding", "cp1251")
    assert "content: text\n    encoding: cp1251\n" in Path("study/config.yaml").read_text()
    Path("new.txt").write_text(text_by("Борис", 9), "cp1251")
    printed = command("predict", "new.txt", "--reference", "study", "--encoding", "cp1251")
    assert rows_of(printed.out)[0]["assigned"] == "Борис"


def test_init_without_the_flag_leaves_texts_out_and_names_it(command):
    write_texts(Path("texts"))
    assert "--content text" in command("init", "study", "texts", status=1).err


def test_init_gives_each_protein_a_row(command):
    Path("proteins").mkdir()
    Path("proteins/family.faa").write_text(">x\nMKWVEF\n>y\nMKWIEF\n")
    assert "--content" in command("distance", "proteins", status=1).err
    command("init", "study", "proteins", "--content", "protein")
    rows = Path("study/samples.csv").read_text().splitlines()[1:]
    assert rows == [f"{name},../proteins/family.faa," for name in "xy"]


def test_settings_for_dna_change_nothing_and_say_so(command):
    Path("p.faa").write_text(">x\nMKWVEFACGT\n>y\nMKWIEFACGT\n")
    plain = command("distance", "p.faa", "--content", "protein")
    words = ["--strand", "both", "--other-letters", "refuse"]
    flagged = command("distance", "p.faa", "--content", "protein", *words)
    assert flagged.out == plain.out and not plain.err
    assert "(--strand) has no effect on protein" in flagged.err
    assert "(--other-letters) has no effect on protein" in flagged.err
