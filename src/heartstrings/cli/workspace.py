"""One run at a time in a results folder, whichever study it is of."""

import contextlib
import errno
import fcntl
import shutil
from collections.abc import Iterator
from pathlib import Path

from heartstrings.cli.pulse import sole_pulse
from heartstrings.errors import file_error
from heartstrings.messages import WARNING, say
from heartstrings.pipeline.ownership import OWN_FOLDER

_LEAST_FREE_BYTES = 2_000_000


@contextlib.contextmanager
def sole_run(folder: Path) -> Iterator[None]:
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
        with sole_pulse(folder / OWN_FOLDER / "pulse", has_lock):
            yield
