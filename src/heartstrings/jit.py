"""Compiling kernels with numba: on first use, without the GIL, and cached where it can be."""

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from heartstrings.fingerprints import code_fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


@functools.cache
def _cache_folder(module: str) -> str | None:
    # numba notices changes to a kernel's own file only, so the folder's name covers the files
    # that it imports. Within it, numba keeps one entry for each processor model.
    file = module.removeprefix("heartstrings.").replace(".", "/") + ".py"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or home)
    folder = root / "heartstrings" / code_fingerprint(file)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


def _compile(function: Function, **options: Any) -> Function:
    folder = _cache_folder(function.__module__)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        decorate = numba.njit(cache=bool(folder), nogil=True, **_OPTIONS, **options)
        return cast(Function, decorate(function))
    finally:
        numba.config.CACHE_DIR = previous


def kernel(function: Function) -> Function:
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip the reference counting of its arrays."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A few lines that only kernels call."""
    decorate = numba.njit(forceinline=True, _nrt=False, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Function, decorate(function))
