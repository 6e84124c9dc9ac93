"""What can still be checked of a model that is out of reach: parts, bounds and identities."""

import math
import time
from collections import deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from simdep.estimate.options import Options
from simdep.estimate.origin import FALSE_ALARM
from simdep.estimate.result import Estimate
from simdep.estimate.simulation import Simulation
from simdep.exact.time_limit import within
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from simdep.studies.solution import ExactValue, exact_values, load_solver
from simdep.studies.verdicts import judge, judge_bound

_MOST_OF_A_KIND = 4  # parts, members for a bound, units, crews or stocks
_SOLVING_SECONDS, _SECONDS_FOR_A_PLAN = 6.0, 2.0  # of processor time
_SECONDS_FOR_A_BOUND = 0.3  # at least, even if the parts have used up the rest
_RUN_SECONDS, _PRECISION = 1.0, 0.01
_STRICT = 1 - FALSE_ALARM / (8 * _MOST_OF_A_KIND)


@dataclass(frozen=True, kw_only=True)
class PartialCheck:
    """A simulated figure beside what mathematics says of it. It vouches for no other figure."""

    kind: str  # "part", "bound" or "identity"
    name: str
    estimate: float
    low: float
    high: float
    unit: str
    share: bool  # the figure is a probability or a share of time
    relation: str  # of the figure to `value`: "equals", "at least" or "at most"
    value: float
    error: float
    method: str
    verdict: str  # "agree", "disagree" or "inconclusive"
    reason: str | None


def partial_checks(
    plan: Plan, unsolved: Mapping[Measure, tuple[Estimate, Estimate]], options: Options
) -> Iterator[PartialCheck]:
    """Check what can be checked. Each unsolved measure comes with its shown and strict estimate."""
    from simdep.exact.identities import hold_for

    load_solver()
    checker = _Checker(plan, options)
    if not declined(plan, Consumer.PARTS):
        yield from checker.parts()
    if not hold_for(plan):
        return
    for measure, estimates in unsolved.items():
        yield from checker.bound(measure, *estimates)
    yield from checker.flow_balances()
    for crew in range(len(plan.crews))[:_MOST_OF_A_KIND]:
        yield from checker.work_balance(crew)
    for stock in range(len(plan.stocks))[:_MOST_OF_A_KIND]:
        yield from checker.parts_balance(stock)


