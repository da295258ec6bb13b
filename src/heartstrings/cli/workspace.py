"""One run at a time in a folder, and no litter from a run that was killed."""

import contextlib
import errno
import fcntl
import shutil
from collections.abc import Iterator
from pathlib import Path

from heartstrings.atomic import PARTIAL, remove
from heartstrings.cli.pulse import sole_pulse
from heartstrings.errors import file_error
from heartstrings.messages import WARNING, say

_LEAST_FREE_BYTES = 2_000_000


@contextlib.contextmanager
def sole_run(folder: Path) -> Iterator[None]:
    if shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
        raise OSError(errno.ENOSPC, "No space left on device", str(folder.absolute()))
    (folder / ".snakemake").mkdir(exist_ok=True)
    with (folder / ".snakemake" / "heartstrings.lock").open("w") as lock:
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
        with sole_pulse(folder / ".snakemake" / "heartstrings.pulse", has_lock):
            yield


def sweep_partial_files(folder: Path) -> None:
    for path in list(folder.rglob(f"{PARTIAL}*")):
        remove(path)
