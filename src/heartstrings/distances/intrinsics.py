"""Processor operations that numba does not expose, as portable LLVM.

LLVM lowers the vector types to whatever the processor has: AVX-512, AVX2, NEON or scalars.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic
from numba.extending import models, register_model

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _intrinsic

LANES = 8
_I32, _I64 = ir.IntType(32), ir.IntType(64)
_WORDS = ir.VectorType(_I64, LANES)
_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, llvm_type: Any) -> None:
        self.llvm_type = llvm_type
        super().__init__(name)


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.llvm_type))
_words, _doubles = _Vector("words", _WORDS), _Vector("doubles", _DOUBLES)


def _call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, pointee: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), pointee.as_pointer())


@intrinsic
def leading_zeros(typing: Any, word: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], cgutils.false_bit)

    return types.int64(types.uint64), build


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, ir.IntType(8))
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _I32(0), _I32(3), _I32(1))

    return types.void(array, types.int64), build


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """LANES values from a flat uint64 or float64 array."""
    vector = _words if array.dtype == types.uint64 else _doubles

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, vector.llvm_type)
        return builder.load(address, align=8, typ=vector.llvm_type)

    return vector(array, types.int64), build


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, vector.llvm_type)
        builder.store(arguments[2], address, align=8)

    return types.void(array, types.int64, vector), build


@intrinsic
def spread(typing: Any, value: Any) -> Any:
    """One value in every lane."""
    vector = _words if value == types.uint64 else _doubles

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = vector.llvm_type(ir.Undefined)
        first = builder.insert_element(empty, arguments[0], _I32(0))
        return builder.shuffle_vector(first, empty, ir.VectorType(_I32, LANES)(None))

    return vector(value), build


@intrinsic
def closer(typing: Any, best: Any, candidates: Any, word: Any) -> Any:
    """min(best, candidates ^ word) in each lane: the smallest XOR has the longest shared start."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        difference = builder.xor(arguments[1], arguments[2])
        return _call(builder, f"llvm.umin.v{LANES}i64", _WORDS, arguments[0], difference)

    return _words(_words, _words, _words), build


@intrinsic
def smallest(typing: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, f"llvm.vector.reduce.umin.v{LANES}i64", _I64, arguments[0])

    return types.uint64(_words), build


@intrinsic
def warp_step(typing: Any, a: Any, b: Any, diagonal: Any, left: Any, up: Any) -> Any:
    """|a - b| + min(diagonal, left, up) in each lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, best, *others = arguments
        for other in others:
            best = builder.select(builder.fcmp_ordered("<", best, other), best, other)
        cost = _call(builder, f"llvm.fabs.v{LANES}f64", _DOUBLES, builder.fsub(a, b))
        return builder.fadd(cost, best)

    return _doubles(_doubles, _doubles, _doubles, _doubles, _doubles), build
