"""Stationary visits by the subtraction-free elimination of Grassmann, Taksar and Heyman.

States leave the chain a block at a time. Only the front, the states next to those already gone,
is held as a dense matrix, so a long thin chain costs little. Each pivot is the sum of what leaves
a state, never one minus what stays, and so every result keeps its relative accuracy.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csgraph

from analytic.markov._graph import Floats, Indices, Matrix, entries, search_order, submatrix
from analytic.markov._limits import MAX_FLOATS, NEGLIGIBLE, QUICK, AccuracyError, dense_cost

COST_PER_STATE = 3e-5
RESIDUAL_TOLERANCE = 1e-10
NO_EXPONENT = -(2**40)
"""Stands for the exponent of zero."""


class Wide(NamedTuple):
    """Numbers of any size, each a mantissa times two to the power of an exponent."""

    mantissa: Floats
    exponent: Indices

    @classmethod
    def of(cls, values: Floats) -> "Wide":
        """Split ordinary numbers."""
        mantissa, exponent = np.frexp(values)
        return cls(mantissa, np.where(values > 0, exponent.astype(np.intp), NO_EXPONENT))

    def over(self, exponent: int | Indices) -> Floats:
        """Return the numbers divided by 2**exponent; those out of range become 0 or inf."""
        with np.errstate(over="ignore"):
            shift = np.clip(self.exponent - exponent, -4000, 4000).astype(np.int32)
            return np.asarray(np.ldexp(self.mantissa, shift), dtype=float)


class Block(NamedTuple):
    """What is kept of eliminated states, to recover their visits from those of later ones."""

    front: Indices
    arrivals: Floats
    """For each eliminated state, its visits for each visit to a later state of the front."""


class Elimination:
    """An order in which to eliminate the states of an irreducible jump chain, and its cost."""

    def __init__(self, jumps: Matrix, order: Indices) -> None:
        self.order = order
        self.jumps = submatrix(jumps, order)
        size = len(order)
        rows, columns, _ = entries(self.jumps)
        self.joins = np.arange(size)
        np.minimum.at(self.joins, np.maximum(rows, columns), np.minimum(rows, columns))
        widths = np.cumsum(np.bincount(self.joins, minlength=size)) - np.arange(size)
        self.block_size = int(np.clip(widths.max() // 4, 32, 256))
        spans = widths + self.block_size / 2
        # Gathering the front afresh for each block costs about as much as multiplying it.
        self.arithmetic = dense_cost(3 * float(spans @ spans))
        fits = spans.sum() + 3 * spans.max() ** 2 <= MAX_FLOATS
        self.cost = self.arithmetic + COST_PER_STATE * size if fits else math.inf

    @classmethod
    def plan(cls, jumps: Matrix) -> "Elimination":
        """Choose an order.

        Taking first the states furthest from the last one leaves each pivot one of its own
        transitions, so that none can underflow. A narrow front wins only if it saves much.
        """
        safe = cls(jumps, search_order(jumps.T.tocsr(), jumps.shape[0] - 1)[::-1])
        if safe.arithmetic < QUICK / 4:
            return safe
        narrow = cls(jumps, _narrow_order(jumps))
        return narrow if 2 * narrow.cost < safe.cost else safe

    def visits(self) -> Wide:
        """Return the long-run visits to each state, up to a common factor."""
        visits = Wide.of(np.ones(len(self.order)))
        for block in reversed(list(self._blocks())):
            _substitute(block, visits)
        _check_balance(self.jumps, visits)
        back = np.argsort(self.order)
        return Wide(visits.mantissa[back], visits.exponent[back])

    def _blocks(self) -> Iterator[Block]:
        """Eliminate every state but the last."""
        rows, columns, values = entries(self.jumps)
        needed_at = np.minimum(rows, columns)
        by_need, by_joining = np.argsort(needed_at), np.argsort(self.joins)
        last = len(self.order) - 1
        edges = np.append(np.arange(0, last, self.block_size), last)
        new_entries = np.split(by_need, np.searchsorted(needed_at[by_need], edges[1:]))
        new_states = np.split(by_joining, np.searchsorted(self.joins[by_joining], edges[1:]))
        left, remainder = np.zeros(0, dtype=np.intp), np.zeros((0, 0))
        for count, joining, new in zip(np.diff(edges), new_states, new_entries, strict=False):
            front = np.union1d(left, joining)
            dense = np.zeros((len(front), len(front)))
            places = np.searchsorted(front, left)
            dense[np.ix_(places, places)] = remainder
            dense[front.searchsorted(rows[new]), front.searchsorted(columns[new])] += values[new]
            yield Block(front, _eliminate(dense, count))
            left, remainder = front[count:], dense[count:, count:]


def _narrow_order(jumps: Matrix) -> Indices:
    """Order the states for a small front, keeping to the end the hubs that touch many."""
    links = (jumps + jumps.T).tocsr()
    degrees = np.diff(links.indptr)
    hubs = degrees > 10 * degrees.mean()
    others = np.flatnonzero(~hubs)
    banded = csgraph.reverse_cuthill_mckee(submatrix(links, others), symmetric_mode=True)
    return np.concatenate([others[banded], np.flatnonzero(hubs)])


def _eliminate(dense: Floats, count: int) -> Floats:
    """Reroute, in place, the paths through the first `count` states; return their arrivals."""
    corner = np.column_stack([dense[:count, :count], dense[:count, count:].sum(axis=1)])
    pivots = np.empty(count)
    for state in range(count):
        onward = corner[state, state + 1 :]
        pivots[state] = onward.sum()
        if pivots[state] < NEGLIGIBLE:
            raise AccuracyError(
                f"Parts of the chain are joined with a probability below {NEGLIGIBLE}, "
                "too small to compute with. Solve the parts separately."
            )
        onward /= pivots[state]
        corner[state + 1 :, state + 1 :] += corner[state + 1 :, state, None] * onward
    # With these signs the triangular solves only ever add.
    lower, upper = np.tril(corner[:, :count], -1), np.triu(corner[:, :count], 1)
    leaving = solve_triangular(np.diag(pivots) - lower, dense[:count, count:], lower=True)
    entering = solve_triangular(-upper, dense[count:, :count].T, trans="T", unit_diagonal=True)
    dense[count:, count:] += entering.T @ leaving
    return np.asarray(np.hstack([lower.T, entering]) / pivots[:, None], dtype=float)


def _substitute(block: Block, visits: Wide) -> None:
    """Fill in the visits to a block's states, last first."""
    arrivals = Wide.of(block.arrivals)
    mantissa, exponent = visits.mantissa[block.front], visits.exponent[block.front]
    for state in reversed(range(len(block.arrivals))):
        exponents = arrivals.exponent[state] + exponent
        top = exponents.max()
        total = (arrivals.mantissa[state] * mantissa) @ np.exp2(exponents - top)
        mantissa[state], shift = math.frexp(total)
        exponent[state] = top + shift if total else NO_EXPONENT
    visits.mantissa[block.front], visits.exponent[block.front] = mantissa, exponent


def _check_balance(jumps: Matrix, visits: Wide) -> None:
    """Demand that each state is entered as often as it is left, however seldom that is."""
    rows, columns, values = entries(jumps)
    # A state that is negligible beside the last one is judged on that scale, not on its own.
    scale = np.maximum(visits.exponent, int(math.log2(NEGLIGIBLE)))
    flows = Wide(visits.mantissa[rows] * values, visits.exponent[rows]).over(scale[columns])
    entered = np.bincount(columns, flows, minlength=len(scale))
    residual = np.abs(entered - visits.over(scale)).max()
    if not residual <= RESIDUAL_TOLERANCE:
        raise AccuracyError(
            f"The balance equations hold only to {residual:.1g}, because the chain's "
            "probabilities span too many orders of magnitude. Drop its least likely states."
        )
