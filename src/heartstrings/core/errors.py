"""Errors that a user can act on, shown without a traceback."""

import difflib
import errno
from collections.abc import Iterable
from pathlib import Path


class InputError(ValueError):
    """Bad input. The message names the place, the fault and the cure.

    >>> import heartstrings
    >>> try:
    ...     heartstrings.from_intervals([812, -790, 805], "ann")
    ... except heartstrings.InputError as error:
    ...     print(error)
    'ann': the value at index 1 is -790, which is no interval. Mend it.
    """


class NoRecordingError(InputError):
    """The file is something else, such as a summary, and no setting would make it a recording."""


class DamageError(OSError):
    """A file that heartstrings stored has been damaged or removed while it was in use.

    It is no InputError, so that nothing takes it for a fault of the data and leaves a record out.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} was damaged or removed meanwhile. Run again to rebuild it.")


def no_recording(path: Path, problem: str, line: int | None = None) -> NoRecordingError:
    return NoRecordingError(str(file_error(path, problem, line)))


def file_error(path: Path | str, problem: str, line: int | None = None) -> InputError:
    return InputError(f"{path}{f', line {line}' if line else ''}: {problem}")


def suggest(word: object, choices: Iterable[object]) -> str:
    """The nearest valid word, or else the valid ones, as a sentence."""
    names = [str(choice) for choice in choices]
    by_lower = {name.lower(): name for name in names}
    if close := difflib.get_close_matches(str(word).lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"Choose from: {listing(names, 20)}." if names else "There are none to choose from."


def listing(names: Iterable[object], most: int = 8) -> str:
    words = [str(name) for name in names]
    more = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more


def error_message(error: InputError | OSError | MemoryError) -> str:
    if isinstance(error, MemoryError):
        return (
            "Out of memory. Lower `block_size` in the config, or use fewer cores, and run again. "
            "With many thousands of records, `pairs: references` needs far less."
        )
    if isinstance(error, DamageError) or not isinstance(error, OSError):
        return str(error)
    place = f"{error.filename}: " if error.filename else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"{place}the disk is full. Free some space and run the same command again; "
            "finished work is kept."
        )
    if error.errno == errno.EBUSY:
        return f"{place}{error.strerror}. Run again."
    if error.errno in (errno.EACCES, errno.EROFS, errno.EPERM):
        return f"{place}{error.strerror}. Check the permissions, or work in another folder."
    return f"{place}{error.strerror or error}. Check the path."
