"""Getting the bytes at a URL or in a mirror folder, with retries."""

import email.utils
import socket
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

import requests
import urllib3

from heartstrings import __version__
from heartstrings.core import limits
from heartstrings.core.console import NOTE, say
from heartstrings.io.download.failures import (
    BadRequestError,
    DownloadError,
    FlakyError,
    NotFoundError,
    ServiceError,
    TransientError,
    UnreachableError,
)
from heartstrings.io.download.settings import Network, mirror_folder, public_address

# One attempt to get the bytes at a URL or in a mirror folder.

# Until a service has been reached, so that a missing network shows in seconds.
_CONNECT_SECONDS, _LOOKUP_SECONDS = 3, 6
_MAX_WAIT = 120
_HEAD_BYTES = 4096


class Connection:
    """A connection to one service or mirror, with `spacing` seconds between requests."""

    def __init__(self, timeout: float, is_mirror: bool, spacing: float = 0) -> None:
        self.timeout, self.is_mirror, self.spacing = timeout, is_mirror, spacing
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"heartstrings/{__version__}"
        self._next_turn = 0.0
        self._was_reached = False

    def get(
        self,
        address: str,
        query: Mapping[str, str] | None = None,
        only_head: bool = False,
        timeout: float | None = None,
    ) -> bytes:
        """Make one attempt to get the bytes at an address, or with `only_head` their start."""
        if folder := mirror_folder(address):
            return self._read(folder)
        time.sleep(max(self._next_turn - time.monotonic(), 0))
        host = public_address(address).partition("://")[2].partition("/")[0]
        wait = 0.0
        try:
            with self._open(address, host, query, timeout or self.timeout) as response:
                self._check_status(response, host)
                return _content(response, host, only_head)
        except TransientError as error:
            wait = error.wait
            raise
        finally:
            self._next_turn = time.monotonic() + max(self.spacing, wait)

    def _open(
        self, url: str, host: str, query: Mapping[str, str] | None, timeout: float
    ) -> requests.Response:
        connecting = timeout if self._was_reached else min(_CONNECT_SECONDS, timeout)
        try:
            if not self._was_reached and not _can_look_up(url):
                raise UnreachableError(f"{host} cannot be reached (name not found)", "network")
            response = self._session.get(
                url, params=query, timeout=(connecting, timeout), stream=True
            )
        except (OSError, ValueError) as error:  # their text holds the query
            raise self._classify(error, host, timeout) from None
        self._was_reached = True
        return response

    def _classify(self, error: Exception, host: str, timeout: float) -> DownloadError:
        if isinstance(error, ValueError | requests.TooManyRedirects):
            return ServiceError(f"the address at {host} is no working http or https URL", "address")
        if not isinstance(error, requests.RequestException):
            return ServiceError("the file of trusted certificates is not there", "certificate")
        reason = getattr(error.args[0], "reason", None) if error.args else None
        if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE" in str(reason).upper():
            return ServiceError(f"the certificate of {host} is not trusted", "certificate")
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
            wait = _retry_after(response.headers.get("Retry-After", ""))
            raise TransientError(answer, "server", min(max(wait, 0), _MAX_WAIT))
        if status == 400:
            raise BadRequestError(answer, _content(response, host, only_head=True))
        if status != 200:
            raise DownloadError(answer, "access" if status in (401, 403, 407) else "address")

    def _read(self, path: Path) -> bytes:
        try:
            return path.read_bytes()
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            raise self._not_found(f"{path} is no file") from None
        except OSError as error:
            raise DownloadError(f"{path}: {error.strerror}", "access") from None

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
        (urllib3.exceptions.ProxyError, "no way through the proxy"),
        (urllib3.exceptions.NameResolutionError, "name not found"),
        (urllib3.exceptions.NewConnectionError, "no connection"),
        (urllib3.exceptions.ConnectTimeoutError, "connecting timed out"),
    ):
        if isinstance(reason, kind):
            return words
    return None


def _content(response: requests.Response, host: str, only_head: bool) -> bytes:
    content = bytearray()
    try:
        for chunk in response.iter_content(_HEAD_BYTES if only_head else 1 << 16):
            content += chunk
            if only_head and len(content) >= _HEAD_BYTES:
                break
            if len(content) > limits.FILE_BYTES:
                limit = f"{limits.FILE_BYTES / 1e6:g} MB"
                raise DownloadError(f"it is past the limit of {limit}. Leave it out", "settings")
    except requests.RequestException:
        raise TransientError(f"the transfer from {host} broke off", "server") from None
    return bytes(content)


def _retry_after(header: str) -> float:
    if header.strip().isdecimal():
        return float(header)
    date = email.utils.parsedate_tz(header)
    return email.utils.mktime_tz(date) - time.time() if date else 0.0


# When to try a file again, and when to give a whole service up.

T = TypeVar("T")

_FIRST_PAUSE, _MAX_PAUSE, _PAUSE_TO_MENTION = 0.5, 16, 4
_MAX_FLAKY_ATTEMPTS = 3
# Two services, one after the other, must both have failed within half a minute.
_UNREACHABLE_SECONDS = 6


@dataclass
class RetryPolicy:
    """Retries with exponential backoff and a circuit breaker, shared by one service's files."""

    attempts: int
    """The number of attempts that each file gets."""
    seconds: float = 0
    """Further attempts are made if they begin within this time, until one file has waited in
    vain."""
    grace: float = 20
    """After a file has failed, the service is given up if nothing succeeds for so long."""
    _failing_since: float | None = field(default=None, init=False)
    _given_up: DownloadError | None = field(default=None, init=False)

    @classmethod
    def of(cls, network: Network, mirror: str | None = None) -> "RetryPolicy":
        """Return the policy that the settings ask for. A mirror folder is tried only once."""
        if mirror and mirror_folder(mirror):
            return cls(1, grace=float("inf"))
        return cls(network.attempts) if network.attempts else cls(3, seconds=90)

    def call(self, attempt: Callable[[], T]) -> T:
        """Call `attempt` until it succeeds or the policy gives up, and return its result."""
        if self._given_up:
            raise DownloadError(str(self._given_up), self._given_up.cause)
        try:
            result = self._with_backoff(attempt)
        except (ServiceError, UnreachableError) as error:
            self._given_up = error
            raise
        except TransientError as error:
            if not error.is_absence:
                self._record_failure(error)
            raise
        self._failing_since = None
        return result

    def _with_backoff(self, attempt: Callable[[], T]) -> T:
        started, pause, made, flaky_count = time.monotonic(), _FIRST_PAUSE, 0, 0
        while True:
            try:
                return attempt()
            except TransientError as error:
                made += 1
                flaky_count = flaky_count + 1 if isinstance(error, FlakyError) else 0
                wait = max(error.wait, pause)
                next_start = time.monotonic() + wait - started
                if (
                    (made >= self.attempts and next_start > self.seconds)
                    or flaky_count >= _MAX_FLAKY_ATTEMPTS
                    or (isinstance(error, UnreachableError) and next_start > _UNREACHABLE_SECONDS)
                ):
                    raise
                if wait >= _PAUSE_TO_MENTION:
                    say(f"{NOTE}Trying again in {wait:.0f} s: {error}.")
            time.sleep(wait)
            pause = min(2 * pause, _MAX_PAUSE)

    def _record_failure(self, error: TransientError) -> None:
        if not isinstance(error, FlakyError):
            self.seconds = 0
        if self._failing_since is None:
            self._failing_since = time.monotonic()
        if time.monotonic() - self._failing_since >= self.grace:
            self._given_up = DownloadError(f"not tried after other failures ({error})", error.cause)
