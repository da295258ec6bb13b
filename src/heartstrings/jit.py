"""Compiling kernels with numba: on first use, without the GIL, and cached where it can be."""

import functools
import os
import platform
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
from numba.core.caching import IndexDataCacheFile
from numba.core.codegen import get_host_cpu_features

from heartstrings.fingerprints import code_fingerprint, digest
from heartstrings.user_cache import user_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _IndexForEachSignature:
    """numba numbers a kernel's signatures in one index, which it writes without a lock. Two jobs
    can take the same number for different code, and a later job then runs the wrong one."""

    def __init__(self, shared: Any) -> None:
        self._shared = shared

    def load(self, key: object) -> Any:
        return self._index(key).load(key)

    def save(self, key: object, compiled: object) -> None:
        self._index(key).save(key, compiled)

    def _index(self, key: object) -> Any:
        name = f"{Path(self._shared._index_name).stem}.{digest(repr(key))}"
        return IndexDataCacheFile(self._shared._cache_path, name, self._shared._source_stamp)


@functools.cache
def _target() -> str:
    """What numba compiles for, and with. A cluster's nodes share a home but not a processor."""
    name, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    name = llvmlite.binding.get_host_cpu_name() if name is None else name
    features = get_host_cpu_features() if features is None else features
    versions = numba.__version__, llvmlite.__version__, sys.implementation.cache_tag
    return digest([platform.machine(), name, features, versions])


@functools.cache
def _cache_folder(module: str) -> str | None:
    # numba notices changes to a kernel's own file only, so the folder's name covers the files
    # that it imports.
    file = module.removeprefix("heartstrings.").replace(".", "/") + ".py"
    folder = user_cache() / _target() / code_fingerprint(file)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


def _compile(function: Function, **options: Any) -> Function:
    folder = _cache_folder(function.__module__)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        compiled = numba.njit(cache=bool(folder), nogil=True, **_OPTIONS, **options)(function)
    finally:
        numba.config.CACHE_DIR = previous
    if folder and not numba.config.DISABLE_JIT:
        compiled._cache._cache_file = _IndexForEachSignature(compiled._cache._cache_file)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip the reference counting of its arrays."""
    return _compile(function, _nrt=False)


def summing_kernel(function: Function) -> Function:
    """A kernel that may add in any order, and so several numbers at once."""
    return _compile(function, fastmath={"reassoc", "contract"})


def inlined(function: Function) -> Function:
    """A few lines that only kernels call."""
    decorate = numba.njit(forceinline=True, _nrt=False, no_cpython_wrapper=True, **_OPTIONS)
    return cast(Function, decorate(function))
