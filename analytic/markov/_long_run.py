"""Where a chain ends up, and how long it takes.

Every question here becomes the stationary distribution of an irreducible chain. `moves` holds
the rates between different states; a discrete chain's probabilities serve equally, since they
give the same mean stays and the same jumps.
"""

from typing import NamedTuple

import numpy as np

from analytic.markov import _graph as graph
from analytic.markov._elimination import Elimination, Wide
from analytic.markov._graph import Floats, Mask, Matrix
from analytic.markov._limits import PATIENCE, QUICK, AccuracyError, SolverError
from analytic.markov._multilevel import iterate_visits


class Escape(NamedTuple):
    """How a chain leaves a set of states for good."""

    times: Floats
    """The expected time in each state of the set."""
    arrivals: Floats
    """The probability that each other state is the first one outside it."""


def _visits(jumps: Matrix) -> Wide:
    """Solve an irreducible jump chain: by elimination, unless that fills in badly."""
    elimination = Elimination.plan(jumps)
    if elimination.arithmetic > QUICK:
        try:
            return Wide.of(iterate_visits(jumps))
        except SolverError:
            if elimination.cost > PATIENCE:
                raise
    return elimination.visits()


def _times(visits: Wide, exit_rates: Floats) -> Wide:
    """Weigh visits by the mean stay."""
    rates = Wide.of(exit_rates)
    return Wide(visits.mantissa / rates.mantissa, visits.exponent - rates.exponent)


def stationary(moves: Matrix) -> Floats:
    """Return the stationary distribution of an irreducible chain."""
    exit_rates = graph.row_sums(moves)
    times = _times(_visits(graph.divide_rows(moves, exit_rates)), exit_rates)
    shares = times.over(int(times.exponent.max()))
    return shares / float(shares.sum())


def escape(moves: Matrix, start: Floats, inside: Mask) -> Escape:
    """Follow a chain until it leaves `inside`, which it must be certain to do.

    Sending it back to `start` whenever it leaves makes an irreducible chain, in which one visit
    to the outside stands for one escape.
    """
    times, arrivals = np.zeros(len(start)), start * ~inside
    share = float(start[inside].sum())
    if share == 0:
        return Escape(times, arrivals)
    exit_rates = graph.row_sums(moves)
    jumps = graph.divide_rows(graph.without_rows(moves, ~inside), exit_rates)
    states = np.flatnonzero(graph.reachable(jumps, start) & inside)
    leaving = graph.apply(jumps, (~inside).astype(float))[states]
    cycle = _visits(
        graph.with_outside(graph.submatrix(jumps, states), leaving, start[states] / share)
    )
    if cycle.mantissa[-1] == 0:
        raise AccuracyError(
            "The passage is too rare to compute in a chain of this size: "
            "it takes more than 1e240 transitions. Treat it as never happening."
        )
    escapes = int(cycle.exponent[-1])
    visits = Wide(cycle.mantissa[:-1] * share / cycle.mantissa[-1], cycle.exponent[:-1])
    times[states] = _times(visits, exit_rates[states]).over(escapes)
    arrivals[~inside] += graph.apply(graph.transposed(jumps[states]), visits.over(escapes))[~inside]
    return Escape(times, arrivals)


def long_run(moves: Matrix, start: Floats) -> Floats:
    """Return the long-run share of time in each state."""
    labels = np.where(graph.reachable(moves, start), graph.closed_classes(moves), -1)
    classes = graph.members(labels)
    shares = np.zeros(len(start))
    if len(classes) == 1:
        shares[classes[0][0]] = 1.0
    else:
        shares = escape(moves, start, labels < 0).arrivals
    for states in classes:
        if len(states) > 1:
            shares[states] = shares[states].sum() * stationary(graph.submatrix(moves, states))
    return shares
