"""Nucleotide sequences by accession, from NCBI or a mirror's gzipped FASTA files."""

import contextlib
import json
import os
import re
import zlib
from collections import defaultdict
from collections.abc import Mapping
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
from heartstrings.io.download.meter import Meter, Transfer
from heartstrings.io.download.retries import RetryPolicy
from heartstrings.io.download.settings import Downloading, public_address
from heartstrings.io.download.transfer import Connection, is_web_page
from heartstrings.io.download.workers import Stop, parallel_map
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
        raise TransientError("the reply is not its FASTA record", "content")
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
_BLOCK_PAGE = re.compile(r"misuse(\.ncbi|/abuse)|blockeddiagnostic")
# NCBI allows 3 requests a second, or 10 with a key. Some take longer than others to arrive.
_SPACING, _SPACING_WITH_KEY = 0.38, 0.12


class Entrez:
    """A client of NCBI's efetch and esummary."""

    def __init__(self, efetch: str, timeout: float, stop: Stop) -> None:
        self._efetch, self._esummary = efetch, _EFETCH.sub("esummary", efetch)
        self._key = os.environ.get("NCBI_API_KEY", "").strip()
        email = os.environ.get("NCBI_EMAIL", "").strip()
        fixed = {"db": "nuccore", "tool": "heartstrings", "email": email, "api_key": self._key}
        self._fixed = {name: value for name, value in fixed.items() if value}
        self.spacing = _SPACING_WITH_KEY if self._key else _SPACING
        self._connection = Connection(
            timeout, stop, spacing=self.spacing, check_redirect=_check_not_blocked
        )
        self._length_sources = [self._summary_length, self._locus_length]

    def fasta(self, accession: str, transfer: Transfer) -> Fasta:
        """Make one attempt to fetch an accession's FASTA record."""
        query = {"id": accession, "rettype": "fasta", "retmode": "text"}
        try:
            return _checked_fasta(accession, self._ask(self._efetch, query, transfer))
        except BadRequestError as refusal:
            raise self._classify(refusal, accession) from None

    def length(self, version: str, timeout: float | None = None) -> int:
        """Return the length that NCBI states. A source that failed is asked last next time."""
        errors: list[DownloadError] = []
        for source in self._length_sources:
            try:
                return source(version, timeout)
            except (ServiceError, UnreachableError):
                raise
            except DownloadError as error:
                self._length_sources = sorted(self._length_sources, key=source.__eq__)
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
        self,
        url: str,
        query: dict[str, str],
        transfer: Transfer | None = None,
        only_head: bool = False,
        timeout: float | None = None,
    ) -> bytes:
        try:
            reply = self._connection.get(url, transfer, self._fixed | query, only_head, timeout)
            if _plain(reply).startswith("error"):
                raise BadRequestError("NCBI answered with an error", reply)
        except BadRequestError as refusal:
            if self._blames_key(refusal.reply, query["id"]):
                raise ServiceError("NCBI refuses the key in NCBI_API_KEY", "key") from None
            raise
        if is_web_page(reply):
            _check_not_blocked(_plain(reply))
            raise TransientError("the reply is a web page, not the record", "content")
        return reply

    def _blames_key(self, reply: bytes, accession: str) -> bool:
        repeats_it = self._key.lower() in _plain(reply) and not _blames(reply, accession)
        return bool(self._key and (repeats_it or _BAD_KEY.search(_plain(reply))))


def _check_not_blocked(page_or_address: str) -> None:
    if _BLOCK_PAGE.search(page_or_address):
        raise ServiceError("NCBI has blocked requests from this network address", "blocked")


def _blames(reply: bytes, accession: str) -> bool:
    return accession.lower() in _plain(reply) or bool(_BAD_ID.search(_plain(reply)))


def _plain(reply: bytes) -> str:
    return "".join(reply[:4096].decode(errors="replace").lower().replace("+", " ").split())


_MIRROR_ENDING = ".fasta.gz"
_STORED_TIMEOUT = 5
# An accession, with the length that a dataset demands of it.
_Wanted = tuple[str, int | None]
_Notes = dict[_Wanted, Note | DownloadError]


def mirror_path(accession: str) -> str:
    """Return the path of an accession's file within a mirror."""
    return f"ncbi/{accession.partition('.')[0]}{_MIRROR_ENDING}"


