"""Keeping the warm parent for the length of a run, and the command line that uses it."""

import contextlib
import os
import socket
import subprocess
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path

# The jobs' own threads share out the cores. More would also be lost in a copy of the process.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_addresses: list[str] = []


@contextlib.contextmanager
def fork_server() -> Iterator[None]:
    """Only on Linux: macOS's own libraries do not survive being copied."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "linux":
            with contextlib.suppress(OSError):  # jobs then start cold
                _start(stack)
        yield


def _start(stack: contextlib.ExitStack) -> None:
    address = f"heartstrings-{uuid.uuid4().hex}"
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"\0{address}")  # a name that is no file, and so leaves nothing behind
        listener.listen(socket.SOMAXCONN)
        parent = subprocess.Popen(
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
            env=os.environ | _ONE_THREAD,
        )
    stack.enter_context(parent)
    stack.callback(parent.kill)
    _addresses.append(address)
    stack.callback(_addresses.remove, address)


def interpreter_words() -> list[str]:
    """What stands before a job's script."""
    if not _addresses:
        return [sys.executable]
    return [sys.executable, "-IS", str(Path(__file__).with_name("client.py")), _addresses[-1]]
