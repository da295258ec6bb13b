"""All that heartstrings takes from numba beyond its documented interface.

numba's own cache has no checksums, notices changes only to a kernel's own file, and numbers a
kernel's signatures in one index, which two jobs can write at once. It offers no way to replace it.
If these internals change, kernels are compiled in every process: slower, but still correct.
"""

import contextlib
import pickle
from pathlib import Path
from typing import Any

from heartstrings.core.atomic import read_checked, write_checked
from heartstrings.core.fingerprints import digest


class _KernelCache:
    """A file with a checksum for each signature of one kernel, behind numba's cache interface."""

    def __init__(self, folder: Path, name: str) -> None:
        self.cache_path, self._name = folder, name

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(Exception):  # whatever fails, the kernel is compiled instead
            from numba.core.compiler import CompileResult

            if content := read_checked(self._file(signature)):
                context.refresh()
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            from numba.core.serialize import dumps

            if not compiled.library.has_dynamic_globals:  # addresses are valid in one process only
                write_checked(self._file(signature), dumps(compiled._reduce()))

    def flush(self) -> None:
        """Do nothing when numba is about to recompile, since the new files replace the old."""

    def _file(self, signature: Any) -> Path:
        return self.cache_path / f"{self._name}.{digest(repr(signature))}"


def cache_in(folder: Path, dispatcher: Any) -> None:
    """Cache a kernel's compiled code in a folder whose name must change with its source."""
    if hasattr(dispatcher, "_cache"):
        dispatcher._cache = _KernelCache(folder, dispatcher.__qualname__)


def options_without_reference_counts() -> dict[str, bool]:
    """Return the option of `njit` that turns off reference counting, if numba still has it."""
    with contextlib.suppress(ImportError, AttributeError):
        from numba.core.cpu import CPUTargetOptions

        if hasattr(CPUTargetOptions, "_nrt"):
            return {"_nrt": False}
    return {}


def start_compiler() -> None:
    """Initialise numba now, and not at the process's first call of a kernel."""
    with contextlib.suppress(ImportError, AttributeError):
        from numba.core.registry import cpu_target

        cpu_target.target_context.refresh()
