"""The lock that allows one run at a time in a results folder."""

import contextlib
import errno
import fcntl
import itertools
import os
import shutil
import socket
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from heartstrings.core.console import WARNING, say
from heartstrings.core.errors import InputError, file_error
from heartstrings.workflow.ownership import OWN_FOLDER

# A file that a live run keeps changing, for where a lock fails or holds on one host only.

_SECONDS_BETWEEN_BEATS = 2.0
_BEATS_TO_MISS = 10


@contextlib.contextmanager
def heartbeat_file(file: Path, has_lock: bool) -> Iterator[None]:
    """Refuses while another run beats. Only change counts, since the hosts' clocks may differ."""
    host = socket.gethostname()
    if (earlier := _read(file)) is not None:
        other = earlier.partition(" ")[0]
        if not has_lock or other != host:
            _listen(file, earlier, other or "another host")
        file.unlink(missing_ok=True)
    try:
        file.touch(exist_ok=False)
    except FileExistsError:
        raise _refusal(file, "another host") from None
    has_ended = threading.Event()
    owner = f"{host} {os.getpid()}"
    _write(file, f"{owner} 0")
    thread = threading.Thread(target=_beat, args=(file, owner, has_ended), daemon=True)
    thread.start()
    try:
        yield
    finally:
        has_ended.set()
        thread.join()
        file.unlink(missing_ok=True)


def _listen(file: Path, earlier: str, host: str) -> None:
    seconds = _BEATS_TO_MISS * _SECONDS_BETWEEN_BEATS
    say(f"A run on {host} has not ended, or was killed. Finding out takes up to {seconds:.0f} s.")
    for _ in range(_BEATS_TO_MISS):
        time.sleep(_SECONDS_BETWEEN_BEATS)
        if (now := _read(file)) is None:
            return
        if now != earlier:
            raise _refusal(file, host)


def _refusal(file: Path, host: str) -> InputError:
    problem = f"another run is working here, on {host}. Wait for it to end."
    return file_error(file.absolute().parent.parent, problem)


def _beat(file: Path, owner: str, has_ended: threading.Event) -> None:
    for count in itertools.count(1):
        if has_ended.wait(_SECONDS_BETWEEN_BEATS):
            return
        _write(file, f"{owner} {count}")


def _read(file: Path) -> str | None:
    try:
        return file.read_text(errors="replace")
    except FileNotFoundError:
        return None


def _write(file: Path, text: str) -> None:
    # In place, so that another host never sees it absent. A full disk is for the jobs to report.
    with contextlib.suppress(OSError), file.open("r+") as stream:
        stream.write(text)


# One run at a time in a results folder, whichever study it is of.

_LEAST_FREE_BYTES = 2_000_000


@contextlib.contextmanager
def results_lock(folder: Path) -> Iterator[None]:
    (folder / OWN_FOLDER).mkdir(parents=True, exist_ok=True)
    if shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
        raise OSError(errno.ENOSPC, "No space left on device", str(folder.absolute()))
    with (folder / OWN_FOLDER / "lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise file_error(
                folder.absolute(), "another run is working here. Wait for it to end."
            ) from None
        except OSError as error:
            has_lock = False
            say(
                f"{WARNING}This folder's file system gives no lock ({error.strerror}). A second "
                "run is still refused, unless both start at the same moment or one is suspended."
            )
        else:
            has_lock = True
        with heartbeat_file(folder / OWN_FOLDER / "pulse", has_lock):
            yield
