"""Whether some bytes are the FASTA record of an accession."""

import zlib
from dataclasses import dataclass

from heartstrings import limits
from heartstrings.fetch.failures import PassingError
from heartstrings.read.sequences import IUPAC


@dataclass(frozen=True)
class Fasta:
    content: bytes
    version: str
    """The accession as the record states it."""
    length: int


def checked_fasta(accession: str, content: bytes) -> Fasta:
    """It may still be cut short: FASTA has no end mark."""
    if content.startswith(b"\x1f\x8b"):
        content = _unpacked(content)
    title = content.lstrip().partition(b"\n")[0]
    stated = b"".join(title[1:].split()[:1]).decode(errors="replace")
    if not title.startswith(b">") or not is_version_of(stated, accession):
        raise PassingError("what came is not its FASTA record", "content")
    bases = bases_of(content)
    if not bases or bases.upper().translate(None, IUPAC.encode()):
        raise PassingError("its record holds something other than bases", "content")
    return Fasta(content, stated, len(bases))


def bases_of(content: bytes) -> bytes:
    return b"".join(content.lstrip().partition(b"\n")[2].split())


def is_version_of(stated: str, accession: str) -> bool:
    return accession.upper() in (stated.upper(), stated.upper().partition(".")[0])


def _unpacked(content: bytes) -> bytes:
    unpacker = zlib.decompressobj(wbits=31)
    try:
        content = unpacker.decompress(content, limits.UNPACKED_BYTES)
    except zlib.error:
        raise PassingError("its file is damaged", "content") from None
    if not unpacker.eof or unpacker.unused_data.strip(b"\0"):
        raise PassingError("its file is cut short, too large, or in several gzip parts", "content")
    return content
