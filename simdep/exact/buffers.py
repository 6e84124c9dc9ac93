"""Models with buffers: a single one among exponential units is a fluid queue."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from analytic.fluid import FluidQueue
from analytic.markov import ContinuousChain, SolverError
from simdep.exact.answer import Answer
from simdep.exact.chain import rewards
from simdep.exact.chain.explore import Array, explore
from simdep.exact.chain.scope import Scope, Subjects
from simdep.exact.chain.state import State
from simdep.exact.chain.timers import can_be_zero
from simdep.exact.chain.timetable import Timetable
from simdep.exact.ratios import ratio
from simdep.exact.refusal import NoExactMethod
from simdep.plan.accounts import Account, Subject
from simdep.plan.definitions import Form, Span
from simdep.plan.features import Feature, features_of, uses
from simdep.plan.influences import influences
from simdep.plan.measures import Measure
from simdep.plan.tables import Costs, Kind, Operation, Plan, Term
from simdep.plan.walks import above, beneath, laws

MOST_STATES = 400
_ON_PAPER = 1e-12
_FOLLOWED = """
    BASIC DISTRIBUTIONS MODES MODE_AGES INITIAL_AGE FAILED_AT_START HIDDEN_FAILURES DELAY MACHINE
    CREW PREEMPTION STOCK NETWORK STANDBY TAKEOVER LOAD_SHARING COMMON_CAUSE DEPENDENCY CAPACITY
    DEMAND AGEING_SPEED BUFFER BLOCK_FREEZE RESTART WORK_COSTS OTHER_COSTS
    DEGRADED_STATES TRANSITION_JOBS
