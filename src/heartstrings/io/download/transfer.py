"""One attempt to get the bytes at a URL or in a mirror folder, and the cause if that fails."""

import contextlib
import email.utils
import re
import socket
import ssl
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import requests
import urllib3

from heartstrings import __version__
from heartstrings.core import limits
from heartstrings.io.download.failures import (
    BadRequestError,
    DownloadError,
    NotFoundError,
    ServiceError,
    TransientError,
    UnreachableError,
)
from heartstrings.io.download.meter import Transfer
from heartstrings.io.download.settings import host_of, mirror_folder
from heartstrings.io.download.workers import Stop

# Until a service has been reached, so that a missing network shows in seconds.
_CONNECT_SECONDS, _LOOKUP_SECONDS = 3, 6
_MAX_WAIT = 120
_CHUNK_BYTES = 1 << 14
_CONTENT_RANGE = re.compile(r"bytes (\d+)-\d+/(\d+)?")
# OpenSSL's codes for the checks that only VERIFY_X509_STRICT makes.
_STRICT_CODES = {78, *range(80, 95)}


class Reply(NamedTuple):
    """The content of a file, as it arrives."""

    chunks: Iterator[bytes]
    start: int
    """Where in the file the chunks begin. It is never later than was asked for."""
    size: int | None
    """The size of the whole file, if the server states it."""


@dataclass(eq=False)
class Connection:
    """The access to one server or mirror folder, which several threads may share."""

    timeout: float
    stop: Stop
    is_mirror: bool = False
    spacing: float = 0
    """The least seconds between the starts of two requests."""
    check_redirect: Callable[[str], None] = lambda _: None
    """It is given the target of a redirect, which is not followed if it raises an error."""

    def __post_init__(self) -> None:
        self._idle_sessions: list[requests.Session] = []
        self._turn, self._next_turn, self._busy_until = threading.Lock(), 0.0, 0.0
        self._was_reached = False

    def get(
        self,
        address: str,
        transfer: Transfer | None = None,
        query: Mapping[str, str] | None = None,
        only_head: bool = False,
        timeout: float | None = None,
    ) -> bytes:
        """Return the bytes at an address, or with `only_head` their start."""
        with self.open(address, limits.FILE_BYTES, transfer, query, timeout) as reply:
            return _head(reply.chunks) if only_head else b"".join(reply.chunks)

    @contextlib.contextmanager
    def open(
        self,
        address: str,
        limit: int,
        transfer: Transfer | None = None,
        query: Mapping[str, str] | None = None,
        timeout: float | None = None,
        start: int = 0,
    ) -> Iterator[Reply]:
        """Ask for a file of at most `limit` bytes, from the byte `start` on."""
        self.stop.check()
        path = mirror_folder(address)
        with self._read(path) if path else self._request(address, query, timeout, start) as reply:
            _check_size(reply.size or 0, limit)
            yield reply._replace(chunks=self._watched(reply, limit, transfer))

    def _watched(self, reply: Reply, limit: int, transfer: Transfer | None) -> Iterator[bytes]:
        held = reply.start
        if transfer:
            transfer.held, transfer.size = held, reply.size
        for chunk in reply.chunks:
            self.stop.check()
            _check_size(held := held + len(chunk), limit)
            if transfer:
                transfer.add(len(chunk))
            yield chunk

    @contextlib.contextmanager
    def _request(
        self, url: str, query: Mapping[str, str] | None, timeout: float | None, start: int
    ) -> Iterator[Reply]:
        host = host_of(url)
        with (
            self._session() as session,
            self._send(session, url, query, timeout or self.timeout, start) as response,
        ):
            if not (start and response.status_code in (206, 416)):
                self._check_status(response, host)
            yield _reply(response, host, start)

    @contextlib.contextmanager
    def _session(self) -> Iterator[requests.Session]:
        """Lend a session to one thread, since requests does not make it safe to share."""
        try:
            session = self._idle_sessions.pop()
        except IndexError:
            session = requests.Session()
            session.headers["User-Agent"] = f"heartstrings/{__version__}"
            session.hooks["response"].append(self._on_response)
        try:
            yield session
        finally:
            self._idle_sessions.append(session)

    def _on_response(self, response: requests.Response, **_: object) -> None:
        try:
            if response.is_redirect:
                self.check_redirect(response.headers["Location"])
        except DownloadError:
            response.close()  # no caller will get it
            raise

    def _send(
        self,
        session: requests.Session,
        url: str,
        query: Mapping[str, str] | None,
        timeout: float,
        start: int,
    ) -> requests.Response:
        host = host_of(url)
        connecting = timeout if self._was_reached else min(_CONNECT_SECONDS, timeout)
        # A range of a compressed reply would count other bytes than those on disk.
        headers = {"Range": f"bytes={start}-", "Accept-Encoding": "identity"} if start else None
        try:
            if not self._was_reached and not _can_look_up(url):
                raise UnreachableError(f"{host} cannot be reached (name not found)", "network")
            self._wait_for_turn()
            response = session.get(
                url, params=query, headers=headers, timeout=(connecting, timeout), stream=True
            )
        except (OSError, ValueError) as error:  # their text holds the query
            raise self._classify(error, host, timeout) from None
        self._was_reached = True
        return response

    def _wait_for_turn(self) -> None:
        with self._turn:
            while (wait := max(self._next_turn, self._busy_until) - time.monotonic()) > 1e-6:
                self.stop.sleep(wait)
            self.stop.check()
            self._next_turn = time.monotonic() + self.spacing

    def _classify(self, error: Exception, host: str, timeout: float) -> DownloadError:
        if refusal := _certificate_error(error, host):
            return refusal
        if isinstance(error, requests.exceptions.InvalidSchema) and "for SOCKS" in str(error):
            return ServiceError("the proxy is a SOCKS proxy, and PySocks is not installed", "socks")
        if isinstance(error, ValueError | requests.TooManyRedirects):
            return ServiceError(
                f"the address at {host} is not a working http or https URL", "address"
            )
        if not isinstance(error, requests.RequestException):
            return ServiceError("the file of trusted certificates is not there", "certificate")
        reason = getattr(error.args[0], "reason", None) if error.args else None
        if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE" in str(reason).upper():
            return ServiceError(f"the certificate of {host} cannot be checked", "certificate")
        if how := _why_not_connected(reason):
            kind = TransientError if self._was_reached else UnreachableError
            return kind(f"{host} cannot be reached ({how})", "network")
        self._was_reached = True
        if isinstance(error, requests.Timeout):
            return TransientError(f"{host} did not reply within {timeout:g} s", "slow")
        return TransientError(f"{host} dropped the connection", "server")

    def _check_status(self, response: requests.Response, host: str) -> None:
        status = response.status_code
        answer = f"{host} answered HTTP {status}"
        if status in (404, 410):
            raise self._not_found(answer)
        if status in (408, 429) or status >= 500:
            wait = min(max(_retry_after(response.headers.get("Retry-After", "")), 0), _MAX_WAIT)
            self._busy_until = max(self._busy_until, time.monotonic() + wait)  # for all threads
            raise TransientError(answer, "server", wait)
        if status == 400:
            raise BadRequestError(answer, _head(_chunks(response, host)))
        if status != 200:
            raise DownloadError(answer, "access" if status in (401, 403, 407) else "address")

    @contextlib.contextmanager
    def _read(self, path: Path) -> Iterator[Reply]:
        try:
            stream = path.open("rb")
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            raise self._not_found(f"{path} is not a file") from None
        except OSError as error:
            raise DownloadError(f"{path}: {error.strerror}", "access") from None
        with stream:
            yield Reply(iter(lambda: stream.read(1 << 20), b""), 0, path.stat().st_size)

    def _not_found(self, answer: str) -> NotFoundError:
        if self.is_mirror:
            return NotFoundError("not found", "mirror")
        return NotFoundError(answer, "address")


