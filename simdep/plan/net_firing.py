"""The firing rule of a Petri net, applied to many markings at once.

The engines state this rule on their own, so that the solver and a simulation check each other.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simdep.plan.net_faults import Fault, net_error
from simdep.plan.net_rows import MOST_TOKENS, Expression, constant_of
from simdep.plan.net_values import Array, Markings, value_of
from simdep.plan.tables import Unit

Indices = NDArray[np.intp]
Choice = tuple[int, Indices, Array]
"""A transition, the markings in which it can be the next, and its rate or probability in each."""


class Firing:
    def __init__(self, unit: Unit) -> None:
        assert unit.net is not None
        self.unit, self.net = unit, unit.net
        ranked = sorted((each.priority, n) for n, each in enumerate(self.net.transitions))
        groups = {rank: [n for _, n in each] for rank, each in groupby(ranked, lambda r: r[0])}
        self.timed, self._immediate = groups.pop(0, []), list(groups.values())

    def immediate_choices(self, markings: Markings) -> tuple[list[Choice], Indices]:
        """List the choices of the vanishing markings, and give the tangible ones."""
        choices, left = list[Choice](), np.arange(markings.shape[1])
        for rivals in self._immediate:
            weights = [self.speed(number, markings) for number in rivals]
            total = np.sum(weights, axis=0)
            for number, weight in zip(rivals, weights, strict=True):
                if (where := weight.nonzero()[0]).size:
                    choices.append((number, left[where], weight[where] / total[where]))
            if total.any():
                left, markings = left[total == 0], markings[:, total == 0]
            if not left.size:
                break
        return choices, left

    def timed_choices(self, markings: Markings, among: Indices) -> Iterator[Choice]:
        """List the choices of some tangible markings. An `after` time counts by its mean."""
        markings = markings[:, among]
        for number in self.timed if among.size else ():
            rate, after = self.speed(number, markings), self.net.transitions[number].after
            if (where := rate.nonzero()[0]).size:
                mean = max(after.rough_mean, 1.0) if after else 1.0
                yield number, among[where], rate[where] / mean

    def speed(self, number: int, markings: Markings) -> Array:
        """Give its whole rate, its weight, or 1 for a time that runs; 0 where it is disabled."""
        transition = self.net.transitions[number]
        guard = value_of(transition.guard, markings)
        enabled = np.full(markings.shape[1], guard != 0)
        arcs = [(*_tokens(tokens, markings), markings[place]) for place, tokens in transition.takes]
        for tokens, odd, held in arcs:
            enabled &= odd | (held >= tokens)
        bars = [(*_tokens(n, markings), markings[place]) for place, n in transition.unless]
        for tokens, odd, held in bars:
            enabled &= odd | (held < tokens)
        if not enabled.any():
            return np.zeros(enabled.size)
        rate, servers = value_of(transition.rate, markings), value_of(transition.servers, markings)
        self.check(enabled & np.isnan(guard), Fault.GUARD, guard, markings, number)
        self.check(enabled & ~((rate >= 0) & (rate < np.inf)), Fault.RATE, rate, markings, number)
        self.check(enabled & ~(servers >= 0), Fault.RATE, servers, markings, number)
        for tokens, odd, _ in (*arcs, *bars):
            self.check(enabled & odd, Fault.ARC, tokens, markings, number)
        with np.errstate(all="ignore"):
            for tokens, _, held in arcs:
                servers = np.fmin(servers, np.floor(held / tokens))
            return np.where(enabled, rate * np.where(servers < np.inf, servers, 1.0), 0.0)

    def fired(self, number: int, markings: Markings) -> Markings:
        transition, result = self.net.transitions[number], markings.copy()
        for place, formula in transition.takes:
            result[place] = result[place] - _tokens(formula, markings)[0]
        for place, formula in transition.gives:
            tokens, odd = _tokens(formula, markings)
            self.check(odd, Fault.ARC, tokens, markings, number)
            tokens = result[place] + tokens
            self.check(tokens > MOST_TOKENS, Fault.TOKENS, tokens, markings, number)
            result[place] = tokens
        new = [(place, *_tokens(formula, result)) for place, formula in transition.sets]
        for _, tokens, odd in new:
            self.check(odd, Fault.TOKENS, tokens, result, number)
        for place, tokens, _ in new:
            result[place] = tokens
        return result

    def is_down(self, markings: Markings) -> NDArray[np.bool_]:
        down = value_of(self.net.down_if, markings)
        self.check(np.isnan(down), Fault.DOWN_IF, down, markings)
        return np.full(markings.shape[1], down != 0)

    def capacity(self, markings: Markings) -> Array:
        """Give what it carries in each marking, which is 0 where it is down."""
        formula = self.net.capacity
        carried = self.unit.capacity if formula is None else value_of(formula, markings)
        carried = np.where(self.is_down(markings), 0.0, carried)
        self.check(~(carried >= 0), Fault.CAPACITY, carried, markings)
        return carried

    def check(self, wrong: Any, fault: Fault, value: Any, markings: Markings, *who: int) -> None:
        if wrong.any() and markings.size:
            first = int(wrong.argmax())
            value = float(np.broadcast_to(value, markings.shape[1])[first])
            raise net_error(self.unit, fault, who, value, markings[:, first].tolist())


def _tokens(formula: Expression, markings: Markings) -> tuple[Any, Any]:
    """Work out a number of tokens, and tell where there cannot be so many."""
    if (number := constant_of(formula)) is not None:
        return np.float64(round(number)), np.False_
    value = value_of(formula, markings)
    with np.errstate(invalid="ignore"):
        whole = np.rint(value)
        is_sound = (abs(value - whole) <= 1e-9) & (whole >= 0) & (whole <= MOST_TOKENS)
    return np.where(is_sound, whole, value), ~is_sound
