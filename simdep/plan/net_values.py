"""The value of a net's expression in many markings at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simdep.plan.net_rows import NEARLY, Expression, Operator

Array = NDArray[np.float64]
Markings = NDArray[np.int32]
"""A row for each place, and a column for each marking."""


def _sign(a: Array, b: Array) -> Array:
    return np.where(abs(a - b) < NEARLY * abs(a), 0.0, np.sign(a - b))


def _is_true(a: Array) -> Array:
    return np.sign(abs(a))


_OF_ONE: dict[Operator, Callable[[Any], Any]] = {
    Operator.NOT: lambda a: 1 - _is_true(a),
    Operator.FLOOR: lambda a: np.floor(a + NEARLY * abs(a)),
}
_OF_TWO: dict[Operator, Callable[[Any, Any], Any]] = {
    Operator.ADD: np.add,
    Operator.SUBTRACT: lambda a, b: (a - b) * abs(_sign(a, b)),
    Operator.MULTIPLY: np.multiply,
    Operator.DIVIDE: lambda a, b: np.where(b == 0, np.nan, np.divide(a, b)),
    Operator.POWER: lambda a, b: np.where((a == 0) & (b < 0), np.nan, np.power(a, b) + 0 * a * b),
    Operator.MIN: np.minimum,
    Operator.MAX: np.maximum,
    Operator.LESS: lambda a, b: np.maximum(-_sign(a, b), 0.0),
    Operator.AT_MOST: lambda a, b: np.minimum(1 - _sign(a, b), 1.0),
    Operator.EQUAL: lambda a, b: 1 - abs(_sign(a, b)),
    Operator.AND: lambda a, b: np.where((a == 0) | (b == 0), 0.0, _is_true(a) * _is_true(b)),
    Operator.OR: lambda a, b: np.where((abs(a) > 0) | (abs(b) > 0), 1.0, abs(a) + abs(b)),
}


def value_of(expression: Expression, markings: Markings) -> Any:
    """Give an array with a value for each marking, or one number if no place is read."""
    if len(expression) == 1 and expression[0].operator is Operator.NUMBER:
        return np.float64(expression[0].number)
    stack: list[Any] = []
    with np.errstate(all="ignore"):
        for operator, number, place in expression:
            if operator is Operator.NUMBER:
                stack.append(np.float64(number))
            elif operator is Operator.PLACE:
                stack.append(markings[place].astype(float))
            elif operator in _OF_ONE:
                stack[-1] = _OF_ONE[operator](stack[-1])
            else:
                stack[-2:] = [_OF_TWO[operator](*stack[-2:])]
    return stack[0]


def value_in(expression: Expression, marking: tuple[int, ...] = ()) -> float:
    return float(value_of(expression, np.array(marking, dtype=np.int32)))
