"""The few machine operations that Python has no word for. They exist in compiled code only."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_INT = ir.IntType(64)


def _bits_of(_typing: Any, time: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], _INT)

    return types.int64(types.float64), emit


def _time_of(_typing: Any, bits: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], ir.DoubleType())

    return types.float64(types.int64), emit


def _choose(_typing: Any, condition: Any, a: Any, b: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.boolean, types.int64, types.int64), emit


def _copy_words(_typing: Any, target: Any, source: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        to, origin = (builder.inttoptr(address, cgutils.voidptr_t) for address in args[:2])
        cgutils.raw_memcpy(builder, to, origin, args[2], 8)
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, types.int64), emit


bits_of: Callable[[float], int] = intrinsic(_bits_of)
"""A time as an integer that sorts as it does."""
time_of: Callable[[int], float] = intrinsic(_time_of)
choose: Callable[[bool, int, int], int] = intrinsic(_choose)
"""`a if condition else b`, with no branch for the processor to guess wrong."""
copy_words: Callable[[int, int, int], None] = intrinsic(_copy_words)
