"""Operations for which compiled code uses a single machine instruction, or nearly."""

import ctypes
import struct

_FLOAT = struct.Struct("d")
_INTEGER = struct.Struct("q")


def bits_of(number: float) -> int:
    """See a float as an integer. Those of numbers from 0 up sort as the numbers do."""
    return int(_INTEGER.unpack(_FLOAT.pack(number))[0])


def float_of(bits: int) -> float:
    return float(_FLOAT.unpack(_INTEGER.pack(bits))[0])


def choose(condition: bool, chosen: int, otherwise: int) -> int:
    """Choose with no branch for the processor to guess wrong."""
    return chosen if condition else otherwise


def copy_words(target: int, source: int, count: int) -> None:
    ctypes.memmove(target, source, 8 * count)
