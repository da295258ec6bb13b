"""The ways in which a download fails. The class says whether to try again, the cause what to do."""

from typing import Literal

Cause = Literal[
    "network",
    "certificate",
    "server",
    "slow",
    "content",
    "address",
    "access",
    "key",
    "refusal",
    "accession",
    "database",
    "record",
    "mirror",
    "settings",
]


class DownloadError(Exception):
    """Its text never holds a URL's query, a password or a server's reply, where keys travel."""

    def __init__(self, message: str, cause: Cause) -> None:
        super().__init__(message)
        self.cause = cause

    @property
    def is_absence(self) -> bool:
        """Whether the record is known not to be there. Nothing else may be skipped."""
        return self.cause in ("accession", "record", "mirror")


class NotThereError(DownloadError):
    pass


class BadRequestError(DownloadError):
    """Status 400. Only the reply tells why."""

    def __init__(self, message: str, reply: bytes) -> None:
        super().__init__(message, "refusal")
        self.reply = reply


class ServiceError(DownloadError):
    """Every other request to the service would fail in the same way."""


class PassingError(DownloadError):
    """Another attempt may succeed, after the seconds that the server asked for."""

    def __init__(self, message: str, cause: Cause, wait: float = 0) -> None:
        super().__init__(message, cause)
        self.wait = wait


class DoubtfulError(PassingError):
    """It looks final, but is known to pass now and then."""


class UnreachableError(PassingError):
    """No connection to the service has been made yet."""
