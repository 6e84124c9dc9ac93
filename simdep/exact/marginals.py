"""The probability of each basic event, taken by itself."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from analytic.diagrams import Course
from analytic.renewal import refined
from simdep.exact.basic_events import BasicEvents, Cause
from simdep.exact.composing import Parts
from simdep.exact.extraction import likeness_of_unit
from simdep.exact.laws import is_exponential
from simdep.exact.parts import Need, Part, Process
from simdep.exact.refusal import NoExactMethod
from simdep.exact.simplifying import simplified
from simdep.exact.splitting import Splitter
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.indices import TABLES
from simdep.plan.tables import Kind, Node, Plan, Unit

Basis = Literal["horizon", "long run"]

_MOST_STATES = 3_000  # each coupled unit may need a chain of its own


@dataclass(frozen=True, slots=True)
class Marginals:
    basis: Basis
    courses: tuple[Course, ...]  # for each cause
    notes: tuple[str, ...]


def marginals(events: BasicEvents, *, long_run: bool) -> Marginals:
    """Give the events' probabilities at the horizon, or else in the long run."""
    if long_run or events.plan.horizon is None:
        return _Finder(events, None).marginals()
    try:
        return _Finder(events, events.plan.horizon).marginals()
    except NoExactMethod as refusal:
        try:
            steady = _Finder(events, None).marginals()
        except NoExactMethod:
            raise refusal from None
        if not all(course.up[0] for course in steady.courses):
            raise  # the long run says nothing about units that end up down for ever
        return steady


class _Finder:
    def __init__(self, events: BasicEvents, horizon: float | None) -> None:
        self._events, self._horizon = events, horizon
        self._plan = plan = simplified(replace(events.plan, common_causes=(), dependencies=()))
        self._splitter = Splitter(plan, limit=_MOST_STATES)
        self._known: dict[Hashable, Course] = {}
        self._ties: dict[str, None] = {}
        self._periodic = 0
        # Like units that only share crews and stocks, and never tie in a queue, fare alike.
        apart = plan.standbys or plan.loads or plan.freeze or declined(plan, Consumer.LUMPING)
        self._by_symmetry = not apart and not any(
            unit.tasks or unit.failed_at_start for unit in plan.units
        )

    def marginals(self) -> Marginals:
        courses = tuple(map(self._cause, self._events.causes))
        reasons = [*self._ties, *(["fixed times in step"] if self._periodic > 1 else [])]
        if len(reasons) > 3:
            reasons[3:] = [f"{len(reasons) - 3} more"]
        note = (
            "The probabilities are multiplied as if the events were independent, which leaves out"
            f" {', '.join(reasons)}."
        )
        basis: Basis = "long run" if self._horizon is None else "horizon"
        return Marginals(basis, courses, (note,) if reasons else ())

    def _cause(self, cause: Cause) -> Course:
        if cause.probability is not None:
            return Course.of(1 - cause.probability, cause.probability)
        if cause.shock is not None:
            return self._solve(Splitter(_struck_alone(self._events.plan, cause.shock)).unit(0))
        unit = (*self._plan.nodes[cause.nodes[0]].members, cause.nodes[0])[0]
        groups, row = self._splitter.coupling.groups, self._plan.units[unit]
        if (tie := groups.reason(unit)) is not None:
            self._ties[tie] = None
        if cause.nodes == (unit,):
            if tie is None or not self._by_symmetry:
                return self._solve(self._splitter.unit(unit))
            if (key := (groups.leader(unit), likeness_of_unit(row))) not in self._known:
                self._known[key] = self._solve(self._splitter.unit(unit))
            return self._known[key]
        chosen = [self._plan.nodes[node].detail + 1 for node in cause.nodes]
        states = self._states(unit, is_alone=tie is None)
        rest = np.delete(states, chosen, axis=0).sum(axis=0, keepdims=True)
        return Course(np.concatenate([rest, states[chosen]]))

    def _states(self, unit: int, *, is_alone: bool) -> np.ndarray:
        """Give the probability that a unit is up (0 for a machine), then of each mode or state."""
        if is_alone:
            return self._solve(self._splitter.unit(unit, by_state=True)).states
        groups, nodes = self._splitter.coupling.groups, self._plan.nodes
        parts = [
            index
            for index, node in enumerate(nodes)
            if node.kind in (Kind.MODE, Kind.STATE) and node.members == (unit,)
        ]
        parts.sort(key=lambda part: nodes[part].detail)
        up = self._solve(self._splitter.unit(unit)).up * (self._plan.units[unit].machine is None)
        downs = (self._solve(self._splitter.part(groups, unit, part)).down for part in parts)
        return np.array([up, *downs])

    def _solve(self, part: Part) -> Course:
        parts = Parts([part], Need.LONG_RUN if self._horizon is None else Need.COURSE)
        try:
            if self._horizon is None:
                self._periodic += len(parts.having(lambda process: process.is_periodic()))
            if part not in self._known:
                self._known[part] = parts.ask(self._probabilities)[0]
        except NoExactMethod as refusal:
            why = refusal.__cause__ if parts.are_chains else f"{refusal}."
            name = part.plan.units[0].component
            raise NoExactMethod(f'The unavailability of "{name}" is not known: {why}') from refusal
        return self._known[part]

    def _probabilities(self, process: Process) -> Course:
        if self._horizon is None:
            return Course(process.long_run().states)
        end = np.array([self._horizon])
        if process.is_refined:
            return Course(refined(lambda fineness: process.course(end, fineness).states))
        return Course(process.course(end, 0).states)


def _struck_alone(plan: Plan, shock: int) -> Plan:
    """Give the plan of a common cause's first member, failed by that alone and never queueing."""
    cause = plan.common_causes[shock]
    unit, number = plan.units[cause.members[0]], cause.modes[0]
    struck = unit.modes[number]
    if not is_exponential(cause.life) and (unit.tasks or struck.repair):
        raise NoExactMethod(f'The common cause "{cause.name}" has no constant rate.')
    tasks = tuple(
        replace(
            replace(task, crew=None, stock=None, opportunity=None, defer=False, modes=(0,)),
            restoration=task.restoration if number in task.modes else 0.0,
        )
        for task in unit.tasks
        if task.preventive or number in task.modes
    )
    mode = replace(struck, life=cause.life, crew=None, stock=None)
    if struck.crew is not None and not plan.crews[struck.crew].size:
        mode = replace(mode, repair=None)
    alone = Unit(unit.name, unit.component, (mode,), tasks, capacity=unit.capacity)
    tables: dict[str, Any] = dict.fromkeys(TABLES, ())
    tables |= {"units": (alone,), "nodes": (Node(unit.name, Kind.UNIT, root=True),)}
    return simplified(replace(plan, **tables, system=0))
