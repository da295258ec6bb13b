"""Getting the bytes at a URL or in a mirror folder, with time-outs and retries."""

import email.utils
import time
from collections.abc import Callable, Mapping
from urllib.parse import urlsplit

import requests
import tenacity

from heartstrings import __version__, limits
from heartstrings.fetch.addresses import mirror_folder, public_address

_CONNECT_SECONDS = 5
_FIRST_PAUSE, _LONGEST_WAIT = 0.5, 120


class DownloadError(Exception):
    """Its text never holds a URL's query or password, where keys travel."""


class NotThereError(DownloadError):
    pass


class PassingError(DownloadError):
    """Another attempt may succeed."""

    def __init__(self, message: str, wait: float = 0) -> None:
        super().__init__(message)
        self.wait = wait


class UnreachableError(PassingError):
    pass


class Client:
    """For one service. Once it has proved unreachable, later requests fail at once."""

    def __init__(self, timeout: float, attempts: int, spacing: float = 0) -> None:
        self.timeout, self.attempts, self.spacing = timeout, attempts, spacing
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"heartstrings/{__version__}"
        self._next_turn = 0.0
        self._has_answered = False
        self._given_up: UnreachableError | None = None

    def get(
        self,
        address: str,
        verify: Callable[[bytes], object],
        query: Mapping[str, str] | None = None,
    ) -> bytes:
        """`verify` raises a PassingError for content that is not what was asked for."""
        if self._given_up:
            raise self._given_up
        is_remote = urlsplit(address).scheme in ("http", "https")
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(PassingError),
            stop=self._should_stop if is_remote else tenacity.stop_after_attempt(1),
            wait=self._pause,
            reraise=True,
        )

        def attempt() -> bytes:
            content = self._request(address, query) if is_remote else read_mirror_file(address)
            verify(content)
            return content

        try:
            return retrying(attempt)
        except UnreachableError as error:
            self._given_up = error
            raise
        except DownloadError as error:
            raise type(error)(f"{public_address(address)}: {error}") from None

    def _should_stop(self, state: tenacity.RetryCallState) -> bool:
        # With no network at all, the user should hear of it in seconds.
        silent = not self._has_answered and (state.seconds_since_start or 0) > 1
        return silent or state.attempt_number >= self.attempts

    @staticmethod
    def _pause(state: tenacity.RetryCallState) -> float:
        asked = getattr(state.outcome and state.outcome.exception(), "wait", 0)
        return float(min(max(asked, _FIRST_PAUSE * 2 ** (state.attempt_number - 1)), _LONGEST_WAIT))

    def _request(self, url: str, query: Mapping[str, str] | None) -> bytes:
        time.sleep(max(self._next_turn - time.monotonic(), 0))
        timeouts = (min(_CONNECT_SECONDS, self.timeout), self.timeout)
        try:
            response = self._session.get(url, params=query, timeout=timeouts, stream=True)
        except requests.RequestException as error:
            host = urlsplit(public_address(url)).netloc
            raise UnreachableError(f"{host} cannot be reached ({type(error).__name__})") from None
        finally:
            self._next_turn = time.monotonic() + self.spacing
        self._has_answered = True
        with response:
            _check_status(response)
            content = bytearray()
            try:
                for chunk in response.iter_content(1 << 16):
                    content += chunk
                    if len(content) > limits.FILE_BYTES:
                        raise DownloadError(f"past the limit of {limits.FILE_BYTES / 1e6:g} MB")
            except requests.RequestException:
                raise PassingError("the transfer broke off") from None
        return bytes(content)


def read_mirror_file(address: str) -> bytes:
    path = mirror_folder(address)
    if path is None:
        raise DownloadError("a mirror is a folder, or an http or https URL")
    if not path.is_file():
        raise NotThereError("not found")
    try:
        return path.read_bytes()
    except OSError as error:
        raise DownloadError(error.strerror) from None


def _check_status(response: requests.Response) -> None:
    status = response.status_code
    if status in (404, 410):
        raise NotThereError(f"not found (HTTP {status})")
    if status in (408, 429) or status >= 500:
        raise PassingError(f"HTTP {status}", _retry_after(response.headers.get("Retry-After", "")))
    if status != 200:
        raise DownloadError(f"HTTP {status}")


def _retry_after(header: str) -> float:
    if header.strip().isdecimal():
        return float(header)
    date = email.utils.parsedate_tz(header)
    return email.utils.mktime_tz(date) - time.time() if date else 0.0