class Sequences:
    """The downloader of NCBI datasets."""

    def __init__(self, settings: Downloading, connections: int) -> None:
        self._network = network = settings.network
        self._folder, self._connections = Path(settings.downloads, "ncbi"), connections
        self._mirror = settings.mirror and settings.mirror.rstrip("/")
        self._stop = stop = Stop()
        self._to_mirror = Connection(network.timeout, stop, is_mirror=True)
        self._entrez = Entrez(network.ncbi, network.timeout, stop)
        self._meter = Meter("NCBI", 0 if self._mirror else 2 * self._entrez.spacing)
        self._file_retry = RetryPolicy.of(network, stop, self._mirror)
        self._length_retry = RetryPolicy.of(network, stop)
        # A run that has its files must not be held up by the service.
        self._stored_retry = RetryPolicy(stop, 1, seconds=2, grace=0)
        self._stored_timeout = None if "timeout" in network.model_fields_set else _STORED_TIMEOUT
        self._lengths: dict[str, int] = {}
        self._why_no_length: dict[str, str] = {}

    def fetch(self, datasets: Mapping[str, Dataset]) -> dict[str, Fetched]:
        """Fetch the sequences of the datasets that are not yet stored."""
        dataset_of = {
            (accession, dataset.lengths.get(accession)): name
            for name, dataset in datasets.items()
            for accession in dataset.ncbi or ()
        }
        with contextlib.closing(self._stop):
            stored = {key: self._stored(*key) for key in dataset_of}
            jobs = {
                key: (version, key, self._meter.expect(dataset_of[key]))
                for key, version in stored.items()
                if isinstance(version, str)
            }
            fetched = parallel_map(lambda job: self._try(*job), jobs.values(), self._connections)
        self._meter.finish()
        notes: _Notes = {key: note for key, note in stored.items() if isinstance(note, Note)}
        notes |= zip(jobs, fetched, strict=True)
        return {name: self._outcome(name, dataset, notes) for name, dataset in datasets.items()}

    def _path(self, accession: str) -> Path:
        return self._folder / f"{accession}.fasta"

    def _outcome(self, name: str, dataset: Dataset, notes: _Notes) -> Fetched:
        given = dataset.ncbi or []
        names = given if isinstance(given, dict) else dict.fromkeys(given)
        tally, unchecked = Tally(name, dataset.unusable == "skip"), defaultdict(list)
        for accession, shown in names.items():
            record = FetchedRecord(id=accession, path=self._path(accession), name=shown)
            note = notes[accession, wanted := dataset.lengths.get(accession)]
            if isinstance(note, DownloadError):
                tally.fail(record, note)
                continue
            tally.files.append(note)
            tally.records.append(record)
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

    def _stored(self, accession: str, wanted: int | None) -> Note | str:
        """Return the stored file's note, after one check of its length, or the version to fetch."""
        note = verified_provenance(path := self._path(accession))
        if not note or (self._mirror and not wanted):
            return note or accession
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
                return note.version
        return note if wanted in (None, length) else accession

    def _try(self, version: str, wanted: _Wanted, transfer: Transfer) -> Note | DownloadError:
        try:
            with contextlib.closing(transfer):
                return self._download(version, self._path(wanted[0]), wanted[1], transfer)
        except DownloadError as error:
            return error

    def _download(self, accession: str, path: Path, wanted: int | None, transfer: Transfer) -> Note:
        address = f"{self._mirror}/{mirror_path(accession)}" if self._mirror else self._network.ncbi

        def from_mirror() -> tuple[Fasta, None]:
            fasta = _checked_fasta(accession, self._to_mirror.get(address, transfer))
            _check_wanted(fasta, wanted, is_whole=True)
            return fasta, None

        def from_ncbi() -> tuple[Fasta, int | None]:
            fasta = self._entrez.fasta(accession, transfer)
            stated = self._length(fasta.version, self._length_retry)
            if stated not in (None, fasta.length):
                problem = f"{fasta.length} bases were received, where NCBI states {stated}"
                raise TransientError(problem, "content")
            if not (stated or wanted or fasta.content.endswith(b"\n")):
                raise TransientError("the reply ends within a line", "content")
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
