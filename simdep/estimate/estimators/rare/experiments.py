"""The mission, the long run and the first failure of one node, each with branches."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from simdep.engine.interface import Accounts, Branched, Cost, Engine, Floats, Stop
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Evidence, Experiment, Finding, Reason, Summary
from simdep.estimate.estimators.first_failure import FirstFailure
from simdep.estimate.estimators.long_run import LongRun
from simdep.estimate.estimators.observations import Estimator, estimator_of
from simdep.estimate.estimators.rare.blind_spots import lasting_chance
from simdep.estimate.estimators.rare.screening import Screening
from simdep.estimate.estimators.rare.weights import (
    count_hits,
    readings,
    run_branched,
    weighted_finding,
)
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.accounts import Account
from simdep.plan.measures import Measure

_FEWEST_TRUNKS = 20


def _finding(
    estimator: Estimator, screening: Screening, measure: Measure, summary: Summary, tail: float
) -> Finding:
    found = weighted_finding(estimator, measure, summary, tail)
    contributions = screening.contributions(measure).branched(screening.window)
    return contributions.judge(found, measure, summary.samples[measure.name].amounts)


def _read(
    context: RunContext,
    estimators: Mapping[Measure, Estimator],
    branched: Branched,
    stretches: Sequence[int],
    trunks: Callable[[], Sequence[Accounts]],
) -> tuple[dict[str, list[Floats]], dict[str, Sample]]:
    """Give each measure's readings in each stretch, and samples of their weighted parts.

    A cost is the trunk's own, with the branches' losses in place of those of the trunk.
    """
    found = {
        measure.name: [readings(branched, measure, each) for each in stretches]
        for measure, estimator in estimators.items()
        if estimator.definition.account is not Account.COST
    }
    weighted, plan = {}, context.plan
    for measure in (measure for measure in estimators if measure.name not in found):
        losses = plan.costs.downtime * branched.downtime + plan.shortfall_cost * branched.shortfall
        weighted[f"{measure.name} weighted"] = Sample.of(losses[None, :, stretches].sum(axis=2))
        found[measure.name] = [
            estimators[measure].observations(accounts)
            - accounts[Account.COST_BY_KIND][:, (Cost.DOWNTIME, Cost.LOST_PRODUCTION)].sum(axis=1)
            + losses[:, stretch]
            for stretch, accounts in zip(stretches, trunks(), strict=True)
        ]
    return found, weighted


class BranchedMission:
    open_ended = False

    def __init__(self, context: RunContext, measures: Sequence[Measure]) -> None:
        assert context.plan.horizon is not None
        self._context, self.measures = context, tuple(measures)
        self._horizon = context.plan.horizon
        self.screening = Screening(context, self._horizon, self._horizon)
        self._estimators = {m.name: estimator_of(context, self._horizon, m) for m in measures}

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        starts, marks = np.zeros(count), (self._horizon,)
        branched = run_branched(engine, first, starts, marks, self.measures[0], stop)
        estimators = {measure: self._estimators[measure.name] for measure in self.measures}
        found, samples = _read(
            self._context,
            estimators,
            branched,
            (0,),
            lambda: (engine.missions(first, count, stop).accounts,),
        )
        samples |= {name: Sample.of(*rows) for name, (rows,) in found.items()}
        return Summary(count, branched.events, samples, count_hits(branched, 0))

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        if evidence.summary is None:
            return Finding.unknown(measure)
        return _finding(
            self._estimators[measure.name], self.screening, measure, evidence.summary, tail
        )

    def successor(self, summary: Summary) -> None:
        return None


class BranchedLongRun(LongRun):
    """Branches grow in the warm-up too: outages that straddle the window's start are as rare."""

    _until_failure = False

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        starts, lead = self._starts(first, count), self.measures[0]
        marks = (0.0, self._window / 2, self._window)
        branched = run_branched(
            engine, first, starts, marks, lead, stop, until_failure=self._until_failure
        )
        estimators = {measure: self._estimators[measure.name] for measure in self.measures}
        found, samples = _read(
            self._context,
            estimators,
            branched,
            (1, 2),
            lambda: engine.long_runs(first, starts, self._window, stop).halves,
        )
        samples |= self._trunk_samples(branched, starts)
        for name, halves in found.items():
            samples |= self._samples(name, *halves)
        return Summary(count, branched.events, samples, count_hits(branched, 1))

    def _estimate(self, measure: Measure, summary: Summary, tail: float) -> Finding:
        return _finding(self._estimators[measure.name], self.screening, measure, summary, tail)

    def _trunk_samples(self, branched: Branched, starts: Floats) -> dict[str, Sample]:
        return {}


def _lower_bound(found: Finding, cause: str) -> Finding:
    """Keep the lower limit, since the inverse of a mean hazard is at most the mean of inverses."""
    warning = (
        f"the hazard depends for ever on {cause}, so this is a lower bound. Use simdep solve, "
        "or run each case as a model of its own."
    )
    settled = None if found.warning else Reason.DRIFT
    return Finding(Interval.between(found.interval.low[0], math.inf), settled, warning)


class BranchedFirstFailure(BranchedLongRun):
    """MTTF = time survived up to the window's end + chance of surviving it / hazard in the window.

    That is exact once the hazard of a first failure has settled, which the drift test watches.
    """

    _until_failure = True

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        summary = evidence.summary
        if summary is None:
            return Finding.unknown(measure)
        if self._drifts(measure, summary):
            warning = "the hazard keeps drifting, so no value is given. Try --rare off."
            return Finding.unknown(measure, Reason.DRIFT, warning)
        found = self._estimate(measure, summary, tail)
        survived, at_risk, survivors = (
            summary.samples[name].amounts for name in ("survived", "at risk", "survivors")
        )
        before = intervals.mean(survived, Scale(0.0), tail)
        beyond = (
            intervals.probability(survivors.total, survivors.count, tail),
            intervals.mean(at_risk, Scale(0.0, ceiling=self._window), tail),
            found.interval.inverse(),
        )
        # The errors of all four push the same way, so their limits are simply put together.
        with np.errstate(invalid="ignore"):
            estimate, low, high = (
                getattr(before, part) + math.prod(getattr(factor, part) for factor in beyond)
                for part in ("estimate", "low", "high")
            )
            error = (high - low) / (beyond[2].high - beyond[2].low) * beyond[2].std_error
        interval = Interval(
            estimate,
            low,
            np.nan_to_num(high, nan=np.inf, posinf=np.inf),
            error,
            found.interval.hits,
        )
        if cause := lasting_chance(self._context, measure.subject):
            return _lower_bound(replace(found, interval=interval), cause)
        return replace(found, interval=interval, warning=found.warning or self._caution())

    def successor(self, summary: Summary) -> Experiment | None:
        if summary.replications >= _FEWEST_TRUNKS and self._lost(summary) > 0.5:
            return FirstFailure(self._context, self.measures)  # the failure is not rare at all
        return super().successor(summary)

    def _trunk_samples(self, branched: Branched, starts: Floats) -> dict[str, Sample]:
        ends = starts + self._window
        survived = np.minimum(branched.trunk_failure, ends)
        values = {
            "survived": survived,
            "at risk": np.maximum(survived - starts, 0.0),
            "survivors": 1.0 * (branched.trunk_failure > ends),
        }
        return {name: Sample.of(value[None]) for name, value in values.items()}

    def _slack(self, summary: Summary) -> float:
        return super()._slack(summary) + self._lost(summary)  # the later half has fewer trunks

    @staticmethod
    def _lost(summary: Summary) -> float:
        return 1 - float(summary.samples["survivors"].amounts.mean[0])
