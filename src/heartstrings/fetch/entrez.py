"""Single questions to NCBI's E-utilities, and what their replies mean."""

import json
import os
import re
from collections import deque

from heartstrings.fetch.failures import (
    BadRequestError,
    DoubtfulError,
    DownloadError,
    PassingError,
    ServiceError,
    UnreachableError,
)
from heartstrings.fetch.fasta import Fasta, checked_fasta, is_version_of
from heartstrings.fetch.transfer import Connection

_EFETCH = re.compile(r"efetch(?=[^/?]*/?(\?|$))")
_LOCUS = re.compile(rb"\s*LOCUS +\S+ +(\d+) bp")
_VERSION = re.compile(rb"\nVERSION +(\S+)\s")
# These two are for text without spaces: NCBI sets some of its errors with letters apart.
_BAD_KEY = re.compile(r"api.?key(is)?invalid|invalidapi.?key")
_BAD_ID = re.compile(r"failedto(understand|retrieve)|idlistisempty|invaliduid")
_UNKNOWN = "not known to NCBI"


class Entrez:
    def __init__(self, efetch: str, timeout: float) -> None:
        self._efetch, self._esummary = efetch, _EFETCH.sub("esummary", efetch)
        self._key = os.environ.get("NCBI_API_KEY", "").strip()
        email = os.environ.get("NCBI_EMAIL", "").strip()
        fixed = {"db": "nuccore", "tool": "heartstrings", "email": email, "api_key": self._key}
        self._fixed = {name: value for name, value in fixed.items() if value}
        # NCBI allows 3 requests a second, or 10 with a key.
        self._connection = Connection(timeout, False, spacing=0.11 if self._key else 0.35)
        self._ways = deque([self._summary_length, self._locus_length])

    def fasta(self, accession: str) -> Fasta:
        query = {"id": accession, "rettype": "fasta", "retmode": "text"}
        try:
            return checked_fasta(accession, self._ask(self._efetch, query))
        except BadRequestError as refusal:
            raise self._explained(refusal, accession) from None

    def length(self, version: str, timeout: float | None = None) -> int:
        """The number of bases that NCBI states. A way that failed is the last to be tried next."""
        errors: list[DownloadError] = []
        for way in list(self._ways):
            try:
                return way(version, timeout)
            except (ServiceError, UnreachableError):
                raise
            except DownloadError as error:
                self._ways.rotate(-1)
                if isinstance(error, PassingError) and error.wait:
                    raise
                errors.append(error)
        for failure in errors:
            if isinstance(failure, PassingError):
                raise failure
        if any(failure.is_absence for failure in errors):
            raise DoubtfulError(_UNKNOWN, "accession")
        raise DoubtfulError(str(errors[0]), errors[0].cause)

    def _explained(self, refusal: BadRequestError, accession: str) -> DownloadError:
        """A fault behind efetch can look like a wrong accession, so the summary is asked too."""
        is_unknown = _blames(refusal.reply, accession)
        try:
            self._summary_length(accession, None)
        except ServiceError as error:
            return error
        except PassingError as error:
            return PassingError(f"{refusal}, and then {error}", error.cause, error.wait)
        except DownloadError as error:
            is_unknown |= error.is_absence
        else:
            return PassingError(f"{refusal}, though it knows the accession", "server")
        if is_unknown:
            return DoubtfulError(_UNKNOWN, "accession")
        suspects = "the accession or NCBI_API_KEY" if self._key else "the accession"
        return DoubtfulError(f"{refusal}, so {suspects} may be wrong", "refusal")

    def _summary_length(self, accession: str, timeout: float | None) -> int:
        if self._esummary == self._efetch:
            raise DownloadError("the address of NCBI's summaries is not known", "address")
        reply = self._ask(self._esummary, {"id": accession, "retmode": "json"}, timeout=timeout)
        try:
            result = json.loads(reply)["result"]
            summaries = [result[uid] for uid in result["uids"] if "error" not in result[uid]]
            for summary in summaries:
                stated, length = summary.get("accessionversion", accession), int(summary["slen"])
                if length and is_version_of(stated, accession):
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
        if not locus or (stated and not is_version_of(stated[1].decode("latin-1"), version)):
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
            raise PassingError("a web page came in place of the record", "content")
        return reply

    def _blames_key(self, reply: bytes, accession: str) -> bool:
        repeats_it = self._key.lower() in _plain(reply) and not _blames(reply, accession)
        return bool(self._key and (repeats_it or _BAD_KEY.search(_plain(reply))))


def _blames(reply: bytes, accession: str) -> bool:
    return accession.lower() in _plain(reply) or bool(_BAD_ID.search(_plain(reply)))


def _plain(reply: bytes) -> str:
    return "".join(reply[:4096].decode(errors="replace").lower().replace("+", " ").split())
