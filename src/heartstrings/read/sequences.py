"""Nucleotide sequences from FASTA and GenBank text."""

import io
import re
import warnings
from pathlib import Path

import numpy as np

from heartstrings import limits
from heartstrings.errors import file_error
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text import tidy
from heartstrings.records import Genome

IUPAC = "ACGTURYSWKMBDHVN"
_IGNORED = " \t\n\u00a0-.*0123456789"
_FOREIGN = re.compile(f"[^{IUPAC}{IUPAC.lower()}X{re.escape(_IGNORED)}]")
_NORMALISE = bytes.maketrans(b"UX", b"TN")


def is_genbank(text: str) -> bool:
    return re.search(r"^LOCUS\s", text[:5000], re.MULTILINE) is not None


def is_fasta(text: str) -> bool:
    return re.search(r"^[ \t]*>", text[:5000].lstrip(), re.MULTILINE) is not None


def read_sequences(text: str, path: Path, name: str, options: ReadOptions) -> list[Genome]:
    """One record takes the file's name; several keep their own ids, unless they are joined."""
    genomes = _genbank(text, path) if is_genbank(text) else _fasta(text, path)
    if len(genomes) == 1 or options.contigs == "join":
        letters = np.concatenate([genome.letters for genome in genomes])
        _check_length(len(letters), path, None)
        return [Genome(name, letters, genomes[0].facts)]
    seen = set()
    for genome in genomes:
        if not genome.id or genome.id in seen:
            raise file_error(
                path,
                f"the record id '{genome.id}' is empty or repeated. Give each its own first word, "
                f"or set {setting('contigs')} to join.",
                int(genome.facts.get("line", 0)),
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
        body = re.sub(r"(?m)^[;#].*", "", body) if ";" in body or "#" in body else body
        identifier, _, description = tidy(title).partition(" ")
        facts = {"accession": identifier, "description": description, "line": str(line)}
        genomes.append(_genome(identifier, body, facts, path, line))
        line += part.count("\n") + 1
    return genomes


def _genbank(text: str, path: Path) -> list[Genome]:
    from Bio import SeqIO

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            records = list(SeqIO.parse(io.StringIO(re.sub(r"\n\s*\n", "\n", text)), "genbank"))
    except Exception:  # Biopython raises several built-in types
        records = []
    if not records or not re.search(r"^//\s*\Z", text[-1000:], re.MULTILINE):
        raise file_error(path, "the GenBank data is cut short or damaged. Download it again.")
    genomes = []
    for record in records:
        if not record.seq.defined:
            problem = f"{record.id} holds no bases. Download it as 'GenBank (full)' or as FASTA."
            raise file_error(path, problem)
        facts = {"accession": record.id, "description": record.description}
        genomes.append(_genome(record.id, str(record.seq), facts, path, None))
    return genomes


def _genome(name: str, body: str, facts: dict[str, str], path: Path, line: int | None) -> Genome:
    letters = body.replace("\u00a0", "").encode("ascii", "replace").upper()
    letters = letters.translate(_NORMALISE, _IGNORED.encode("ascii", "ignore"))
    _check_length(len(letters), path, line)
    if letters.translate(None, IUPAC.encode()) and (foreign := _FOREIGN.search(body)):
        where = line and line + 1 + body.count("\n", 0, foreign.start())
        problem = f"'{foreign[0]}' is no nucleotide letter. Give DNA or RNA, not protein."
        raise file_error(path, problem, where)
    if not letters:
        raise file_error(path, f"the record '{name}' has no bases. Delete or fill it.", line)
    return Genome(name, np.frombuffer(letters, np.uint8), facts)


def _check_length(length: int, path: Path, line: int | None) -> None:
    if length > limits.SYMBOLS:
        problem = f"{length:,} bases are past the limit of {limits.SYMBOLS:,}. Use a part."
        raise file_error(path, problem, line)
