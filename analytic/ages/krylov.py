"""Functions of a linear map, applied to a vector by Arnoldi's method."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analytic.lifetimes.quadrature import Array
from analytic.markov import AccuracyError, TooLargeError

Map = Callable[[Array], Array]

_MOST_FLOATS = 100_000_000
_EXHAUSTED = 1e-14


class Work:
    """An allowance in nominal seconds. It is counted, so results do not depend on the machine."""

    def __init__(self, seconds: float) -> None:
        self.seconds, self.spent = seconds, 0.0

    def spend(self, seconds: float) -> None:
        self.spent += seconds
        if self.spent > self.seconds:
            raise TooLargeError(f"It needs more than about {self.seconds:.0f} s.")


class Projection(NamedTuple):
    results: Array  # one row for each function
    vectors: Array  # the first is the start
    matrix: Array  # the map among the vectors


def project(
    apply: Map,
    start: Array,
    functions: Map,
    scale: Array,
    agree: Callable[[Array, Array], bool],
    most: int,
    work: Work,
) -> Projection:
    """Add vectors until two results `agree`.

    `functions` takes the small matrix that stands for the map, and gives the first column of each
    function of it. The vectors are orthogonal when divided by `scale`.
    """
    most = min(most, _MOST_FLOATS // len(start))
    vectors, matrix = np.empty((most + 1, len(start))), np.zeros((most + 1, most))
    length = float(np.linalg.norm(start / scale)) or 1.0
    vectors[0] = start / scale / length
    before, look_at = None, 2
    for count in range(1, most + 1):
        work.spend(4e-5 + 1.2e-9 * count * len(start))
        vector = apply(vectors[count - 1] * scale) / scale
        whole = np.linalg.norm(vector)
        for _ in range(2):
            shares = vectors[:count] @ vector
            vector -= shares @ vectors[:count]
            matrix[:count, count - 1] += shares
        matrix[count, count - 1] = rest = np.linalg.norm(vector)
        if (exhausted := rest <= _EXHAUSTED * whole or count == len(start)) or count == look_at:
            look_at += 2 + count // 6
            work.spend(1.5e-4 + 4e-9 * count**3 + 2e-8 * len(start))
            with np.errstate(all="ignore"):
                results = (
                    _or_nan(functions, matrix[:count, :count]) @ vectors[:count] * (length * scale)
                )
                is_finite = np.isfinite(results).all()
                if is_finite and (exhausted or (before is not None and agree(before, results))):
                    used = vectors[:count]
                    used *= length * scale
                    return Projection(results, used, matrix[:count, :count])
            if exhausted:
                break
            before = results if is_finite else None
        vectors[count] = vector / rest
    raise AccuracyError("The iteration does not settle.")


def _or_nan(functions: Map, matrix: Array) -> Array:
    """A small matrix may be singular by chance, and the next one not."""
    try:
        return functions(matrix)
    except np.linalg.LinAlgError:
        return np.full((1, len(matrix)), np.nan)
