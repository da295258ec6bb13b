"""Compiling kernels with numba: on first use, without the GIL, and cached where it can be."""

import functools
import platform
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba

from heartstrings.core.fingerprints import code_fingerprint, digest
from heartstrings.core.numba_internals import cache_in, options_without_reference_counts
from heartstrings.core.paths import user_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_LEAN = options_without_reference_counts()


@functools.cache
def cpu_features() -> str:
    """Return the processor's features that numba may use, such as "+avx2,-avx512f"."""
    if numba.config.CPU_FEATURES is not None:
        return str(numba.config.CPU_FEATURES)
    try:
        features = str(llvmlite.binding.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell them on every system
        return ""
    return features if numba.config.ENABLE_AVX else features.replace("+avx", "-avx")


@functools.cache
def _target() -> str:
    """What numba compiles for, and with. A cluster's nodes share a home but not a processor."""
    name = numba.config.CPU_NAME
    name = llvmlite.binding.get_host_cpu_name() if name is None else name
    versions = numba.__version__, llvmlite.__version__, sys.implementation.cache_tag
    return digest([platform.machine(), name, cpu_features(), versions])


def _compile(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    module = function.__module__.removeprefix("heartstrings.")
    code = code_fingerprint(module.replace(".", "/") + ".py")
    cache_in(user_cache() / _target() / f"{module}-{code}", compiled)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip the reference counting of its arrays."""
    return _compile(function, **_LEAN)


def summing_kernel(function: Function) -> Function:
    """A kernel that may add in any order, and so several numbers at once."""
    return _compile(function, fastmath={"reassoc", "contract"})


def inlined(function: Function) -> Function:
    """A few lines that only kernels call."""
    decorate = numba.njit(forceinline=True, no_cpython_wrapper=True, **_LEAN, **_OPTIONS)
    return cast(Function, decorate(function))
