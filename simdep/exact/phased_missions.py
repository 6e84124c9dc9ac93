"""A phased mission with fixed durations, from the courses of its independent units."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from analytic.diagrams import AtLeast, Course, Event, FaultTree, Gate, Not
from analytic.lifetimes.quadrature import Array
from simdep.exact.answer import Answer
from simdep.exact.composing import Parts
from simdep.exact.laws import has_atoms
from simdep.exact.nodes import OnlyTheChain
from simdep.exact.parts import Need, Span
from simdep.exact.production import FlowDistribution
from simdep.exact.refusal import NoExactMethod
from simdep.exact.simplifying import never_repaired, permanent_nodes, simplified
from simdep.exact.splitting import Splitter, gate_of
from simdep.plan import definitions
from simdep.plan.accounts import Account, Subject
from simdep.plan.definitions import Form
from simdep.plan.measures import Measure
from simdep.plan.tables import CountsAs, Kind, Node, Phase, Plan
from simdep.plan.walks import beneath, has_fixed_dates, speeds_by_phase

if TYPE_CHECKING:
    from simdep.exact.numerical.solver import Resolution

MOST_VISITS = 100
_FIRST_FAILURE = (Account.FAILED, Account.PHASE_FAILED)
_OVER_TIME = (Account.DOWNTIME, Account.PHASE_DOWNTIME, Account.SHORTFALL, Account.LOST_VOLUME)


class Visit(NamedTuple):
    number: int  # of the phase
    phase: Phase
    start: float
    end: float


class PhasedMission:
    """Answers for the system over the horizon. Whatever it declines is left to the chain."""

    def __init__(self, plan: Plan, resolution: "Resolution | None") -> None:
        self._plan, self._speeds = plan, speeds_by_phase(plan)
        self._units = sorted(plan.units_beneath(plan.system))
        # The units on their own, under a system that ties nothing together.
        systems = plan.nodes[plan.system].members
        top = Node("", Kind.GATE, systems, 1, root=True, drives=systems)
        alone = replace(plan, phases=(), nodes=(*plan.nodes[:-1], top), demand=None)
        if not any(phase.work for phase in plan.phases):
            units = (replace(u, modes=tuple(map(never_repaired, u.modes))) for u in plan.units)
            alone = replace(alone, units=tuple(units))
        self._splitter = Splitter(simplified(alone), resolution=resolution)

    def answer(self, measure: Measure) -> Answer:
        plan, definition = self._plan, measure.definition
        account, of_phase = definition.account, definition.of is Subject.PHASE
        is_open = definition.span is definitions.Span.MISSION and self._units
        if not is_open or not (of_phase or measure.subject == plan.system):
            raise OnlyTheChain("")
        chosen = [v for v in self._visits if not of_phase or v.number == measure.subject]
        complement = definition.form is Form.COMPLEMENT
        if account in _FIRST_FAILURE:
            value = self._first_failure(chosen, complement=complement)
        elif not has_fixed_dates(plan):
            raise OnlyTheChain("")
        elif account is Account.DOWN:
            share = self._state(self._visits[-1].phase, complement)
            end = np.array([self._visits[-1].end])
            value = self._parts.settled(lambda fineness: float(share(end, fineness)[0]))
        elif account in _OVER_TIME:
            value = self._over_time(measure, chosen)
        else:
            raise OnlyTheChain("")
        return Answer(value, self._parts.method("phase by phase, over"))

    @cached_property
    def _visits(self) -> list[Visit]:
        """List the phases up to the horizon, as they come while nothing fails or waits."""
        plan, visits, number, time = self._plan, list[Visit](), 0, 0.0
        while plan.horizon and time < plan.horizon:
            phase = plan.phases[number]
            if len(visits) == MOST_VISITS or (phase.duration and phase.duration.is_random):
                raise OnlyTheChain("")
            length = phase.duration.longest if phase.duration else math.inf
            visits.append(Visit(number, phase, time, min(time + length, plan.horizon)))
            number, time = phase.next, time + length
        return visits

    @cached_property
    def _lasting(self) -> set[int]:
        """The units that have nothing but their lives, so that only their ages matter."""
        plan = self._splitter.plan
        units = permanent_nodes(plan).intersection(self._units)
        return {u for u in units if not (plan.units[u].tasks or plan.units[u].ageing_profile)}

    @cached_property
    def _parts(self) -> Parts:
        plan, splitter = self._plan, self._splitter
        for index in beneath(plan.nodes, plan.system)[:-1]:
            node = plan.nodes[index]
            stops = node.restart or node.freeze or plan.shutdowns
            if stops or node.kind not in (Kind.UNIT, Kind.GATE, Kind.NETWORK):
                raise OnlyTheChain("")
        varying = (plan.units[unit].capacity_profile for unit in self._units)
        if any(varying) or any(phase.demand_profile for phase in plan.phases):
            raise OnlyTheChain("")
        works = all(phase.work for phase in plan.phases)
        for unit in self._units:
            if splitter.coupling.groups.reason(unit) is not None:
                raise NoExactMethod(splitter.unit(unit).obstacle(Need.COURSE))
            if unit not in self._lasting and (unit in self._speeds or not works):
                name = plan.units[unit].component
                raise NoExactMethod(f'"{name}" is maintained, and ages or waits by the phase')
        return Parts(map(splitter.unit, self._units), Need.COURSE)

    def _age(self, unit: int, times: Array) -> Array:
        if unit not in self._speeds:
            return times
        gains = [self._speeds[unit][v.number] * (v.end - v.start) for v in self._visits]
        edges = [0.0, *(visit.end for visit in self._visits)]
        return np.asarray(np.interp(times, edges, np.cumsum([0.0, *gains])))

    def _chances(self, times: Array, fineness: int) -> dict[int, Array]:
        """Give each unit's chances of its `shares`, and last of being down."""
        found, known = {}, {}
        for unit, part in zip(self._units, self._parts.parts, strict=True):
            if (key := (part, self._speeds.get(unit))) not in known:
                known[key] = self._parts.processes[part].shares(self._age(unit, times), fineness)
            found[unit] = known[key]
        return found

    def _add_gates(self, gates: list[Gate], top: int, states: tuple[int, ...]) -> int:
        """Add the gates of a node whose units are down in these states, and give its place."""
        places: dict[int, int] = {}
        for index in beneath(self._plan.nodes, top):
            if index < len(self._plan.units):
                gates.append(Event(self._units.index(index), states))
            else:
                gates.append(gate_of(self._plan, self._plan.nodes[index], places))
            places[index] = len(gates) - 1
        return places[top]

    def _first_failure(self, chosen: Sequence[Visit], *, complement: bool) -> float:
        """Give each unit a state for each visit in which it may fail, and 0 for none."""
        visits, parts = self._visits, self._parts
        stops = any(visit.phase.counts_as is CountsAs.DOWN for visit in visits)
        lives = (mode.life for unit in self._units for mode in self._plan.units[unit].modes)
        waits = any(v.phase.until_repaired for v in visits) and len(self._units) < len(
            self._plan.units
        )
        if stops or waits or self._lasting != set(self._units) or any(map(has_atoms, lives)):
            raise OnlyTheChain("")
        gates, earlier, firsts = list[Gate](), list[int](), list[int]()
        for count, visit in enumerate(visits, 1):
            if visit.phase.needs is None:
                continue
            down = first = self._add_gates(gates, visit.phase.needs, tuple(range(1, count + 1)))
            if earlier and len(chosen) < len(visits) and visit in chosen:
                gates += [AtLeast(1, tuple(earlier)), Not(len(gates))]
                gates.append(AtLeast(2, (down, len(gates) - 1)))
                first = len(gates) - 1
            firsts += [first] * (visit in chosen)
            earlier.append(down)
        if not firsts:
            return float(complement)
        tree = FaultTree(
            [*gates, AtLeast(1, tuple(firsts))], sizes=[len(visits) + 1] * len(parts.parts)
        )
        ends = np.array([visit.end for visit in visits])

        def compute(fineness: int) -> float:
            courses = [
                Course(np.append(rows[:-1, -1].sum(), np.diff(rows[-1], prepend=0.0))[:, None])
                for rows in self._chances(ends, fineness).values()
            ]
            return float(tree.course(courses).states[int(not complement), 0])

        return parts.settled(compute)

    def _state(self, phase: Phase, up: bool) -> Callable[[Array, int], Array]:
        """Give the system's chance of being up, or down, at times within a phase."""
        if phase.needs is None:
            return lambda times, _: np.full(
                len(times), float(up == (phase.counts_as is CountsAs.UP))
            )
        gates: list[Gate] = []
        self._add_gates(gates, phase.needs, (1,))
        tree = FaultTree(gates, sizes=[2] * len(self._units))

        def chance(times: Array, fineness: int) -> Array:
            each = self._chances(times, fineness).values()
            courses = [Course(np.array([rows[:-1].sum(axis=0), rows[-1]])) for rows in each]
            return np.asarray(tree.course(courses).states[int(not up)])

        return chance

    def _flow(self, phase: Phase, met: bool) -> Callable[[Array, int], Array]:
        """Give the mean flow that is delivered, or missing, at times within a phase."""
        stopped = phase.counts_as is CountsAs.DOWN
        if stopped or phase.system is None or not phase.demand:
            return lambda times, _: np.full(len(times), phase.demand * (met != stopped))
        flows = FlowDistribution(replace(self._plan, phases=(), demand=phase.demand), phase.system)

        def flow(times: Array, fineness: int) -> Array:
            chances = self._chances(times, fineness)
            return phase.demand * flows.share([chances[unit] for unit in flows.units], not met)

        return flow

    def _over_time(self, measure: Measure, chosen: Sequence[Visit]) -> float:
        definition, horizon = measure.definition, self._visits[-1].end
        of_flow = definition.account in (Account.SHORTFALL, Account.LOST_VOLUME)
        curve, complement = (
            self._flow if of_flow else self._state,
            definition.form is Form.COMPLEMENT,
        )
        curves = {visit.number: curve(visit.phase, complement) for visit in chosen}
        marks = self._landmarks()

        def integral(visit: Visit, fineness: int) -> float:
            def within(later: Array) -> Array:
                return curves[visit.number](visit.start + later, fineness)

            return Span(visit.end - visit.start).integral(within, marks - visit.start)

        lasting = [visit for visit in chosen if visit.end > visit.start]
        total = self._parts.settled(lambda f: math.fsum(integral(v, f) for v in lasting))
        if definition.account is Account.SHORTFALL:
            demanded = math.fsum(v.phase.demand * (v.end - v.start) for v in chosen)
            return total / demanded if demanded else math.nan
        return total / measure.divisor(self._plan, horizon)

    def _landmarks(self) -> Array:
        """Give the times between which every unit's course is smooth."""
        edges = np.array([0.0, *(visit.end for visit in self._visits)])
        found = [self._parts.landmarks(edges[-1])]
        for unit, part in zip(self._units, self._parts.parts, strict=True):
            if unit in self._speeds:
                ages = self._age(unit, edges)
                found.append(
                    np.interp(self._parts.processes[part].landmarks(ages[-1]), ages, edges)
                )
        return np.unique(np.concatenate(found))
