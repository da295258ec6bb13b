"""Nucleotide sequences from FASTA and GenBank text."""

import re
from pathlib import Path

import numpy as np

from heartstrings import limits
from heartstrings.errors import file_error
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.decoding import tidy
from heartstrings.records import Genome

SUFFIXES = (".fasta", ".fa", ".fna", ".fas", ".ffn", ".gb", ".gbk", ".gbff", ".genbank")
IUPAC = "ACGTURYSWKMBDHVN"
_IGNORED = " \t\n\u00a0-.*0123456789"
_FOREIGN = re.compile(f"[^{IUPAC}{IUPAC.lower()}Xx{re.escape(_IGNORED)}]")
_COMMENT = re.compile(r"^(?:[;#]|```).*", re.MULTILINE)
_NORMALISE = bytes.maketrans(b"UX", b"TN")


def is_sequences(text: str) -> bool:
    return is_genbank(text) or is_fasta(text)


def is_genbank(text: str) -> bool:
    return re.search(r"^LOCUS[ \t\xa0]", text[:5000], re.MULTILINE) is not None


def is_fasta(text: str) -> bool:
    return re.search(r"^[ \t]*>", text[:5000].lstrip(), re.MULTILINE) is not None


def read_sequences(text: str, path: Path, name: str, options: ReadOptions) -> list[Genome]:
    """One record takes the file's name; several keep their own ids, unless they are joined."""
    genomes = _genbank(text, path) if is_genbank(text) else _fasta(text, path)
    if len(genomes) == 1 or options.contigs == "join":
        _check_length(sum(map(len, genomes)), path, None)
        letters = np.concatenate([genome.letters for genome in genomes])
        return [Genome(name, letters, genomes[0].facts)]
    seen = set()
    for genome in genomes:
        if not genome.id or genome.id in seen:
            raise file_error(
                path,
                f"the record id '{genome.id}' is empty or repeated. Give each its own first word, "
                f"or set {setting('contigs')} to join.",
                int(genome.facts["line"]),
            )
        seen.add(genome.id)
    return genomes


def _fasta(text: str, path: Path) -> list[Genome]:
    before, *parts = re.split(r"\n[ \t]*>", "\n" + text)
    if re.search(r"^[ACGTN]{30,}\s*$", before, re.IGNORECASE | re.MULTILINE):
        raise file_error(path, "has bases before its first > line. Add a line such as >name.", 1)
    genomes, line = [], before.count("\n") + 1
    for part in parts:
        title, _, body = part.partition("\n")
        body = _COMMENT.sub("", body) if any(mark in body for mark in ";#`") else body
        identifier, _, description = tidy(title).partition(" ")
        facts = {"accession": identifier, "description": description, "line": str(line)}
        genomes.append(_genome(identifier, body, facts, path, line))
        line += part.count("\n") + 1
    return genomes


def _genbank(text: str, path: Path) -> list[Genome]:
    before, *parts = re.split(r"\nLOCUS(?=[ \t])", "\n" + text.replace("\xa0", " "))
    genomes, line = [], before.count("\n") + 1
    for part in parts:
        genomes.append(_genbank_record(part, path, line))
        line += part.count("\n") + 1
    return genomes


def _genbank_record(text: str, path: Path, line: int) -> Genome:
    """Only the id, the description and the bases are read; features cannot get in the way."""
    damaged = "the GenBank record is cut short or damaged. Download it again."
    stated = re.search(r"\b(\d{1,15})[ \t]+(bp|aa)\b", text[:200].partition("\n")[0])
    _check_length(int(stated[1]) if stated else 0, path, line)
    record, end, _ = text.partition("\n//")
    if not end:
        raise file_error(path, damaged, line)
    notes, _, bases = record.partition("\nORIGIN")
    fields = dict(re.findall(r"\n(VERSION|ACCESSION)[ \t]+(\w\S*)", notes))
    name = fields.get("VERSION") or fields.get("ACCESSION") or "".join(notes.split(None, 1)[:1])
    bases = bases.partition("\n")[2]
    if not bases.strip():
        problem = f"{name} holds no bases. Download it as 'GenBank (full)' or as FASTA."
        raise file_error(path, problem, line)
    definition = re.search(r"\nDEFINITION(.*(?:\n[ \t].*)*)", notes)
    description = tidy(definition[1]).removesuffix(".") if definition else ""
    facts = {"accession": name, "description": description, "line": str(line)}
    genome = _genome(name, bases, facts, path, line + notes.count("\n") + 1)
    if stated and len(genome) + bases.count("-") != int(stated[1]):
        problem = f"states {int(stated[1]):,} bases but holds {len(genome):,}: {damaged}"
        raise file_error(path, problem, line)
    return genome


def _genome(name: str, body: str, facts: dict[str, str], path: Path, line: int) -> Genome:
    letters = body.replace("\u00a0", "").encode("ascii", "replace").upper()
    letters = letters.translate(_NORMALISE, _IGNORED.encode("ascii", "ignore"))
    _check_length(len(letters), path, line)
    if letters.translate(None, IUPAC.encode()) and (foreign := _FOREIGN.search(body)):
        where = line + 1 + body.count("\n", 0, foreign.start())
        problem = f"{foreign[0]!r} is no nucleotide letter. Give DNA or RNA, not protein."
        raise file_error(path, problem, where)
    if not letters:
        raise file_error(path, f"the record '{name}' has no bases. Delete or fill it.", line)
    return Genome(name, np.frombuffer(letters, np.uint8), facts)


def _check_length(length: int, path: Path, line: int | None) -> None:
    if length > limits.SYMBOLS:
        problem = f"{length:,} bases are past the limit of {limits.SYMBOLS:,}. Use a part."
        raise file_error(path, problem, line)
