"""Long times in few steps, by squaring a dense matrix of transition probabilities.

All terms are non-negative, and each row is brought back to a sum of one after each squaring.
Without that, the rounding of a probability near one would double every time.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammainc

from analytic.markov._graph import Floats, Matrix
from analytic.markov._limits import MAX_FLOATS, dense_cost, sparse_cost
from analytic.markov._uniformisation import TRUNCATION, UNDERFLOW, Run, Uniformised, poisson

LIFT = UNDERFLOW**-0.5
TICKS_PER_STEP = 4.0
TERMS = 44
"""Enough for steps of TICKS_PER_STEP, once there are `fewest_steps` of them."""
MAX_DENSE_STATES = math.isqrt(MAX_FLOATS // 5)


def product(left: Floats, right: Floats) -> Floats:
    """Multiply matrices of probabilities, lifted so that no term is subnormal."""
    result: Floats = (left * LIFT) @ (right * LIFT)
    result[result < 1] = 0
    result *= UNDERFLOW
    return result


def normalised(rows: Floats) -> Floats:
    """Scale each row to a sum of one."""
    return np.asarray(rows / rows.sum(axis=-1, keepdims=True), dtype=float)


def _polynomial(tick: Matrix, weights: Floats) -> Floats:
    """Sum weighted powers of a matrix by Horner's rule, sparse for as long as that pays."""
    size = tick.shape[0]
    identity = sparse.eye_array(size, format="csr")
    remaining = list(weights)
    thin = identity * remaining.pop()
    while remaining and size > 200 and thin.nnz < size**2 / 8:
        thin = tick @ thin + identity * remaining.pop()
    total = thin.toarray()
    factor = tick.toarray() if tick.nnz > size**2 / 20 else tick
    while remaining:
        total = factor @ total
        total.flat[:: size + 1] += remaining.pop()
    return np.where(total < UNDERFLOW, 0.0, total)


def fewest_steps(size: int) -> int:
    """Return how many steps a time needs if each is a series cut at TERMS.

    A rare state may lie many ticks away, and those ticks must not crowd into one step. After k
    steps of m ticks each, the relative error of any entry is below k (m + size/k)^TERMS / TERMS!.
    """
    return size // 2 + 1


def _terms(size: int, steps: float, ticks: float) -> int:
    """Return the number of terms that brings the bound of `fewest_steps` within TRUNCATION."""
    terms, error = 0, steps
    while error > TRUNCATION or terms < 2:
        terms += 1
        error *= (ticks + size / steps) / terms
    return terms


def _first_step(chain: Uniformised, ticks: float, terms: int) -> Floats:
    """Return the transition probabilities over a short time."""
    return normalised(_polynomial(chain.tick, poisson(np.arange(float(terms)), ticks)))


def _polynomial_cost(tick: Matrix) -> float:
    size = tick.shape[0]
    return TERMS * min(sparse_cost(size * (tick.nnz + size) / 2), 1e-5 + dense_cost(size**3))


def climb_cost(size: int, steps: float, count: int) -> float:
    """Return the cost of `climb` for `count` rows and up to `steps` steps."""
    if size > MAX_DENSE_STATES:
        return math.inf
    rungs = math.log2(2 + steps / _worth_a_squaring(size, count)) + 1
    return rungs * (5e-5 + dense_cost(size**2 * (size + 3 * count + 200)))


def _worth_a_squaring(size: int, count: int) -> int:
    """Return how many steps of `count` rows cost about as much as one squaring."""
    return max(1, size // (3 * count + 40))


class Stride(NamedTuple):
    """A number of steps, taken at once."""

    matrix: Floats
    occupancy: Floats
    """The occupancy over the stride, from the one starting distribution."""


def climb(stride: Stride, steps: list[int], begun: Run) -> Run:
    """Put `steps[i]` strides before row i of `begun`, by the binary digits of that number.

    Strides commute with what `begun` covers, so occupancy needs vectors only.
    """
    end, occupancy = begun
    matrix, gained = stride
    few = 2 * _worth_a_squaring(len(matrix), len(steps))
    while any(steps):
        squaring = max(steps) > few
        taking = np.array([count % 2 if squaring else count > 0 for count in steps], dtype=bool)
        end[taking] = normalised(end[taking] @ matrix)
        occupancy[taking] = gained + occupancy[taking] @ matrix
        steps = [count // 2 if squaring else max(count - 1, 0) for count in steps]
        if squaring:
            gained = gained + gained @ matrix
            matrix = normalised(product(matrix, matrix))
    return Run(end, occupancy)


def ladder_cost(chain: Uniformised, time: float, count: int) -> float:
    """Return the cost of `ladder` for `count` times up to `time`."""
    head = chain.series_cost(TICKS_PER_STEP * fewest_steps(chain.size) / chain.rate, count)
    steps = chain.rate * time / TICKS_PER_STEP
    return head + _polynomial_cost(chain.tick) + climb_cost(chain.size, steps, count)


def ladder(chain: Uniformised, start: Floats, times: Floats) -> Run:
    """Reach each time by whole steps and a remainder."""
    step = TICKS_PER_STEP / chain.rate
    steps, remainders = np.divmod(times, step)
    short = steps < fewest_steps(chain.size)
    steps[short], remainders[short] = 0, times[short]
    end, occupancy = chain.series(start, np.append(remainders, step))
    terms = max(TERMS, _terms(chain.size, max(steps.max(), chain.size), TICKS_PER_STEP))
    stride = Stride(_first_step(chain, TICKS_PER_STEP, terms), occupancy[-1])
    return climb(stride, [int(count) for count in steps], Run(end[:-1], occupancy[:-1]))


def _halvings(chain: Uniformised, time: float) -> int:
    return math.ceil(math.log2(chain.rate * time / TICKS_PER_STEP + fewest_steps(chain.size)))


def matrices_cost(chain: Uniformised, time: float) -> float:
    """Return the cost of `matrices`."""
    if chain.size > MAX_DENSE_STATES:
        return math.inf
    squaring = 5e-5 + dense_cost(chain.size**2 * (chain.size + 200))
    return 2 * (_polynomial_cost(chain.tick) + _halvings(chain, time) * squaring)


def matrices(chain: Uniformised, time: float) -> Run:
    """Return the end and the occupancy from every starting state, one to a row."""
    halvings = _halvings(chain, time)
    ticks = math.ldexp(chain.rate * time, -halvings)
    terms = _terms(chain.size, 2.0**halvings, ticks)
    end = _first_step(chain, ticks, terms)
    if ticks == 0:
        return Run(end, np.zeros_like(end))
    later = np.asarray(gammainc(np.arange(terms) + 1, ticks), dtype=float)
    average = normalised(_polynomial(chain.tick, later / later[0]))
    for _ in range(halvings):
        average = normalised(average + product(average, end))
        end = normalised(product(end, end))
    return Run(end, average * time)
