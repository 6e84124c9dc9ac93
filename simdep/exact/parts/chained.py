"""A part that is solved by its own Markov chain."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from analytic.diagrams import Course
from analytic.lifetimes.quadrature import Array
from simdep.exact import chain
from simdep.exact.chain.scope import Scope, Subjects
from simdep.exact.chain.timers import has_phases
from simdep.exact.chain.timetable import Timetable
from simdep.exact.laws import has_atoms, is_exponential, is_instant, lifetime, mean
from simdep.exact.numerical.solver import METHOD, GridSolver, Resolution
from simdep.exact.parts.process import Need, Process, Span
from simdep.exact.refusal import NoExactMethod
from simdep.exact.simplifying import has_planned_outages
from simdep.plan.laws import Family, Law
from simdep.plan.measures import Measure
from simdep.plan.rough_nets import mean_times
from simdep.plan.tables import Clock, Kind, Plan, Unit
from simdep.plan.walks import laws


class Chained(Process):
    """A node of a group. The chain refuses, when asked, whatever it cannot hold."""

    method = "Markov chain"
    offers = ~Need(0)
    is_chain = True

    def __init__(
        self,
        plan: Plan,
        nodes: tuple[int, ...],
        limit: int | None = None,
        resolution: Resolution | None = None,
    ) -> None:
        """The first of the `nodes` is the part's own."""
        self._plan, self._node, self._nodes = plan, nodes[0], nodes
        self._solver: Callable[..., chain.ChainSolver] = (
            resolution.solver
            if resolution
            else partial(chain.ChainSolver, limit=limit or chain.LIMIT)
        )
        self._chain = self._solver(plan, nodes=nodes)
        self.is_planned = has_planned_outages(plan, self._node)
        self.blurs_set_times = resolution is not None and any(map(_has_set_times, plan.units))

    @cached_property
    def _payer(self) -> chain.ChainSolver:
        return self._solver(self._plan, nodes=(self._plan.system,))

    @cached_property
    def _timetable(self) -> Timetable:
        return Timetable(Scope(self._plan, Subjects(self._nodes)))

    def method_for(self, need: Need) -> str:
        solver = self._payer if need & (Need.COST | Need.COST_RATE) else self._chain
        if isinstance(solver, GridSolver) and solver.uses_grid:
            return METHOD
        moves = (move for u in self._plan.units if u.machine for move in u.machine.transitions)
        is_markov = all(move.after is None or _is_erlang(move.after) for move in moves)
        modes = (m for u in self._plan.units for m in u.modes if m.carries is not None)
        is_markov &= all(has_phases(law) for m in modes for law in (m.life, m.delay, m.repair))
        return self.method if is_markov else "semi-Markov process"

    def is_periodic(self) -> bool:
        moves = (move for u in self._plan.units if u.machine for move in u.machine.transitions)
        is_regular = any(map(_keeps_time, self._plan.units))
        return is_regular or bool(self._timetable.period) or any(has_atoms(m.after) for m in moves)

    def changes_on_dates(self, end: float, *, upwards: bool) -> bool:
        plan = self._plan
        undone = any(map(is_instant, laws(plan))) or plan.dependencies or plan.restrictions
        if undone and any(unit.failed_at_start for unit in plan.units):
            return True  # its state once time 0 is over may not show what happened then
        courses = [self._chain.course(node, [end]) for node in self._nodes]
        return any(_rates(course)[upwards] is None for course in courses)

    def course(self, times: Array, fineness: int) -> Course:
        found = self._chain.course(self._node, times)
        return Course.of(found.up, found.down, *_rates(found))

    def survival(self, times: Array, fineness: int) -> Course:
        return Course.of(*self._chain.survival(self._node, times))

    def dates(self, end: float) -> Array:
        """Give 0, and the fixed dates up to `end`."""
        if not self._timetable:
            return np.zeros(1)
        if math.isinf(end):
            raise NoExactMethod("its fixed dates go on for ever")
        listed = self._timetable.dates(Fraction(0), Fraction(end))
        return np.array([0.0, *(float(date) for date, _ in listed)])

    def landmarks(self, end: float) -> Array:
        plan, dates = self._plan, self.dates(end)
        means = [time for time in map(mean, laws(plan)) if time]
        for unit, net in ((unit, unit.net) for unit in plan.units if unit.net):
            means += (time / n for time in mean_times(unit) for n in (1, 1 + sum(net.tokens)))
        if not means:
            return dates
        fastest = max([1.0, *(max(load.factors) for load in plan.loads)])
        shortest = min(means) / (len(plan.units) * fastest)
        longest = max(*means, self.mttf() if math.isinf(end) else 0.0, key=_if_finite)
        steps = 4.0 ** np.arange(math.floor(math.log(shortest, 4)), math.log(longest, 4) + 3)
        # After each date the probabilities move as fast as they do after the start.
        later = (dates[:, None] + steps)[steps < np.diff(dates, append=end)[:, None]]
        return np.concatenate([dates, later])

    def shares(self, times: Array | None, fineness: int) -> Array:
        if len(self._plan.units[0].shares) == 1:
            return super().shares(times, fineness)
        if isinstance(self._chain, GridSolver):
            raise NoExactMethod("the numerical solver does not tell its capacities apart")
        return self._chain.shares(times)

    def mttf(self) -> float:
        return self._chain.value(Measure("mttf", "mttf", self._node))

    def long_run(self, *, outages: bool = False) -> Course:
        found = self._chain.long_run(self._node)
        going_down = found.outage_rate if outages else found.failure_rate
        return Course.of(found.up, found.down, going_down, found.outage_rate)

    def cost(self, span: Span) -> float:
        return self._money("cost")

    def cost_rate(self) -> float:
        return self._money("steady_cost_rate")

    def _money(self, quantity: str) -> float:
        return self._payer.value(Measure(quantity, quantity, self._plan.system))