"""


def without_storage(plan: Plan) -> Plan:
    """Give the plan in which every buffer is a plain block."""
    nodes = (replace(n, kind=Kind.GATE, buffer=None) if n.buffer else n for n in plan.nodes)
    nothing = Term(Operation.SUM)
    flows = (
        replace(f, terms=tuple(nothing if t.operation is Operation.STORED else t for t in f.terms))
        for f in (plan.shared_flows if plan.demand else ())
    )
    return replace(plan, nodes=tuple(nodes), buffers=(), shared_flows=tuple(flows))


class BufferSolver:
    """`solve` gives a measure of a plan that has no buffers."""

    def __init__(self, plan: Plan, solve: Callable[[Plan, Measure], Answer]) -> None:
        self._plan, self._plain, self._solve = plan, without_storage(plan), solve
        self._storing = [n for n in plan.buffers if (row := plan.nodes[n].buffer) and row.size]
        self._affected = {node for n in self._storing for node in (n, *above(plan, n))}
        self._queue = cache(lambda node: _Queue(plan, self._plain, self._storing[0], node))

    def answer(self, measure: Measure) -> Answer:
        plan, definition = self._plan, measure.definition
        for each in influences(self._plain):
            if not self._affected.isdisjoint(each.sources):
                raise self._refusal(f"which has a bearing on {each.reason}")
        node = measure.subject
        if definition.of is Subject.BUFFER:
            node = plan.buffers[node]
        elif definition.of is not Subject.NODE or node not in self._affected:
            return self._solve(self._plain, measure)
        elif definition.account is Account.COST:
            return self._cost(measure)
        if definition.span is Span.MISSION:
            raise self._refusal("whose level is solved only in the long run and for the MTTF")
        self._require_fluid_queue()
        try:
            queue = self._queue(node)
            return Answer(queue.value(measure), f"fluid queue, {queue.size:,} states")
        except SolverError as error:
            raise self._refusal(f"whose fluid queue cannot be solved. {error}") from error

    def _cost(self, measure: Measure) -> Answer:
        plan = self._plan
        work = replace(self._plain, costs=Costs(discount_rate=plan.costs.discount_rate))
        if measure.subject != plan.system or not (plan.costs.downtime or plan.shortfall_cost):
            return self._solve(work, measure)
        if measure.definition.span is Span.MISSION:
            raise self._refusal("whose level is solved only in the long run and for the MTTF")
        down = self.answer(replace(measure, quantity="steady_unavailability"))
        lost = self._queue(plan.system).per_time(Account.SHORTFALL)
        total = plan.costs.downtime * down.value + plan.shortfall_cost * lost
        return replace(down, value=total + self._solve(work, measure).value)

    def _require_fluid_queue(self) -> None:
        plan = self._plan
        if len(self._storing) != 1 or len(plan.buffers) > 1:
            raise self._refusal("and a fluid queue holds just one, of a size above 0")
        for feature in Feature:
            if feature in features_of(plan) and feature.name not in _FOLLOWED.split():
                use = uses(plan, feature)[0].describe(plan)
                raise NoExactMethod(f"{use}, which a fluid queue cannot hold.")
        if any(map(can_be_zero, laws(plan))):
            raise self._refusal("and a fluid queue cannot hold steps that take no time")
        (buffer,) = self._storing
        stored = set(beneath(plan.nodes, buffer))
        drawing = self._affected.intersection(beneath(plan.nodes, plan.system)) - {buffer}
        members = [member for node in drawing for member in plan.nodes[node].members]
        others = [member for member in members if member not in self._affected]
        if (
            any(plan.nodes[node].kind is not Kind.GATE for node in self._affected - {buffer})
            or len(members) - len(others) > len(drawing)
            or any(stored.intersection(beneath(plan.nodes, other)) for other in others)
        ):
            raise self._refusal("which the system does not reach by one way, through plain gates")

    def _refusal(self, reason: str) -> NoExactMethod:
        name = self._plan.nodes[(self._storing or self._plan.buffers)[0]].name
        return NoExactMethod(f'"{name}" is a buffer, {reason.rstrip(".")}. Use "simdep run".')


class _View(NamedTuple):
    """A node in each state of the chain, with the buffer empty or else not."""

    down: Array
    missing: Array  # the share of the demand


class _Queue:
    """The buffer, the chain of the units that bear on it, and one node above it."""

    def __init__(self, plan: Plan, plain: Plan, buffer: int, node: int) -> None:
        row = plan.nodes[buffer].buffer
        assert row is not None
        self._row, self._buffer, self._demand = row, buffer, plan.demand or 1.0
        self._plan = replace(plain, demand=self._demand)
        scope, states = Scope(self._plan, Subjects((plan.system, node))), list[State]()
        if timetable := Timetable(scope):
            name = timetable.names[0]
            raise NoExactMethod(f'"{name}" has fixed dates, which a fluid queue cannot hold.')
        chain = explore(scope, timetable.opening, (), None, MOST_STATES, kept=states)
        self.size, self._start, self._moves = chain.size, chain.start, chain.rates.matrix.toarray()
        np.fill_diagonal(self._moves, 0.0)
        self._above = sorted(above(plan, buffer) & scope.nodes)
        empty = [(state.down, rewards.flows_in(scope, state)) for state in states]
        holding = [self._with_store(down, flows, math.inf) for down, flows in empty]
        direct = [self._with_store(down, flows, flows[buffer]) for down, flows in empty]
        pairs = zip(direct, holding, strict=True)
        self._filling = np.array([self._rate(own[1], stored[1]) for own, stored in pairs])
        self._empty, self._holding = (
            _View(
                np.array([float(node in down) for down, _ in each]),
                np.array([self._beyond(self._demand, f[node]) / self._demand for _, f in each]),
            )
            for each in (empty, holding)
        )

    def _beyond(self, flow: float, other: float) -> float:
        return flow - other if flow - other > _ON_PAPER * self._demand else 0.0

    def _with_store(
        self, down: set[int], flows: dict[int, float], flow: float
    ) -> tuple[set[int], dict[int, float]]:
        """Give what is down and what flows while the buffer is not empty, if it gives so much."""
        down, flows = down - {self._buffer}, flows | {self._buffer: flow}
        for index in self._above:
            node = self._plan.nodes[index]
            if sum(member not in down for member in node.members) >= node.need:
                carried = [flows[member] for member in node.members]
                flows[index] = min(carried) if node.in_series else sum(carried)
                down.discard(index)
        return down, flows

    def _rate(self, direct: dict[int, float], stored: dict[int, float]) -> float:
        """Give the rate of filling, from the flows without the store and with it."""
        index, demand = self._plan.system, self._demand
        drawn = min(direct[index], demand)
        if drained := self._beyond(min(stored[index], demand), drawn):
            return -drained
        leading = {self._buffer, *self._above}
        drawn *= index in leading
        while drawn and index != self._buffer:
            node = self._plan.nodes[index]
            place = next(n for n, member in enumerate(node.members) if member in leading)
            earlier = 0.0 if node.in_series else sum(direct[m] for m in node.members[:place])
            index = node.members[place]
            drawn = min(max(drawn - earlier, 0.0), direct[index])
        fastest = self._row.size / self._row.refill if self._row.refill else math.inf
        return min(self._beyond(direct[self._buffer], drawn), fastest)

    def value(self, measure: Measure) -> float:
        definition = measure.definition
        if definition.span is Span.FIRST_FAILURE:
            return self._mttf()
        value = self.per_time(definition.account)
        if isinstance(definition.per, Account):
            return ratio(value, self.per_time(definition.per))
        if definition.form is Form.INVERSE:
            return ratio(1.0, value)
        return 1 - value if definition.form is Form.COMPLEMENT else value

    @cached_property
    def _long_run(self) -> tuple[Array, Array, Array, Array]:
        queue = FluidQueue(self._moves, np.zeros(self.size), self._filling, self._row.size)
        empty, full, running_empty = queue.long_run(self._start)
        shares = ContinuousChain(self._moves).long_run(start=self._start)
        return empty, np.maximum(shares - empty, 0.0), full, running_empty

    def per_time(self, account: Account) -> float:
        empty, holding, full, running_empty = self._long_run
        views = (empty, self._empty), (holding, self._holding)
        match account:
            case Account.TIME_EMPTY | Account.TIME_FULL:
                return float((empty if account is Account.TIME_EMPTY else full).sum())
            case Account.DOWNTIME:
                return float(sum(time @ view.down for time, view in views))
            case Account.SHORTFALL:
                return float(sum(time @ view.missing for time, view in views))
            case Account.SHORTFALL_TIME:
                return float(sum(time @ (view.missing > 0) for time, view in views))
            case Account.FAILURES | Account.OUTAGES:
                falls = sum((time * (1 - v.down)) @ self._moves @ v.down for time, v in views)
                return float(falls + running_empty @ (self._empty.down - self._holding.down))
        raise NoExactMethod(f'a fluid queue keeps no account of {account.words}. Use "simdep run".')

    def _mttf(self) -> float:
        if self._row.start not in (0, 1):
            name = self._plan.nodes[self._buffer].name
            raise NoExactMethod(f'"{name}" starts neither full nor empty. Use "simdep run".')
        alive = self._holding.down == 0
        leaks = self._moves[alive][:, ~alive].sum(axis=1)
        moves = self._moves[np.ix_(alive, alive)]
        queue = FluidQueue(moves, leaks, self._filling[alive], self._row.size)
        start = queue.start(queue.FULL if self._row.start else queue.EMPTY, self._start[alive])
        start[queue.end] = self._start[~alive].sum()
        failed = [*queue.index(queue.EMPTY, np.flatnonzero(self._empty.down[alive])), queue.end]
        return ContinuousChain(queue.rates).first_passage(map(int, failed), start=start).mean
