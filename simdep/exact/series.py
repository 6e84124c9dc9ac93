"""Systems that are independent and in series, each solved by its own Markov chain."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analytic.diagrams import AtLeast, Course, Event, FaultTree
from analytic.lifetimes import PrecisionError
from analytic.lifetimes.quadrature import Array, graded, integrate
from simdep.exact.parts.chained import Chained
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Plan


class Means(NamedTuple):
    unavailability: float
    failure_rate: float  # for each tick


def member(plan: Plan, most_states: int) -> Chained:
    return Chained(plan, (plan.system,), most_states)


class Series:
    """Members may be shared among several of these, which then share their chains."""

    def __init__(self, members: Sequence[Chained], horizon: float) -> None:
        self._members, self._horizon = members, horizon
        places = tuple(range(len(members)))
        self._tree = FaultTree([*map(Event, places), AtLeast(1, places)], sizes=[2] * len(members))

    def course(self, times: Array) -> Course:
        return self._tree.course([each.course(times, 0) for each in self._members])

    @cached_property
    def dates(self) -> Array:
        """The times at which its course may jump."""
        return np.unique(np.concatenate([each.dates(self._horizon) for each in self._members]))

    @cached_property
    def landmarks(self) -> Array:
        marks = np.concatenate([each.landmarks(self._horizon) for each in self._members])
        return graded(marks, self._horizon)

    @cached_property
    def means(self) -> Means:
        def rows(times: Array) -> Array:
            course = self.course(times)
            return np.array([course.down, course.failure_rate])

        self.course(self.landmarks)  # the chains then keep their curves up to the very end
        try:
            totals = integrate(rows, self.landmarks, tolerance=1e-7)
        except PrecisionError as error:
            raise NoExactMethod(f"{error}.") from error
        if any(each.changes_on_dates(self._horizon, upwards=False) for each in self._members):
            raise NoExactMethod("a member can fail at set times, which failure rates leave out.")
        return Means(*map(float, totals / self._horizon))
