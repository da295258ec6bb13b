"""Nucleotide sequences by accession, from NCBI or a mirror's gzipped FASTA files."""

import contextlib
import json
import os
import re
import zlib
from collections import defaultdict, deque
from dataclasses import dataclass
from pathlib import Path

from heartstrings.core import limits
from heartstrings.core.console import NOTE, say
from heartstrings.core.notices import listing
from heartstrings.io.dataset import Dataset
from heartstrings.io.download.failures import (
    BadRequestError,
    DownloadError,
    FlakyError,
    ServiceError,
    TransientError,
    UnreachableError,
)
from heartstrings.io.download.folder import (
    Fetched,
    FetchedRecord,
    Note,
    Tally,
    discard,
    keep,
    verified_provenance,
    write_note,
)
from heartstrings.io.download.settings import Downloading, public_address
from heartstrings.io.download.transfer import Connection, RetryPolicy
from heartstrings.io.sequences.letters import IUPAC


@dataclass(frozen=True)
class Fasta:
    """A FASTA record that has been checked."""

    content: bytes
    version: str
    """The accession as the record states it."""
    length: int


def _checked_fasta(accession: str, content: bytes) -> Fasta:
    """Check that the bytes are an accession's record.

    It may still be cut short, since FASTA has no end mark.
    """
    if content.startswith(b"\x1f\x8b"):
        content = _unpacked(content)
    title = content.lstrip().partition(b"\n")[0]
    stated = b"".join(title[1:].split()[:1]).decode(errors="replace")
    if not title.startswith(b">") or not _is_version_of(stated, accession):
        raise TransientError("what came is not its FASTA record", "content")
    bases = bases_of(content)
    if not bases or bases.upper().translate(None, IUPAC.encode()):
        raise TransientError("its record holds something other than bases", "content")
    return Fasta(content, stated, len(bases))


def bases_of(content: bytes) -> bytes:
    """Return the bases of a FASTA record, without its title and line ends."""
    return b"".join(content.lstrip().partition(b"\n")[2].split())


def _is_version_of(stated: str, accession: str) -> bool:
    return accession.upper() in (stated.upper(), stated.upper().partition(".")[0])


def _unpacked(content: bytes) -> bytes:
    unpacker = zlib.decompressobj(wbits=31)
    try:
        content = unpacker.decompress(content, limits.UNPACKED_BYTES)
    except zlib.error:
        raise TransientError("its file is damaged", "content") from None
    if not unpacker.eof or unpacker.unused_data.strip(b"\0"):
        raise TransientError(
            "its file is cut short, too large, or in several gzip parts", "content"
        )
    return content


# Single questions to NCBI's E-utilities, and what their replies mean.

_EFETCH = re.compile(r"efetch(?=[^/?]*/?(\?|$))")
_LOCUS = re.compile(rb"\s*LOCUS +\S+ +(\d+) bp")
_VERSION = re.compile(rb"\nVERSION +(\S+)\s")
# These two are for text without spaces: NCBI sets some of its errors with letters apart.
_BAD_KEY = re.compile(r"api.?key(is)?invalid|invalidapi.?key")
_BAD_ID = re.compile(r"failedto(understand|retrieve)|idlistisempty|invaliduid")
_UNKNOWN = "not known to NCBI"


