"""Usage: python -m heartstrings.warm.parent LISTENING_DESCRIPTOR

Loads the libraries, and copies itself for each job that a client asks for. It ends when its
standard input does, so that it cannot outlive a run that is killed.
"""

import contextlib
import gc
import marshal
import os
import runpy
import select
import signal
import socket
import sys
import threading
import traceback
from pathlib import Path
from typing import NoReturn

from heartstrings.warm.client import is_own_user
from heartstrings.warm.preloading import preloading_steps


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for the copies
    gc.disable()
    steps = preloading_steps()
    while True:
        # A job does not wait for libraries that it may not need.
        ready = select.select([sys.stdin, listener], [], [], 0 if steps else None)[0]
        if sys.stdin in ready:
            return
        if not ready:
            steps.pop(0)()
            continue
        with listener.accept()[0] as connection:
            gc.freeze()
            if is_own_user(connection) and not os.fork():
                try:
                    listener.close()
                    _watch_over_job(connection)
                finally:
                    os._exit(0)


def _watch_over_job(connection: socket.socket) -> None:
    """The client learns how the job ended, and the job ends if the client or the run does."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    streams = socket.recv_fds(connection, 1, 2)[1]
    words, folder, environment = marshal.load(connection.makefile("rb"))
    if not (job := os.fork()):
        connection.close()
        for target, stream in enumerate(streams, 1):
            os.dup2(stream, target)
        _run_job(words, folder, environment)

    def end_with_client() -> None:
        select.select([connection, sys.stdin], [], [])
        os.kill(job, signal.SIGKILL)

    threading.Thread(target=end_with_client, daemon=True).start()
    connection.sendall(b"started\n")
    connection.sendall(b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(job, 0)[1]))


def _run_job(words: list[str], folder: str, environment: dict[str, str]) -> NoReturn:
    status = 1
    try:
        gc.enable()
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        with contextlib.suppress(OSError):  # the name that `top` shows
            Path("/proc/self/comm").write_text(Path(words[0]).stem)
        sys.argv = words
        runpy.run_path(words[0], run_name="__main__")
        status = 0
    except SystemExit as stop:
        status = int(stop.code or 0)
    except BaseException:
        traceback.print_exc()
    finally:
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(OSError):
                stream.flush()
        os._exit(status)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