def _can_look_up(url: str) -> bool:
    """Return whether the host's name resolves soon. No time-out of requests covers that look-up."""
    if requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url)):
        return True  # the proxy looks it up
    name, addresses = urlsplit(url).hostname, list[object]()

    def look_up() -> None:
        try:
            addresses.extend(socket.getaddrinfo(name, None))
        except (OSError, UnicodeError):
            return

    thread = threading.Thread(target=look_up, daemon=True)
    thread.start()
    thread.join(_LOOKUP_SECONDS)
    return bool(addresses) or not name  # requests tells what is wrong with a URL that has no name


def _why_not_connected(reason: object) -> str | None:
    for kind, words in (
        (urllib3.exceptions.ProxyError, "the proxy connection failed"),
        (urllib3.exceptions.NameResolutionError, "name not found"),
        (urllib3.exceptions.NewConnectionError, "no connection"),
        (urllib3.exceptions.ConnectTimeoutError, "connecting timed out"),
    ):
        if isinstance(reason, kind):
            return words
    return None


def _certificate_error(error: BaseException | None, host: str) -> ServiceError | None:
    """Find a failed check of a certificate among an error's causes, and give OpenSSL's reason."""
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        inner = getattr(error, "reason", None), *error.args, error.__cause__
        error = next((one for one in inner if isinstance(one, BaseException)), None)
    if not isinstance(error, ssl.SSLCertVerificationError):
        return None
    certificate, why = f"the certificate of {host}", error.verify_message
    if error.verify_code in _STRICT_CODES:
        problem = f"{certificate} fails Python's strict check ({why})"
        return ServiceError(problem, "strict_certificate")
    return ServiceError(f"{certificate} is not trusted ({why})", "certificate")


def _reply(response: requests.Response, host: str, start: int) -> Reply:
    if response.status_code == 200:  # the whole file, even if a range was asked for
        length = response.headers.get("Content-Length", "")
        is_size = length.isdecimal() and "Content-Encoding" not in response.headers
        return Reply(_chunks(response, host), 0, int(length) if is_size else None)
    stated = _CONTENT_RANGE.match(response.headers.get("Content-Range", ""))
    if stated and int(stated[1]) <= start:
        return Reply(_chunks(response, host), int(stated[1]), int(stated[2] or 0) or None)
    # There is nothing to add, as status 416 says. The hash tells whether the file is whole.
    return Reply(iter(()), start, start)


def _chunks(response: requests.Response, host: str) -> Iterator[bytes]:
    try:
        yield from response.iter_content(_CHUNK_BYTES)
    except requests.RequestException:
        raise TransientError(f"the transfer from {host} broke off", "server") from None


def _head(chunks: Iterator[bytes]) -> bytes:
    head = b""
    while len(head) < 4096 and (chunk := next(chunks, b"")):
        head += chunk
    return head


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        stated = f"{limit / 1e9:g} GB" if limit >= 1e9 else f"{limit / 1e6:g} MB"
        raise DownloadError(f"it exceeds the limit of {stated}. Exclude it", "settings")


def is_web_page(head: bytes) -> bool:
    """Return whether the bytes begin as HTML does."""
    return bool(re.match(rb"\s*<\s*(html|!doctype\s+html)", head, re.IGNORECASE))


def _retry_after(header: str) -> float:
    if header.strip().isdecimal():
        return float(header)
    date = email.utils.parsedate_tz(header)
    return email.utils.mktime_tz(date) - time.time() if date else 0.0