class Entrez:
    """A client of NCBI's efetch and esummary."""

    def __init__(self, efetch: str, timeout: float) -> None:
        self._efetch, self._esummary = efetch, _EFETCH.sub("esummary", efetch)
        self._key = os.environ.get("NCBI_API_KEY", "").strip()
        email = os.environ.get("NCBI_EMAIL", "").strip()
        fixed = {"db": "nuccore", "tool": "heartstrings", "email": email, "api_key": self._key}
        self._fixed = {name: value for name, value in fixed.items() if value}
        # NCBI allows 3 requests a second, or 10 with a key.
        self._connection = Connection(timeout, False, spacing=0.11 if self._key else 0.35)
        self._length_sources = deque([self._summary_length, self._locus_length])

    def fasta(self, accession: str) -> Fasta:
        """Make one attempt to fetch an accession's FASTA record."""
        query = {"id": accession, "rettype": "fasta", "retmode": "text"}
        try:
            return _checked_fasta(accession, self._ask(self._efetch, query))
        except BadRequestError as refusal:
            raise self._classify(refusal, accession) from None

    def length(self, version: str, timeout: float | None = None) -> int:
        """Return the length that NCBI states. A source that failed is asked last next time."""
        errors: list[DownloadError] = []
        for source in list(self._length_sources):
            try:
                return source(version, timeout)
            except (ServiceError, UnreachableError):
                raise
            except DownloadError as error:
                self._length_sources.rotate(-1)
                if isinstance(error, TransientError) and error.wait:
                    raise
                errors.append(error)
        for failure in errors:
            if isinstance(failure, TransientError):
                raise failure
        if any(failure.is_absence for failure in errors):
            raise FlakyError(_UNKNOWN, "accession")
        raise FlakyError(str(errors[0]), errors[0].cause)

    def _classify(self, refusal: BadRequestError, accession: str) -> DownloadError:
        """Classify a refusal with the summary's help: a fault can look like a wrong accession."""
        is_unknown = _blames(refusal.reply, accession)
        try:
            self._summary_length(accession, None)
        except ServiceError as error:
            return error
        except TransientError as error:
            return TransientError(f"{refusal}, and then {error}", error.cause, error.wait)
        except DownloadError as error:
            is_unknown |= error.is_absence
        else:
            return TransientError(f"{refusal}, though it knows the accession", "server")
        if is_unknown:
            return FlakyError(_UNKNOWN, "accession")
        suspects = "the accession or NCBI_API_KEY" if self._key else "the accession"
        return FlakyError(f"{refusal}, so {suspects} may be wrong", "refusal")

    def _summary_length(self, accession: str, timeout: float | None) -> int:
        if self._esummary == self._efetch:
            raise DownloadError("the address of NCBI's summaries is not known", "address")
        reply = self._ask(self._esummary, {"id": accession, "retmode": "json"}, timeout=timeout)
        try:
            result = json.loads(reply)["result"]
            summaries = [result[uid] for uid in result["uids"] if "error" not in result[uid]]
            for summary in summaries:
                stated, length = summary.get("accessionversion", accession), int(summary["slen"])
                if length and _is_version_of(stated, accession):
                    return length
            is_unknown = not summaries
        except (ValueError, LookupError, TypeError, AttributeError):
            is_unknown = bool(_BAD_ID.search(_plain(reply)))
        if is_unknown:
            raise DownloadError(_UNKNOWN, "accession")
        raise DownloadError("NCBI's summary states no length", "content")

    def _locus_length(self, version: str, timeout: float | None) -> int:
        query = {"id": version, "rettype": "gb", "retmode": "text"}
        try:
            head = self._ask(self._efetch, query, only_head=True, timeout=timeout)
        except BadRequestError as refusal:
            if _blames(refusal.reply, version):
                raise DownloadError(_UNKNOWN, "accession") from None
            raise
        locus, stated = _LOCUS.match(head), _VERSION.search(head)
        if not locus or (stated and not _is_version_of(stated[1].decode("latin-1"), version)):
            raise DownloadError("NCBI's GenBank record states no length", "content")
        return int(locus[1])

    def _ask(
        self, url: str, query: dict[str, str], only_head: bool = False, timeout: float | None = None
    ) -> bytes:
        try:
            reply = self._connection.get(url, self._fixed | query, only_head, timeout)
            if _plain(reply).startswith("error"):
                raise BadRequestError("NCBI answered with an error", reply)
        except BadRequestError as refusal:
            if self._blames_key(refusal.reply, query["id"]):
                raise ServiceError("NCBI refuses the key in NCBI_API_KEY", "key") from None
            raise
        if _plain(reply).startswith(("<html", "<!doctypehtml")):
            raise TransientError("a web page came in place of the record", "content")
        return reply

    def _blames_key(self, reply: bytes, accession: str) -> bool:
        repeats_it = self._key.lower() in _plain(reply) and not _blames(reply, accession)
        return bool(self._key and (repeats_it or _BAD_KEY.search(_plain(reply))))


def _blames(reply: bytes, accession: str) -> bool:
    return accession.lower() in _plain(reply) or bool(_BAD_ID.search(_plain(reply)))


def _plain(reply: bytes) -> str:
    return "".join(reply[:4096].decode(errors="replace").lower().replace("+", " ").split())


_MIRROR_ENDING = ".fasta.gz"
_STORED_TIMEOUT = 5


def mirror_path(accession: str) -> str:
    """Return the path of an accession's file within a mirror."""
    return f"ncbi/{accession.partition('.')[0]}{_MIRROR_ENDING}"


