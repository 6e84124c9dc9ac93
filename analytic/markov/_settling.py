"""Long horizons on large chains: follow the chain until its shape stops changing.

Transition probabilities are non-negative. So once a distribution is within a relative ε, in
every state, of one that keeps its shape, it stays within ε of that one for ever.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from analytic._special import mean_decayed
from analytic.markov import _graph as graph
from analytic.markov._graph import Floats, Mask, Matrix
from analytic.markov._limits import TooLargeError
from analytic.markov._long_run import escape, long_run
from analytic.markov._uniformisation import Run, Uniformised

TOLERANCE = 1e-9
UNSEEN = 1e-230
"""Differences this small are below the probabilities for which digits are promised."""
FIRST_TICKS = 200
STAYS_TO_SETTLE = 10
"""A chain takes about this many of its second-longest mean stays to settle.

The longest does not count: it is usually that of the state in which everything works.
"""


class Regime(NamedTuple):
    """A distribution of fixed shape, which drains at a steady rate into absorbing states."""

    draining: Floats
    rate: float
    arrivals: Floats
    """Where the draining probability ends up."""
    fixed: Floats

    def run(self, times: Floats) -> Run:
        """Follow the regime for each of `times`."""
        spans = times[:, None]
        decay = self.rate * spans
        left, gone = exprel(-decay), mean_decayed(decay)
        end = self.fixed + np.exp(-decay) * self.draining - np.expm1(-decay) * self.arrivals
        return Run(end, spans * (self.fixed + left * self.draining + gone * self.arrivals))


def _agree(one: Floats, other: Floats, tolerance: float) -> bool:
    return bool(np.allclose(one, other, rtol=tolerance, atol=UNSEEN))


def _shape(distribution: Floats, moving: Mask) -> Floats:
    """Return the distribution given that the chain has not been absorbed."""
    return distribution * moving / (float(distribution[moving].sum()) or 1.0)


def _regime(moves: Matrix, current: Floats, moving: Mask) -> Regime | None:
    """Return the regime that the chain has reached, if it has reached one."""
    draining, nothing = current * moving, np.zeros(len(current))
    if draining.sum() < UNSEEN:
        return Regime(nothing, 0.0, nothing, current * ~moving)
    if (graph.closed_classes(moves)[moving] >= 0).any():
        limit = long_run(moves, current)
        return Regime(nothing, 0.0, nothing, limit) if _agree(current, limit, TOLERANCE) else None
    # If the time still to be spent in each state is in proportion to its probability, the
    # probabilities all decay at one rate.
    times, arrivals = escape(moves, draining, moving)
    if not (
        np.isfinite(times).all()
        and _agree(draining, draining.sum() * _shape(times, moving), TOLERANCE)
    ):
        return None
    return Regime(draining, float(draining.sum() / times.sum()), arrivals, current * ~moving)


def run_until_settled(chain: Uniformised, start: Floats, times: Floats, budget: float) -> Run:
    """Follow a chain in growing stretches, and finish in closed form once it has settled."""
    exit_rates = graph.row_sums(chain.moves)
    moving = exit_rates > 0
    soonest = STAYS_TO_SETTLE / np.sort(exit_rates[moving])[:2].max()
    run = Run(*np.zeros((2, len(times), chain.size)))
    now, current, spent, stretch = 0.0, start, np.zeros(chain.size), FIRST_TICKS / chain.rate
    while chain.series_cost(max(now + stretch, soonest)) <= budget:
        due = (times >= now) & (times <= now + stretch)
        end, occupancy = chain.series(current, np.append(times[due] - now, stretch))
        run.end[due], run.occupancy[due] = end[:-1], spent + occupancy[:-1]
        steady = _agree(_shape(current, moving), _shape(end[-1], moving), 1e3 * TOLERANCE)
        now, current, spent = now + stretch, end[-1], spent + occupancy[-1]
        later = times > now
        if not later.any():
            return run
        if steady and (regime := _regime(chain.moves, current, moving)):
            end, occupancy = regime.run(times[later] - now)
            run.end[later], run.occupancy[later] = end, spent + occupancy
            return run
        stretch = max(stretch, now / 2)
    raise TooLargeError("The chain does not settle soon enough.")