class ChainedStates(Chained):
    """A lone unit, seen through its modes or the states of its machine.

    State 0 is the unit's being up; a machine has no use for it. The modes or states follow.
    """

    def __init__(self, plan: Plan, resolution: Resolution | None = None) -> None:
        self._unit = unit = plan.units[0]
        kinds = (Kind.MODE, Kind.STATE)
        nodes = {node.detail: i for i, node in enumerate(plan.nodes) if node.kind in kinds}
        super().__init__(plan, (0, *(nodes[detail] for detail in sorted(nodes))), None, resolution)
        self._rates: dict[tuple[int, int], float] = {}
        complete = len(nodes) == len(unit.machine.states if unit.machine else unit.modes)
        complete &= all(mode.carries is None for mode in unit.modes)  # else modes can be together
        self.offers = Need.COURSE | Need.LONG_RUN if complete and not self.is_planned else Need(0)
        for move in unit.machine.transitions if unit.machine else ():
            self.has_flows &= is_exponential(move.after) and not move.is_job
            if self.has_flows and move.source != move.target:
                key = move.source + 1, move.target + 1
                self._rates[key] = self._rates.get(key, 0.0) + 1 / mean(move.after)

    def course(self, times: Array, fineness: int) -> Course:
        rows = [self._chain.course(node, times) for node in self._nodes]
        return self._join(rows[0].up, [(row.down, *_rates(row)) for row in rows[1:]])

    def long_run(self, *, outages: bool = False) -> Course:
        rows = [self._chain.long_run(node) for node in self._nodes]
        each = [np.array([[row.down], [row.outage_rate]]) for row in rows[1:]]
        return self._join(np.array([rows[0].up]), [(down, rate, rate) for down, rate in each])

    def _join(self, up: Array, states: list[tuple[Array, Array | None, Array | None]]) -> Course:
        chances = np.array([up, *(state[0] for state in states)])
        if self._unit.machine:
            chances[0] = 0.0
            return Course(chances, {m: rate * chances[m[0]] for m, rate in self._rates.items()})
        flows = {}
        for number, (_, entering, leaving) in enumerate(states, 1):
            flows[0, number], flows[number, 0] = entering, leaving
        return Course(chances, {move: flow for move, flow in flows.items() if flow is not None})


def _rates(course: chain.Course) -> tuple[Array | None, Array | None]:
    """Give the rates of failure and of repair, each None if that also happens on dates."""
    rates: list[Array | None] = []
    for name in ("failure_rate", "repair_rate"):
        try:
            rates.append(getattr(course, name))
        except NoExactMethod:
            rates.append(None)
    return rates[0], rates[1]


def _set_ages(unit: Unit) -> list[float]:
    """List the fixed ages at which a unit has planned work."""
    intervals = (task.every for task in unit.tasks if task.clock is Clock.AGE)
    return [every.longest for every in intervals if every is not None and has_atoms(every)]


def _has_set_times(unit: Unit) -> bool:
    times = [mode.life for mode in unit.modes]
    times += (move.after for move in unit.machine.transitions) if unit.machine else ()
    times += (move.after for move in unit.net.transitions) if unit.net else ()
    return bool(_set_ages(unit)) or any(map(has_atoms, times))


def _keeps_time(unit: Unit) -> bool:
    """Say whether a unit may go through its cycle with no chance to shift it."""
    lives = [mode.life for mode in unit.modes if mode.life is not None]
    never_fails = (not any(lifetime(life).failed(age) for life in lives) for age in _set_ages(unit))
    timers = (move.after for move in unit.net.transitions) if unit.net else ()
    return any(map(has_atoms, (*lives, *timers))) or any(never_fails)


def _is_erlang(law: Law) -> bool:
    return is_exponential(law) or (law.family is Family.GAMMA and law.parameters[0] % 1 == 0)


def _if_finite(time: float) -> float:
    return time if math.isfinite(time) else 0.0
