"""Nucleotide sequences by accession, from NCBI's efetch or a mirror's gzipped FASTA files."""

import os
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from heartstrings import limits
from heartstrings.config.dataset import Dataset
from heartstrings.errors import listing
from heartstrings.fetch.addresses import public_address
from heartstrings.fetch.downloads import Fetched, FetchedRecord, Note, intact_note, keep
from heartstrings.fetch.transfer import Client, NotThereError, PassingError
from heartstrings.read.sequences import IUPAC


def request_spacing() -> float:
    """NCBI allows 3 requests a second, or 10 with a key."""
    return 0.11 if os.environ.get("NCBI_API_KEY") else 0.35


def mirror_path(accession: str) -> str:
    return f"ncbi/{accession.partition('.')[0]}.fasta.gz"


def fetch_sequences(
    dataset: Dataset,
    efetch: str,
    mirror: str | None,
    downloads: Path,
    client: Client,
    progress: Callable[[int, int], None],
) -> Fetched:
    names = dataset.ncbi if isinstance(dataset.ncbi, dict) else dict.fromkeys(dataset.ncbi or [])
    records, notes, absent = [], list[Note](), []
    for done, (accession, name) in enumerate(names.items(), 1):
        path = downloads / "ncbi" / f"{accession}.fasta"
        check = partial(_checked_fasta, accession, dataset.lengths.get(accession))
        if not (note := intact_note(path)):
            query = {"db": "nuccore", "id": accession, "rettype": "fasta", "retmode": "text"}
            query |= {"tool": "heartstrings", "api_key": os.environ.get("NCBI_API_KEY", "")}
            address = f"{mirror}/{mirror_path(accession)}" if mirror else efetch
            try:
                content = client.get(
                    address, check, None if mirror else {k: v for k, v in query.items() if v}
                )
            except NotThereError:
                absent.append(accession)
                continue
            fasta, version = check(content)
            note = keep(path, fasta, public_address(address), version)
        notes.append(note)
        records.append(FetchedRecord(id=accession, path=path, name=name))
        progress(done, len(names))
    if absent:
        raise NotThereError(f"{listing(absent)} not found")
    return Fetched(records=records, files=notes)


def _checked_fasta(accession: str, length: int | None, content: bytes) -> tuple[bytes, str]:
    """The unpacked FASTA and the accession that it states. Errors can come with status 200."""
    if content.startswith(b"\x1f\x8b"):
        unpacker = zlib.decompressobj(wbits=31)
        try:
            content = unpacker.decompress(content, limits.UNPACKED_BYTES)
        except zlib.error:
            raise PassingError(f"{accession} is damaged") from None
        if not unpacker.eof or unpacker.unused_data.strip(b"\0"):
            raise PassingError(f"{accession} is cut short, too large, or in several gzip parts")
    title, _, body = content.lstrip().partition(b"\n")
    stated = b"".join(title[1:].split()[:1]).decode(errors="replace")
    if not title.startswith(b">") or accession.upper() not in (
        stated.upper(),
        stated.upper().partition(".")[0],
    ):
        raise PassingError(f"the reply is not the FASTA record of {accession}")
    bases = b"".join(body.split()).upper()
    if not bases or bases.translate(None, IUPAC.encode()):
        raise PassingError(f"the reply for {accession} holds something other than bases")
    if length not in (None, len(bases)):
        raise PassingError(f"{accession} has {len(bases)} bases, not the {length} under `lengths`")
    return content, stated
