"""The measures of a node's state, from independent parts."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from analytic.lifetimes import area_under
from analytic.lifetimes.quadrature import Array
from simdep.exact.answer import Answer
from simdep.exact.composing import Composition
from simdep.exact.parts import Need, Process, Span
from simdep.exact.ratios import ratio
from simdep.exact.refusal import NoExactMethod
from simdep.exact.simplifying import (
    has_planned_outages,
    in_series,
    permanent_nodes,
    until_first_failure,
    without_freeze,
)
from simdep.exact.splitting import Split, Splitter
from simdep.plan.accounts import Account

_UP, _DOWN = 0, 1


class OnlyTheChain(Exception):
    """Splitting gains nothing: the node is one part, which needs its chain."""


class NodeSolver:
    """Works out the measures of one node."""

    def __init__(self, splitter: Splitter, node: int) -> None:
        self._plan, self._node = splitter.plan, node
        self._stays_down = node in permanent_nodes(self._plan)
        thawed = without_freeze(self._plan, node) if self._stays_down else self._plan
        self._splitter = splitter if thawed is self._plan else splitter.of(thawed)

    def expected(
        self, account: Account, horizon: float | None, per: float, *, complement: bool
    ) -> Answer:
        """Give an account's expected value over `per`; with no horizon, its long-run rate."""
        state, counts = _UP if complement else _DOWN, (Account.FAILURES, Account.OUTAGES)
        if account is Account.FIRST_FAILURE:
            return self._mttf()
        if account is Account.DOWNTIME:
            return self.time_in(state, horizon, per=per) if horizon else self.share_in(state)
        if account in counts and horizon:
            found = self._failures(with_planned=account is Account.OUTAGES)
            return replace(found, value=found.value / per)
        if account in counts:
            return self._steady_rate(outages=account is Account.OUTAGES)[0]
        if account is Account.DOWN:
            return self._point(state)
        if account is Account.FAILED:
            return self._survival(state)
        raise OnlyTheChain("")

    def mean_downtime(self) -> Answer:
        rate, down = self._steady_rate(outages=True)
        return replace(rate, value=ratio(down, rate.value))

    @property
    def _horizon(self) -> float:
        assert self._plan.horizon is not None
        return self._plan.horizon

    def composition(self, need: Need) -> Composition:
        is_first = need in (Need.SURVIVAL, Need.MTTF)
        split = self._first_failure if is_first else self._splitter.split(self._node)
        parts = Composition(split, Need.SURVIVAL if is_first and not split.is_one_part else need)
        if len(split.parts) == 1 and parts.are_chains:
            raise OnlyTheChain(split.parts[0].obstacle(need))
        return parts

    @cached_property
    def _first_failure(self) -> Split:
        """Split the node into parts that stay down, and parts in series that may not."""
        if self._stays_down:
            return self._splitter.split(self._node)
        plan = until_first_failure(self._plan, self._node)
        permanent = permanent_nodes(plan)
        whole = [node for node in in_series(plan, self._node) if node not in permanent]
        if has_planned_outages(plan, self._node):
            # A part that fails while another is stopped causes no failure.
            members = in_series(plan, self._node)
            whole = members if len(members) == 1 else [self._node]
        return self._splitter.of(plan).split(self._node, whole)

    def _point(self, state: int) -> Answer:
        parts, end = self.composition(Need.COURSE), np.array([self._horizon])
        return parts.answer(parts.settled(lambda f: float(parts.course(end, f).states[state, 0])))

    def time_in(
        self, state: int, end: float, *, discount_rate: float = 0.0, per: float = 1.0
    ) -> Answer:
        """Give the expected time up (state 0) or down (state 1)."""
        parts = self.composition(Need.COURSE)
        marks = parts.landmarks(end)

        def compute(fineness: int) -> float:
            span = Span(end, discount_rate)
            return span.integral(lambda t: parts.course(t, fineness).states[state], marks) / per

        return parts.answer(parts.settled(compute))

    def _survival(self, state: int) -> Answer:
        parts, end = self.composition(Need.SURVIVAL), np.array([self._horizon])
        return parts.answer(parts.settled(lambda f: float(parts.survival(end, f).states[state, 0])))

    def _failures(self, *, with_planned: bool) -> Answer:
        if self._stays_down:
            return self._point(_DOWN)
        parts, end = self.composition(Need.COURSE), self._horizon
        parts.check_flows()

        def is_uncounted(process: Process) -> bool:
            ways = (False,) if parts.tree.is_coherent else (False, True)
            is_dated = any(process.changes_on_dates(end, upwards=upwards) for upwards in ways)
            return is_dated or (with_planned and process.is_planned)

        for name in parts.having(is_uncounted):
            raise NoExactMethod(f'"{name}" can change at set times, which failure rates leave out')
        if self._splitter.split(self._node).is_one_part:
            count = parts.ask(lambda process: process.failures(end))[0]
            if count is not None:
                return parts.answer(count)
        marks = parts.landmarks(end)

        def rate(times: Array, fineness: int) -> Array:
            # A peak in the rate could slip between the points, but the step that it makes cannot.
            course = parts.course(times, fineness, flows=True)
            return np.array([course.failure_rate, course.down])

        at_start = float(parts.course(np.zeros(1), 0).down[0])
        return parts.answer(
            parts.settled(lambda f: at_start + Span(end).integral(lambda t: rate(t, f), marks))
        )

    def _mttf(self) -> Answer:
        parts = self.composition(Need.MTTF)
        if self._first_failure.is_one_part:
            return parts.answer(parts.ask(lambda process: process.mttf())[0])
        if parts.join(lambda process: process.forever()).up[0] > 0:
            return parts.answer(math.inf)
        marks = parts.landmarks(math.inf)

        def compute(fineness: int) -> float:
            return area_under(lambda t: parts.survival(t, fineness).up, marks, tolerance=1e-9)

        return parts.answer(parts.settled(compute))

    def _long_run(self) -> Composition:
        parts = self.composition(Need.LONG_RUN)
        parts.check_averages()
        return parts

    def share_in(self, state: int) -> Answer:
        """Give the long-run share of time up (state 0) or down (state 1)."""
        parts = self._long_run()
        return parts.answer(float(parts.join(lambda p: p.long_run()).states[state, 0]))

    def _steady_rate(self, *, outages: bool) -> tuple[Answer, float]:
        """Give the long-run rate of failures or of outages, and the share of time down."""
        parts = self._long_run()
        parts.check_flows()
        course = parts.join(lambda p: p.long_run(outages=outages), flows=True)
        return parts.answer(float(course.failure_rate[0])), float(course.down[0])
