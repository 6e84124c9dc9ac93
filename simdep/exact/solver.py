"""Exact values of a plan's measures, each with the method that gave it. Times are in ticks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from analytic.diagrams import TooLargeError
from analytic.lifetimes import PrecisionError
from analytic.lifetimes.quadrature import Array, graded, running_integral
from analytic.renewal import refined
from simdep.exact import money, shortfalls
from simdep.exact.answer import Answer
from simdep.exact.composing import Composition
from simdep.exact.nodes import NodeSolver, OnlyTheChain
from simdep.exact.parts import Need, Span
from simdep.exact.phased_missions import PhasedMission
from simdep.exact.production import Production
from simdep.exact.ratios import ratio
from simdep.exact.refusal import NoExactMethod
from simdep.exact.simplifying import simplified
from simdep.exact.splitting import Splitter
from simdep.plan import definitions
from simdep.plan.accounts import Account, Subject
from simdep.plan.definitions import COMPLEMENTS, Form
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan

if TYPE_CHECKING:
    from simdep.exact.chain import ChainSolver
    from simdep.exact.numerical.solver import Resolution

__all__ = ["Answer", "answers", "answers_in_turn", "curves", "mean_curve"]

_SECOND_OPINION_STATES = 2_000
_CURVE_TOLERANCE = 1e-5
FAILURES = (NoExactMethod, PrecisionError, TooLargeError)
_NEARLY_ONE = 1 - 1e-9


def answers(
    plan: Plan, measures: Sequence[Measure], *, every_method: bool = False
) -> dict[str, list[Answer] | NoExactMethod]:
    """Give each measure's answers, the best method first, or the reason why there is none.

    With `every_method`, the chain of the whole model is added wherever it is small.
    """
    return dict(answers_in_turn(plan, measures, every_method=every_method))


def answers_in_turn(
    plan: Plan, measures: Sequence[Measure], *, every_method: bool
) -> Iterator[tuple[str, list[Answer] | NoExactMethod]]:
    if plan.buffers:
        yield from _with_buffers(plan, measures)
        return
    by_parts, whole = ByParts(plan), WholeChain(plan)
    found: list[Answer] | NoExactMethod
    for measure in measures:
        try:
            best = _rounded_well(by_parts.answer, measure)
        except (OnlyTheChain, *FAILURES) as obstacle:
            try:
                found = [_rounded_well(whole.answer, measure)]
            except NoExactMethod as refusal:
                found = _refusal(by_parts.explain(obstacle, measure), refusal)
        else:
            found = [best, *(whole.second_opinion(measure) if every_method else ())]
        yield measure.name, found


def _with_buffers(
    plan: Plan, measures: Sequence[Measure]
) -> Iterator[tuple[str, list[Answer] | NoExactMethod]]:
    from simdep.exact.buffers import BufferSolver

    def solve(plain: Plan, measure: Measure) -> Answer:
        if isinstance(found := answers(plain, [measure])[measure.name], NoExactMethod):
            raise found
        return found[0]

    solver = BufferSolver(plan, solve)
    for measure in measures:
        try:
            each = [solver.answer(copy) for copy in measure.copies or [measure]]
            yield measure.name, [_pooled(measure, each)] if measure.copies else each
        except NoExactMethod as refusal:
            yield measure.name, refusal


def _rounded_well(answer: Callable[[Measure], Answer], measure: Measure) -> Answer:
    """Take a share close to 1 from its complement, lest rounding in a sum pass for downtime."""
    found = answer(measure)
    if found.value > _NEARLY_ONE and (other := COMPLEMENTS.get(measure.quantity)):
        return replace(found, value=1 - answer(replace(measure, quantity=other)).value)
    return found


def _pooled(measure: Measure, copies: Sequence[Answer]) -> Answer:
    methods = "; ".join(dict.fromkeys(copy.method for copy in copies))
    how = "mean" if measure.definition.share else "sum"
    value = measure.pool([copy.value for copy in copies])
    return Answer(value, f"{how} over {len(copies):,} copies: {methods}")


def _refusal(obstacle: str, chain: NoExactMethod) -> NoExactMethod:
    sentences = (text.rstrip(".") for text in (obstacle, str(chain)) if text)
    return NoExactMethod(" ".join(f"{text[0].upper()}{text[1:]}." for text in sentences))


class ByParts:
    """Every method but the chain of the whole."""

    def __init__(self, plan: Plan, resolution: "Resolution | None" = None) -> None:
        self._plan, self._resolution = plan, resolution
        self._splitter = splitter = Splitter(simplified(plan), resolution=resolution)
        self.node = cache(lambda node: NodeSolver(splitter, node))

    @cached_property
    def _mission(self) -> PhasedMission:
        return PhasedMission(self._plan, self._resolution)

    def answer(self, measure: Measure) -> Answer:
        definition = measure.definition
        if measure.copies:
            return _pooled(measure, [self.answer(copy) for copy in measure.copies])
        if self._plan.phases:
            return self._mission.answer(measure)
        horizon = self._plan.horizon if definition.span is definitions.Span.MISSION else None
        is_loss = definition.account in (Account.LOST_VOLUME, Account.SHORTFALL_TIME)
        if is_loss or shortfalls.needs_levels(self._plan, measure):
            need = Need.LONG_RUN if horizon is None else Need.COURSE
            return shortfalls.answer(
                self._plan,
                measure,
                lambda: Production(self._splitter, measure.subject, need),
                lambda plan: ByParts(plan, self._resolution).answer(measure),
            )
        match definition.account, definition.per:
            case Account.DOWNTIME, Account.OUTAGES if horizon is None:
                return self.node(measure.subject).mean_downtime()
            case Account.WAITED, Account.JOBS:
                return money.wait(self._splitter, measure.subject, long_run=horizon is None)
            case _, Account():
                raise OnlyTheChain("")
        found = self._expected(measure, horizon)
        if definition.form is Form.INVERSE:
            return replace(found, value=ratio(1.0, found.value))
        return found

    def _expected(self, measure: Measure, horizon: float | None) -> Answer:
        """Give an account's expected value, over its divisor. The chain may have those left out."""
        plan, subject, account = self._plan, measure.subject, measure.definition.account
        per = measure.divisor(plan, horizon or 1.0)
        complement = measure.definition.form is Form.COMPLEMENT
        match account:
            case Account.SHORTFALL if horizon is None:
                return Production(self._splitter, subject, Need.LONG_RUN).long_run(
                    lost=not complement
                )
            case Account.SHORTFALL if horizon is not None:
                production = Production(self._splitter, subject, Need.COURSE)
                return production.over(Span(horizon), per=per, lost=not complement)
            case Account.COST:
                span = None if horizon is None else Span(horizon, plan.costs.discount_rate)
                found = money.cost(self._splitter, subject, span)
            case Account.PREVENTIVE_JOBS if horizon is not None:
                priced = ByParts(money.charging_preventive_jobs(plan, subject), self._resolution)
                found = money.cost(priced._splitter, plan.system, Span(horizon))
            case Account.WORKED:
                found = money.worked(self._splitter, subject, horizon)
            case _ if account.of is Subject.NODE:
                return self.node(subject).expected(account, horizon, per, complement=complement)
            case _:
                raise OnlyTheChain("")
        return replace(found, value=found.value / per)

    def explain(self, obstacle: Exception, measure: Measure) -> str:
        if isinstance(obstacle, PrecisionError | TooLargeError):
            return (
                f'for "{measure.definition.of.names(self._plan)[measure.subjects[0]]}", {obstacle}'
            )
        return str(obstacle)


