"""SIMD and other processor operations that numba does not expose, as portable LLVM.

LLVM lowers the vector types to whatever the processor has: AVX-512, AVX2, NEON or scalars.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic as _intrinsic
from numba.extending import models, register_model

from heartstrings.core.arrays import Array
from heartstrings.core.jit import cpu_features

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _intrinsic
# Widens an unsigned value, and keeps numba from compiling a callee again for each literal.
signed = cast(Callable[[Any], int], np.int64)

LANES = 8
"""The number of 64-bit words in a vector."""
BYTE_LANES = 64
HAS_AVX512 = "+avx512f" in cpu_features()
FLOAT_LANES = 8 if HAS_AVX512 else 4
"""The floats in a vector. DTW keeps 20 vectors in registers, and wider ones would spill."""
AHEAD = 24
"""The prefetch distance: how many iterations before its use a loop fetches a scattered item."""
_I32, _I64 = ir.IntType(32), ir.IntType(64)
_WORDS = ir.VectorType(_I64, LANES)
_BYTES = ir.VectorType(ir.IntType(8), BYTE_LANES)
_DOUBLES = ir.VectorType(ir.DoubleType(), FLOAT_LANES)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, llvm_type: Any) -> None:
        self.llvm_type = llvm_type
        super().__init__(name)


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.llvm_type))
_words, _doubles = _Vector("words", _WORDS), _Vector("doubles", _DOUBLES)
_bytes = _Vector("bytes", _BYTES)
_VECTOR_OF = {types.uint8: _bytes, types.uint64: _words, types.float64: _doubles}


def aligned(size: int, dtype: type[np.float64 | np.uint64 | np.uint8]) -> Array:
    """Return zeros that start on a cache line, so that no vector straddles two."""
    buffer = np.zeros(size + BYTE_LANES, dtype)
    start = -buffer.ctypes.data % BYTE_LANES // buffer.itemsize
    return buffer[start : start + size]


def _call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(returns, [argument.type for argument in arguments])
    function = builder.module.globals.get(name) or ir.Function(builder.module, signature, name)
    return builder.call(function, arguments)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, pointee: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), pointee.as_pointer())


@intrinsic
def leading_zeros(typing: Any, word: Any) -> Any:
    """Count the leading zero bits of a 64-bit word; 64 if it is zero."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.uint64), build


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start loading the item at a flat index into the cache. The index may be out of bounds."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, ir.IntType(8))
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _I32(0), _I32(3), _I32(1))

    return types.void(array, types.int64), build


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Load a vector from a flat uint8, uint64 or float64 array."""
    vector = _VECTOR_OF[array.dtype]

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, vector.llvm_type)
        return builder.load(address, align=1, typ=vector.llvm_type)

    return vector(array, types.int64), build


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Store a vector in a flat array."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, vector.llvm_type)
        builder.store(arguments[2], address, align=1)

    return types.void(array, types.int64, vector), build


@intrinsic
def broadcast(typing: Any, value: Any) -> Any:
    """Return a vector with one value in every lane."""
    vector = _VECTOR_OF[value]

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = vector.llvm_type(ir.Undefined)
        first = builder.insert_element(empty, arguments[0], _I32(0))
        return builder.shuffle_vector(first, empty, ir.VectorType(_I32, empty.type.count)(None))

    return vector(value), build


@intrinsic
def count_below(typing: Any, vector: Any, limit: Any) -> Any:
    """Count the lanes in which `vector` is less than `limit`, as unsigned words."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = builder.bitcast(builder.icmp_unsigned("<", *arguments), ir.IntType(LANES))
        return builder.ctpop(builder.zext(lanes, _I64))

    return types.int64(_words, _words), build


def _on_bytes(operation: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """Make an intrinsic of an operation on two vectors of bytes."""

    def lanewise(typing: Any, a: Any, b: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return operation(builder, *arguments)

        return _bytes(_bytes, _bytes), build

    return intrinsic(lanewise)


add = _on_bytes(lambda builder, a, b: builder.add(a, b))
"""The sum in each lane, modulo 256."""
minimum = _on_bytes(lambda builder, a, b: builder.select(builder.icmp_unsigned("<", a, b), a, b))
maximum = _on_bytes(lambda builder, a, b: builder.select(builder.icmp_unsigned("<", a, b), b, a))


@intrinsic
def where_less(typing: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Take `then` in the byte lanes where a < b, and `otherwise` in the rest."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", *arguments[:2]), *arguments[2:])

    return _bytes(*[_bytes] * 4), build


@intrinsic
def where_set(typing: Any, bits: Any, then: Any, otherwise: Any) -> Any:
    """Take `then` in the byte lanes whose bit is set, and `otherwise` in the rest."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = builder.bitcast(arguments[0], ir.VectorType(ir.IntType(1), BYTE_LANES))
        return builder.select(lanes, *arguments[1:])

    return _bytes(types.uint64, _bytes, _bytes), build


@intrinsic
def multiply_add(typing: Any, a: Any, b: Any, total: Any) -> Any:
    """Return a * b + total in each lane of floats."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, f"llvm.fmuladd.v{FLOAT_LANES}f64", _DOUBLES, *arguments)

    return _doubles(_doubles, _doubles, _doubles), build


@intrinsic
def lane_sum(typing: Any, vector: Any) -> Any:
    """Return the sum of a vector of floats."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        terms = [builder.extract_element(arguments[0], _I32(lane)) for lane in range(FLOAT_LANES)]
        while len(terms) > 1:
            terms = [builder.fadd(a, b) for a, b in zip(terms[::2], terms[1::2], strict=True)]
        return terms[0]

    return types.float64(_doubles), build


@intrinsic
def warp_step(typing: Any, ones: Any, a: Any, b: Any, diagonal: Any, up: Any, left: Any) -> Any:
    """Return the DTW recurrence |a - b| + min(diagonal, up, left) in each lane.

    Multiplying by a 1 that the compiler cannot see changes no bit. It moves the sums to the
    multiply-add units, while on some processors the adders are busy with the minima.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        ones, a, b, best, *others = arguments
        for other in others:
            best = builder.select(builder.fcmp_ordered("<", best, other), best, other)
        multiply_add = f"llvm.fmuladd.v{FLOAT_LANES}f64"
        step = _call(builder, multiply_add, _DOUBLES, b, ones, builder.fneg(a))
        cost = _call(builder, f"llvm.fabs.v{FLOAT_LANES}f64", _DOUBLES, step)
        return _call(builder, multiply_add, _DOUBLES, cost, ones, best)

    return _doubles(*[_doubles] * 6), build
