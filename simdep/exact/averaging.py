"""The basic events' probabilities at the times that cut sets and importance are averaged over.

Work on set dates makes a probability rise and fall, so that its value at the horizon tells only
where in the cycle the horizon lies. The mean over the horizon is then used.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analytic.diagrams import Course
from analytic.lifetimes.quadrature import Array
from analytic.renewal import refined
from simdep.exact.basic_events import BasicEvents
from simdep.exact.laws import is_exponential, mean
from simdep.exact.marginals import _Finder, marginals
from simdep.exact.parts import Process
from simdep.exact.refusal import NoExactMethod

Basis = Literal["horizon", "mean", "long run"]
WHEN = {
    "horizon": "at the horizon",
    "mean": "on average over the horizon",
    "long run": "in the long run",
}

_GAUSS_POINTS = 5  # between two landmarks
_MOST_VALUES = 20_000_000  # events times instants
_MOST_RATINGS, _FEWEST_TIMES = 5_000, 30  # events times instants; instants
_TOLERANCE = 1e-4


@dataclass(frozen=True, slots=True)
class Chances:
    basis: Basis
    courses: tuple[Course, ...]  # for each cause
    weights: Array  # of the courses' times; they add up to 1
    notes: tuple[str, ...]

    def mean_product(self, factors: Iterable[Array]) -> float:
        return float(np.sum(math.prod(factors, start=self.weights)))

    def at(self, time: int) -> list[Course]:
        return [Course(course.states[:, [time]]) for course in self.courses]

    def thinned(self) -> "Chances":
        """Merge times with much the same probabilities, until few are left. The means stay."""
        most = max(_MOST_RATINGS // max(len(self.courses), 1), _FEWEST_TIMES)
        if len(self.weights) <= most:
            return self
        faults = np.concatenate([course.states[1:] for course in self.courses])
        levels = np.unique(faults / faults.max(axis=1, keepdims=True).clip(min=1e-300), axis=0)
        for steps in 2.0 ** np.arange(12, -2, -1):
            bins = np.unique(np.floor(levels * steps), axis=1, return_inverse=True)[1].ravel()
            if bins.max() < most:
                break
        weights = np.bincount(bins, self.weights)
        courses = (
            Course(np.array([np.bincount(bins, row * self.weights) for row in c.states]) / weights)
            for c in self.courses
        )
        return replace(self, courses=tuple(courses), weights=np.asarray(weights, dtype=float))


def chances(events: BasicEvents, *, long_run: bool) -> Chances:
    """Give the events' probabilities at the horizon, over it, or in the long run."""
    found = marginals(events, long_run=long_run)
    at_one_time = Chances(found.basis, found.courses, np.ones(1), found.notes)
    if found.basis != "horizon" or (name := _first_on_dates(events)) is None:
        return at_one_time
    swings = f'Work on set dates makes the unavailability of "{name}" rise and fall, so'
    try:
        courses, weights = _over_horizon(events)
    except NoExactMethod:
        note = f"{swings} its value at the horizon may be far from its mean. Try --long-run."
        return replace(at_one_time, notes=(*found.notes, note))
    note = f"{swings} these are means over the horizon."
    return Chances("mean", courses, weights, (*found.notes, note))


def _first_on_dates(events: BasicEvents) -> str | None:
    """Name a unit beneath the node whose work on set dates begins within the horizon."""
    plan = events.plan
    assert plan.horizon is not None
    nodes = (cause.nodes[0] for cause in events.causes if cause.nodes)
    for unit in (plan.units[(*plan.nodes[node].members, node)[0]] for node in nodes):
        for task in unit.tasks:
            if task.every and not is_exponential(task.every):
                first = mean(task.first) if task.first else task.phase * mean(task.every)
                if first <= plan.horizon:
                    return unit.component
    return None


def _over_horizon(events: BasicEvents) -> tuple[tuple[Course, ...], Array]:
    """Give the courses at the points of a Gauss rule between landmarks, and its weights."""
    end = events.plan.horizon
    assert end is not None
    probe = _AtTimes(events, np.array([end]), end)
    probe.marginals()
    marks = np.concatenate([np.linspace(0, end, 9), *probe.landmarks])
    edges = np.unique(marks[marks <= end])
    if len(edges) * _GAUSS_POINTS * len(events.causes) > _MOST_VALUES:
        raise NoExactMethod("there are too many dates")
    points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    halves = np.diff(edges)[:, None] / 2
    times = (edges[:-1, None] + halves * (1 + points)).ravel()
    courses = (
        Course(np.broadcast_to(course.states, (len(course.states), len(times))))
        for course in _AtTimes(events, times, end).marginals().courses
    )
    return tuple(courses), (halves * weights).ravel() / end


class _AtTimes(_Finder):
    """Finds the probabilities at many times, and notes the landmarks of all that it solves."""

    def __init__(self, events: BasicEvents, times: Array, end: float) -> None:
        super().__init__(events, end)
        self._times, self._end = times, end
        self.landmarks: list[Array] = []

    def _probabilities(self, process: Process) -> Course:
        def states(fineness: int) -> Array:
            return process.course(self._times, fineness).states

        self.landmarks.append(process.landmarks(self._end))
        if not process.is_refined:
            return Course(states(0))
        floor = _TOLERANCE * states(0)[1:].max()
        return Course(refined(states, tolerance=_TOLERANCE, floor=floor))