class WholeChain:
    """The chain of all that a measure depends on, built once for each subject."""

    def __init__(self, plan: Plan, resolution: "Resolution | None" = None) -> None:
        self._plan, self._resolution = plan, resolution
        self.chain = cache(self._new_chain)

    def _new_chain(self, of: Subject, subject: int, limit: int | None) -> "ChainSolver":
        from simdep.exact.chain import LIMIT, ChainSolver

        kinds = Subject.NODE, Subject.CREW, Subject.STOCK
        if of not in kinds:
            raise NoExactMethod(
                f'the Markov chain keeps no accounts by {of.value}. Use "simdep run".'
            )
        nodes, crews, stocks = ((subject,) if of is kind else () for kind in kinds)
        if self._resolution:
            return self._resolution.solver(self._plan, nodes=nodes, crews=crews, stocks=stocks)
        return ChainSolver(
            self._plan, nodes=nodes, crews=crews, stocks=stocks, limit=limit or LIMIT
        )

    def answer(self, measure: Measure, limit: int | None = None) -> Answer:
        if measure.copies:
            return _pooled(measure, [self.answer(copy, limit) for copy in measure.copies])
        if measure.definition.account is Account.PREVENTIVE_JOBS:
            priced = money.charging_preventive_jobs(self._plan, measure.subject)
            cost = replace(measure, quantity="cost")
            return WholeChain(priced, self._resolution).answer(cost, limit)
        chain = self.chain(*measure.holder(self._plan), limit)
        if shortfalls.needs_levels(self._plan, measure) and not self._resolution:
            return chain.shortfall(measure, lambda plan: WholeChain(plan).answer(measure, limit))
        return Answer(chain.value(measure), chain.method(measure))

    def second_opinion(self, measure: Measure) -> list[Answer]:
        try:
            return [_rounded_well(partial(self.answer, limit=_SECOND_OPINION_STATES), measure)]
        except NoExactMethod:
            return []


