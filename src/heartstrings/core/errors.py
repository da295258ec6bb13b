"""Errors that a user can act on, shown without a traceback."""

import errno
from collections.abc import Iterable
from pathlib import Path

from heartstrings.core.notices import ERROR_CODE, Notice, notice, setting


class InputError(ValueError):
    """An error in the input. Its message says where it is, what is wrong and how to fix it.

    >>> import heartstrings
    >>> try:
    ...     heartstrings.from_intervals([812, -790, 805], "ann")
    ... except heartstrings.InputError as error:
    ...     print(error)
    'ann': the value at index 1 is -790, which is not a valid interval. Correct it.
    """

    def __init__(self, *problems: str | Notice) -> None:
        self.notices = [
            problem if isinstance(problem, Notice) else notice(ERROR_CODE, problem=str(problem))
            for problem in problems
        ]
        """The problems, one for each line of the message."""
        super().__init__("\n".join(map(str, self.notices)))


class NoRecordingError(InputError):
    """A file that no setting would make a recording, such as a summary table."""


class DamageError(OSError):
    """A file that heartstrings stored has been damaged or removed while it was in use.

    It is not an InputError, so that nothing mistakes it for bad data and leaves a record out.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} was damaged or removed during the run. Run again to rebuild it.")


def file_error(
    path: Path | str, problem: str, line: int | None = None, code: str = ERROR_CODE
) -> InputError:
    """Make the error for a file. Errors of one `code`, or of one text, are reported together."""
    return InputError(notice(code, path, line, problem=problem))


def no_recording(
    path: Path, problem: str, line: int | None = None, code: str = ERROR_CODE
) -> NoRecordingError:
    """Make the error for a file that contains something other than a record."""
    return NoRecordingError(notice(code, path, line, problem=problem))


def record_error(record: str, problem: str, code: str) -> InputError:
    """Make the error for a record. Errors of one `code` are reported together."""
    return InputError(notice(code, record=record, problem=f"Record '{record}' {problem}"))


def raise_problems(problems: Iterable[str | Notice]) -> None:
    """Raise one InputError with all these problems, if there are any."""
    if listed := list(problems):
        raise InputError(*listed)


def error_message(error: InputError | OSError | MemoryError) -> str:
    """Return the text that says what went wrong and what to do about it."""
    if isinstance(error, MemoryError):
        return (
            "Out of memory. Lower `block_size` in the config, or use fewer cores, and run again. "
            f"With many thousands of records, {setting('pairs', 'references', has_flag=False)} "
            "needs far less."
        )
    if isinstance(error, DamageError) or not isinstance(error, OSError):
        return str(error)
    prefix = f"{error.filename}: " if error.filename else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"{prefix}the disk is full. Free some space and run the same command again; "
            "finished work is kept."
        )
    if error.errno == errno.EBUSY:
        return f"{prefix}{error.strerror}. Run again."
    if error.errno in (errno.EACCES, errno.EROFS, errno.EPERM):
        return f"{prefix}{error.strerror}. Check the permissions, or work in another folder."
    return f"{prefix}{error.strerror or error}. Check the path."