class _Checker:
    def __init__(self, plan: Plan, options: Options) -> None:
        self._plan, self._solving_left = plan, _SOLVING_SECONDS
        self._options = replace(
            options,
            replications=None,
            precision=_PRECISION,
            seconds=min(options.seconds, _RUN_SECONDS),
            scheduler=None,
            jobs=1,
        )

    def bound(self, measure: Measure, shown: Estimate, strict: Estimate) -> Iterator[PartialCheck]:
        """Hold a measure against the closest bound that a solved member gives."""
        from simdep.exact.identities import bounding

        found, self._solving_left = [], max(self._solving_left, _SECONDS_FOR_A_BOUND)
        for other, from_below in islice(bounding(self._plan, measure), _MOST_OF_A_KIND):
            for value in self._solve(self._plan, [other], grid=False).get(other.name, ()):
                found.append((value.value if from_below else -value.value, other.name, value))
        if found:
            _, source, value = max(found, key=lambda each: each[0])
            value = replace(value, method=f"{source}, by {value.method}")
            verdict = judge_bound(measure, strict, value, from_below=from_below)
            relation = "at least" if from_below else "at most"
            yield _check("bound", measure.name, measure, shown, value, verdict, relation)

    def parts(self) -> Iterator[PartialCheck]:
        """Simulate on its own each largest part that can be solved, and one of each kind."""
        from simdep.exact.pieces import kind_of, on_its_own, variants

        plan, seen, count = self._plan, set[Hashable](), 0
        queue = deque([plan.system])
        while queue and count < _MOST_OF_A_KIND and self._solving_left > 0:
            piece = on_its_own(plan, node := queue.popleft())
            if (kind := kind_of(piece)) in seen:
                continue
            seen.add(kind)
            members = plan.nodes[node].members
            # A block is better split than changed, so only a unit is tried with less.
            tried = islice(variants(piece), int(node == plan.system), 1 if members else None)
            for change, variant in tried:
                name = f"{plan.nodes[node].name} on its own" + (f", with {change}" * bool(change))
                if checks := list(self._part(variant, name)):
                    yield from checks
                    count += 1
                    break
            else:
                queue += members

    def _part(self, piece: Plan, name: str) -> Iterator[PartialCheck]:
        quantities = ("unavailability", "failures")
        if piece.horizon is None:
            quantities = ("steady_unavailability", "steady_failure_rate")
        measures = [Measure(quantity, quantity, piece.system) for quantity in quantities]
        solved = self._solve(piece, measures, grid=True)
        if measures := [measure for measure in measures if measure.name in solved]:
            for measure, (shown, strict) in zip(measures, self._run(piece, measures), strict=True):
                values = solved[measure.name]
                verdict = judge(measure, shown, strict, values)
                yield _check("part", f"{name}: {measure.name}", measure, shown, values[0], verdict)

    def flow_balances(self) -> Iterator[PartialCheck]:
        """Check that each unit is up for a mean life for each failure, however long it waits."""
        from simdep.exact.identities import mean_lives

        plan, lives = self._plan, mean_lives(self._plan)
        firsts = {plan.units[unit].component: unit for unit in reversed(lives)}
        units = sorted(firsts.values())[:_MOST_OF_A_KIND]
        quantities = ("steady_failure_rate", "steady_availability")
        measures = [Measure(f"{plan.units[u].name}:{q}", q, u) for u in units for q in quantities]
        runs = self._run(plan, measures) if measures else []
        for unit, measure, rate, (_, up) in zip(
            units, measures[::2], runs[::2], runs[1::2], strict=True
        ):
            method = "flow balance: its simulated availability over its mean life"
            yield _identity(measure, *rate, up, plan.ticks / lives[unit], method)

    def work_balance(self, crew: int) -> Iterator[PartialCheck]:
        from simdep.exact.identities import charging_work

        if (plan := charging_work(self._plan, crew)) is None:
            return
        quantity, terms = "steady_utilisation", plan.crews[crew]
        busy = Measure(f"{terms.name}:{quantity}", quantity, crew)
        worked, (_, asked) = self._run(plan, [busy, _cost_rate(plan)])
        method = "Little's law: the simulated rates of its jobs times their mean work"
        yield _identity(busy, *worked, asked, 1 / (terms.size * plan.ticks), method)

    def parts_balance(self, stock: int) -> Iterator[PartialCheck]:
        from simdep.exact.identities import charging_parts

        if (plan := charging_parts(self._plan, stock)) is None:
            return
        measure, terms = _cost_rate(plan), plan.stocks[stock]
        shown, strict = (_times(each, 1 / plan.ticks) for each in self._run(plan, [measure])[0])
        method = "Little's law for the orders, and the rule for reordering"
        least = ExactValue(value=terms.reorder_at + 1.0, method=method, unit="")
        verdict = judge_bound(measure, strict, least, from_below=True)
        name = f"{terms.name}: parts on hand or on order"
        yield _check("identity", name, measure, replace(shown, unit=""), least, verdict, "at least")

    def _solve(
        self, plan: Plan, measures: Sequence[Measure], *, grid: bool
    ) -> dict[str, list[ExactValue]]:
        if (seconds := min(self._solving_left, _SECONDS_FOR_A_PLAN)) <= 0:
            return {}
        began = time.process_time()
        solve = partial(exact_values, every_method=False, grid_seconds=grid * seconds / 2)
        found = within(seconds, lambda: solve(plan, measures))
        self._solving_left -= time.process_time() - began
        return found[0] if found else {}

    def _run(self, plan: Plan, measures: Sequence[Measure]) -> list[tuple[Estimate, Estimate]]:
        simulation = Simulation(plan, measures, self._options)
        shown, strict = map(simulation.estimates, (self._options.confidence, _STRICT))
        if simulation.account(shown)["stop"] == "interrupted":
            raise KeyboardInterrupt
        return [(shown[measure.name], strict[measure.name]) for measure in measures]


def _cost_rate(plan: Plan) -> Measure:
    return Measure("steady_cost_rate", "steady_cost_rate", plan.system)


def _times(estimate: Estimate, factor: float) -> Estimate:
    middle, low, high = (factor * x for x in (estimate.estimate, estimate.low, estimate.high))
    return replace(estimate, estimate=middle, low=low, high=high)


def _identity(
    measure: Measure, shown: Estimate, strict: Estimate, other: Estimate, factor: float, method: str
) -> PartialCheck:
    """Judge a measure against a multiple of another, whose own interval counts as its error."""
    other = _times(other, factor)
    error = max(other.high - other.estimate, other.estimate - other.low)
    value = ExactValue(value=other.estimate, method=method, unit=shown.unit, error=error)
    verdict: tuple[str, str | None] = "inconclusive", "the run found no steady state."
    if (
        math.isfinite(error)
        and math.isfinite(shown.estimate)
        and "drift" not in (shown.stop, other.stop)
    ):
        verdict = judge(measure, shown, strict, [value])
    return _check("identity", measure.name, measure, shown, value, verdict)


def _check(
    kind: str,
    name: str,
    measure: Measure,
    shown: Estimate,
    value: ExactValue,
    verdict: tuple[str, str | None],
    relation: str = "equals",
) -> PartialCheck:
    return PartialCheck(
        kind=kind,
        name=name,
        estimate=shown.estimate,
        low=shown.low,
        high=shown.high,
        unit=shown.unit,
        share=measure.definition.share,
        relation=relation,
        value=value.value,
        error=value.error,
        method=value.method,
        verdict=verdict[0],
        reason=verdict[1],
    )
