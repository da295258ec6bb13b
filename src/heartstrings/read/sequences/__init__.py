"""Nucleotide sequences from text, in the format that its content shows."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.errors import file_error
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.sequences import alignments, bare, databanks, fasta, nexus, phylip
from heartstrings.read.sequences.letters import IUPAC, Entry, check_length, to_genome
from heartstrings.records import Genome, Reading

__all__ = ["IUPAC", "SUFFIXES", "is_sequences", "read_sequences"]

SUFFIXES = (
    *(".fasta", ".fa", ".fna", ".fas", ".ffn", ".fsa", ".mfa", ".afa", ".seq"),
    *(".gb", ".gbk", ".gbff", ".genbank", ".embl", ".emb"),
    *(".aln", ".clustal", ".clw", ".phy", ".phylip", ".sto", ".stk", ".stockholm"),
    *(".nex", ".nexus", ".nxs", ".msf"),
)


class _Format(NamedTuple):
    recognises: Callable[[str], bool]
    """Is given the start of the text."""
    entries: Callable[[str, Path], list[Entry]]


# FASTA follows those with a surer mark than a line that starts with >.
_FORMATS = {
    "NEXUS": _Format(nexus.is_nexus, nexus.entries),
    "Stockholm": _Format(alignments.is_stockholm, alignments.stockholm),
    "GenBank": _Format(databanks.is_genbank, databanks.genbank),
    "EMBL": _Format(databanks.is_embl, databanks.embl),
    "FASTA": _Format(fasta.is_fasta, fasta.entries),
    "MSF": _Format(alignments.is_msf, alignments.msf),
    "Clustal": _Format(alignments.is_clustal, alignments.clustal),
    "PHYLIP": _Format(phylip.is_phylip, phylip.entries),
}


def is_sequences(text: str) -> bool:
    return _marked_format(text) is not None or bare.is_bare(text)


def read_sequences(text: str, path: Path, name: str, options: ReadOptions) -> list[Genome]:
    """One record takes the file's name; several keep their own ids, unless they are joined."""
    text = _plain(text)
    kind = _marked_format(text)
    entries = _FORMATS[kind].entries(text, path) if kind else bare.entries(text, path)
    if not entries:
        raise file_error(path, "holds no sequences. Export them again as FASTA.")
    reading = Reading(format=kind or "bare sequence")
    genomes = [replace(to_genome(entry, path), reading=reading) for entry in entries]
    if len(genomes) == 1 or options.contigs == "join":
        check_length(sum(map(len, genomes)), path, None)
        letters = np.concatenate([genome.letters for genome in genomes])
        return [replace(genomes[0], id=name, letters=letters)]
    seen = set()
    for entry in entries:
        if not entry.id or entry.id in seen:
            raise file_error(
                path,
                f"the record id '{entry.id}' is empty or repeated. Give each its own name, "
                f"or set {setting('contigs')} to join.",
                entry.line,
            )
        seen.add(entry.id)
    return genomes


def _marked_format(text: str) -> str | None:
    head = _plain(text[:5000]).lstrip()
    return next((name for name, kind in _FORMATS.items() if kind.recognises(head)), None)


def _plain(text: str) -> str:
    """Without the code fences and no-break spaces of text that was pasted."""
    return (re.sub(r"(?m)^```.*", "", text) if "```" in text else text).replace("\xa0", " ")
