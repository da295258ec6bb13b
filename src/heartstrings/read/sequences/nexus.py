"""The sequences of a NEXUS file, through Biopython."""

import io
import re
import string
from pathlib import Path

from heartstrings.errors import file_error
from heartstrings.read.sequences.alignments import check_size, damaged, located
from heartstrings.read.sequences.letters import Entry
from heartstrings.read.sequences.matches import fill_matches

# A comment may hold a comment, and a name in quotes may hold brackets.
_COMMENT = re.compile(r"""((?<!\w)'[^'\n]*')|\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]""")
_COMMAND = re.compile(r"""(?:'[^'\n]*'|[^;])*+;""")
_SETTING = re.compile(r"""(\w+)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s;]+))?""")
_MARKS = {"missing": "?", "gap": "-", "matchchar": "."}


def is_nexus(head: str) -> bool:
    return head[:6].upper() == "#NEXUS"


def entries(text: str, path: Path) -> list[Entry]:
    check_size(text, path)
    text = _COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
    settings, matrix, line = _data(text, path)
    kind = settings.get("datatype", "dna")
    if kind.lower() not in ("dna", "rna", "nucleotide"):
        raise file_error(path, f"has the datatype {kind}. Give DNA or RNA, not protein.", line)
    if unusual := {"transpose", "equate", "nolabels", "tokens"} & set(settings):
        problem = f"uses the NEXUS option {min(unusual)}, which is not read. Export it as FASTA."
        raise file_error(path, problem, line)
    rows = _parse(settings, matrix)
    if not rows:
        raise damaged("NEXUS", path, line)
    marks = {ord(settings[key][0]): to for key, to in _MARKS.items() if settings.get(key)}
    found = located(
        ((name, body.translate(marks)) for name, body in rows), matrix.split("\n"), line
    )
    # A dot that is declared as nothing else is a match, as most programs take it.
    return fill_matches(found, found[0], ".", path)


def _data(text: str, path: Path) -> tuple[dict[str, str], str, int]:
    """The dimensions and format, the matrix and its line. Biopython fails on much of the rest."""
    settings: dict[str, str] = {}
    matrices, block, line = [], "", 1
    for command in _COMMAND.findall(text[: text.rfind(";") + 1]):
        word, rest = [*re.sub(r"(?i)^\s*#nexus", "", command[:-1]).split(None, 1), "", ""][:2]
        line += command.count("\n")
        if word.lower() == "begin":
            block = rest.strip().lower()
        elif block in ("taxa", "data", "characters"):
            if word.lower() in ("dimensions", "format"):
                settings |= {k.lower(): v.strip("'\"") for k, v in _SETTING.findall(rest)}
            elif word.lower() == "matrix":
                matrices.append((rest, line - rest.count("\n")))
    if not matrices and block in ("data", "characters"):
        raise damaged("NEXUS", path, line)
    if len(matrices) != 1:
        problem = f"holds {len(matrices)} matrices of sequences, not one. Export one as FASTA."
        raise file_error(path, problem)
    return settings, *matrices[0]


def _parse(settings: dict[str, str], matrix: str) -> list[tuple[str, str]]:
    """Each name with its letters; nothing if the matrix does not fit its dimensions."""
    from Bio.Nexus.Nexus import Nexus

    sizes = " ".join(f"{key}={settings.get(key, '')}" for key in ("ntax", "nchar"))
    nexus = Nexus(io.StringIO("#NEXUS begin data; format datatype=dna; end;"))
    # Letters and matches are left to us: Biopython takes seconds for each long row of matches.
    nexus.valid_characters = string.printable
    nexus.interleave = settings.get("interleave", "no").lower() != "no"
    matrix = re.sub(r"\{([ACGT]+)\}", r"(\1)", matrix)
    try:
        nexus.read(
            io.StringIO(f"#NEXUS\nbegin data;\ndimensions {sizes};\nmatrix\n{matrix};\nend;")
        )
        names = zip(nexus.unaltered_taxlabels, nexus.taxlabels, strict=True)
        return [(name, str(nexus.matrix[unique])) for name, unique in names]
    except MemoryError:
        raise
    except Exception:  # it raises errors of many types for bad files
        return []