def curves(plan: Plan, node: int, times: ArrayLike) -> tuple[Array | None, Array | None]:
    """Give a node's point unavailability and unreliability, each None where no method applies."""
    at = np.atleast_1d(np.asarray(times, dtype=float))
    curve = _Curves(plan, node).find
    return (
        curve(Need.COURSE, lambda p, f: p.course(at, f).down, lambda c: c.course(node, at).down),
        curve(
            Need.SURVIVAL, lambda p, f: p.survival(at, f).down, lambda c: c.survival(node, at)[1]
        ),
    )


def mean_curve(plan: Plan, node: int, edges: Array) -> Array | None:
    """Give a node's mean unavailability between edges that rise from 0, if a method applies."""

    def from_parts(parts: Composition, fineness: int) -> Array:
        cuts = np.union1d(graded(parts.landmarks(edges[-1]), edges[-1]), edges)
        sums = running_integral(lambda t: parts.course(t, fineness).down, cuts, tolerance=1e-7)
        return np.diff(np.append(0.0, sums)[np.searchsorted(cuts, edges)])

    found = _Curves(plan, node).find(Need.COURSE, from_parts, lambda c: c.downtimes(node, edges))
    return None if found is None else np.minimum(found / np.diff(edges), 1.0)


class _Curves:
    """Finds a node's curves from its parts, at some fineness, or else from its chain."""

    def __init__(self, plan: Plan, node: int) -> None:
        self._node, self._solver, self._whole = node, ByParts(plan).node(node), WholeChain(plan)

    def find(
        self,
        need: Need,
        from_parts: Callable[[Composition, int], Array],
        from_chain: Callable[["ChainSolver"], Array],
    ) -> Array | None:
        try:
            parts = self._solver.composition(need)
            return _settled_curve(parts, lambda fineness: from_parts(parts, fineness))
        except (OnlyTheChain, *FAILURES):
            try:
                return from_chain(self._whole.chain(Subject.NODE, self._node, None))
            except NoExactMethod:
                return None


def _settled_curve(parts: Composition, compute: Callable[[int], Array]) -> Array:
    if not parts.having(lambda process: process.is_refined):
        return compute(0)
    floor = _CURVE_TOLERANCE * compute(0).max(initial=0.0)
    return refined(compute, tolerance=_CURVE_TOLERANCE, floor=floor)
