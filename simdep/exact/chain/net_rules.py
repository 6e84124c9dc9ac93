"""What a Petri net does in one marking, for the chain of a model in which it is one unit."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

import numpy as np

from simdep.exact.refusal import NoExactMethod
from simdep.plan.markings import Reach, Reachability, TooManyMarkingsError
from simdep.plan.net_faults import named
from simdep.plan.net_firing import Firing
from simdep.plan.net_rows import NetTransition, constant_of
from simdep.plan.net_values import Markings
from simdep.plan.tables import Plan, Unit

Marking = tuple[int, ...]
"""The tokens in each place, and then 1 for each node read that was up when last looked at."""

T = TypeVar("T")
_MOST_GAINED = 5_000  # tokens in one place, beyond all those at the start
_MOST_OUTCOMES = 20_000


def unbounded(unit: Unit, how: str) -> NoExactMethod:
    return NoExactMethod(
        f'the net "{unit.component}" seems to have no bound: {how}. Limit that with "unless", or '
        'use "simdep run".'
    )


def growth(unit: Unit) -> str:
    """Name the transitions that may leave more tokens than they find, for a chain too large."""
    if unit.net is None:
        return ""
    adding = [n for n, each in enumerate(unit.net.transitions) if _may_add(each)]
    return f'In "{unit.component}", {named(unit.net, adding)} can add tokens. ' if adding else ""


def _may_add(transition: NetTransition) -> bool:
    given = [constant_of(arc.tokens) for arc in (*transition.gives, *transition.sets)]
    taken = sum(constant_of(arc.tokens) or 0 for arc in transition.takes)
    return None in given or sum(filter(None, given)) > taken


class NetRules:
    """What one net does in each marking, worked out once."""

    def __init__(self, plan: Plan, unit: int) -> None:
        self.firing = firing = Firing(plan.units[unit])
        self.net = firing.net
        self.places = [index for index, each in enumerate(plan.places) if each.unit == unit]
        self.transitions = [i for i, each in enumerate(plan.transitions) if each.unit == unit]
        self.timers = [number for number in firing.timed if self.net.transitions[number].after]
        self.is_down = _by_marking(lambda m: bool(firing.is_down(m)[0]))
        self.capacity = _by_marking(lambda m: float(firing.capacity(m)[0]))
        self.speeds = _by_marking(lambda m: {n: float(firing.speed(n, m)[0]) for n in firing.timed})
        self.fired, self.settled = cache(self._fired), cache(self._settled)

    def _fired(self, transition: int, marking: Marking) -> Marking:
        result = self.firing.fired(transition, _column(marking))[:, 0]
        for place in np.flatnonzero(result > sum(self.net.tokens) + _MOST_GAINED):
            raise unbounded(
                self.firing.unit,
                f"firing {named(self.net, [transition])} brings {result[place]:,} tokens to "
                f'"{self.net.places[place]}"',
            )
        return tuple(result.tolist())

    def _settled(self, marking: Marking) -> tuple[list[tuple[float, Marking]], dict[int, float]]:
        """Give the ends of the immediate firings with their chances, and the mean firings."""
        if self.firing.immediate_choices(_column(marking))[1].size:
            return [(1.0, marking)], {}
        try:
            found = Reachability(self.firing, marking, Reach.NONE, _MOST_OUTCOMES)
        except TooManyMarkingsError:
            raise unbounded(self.firing.unit, "its immediate firings do not end soon") from None
        ends = zip(found.start.tolist(), map(tuple, found.markings.T.tolist()), strict=True)
        immediate = (n for n, each in enumerate(self.net.transitions) if each.priority)
        return [end for end in ends if end[0]], {n: found.firings(n)[1] for n in immediate}


def _column(marking: Marking) -> Markings:
    return np.array(marking, dtype=np.int32)[:, None]


def _by_marking(question: Callable[[Markings], T]) -> Callable[[Marking], T]:
    return cache(lambda marking: question(_column(marking)))
