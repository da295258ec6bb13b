"""Usage: python -m heartstrings.workflow.forkserver.server LISTENING_DESCRIPTOR

The fork server loads the libraries, and forks for each job that a client asks for. It ends when its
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
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from heartstrings.core.fingerprints import code_fingerprint
from heartstrings.core.numba_internals import start_compiler
from heartstrings.workflow.forkserver.client import is_same_user


def preloading_steps() -> list[Callable[[], object]]:
    """List what the server loads, in the order in which a run's jobs come to need it.

    No kernel is called here: if it had to be compiled, every job would wait for that.
    """
    return [
        *_imports("workflow.scripts", "workflow.extract"),
        _build_settings,
        _prepare_kinds,
        partial(code_fingerprint, "**/*.py"),  # every job's key rests on some of them
        start_compiler,
        *_imports("preprocess.artefact_kernel", "workflow.plan"),
        _build_settings,
        *_imports("distances.lz.counts", "measures.sample_entropy"),
        partial(import_module, "pandas"),
        *_imports("workflow.stages", "analyses.overview.analysis"),
        *_imports(*(f"analyses.compare.{stage}" for stage in ("matrix", "classify", "tree"))),
        *_imports("workflow.render", "analyses.compare.figures", "analyses.overview.figures"),
        *_imports("analyses.compare.difference_figures"),
        _start_matplotlib,
        *_imports("workflow.publish", "workflow.scorecard", "report.page"),
    ]


def _imports(*modules: str) -> list[Callable[[], object]]:
    return [partial(import_module, f"heartstrings.{module}") for module in modules]


def _build_settings() -> None:
    from heartstrings.core.settings import Settings

    waiting = [Settings]
    for model in waiting:
        waiting += model.__subclasses__()
        model.model_rebuild(raise_errors=False)


def _prepare_kinds() -> None:
    from heartstrings.analyses.experiment import roles_of
    from heartstrings.study.config import Config
    from heartstrings.study.schema import experiment_schema, schema_of

    schema_of(Config)
    for kind in ("compare", "overview"):
        experiment_schema(kind)
        roles_of(kind)


def _start_matplotlib() -> None:
    for backend in ("agg", "svg"):
        import_module(f"matplotlib.backends.backend_{backend}")


def _serve(listener: socket.socket) -> None:
    """Fork for each client that connects, and preload while none is waiting."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for the children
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
            if is_same_user(connection) and not os.fork():
                try:
                    listener.close()
                    _supervise_job(connection)
                finally:
                    os._exit(0)


def _supervise_job(connection: socket.socket) -> None:
    """Fork the job and send its exit status to the client. Kill it if the client or run ends."""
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
    _serve(socket.socket(fileno=int(sys.argv[1])))
