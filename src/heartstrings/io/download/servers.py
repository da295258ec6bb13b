"""Where PhysioNet's files come from: a mirror, or its site and, if that fails, its open bucket."""

import threading
from collections.abc import Callable
from typing import NamedTuple, TypeVar
from urllib.parse import quote

from heartstrings.core.console import NOTE, say
from heartstrings.io.download.failures import (
    DownloadError,
    FlakyError,
    NotFoundError,
    ServiceError,
    TransientError,
    UnreachableError,
)
from heartstrings.io.download.retries import RetryPolicy
from heartstrings.io.download.settings import Downloading, public_address
from heartstrings.io.download.transfer import Connection
from heartstrings.io.download.workers import Stop

T = TypeVar("T")
_OUT_OF_REACH = (ServiceError, UnreachableError)


class Server(NamedTuple):
    """A place that lays out databases as <database>/<version>/<file>."""

    base: str
    connection: Connection

    def address(self, path: str) -> str:
        """Return the address of a file there."""
        return f"{self.base}/{quote(path) if '://' in self.base else path}"


class Servers:
    """The site, or a mirror in its place, and any bucket. The last to fail is asked last."""

    def __init__(self, settings: Downloading, stop: Stop) -> None:
        network, is_mirror = settings.network, bool(settings.mirror)
        self._order = [
            Server(base.rstrip("/"), Connection(network.timeout, stop, is_mirror=is_mirror))
            for base in settings.physionet_addresses
        ]
        self.site, *self._buckets = self._order
        self._stop, self._retry = stop, RetryPolicy.of(network, stop, settings.mirror)
        self._site_error = ""
        self._is_unannounced = threading.Semaphore()

    def fetch(self, path: str, attempt: Callable[[Connection, str], T]) -> tuple[T, str]:
        """Attempt a file, with retries. Return the result, and the address that gave it."""
        return self._retry.call(lambda: self._ask_each(path, attempt))

    def _ask_each(self, path: str, attempt: Callable[[Connection, str], T]) -> tuple[T, str]:
        errors: dict[Server, DownloadError] = {}
        for server in self._order:
            try:
                result = attempt(server.connection, address := server.address(path))
            except DownloadError as error:
                self._stop.check()
                if error.cause == "settings":  # no server can correct that
                    raise
                errors[server] = error
                self._note_failure(server, error)
                continue
            if server != self.site:
                self._announce_bucket()
            return result, public_address(address)
        at_site = errors.pop(self.site)
        raise _joint_error(at_site, *errors.values()) if errors else at_site

    def _note_failure(self, server: Server, error: DownloadError) -> None:
        if server == self.site:
            self._site_error = str(error)
        if not isinstance(error, NotFoundError):
            self._order = sorted(self._order, key=lambda other: other == server)
            self._announce_bucket()

    def _announce_bucket(self) -> None:
        for bucket in self._buckets:
            if self._is_unannounced.acquire(blocking=False):
                where = f"its open bucket, {public_address(bucket.base)}"
                say(f"{NOTE}PhysioNet's site failed: {self._site_error}. Switching to {where}.")


def _joint_error(site: DownloadError, bucket: DownloadError) -> DownloadError:
    """Return the failure of both, in the class that says whether to try again."""
    if isinstance(site, NotFoundError) or str(site) == str(bucket):
        return site
    text = f"{site} (and the open bucket: {bucket})"
    for error in (site, bucket):
        if isinstance(error, TransientError) and not isinstance(error, UnreachableError):
            joint = TransientError(text, error.cause, error.wait)
            joint.has_advanced = site.has_advanced or bucket.has_advanced
            return joint
    if isinstance(site, _OUT_OF_REACH) and isinstance(bucket, _OUT_OF_REACH):
        return type(site)(text, site.cause)
    # One of them has answered, and may hold the study's other databases.
    if isinstance(site, UnreachableError):
        return FlakyError(text, "server")
    return DownloadError(text, site.cause)
