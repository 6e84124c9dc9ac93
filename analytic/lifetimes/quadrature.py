"""Adaptive quadrature of vectorised functions, which refuses rather than give doubtful digits."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Function = Callable[[Array], Array]

TOLERANCE = 1e-10
MOST_PANELS = 100_000
_MOST_ROUNDS = 600
_UNDERFLOW = 1e-290


def _lobatto(count: int) -> tuple[Array, Array]:
    """Give Lobatto's rule with its ends moved just inside, clear of a jump or an infinity.

    Gauss's rule would be blind to a steep step near either end.
    """
    inner = legendre.Legendre.basis(count - 1).deriv().roots()
    points = np.array([-1 + 2e-8, *inner, 1 - 2e-8])
    return points, np.linalg.solve(legendre.legvander(points, count - 1).T, 2 * np.eye(count)[0])


_GAUSS, _LOBATTO = legendre.leggauss(8), _lobatto(9)


class PrecisionError(ArithmeticError):
    """A numerical method could not vouch for its digits."""


def gauss_rule(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Give the Gauss-Legendre points and weights of panels, one row for each."""
    return _scaled(_GAUSS, starts, ends)


def _scaled(rule: tuple[Array, Array], starts: Array, ends: Array) -> tuple[Array, Array]:
    half = (ends - starts)[:, None] / 2
    return starts[:, None] + half * (1 + rule[0]), half * rule[1]


def integrate(function: Function, edges: ArrayLike, *, tolerance: float = TOLERANCE) -> Array:
    """Integrate from the least of `edges` to the greatest, to a relative `tolerance`.

    The function takes an array of times, and may return several rows, none negative. The edges
    must mark its jumps, and any peak that is far narrower than the panel around it.
    """
    return np.asarray(_panels(function, edges, tolerance, running=False).sum(axis=-1))


def running_integral(
    function: Function, edges: ArrayLike, *, tolerance: float = TOLERANCE
) -> Array:
    """Integrate up to each of the sorted, distinct edges but the first, keeping small values."""
    return np.cumsum(_panels(function, edges, tolerance, running=True), axis=-1)


def _panels(function: Function, edges: ArrayLike, tolerance: float, *, running: bool) -> Array:
    points = np.unique(np.asarray(edges, dtype=float))
    if len(points) > MOST_PANELS:
        raise PrecisionError(f"an integral has more than {MOST_PANELS:,} pieces")
    starts, ends, owners = points[:-1], points[1:], np.arange(len(points) - 1)
    rough = _estimate(function, starts, ends)
    settled = np.zeros_like(rough)
    for _ in range(_MOST_ROUNDS):
        if not len(starts):
            return settled
        middles = (starts + ends) / 2
        starts, ends = np.concatenate([starts, middles]), np.concatenate([middles, ends])
        halves = _estimate(function, starts, ends)
        left, right = np.split(halves, 2, axis=-1)
        fine = left + right
        so_far = settled.copy()
        np.add.at(so_far.T, owners, fine.T)
        total = np.cumsum(so_far, axis=-1)[..., owners if running else [-1]]
        # A panel may take its share of the error by its size, or a small fixed share.
        allowed = tolerance * (fine + total / 1000) + _UNDERFLOW
        # One that floating point cannot halve again passes if all it holds is next to nothing.
        is_atomic = middles - starts[: len(middles)] < 4 * np.spacing(middles)
        allowed += is_atomic * (np.maximum(fine, rough) < 30 * tolerance * total) * total
        done = (np.abs(fine - rough) <= allowed).reshape(-1, len(middles)).all(axis=0)
        np.add.at(settled.T, owners[done], fine.T[done])
        again = np.tile(~done, 2)
        starts, ends, owners = starts[again], ends[again], np.tile(owners, 2)[again]
        rough = halves[..., again]
        if len(starts) > MOST_PANELS or np.any(is_atomic & ~done):
            break
    raise PrecisionError("an integral does not settle to six digits")


def _estimate(function: Function, starts: Array, ends: Array) -> Array:
    points, weights = _scaled(_LOBATTO, starts, ends)
    values = function(points.ravel())
    if not np.isfinite(values).all():
        raise PrecisionError("an integral meets a value that is not finite")
    return np.asarray((values.reshape(values.shape[:-1] + points.shape) * weights).sum(axis=-1))


def graded(landmarks: ArrayLike, end: float) -> Array:
    """Give edges from 0 to `end`: the landmarks, and powers of 4 from the first of them on."""
    marks = np.asarray(landmarks, dtype=float)
    marks = marks[(marks > 0) & (marks < end)]
    powers = 4.0 ** np.arange(np.ceil(np.log2(marks.min()) / 2), 512) if len(marks) else marks
    return np.unique(np.concatenate([[0.0, end], marks, powers[powers < end]]))


def area_under(survival: Function, landmarks: ArrayLike, *, tolerance: float = TOLERANCE) -> float:
    """Integrate from 0 to infinity a function that falls to 0, mostly among the landmarks."""
    marks = np.asarray(landmarks, dtype=float)
    marks = marks[marks > 0]
    if not len(marks):
        return 0.0
    end, last, least_area = float(marks.min()), float(marks.max()), 0.0
    while end < 1e280:
        times = end * 4.0 ** np.arange(4)
        for time, height in zip(times, survival(times), strict=True):
            least_area = max(least_area, time * height)
            if height * max(time, last) <= 1e-13 * least_area:
                return float(integrate(survival, graded(marks, time), tolerance=tolerance))
        end *= 4.0**4
    raise PrecisionError("a tail is too heavy to integrate")
