"""Running the fork server for the length of a run, and the command line that uses it."""

import contextlib
import os
import socket
import subprocess
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path

# The jobs' own threads share out the cores. A library's threads would also be lost in a fork.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# By default, glibc returns freed arrays of a day's beats to the system, and the page faults of the
# next ones take a fifth of some jobs' time. These are the limits up to which it would adapt itself.
_REUSE_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}
_addresses: list[str] = []


@contextlib.contextmanager
def fork_server() -> Iterator[None]:
    """Run the fork server, but only on Linux: macOS's own libraries do not survive a fork."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "linux":
            with contextlib.suppress(OSError):  # jobs then load the libraries themselves
                _start(stack)
        yield


def _start(stack: contextlib.ExitStack) -> None:
    address = f"heartstrings-{uuid.uuid4().hex}"
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"\0{address}")  # an abstract socket leaves no file behind
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-m",
                "heartstrings.workflow.forkserver.server",
                str(listener.fileno()),
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            env=_REUSE_MEMORY | os.environ | _ONE_THREAD,
        )
    stack.enter_context(server)
    stack.callback(server.kill)
    _addresses.append(address)
    stack.callback(_addresses.remove, address)


def interpreter_words() -> list[str]:
    """Return the words that precede a job's script: Python, and the client if there is a server."""
    if not _addresses:
        return [sys.executable]
    return [sys.executable, "-IS", str(Path(__file__).with_name("client.py")), _addresses[-1]]
