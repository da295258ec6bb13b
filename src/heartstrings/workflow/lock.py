"""The lock that allows one run at a time in a results folder, whichever study it is of.

A file lock may fail, or hold on one host only. So a live run also keeps changing a heartbeat file.
"""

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
from heartstrings.workflow.ownership import STATE_FOLDER

_MIN_FREE_BYTES = 2_000_000
_HEARTBEAT_SECONDS = 2.0
_MAX_MISSED_HEARTBEATS = 10


@contextlib.contextmanager
def results_lock(folder: Path) -> Iterator[None]:
    """Lock a results folder, or raise an InputError if another run is using it."""
    (folder / STATE_FOLDER).mkdir(parents=True, exist_ok=True)
    if shutil.disk_usage(folder).free < _MIN_FREE_BYTES:
        raise OSError(errno.ENOSPC, "No space left on device", str(folder.absolute()))
    with (folder / STATE_FOLDER / "lock").open("a") as lock:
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
        with _heartbeat_file(folder / STATE_FOLDER / "pulse", has_lock):
            yield


@contextlib.contextmanager
def _heartbeat_file(file: Path, has_lock: bool) -> Iterator[None]:
    """Keep changing the heartbeat file, or raise an InputError if another run is doing so.

    Only a change of its content counts, since the hosts' clocks may differ.
    """
    host = socket.gethostname()
    if (earlier := _read(file)) is not None:
        earlier_host = earlier.partition(" ")[0]
        if not has_lock or earlier_host != host:
            _wait_until_stale(file, earlier, earlier_host or "another host")
        file.unlink(missing_ok=True)
    try:
        file.touch(exist_ok=False)
    except FileExistsError:
        raise _refusal(file, "another host") from None
    has_ended = threading.Event()
    owner = f"{host} {os.getpid()}"
    _write(file, f"{owner} 0")
    thread = threading.Thread(target=_write_heartbeats, args=(file, owner, has_ended), daemon=True)
    thread.start()
    try:
        yield
    finally:
        has_ended.set()
        thread.join()
        file.unlink(missing_ok=True)


def _wait_until_stale(file: Path, earlier: str, host: str) -> None:
    """Wait until the heartbeat file is gone or stale. Raise an InputError if it changes."""
    seconds = _MAX_MISSED_HEARTBEATS * _HEARTBEAT_SECONDS
    say(f"A run on {host} has not ended, or was killed. Finding out takes up to {seconds:.0f} s.")
    for _ in range(_MAX_MISSED_HEARTBEATS):
        time.sleep(_HEARTBEAT_SECONDS)
        if (now := _read(file)) is None:
            return
        if now != earlier:
            raise _refusal(file, host)


def _refusal(file: Path, host: str) -> InputError:
    problem = f"another run is working here, on {host}. Wait for it to end."
    return file_error(file.absolute().parent.parent, problem)


def _write_heartbeats(file: Path, owner: str, has_ended: threading.Event) -> None:
    for count in itertools.count(1):
        if has_ended.wait(_HEARTBEAT_SECONDS):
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