class Sequences:
    """The downloader of NCBI datasets."""

    def __init__(self, settings: Downloading) -> None:
        self._network = network = settings.network
        self._folder = Path(settings.downloads, "ncbi")
        self._mirror = settings.mirror and settings.mirror.rstrip("/")
        self._to_mirror = Connection(network.timeout, is_mirror=True)
        self._entrez = Entrez(network.ncbi, network.timeout)
        self._file_retry = RetryPolicy.of(network, self._mirror)
        self._length_retry = RetryPolicy.of(network)
        # A run that has its files must not be held up by the service.
        self._stored_retry = RetryPolicy(1, seconds=2, grace=0)
        self._stored_timeout = None if "timeout" in network.model_fields_set else _STORED_TIMEOUT
        self._lengths: dict[str, int] = {}
        self._why_no_length: dict[str, str] = {}

    def fetch(self, name: str, dataset: Dataset) -> Fetched:
        """Fetch the sequences of a dataset that are not yet stored."""
        given = dataset.ncbi or []
        names = given if isinstance(given, dict) else dict.fromkeys(given)
        tally, unchecked = Tally(name, dataset.unusable == "skip"), defaultdict(list)
        tally.total = len(names)
        for accession, shown in names.items():
            path, wanted = self._folder / f"{accession}.fasta", dataset.lengths.get(accession)
            record = FetchedRecord(id=accession, path=path, name=shown)
            try:
                note = self._stored(path, wanted) or self._download(accession, path, wanted)
            except DownloadError as error:
                tally.fail(record, error)
                continue
            tally.files.append(note)
            tally.add(record)
            if not wanted and (why := self._why_unchecked(note)):
                unchecked[why].append(accession)
        if unchecked:
            which = "; ".join(f"{listing(ids)}: {why}" for why, ids in unchecked.items())
            tally.warnings.append(
                f"Some sequences were not checked against NCBI's length, and may be cut short "
                f"({which}). A run that reaches NCBI checks them."
            )
        is_provisional = bool(unchecked) and not self._mirror
        return tally.outcome().model_copy(update={"is_provisional": is_provisional})

    def _why_unchecked(self, note: Note) -> str | None:
        if note.length:
            return None
        if self._mirror:  # its own files end with gzip's mark
            return None if note.source.endswith(_MIRROR_ENDING) else "a mirror states no lengths"
        return self._why_no_length[note.version]

    def _stored(self, path: Path, wanted: int | None) -> Note | None:
        """Return the stored file's note, after one check against NCBI's length and any repair."""
        note = verified_provenance(path)
        if not note or (self._mirror and not wanted):
            return note
        length = note.length or len(bases_of(path.read_bytes()))
        if not note.length and not self._mirror:
            stated = self._length(note.version, self._stored_retry, self._stored_timeout)
            if stated == length:
                note = note.model_copy(update={"length": length})
                with contextlib.suppress(OSError):  # a shared folder may be read-only
                    write_note(note)
            elif stated:
                problem = f"has {length} bases, where NCBI states {stated}"
                say(f"{NOTE}{path} {problem}, and is fetched again.")
                discard(path)  # or a later run without a network would use it
                return self._download(note.version, path, wanted)
        return note if wanted in (None, length) else None

    def _download(self, accession: str, path: Path, wanted: int | None) -> Note:
        address = f"{self._mirror}/{mirror_path(accession)}" if self._mirror else self._network.ncbi

        def from_mirror() -> tuple[Fasta, None]:
            fasta = _checked_fasta(accession, self._to_mirror.get(address))
            _check_wanted(fasta, wanted, is_whole=True)
            return fasta, None

        def from_ncbi() -> tuple[Fasta, int | None]:
            fasta = self._entrez.fasta(accession)
            stated = self._length(fasta.version, self._length_retry)
            if stated not in (None, fasta.length):
                problem = f"{fasta.length} bases came, where NCBI states {stated}"
                raise TransientError(problem, "content")
            if not (stated or wanted or fasta.content.endswith(b"\n")):
                raise TransientError("what came ends within a line", "content")
            _check_wanted(fasta, wanted, is_whole=bool(stated))
            return fasta, stated

        fasta, length = self._file_retry.call(from_mirror if self._mirror else from_ncbi)
        return keep(path, fasta.content, public_address(address), fasta.version, length)

    def _length(self, version: str, retry: RetryPolicy, timeout: float | None = None) -> int | None:
        if version not in self._lengths:
            try:
                self._lengths[version] = retry.call(lambda: self._entrez.length(version, timeout))
            except DownloadError as error:
                self._why_no_length[version] = str(error)
        return self._lengths.get(version)


def _check_wanted(fasta: Fasta, wanted: int | None, is_whole: bool) -> None:
    if wanted in (None, fasta.length):
        return
    problem = f"{fasta.version} has {fasta.length} bases, not the {wanted} under `lengths`"
    if is_whole:
        raise DownloadError(f"{problem}. Correct that, or name the version you mean", "settings")
    raise TransientError(problem, "content")
