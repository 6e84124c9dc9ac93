"""The mission, the long run and the first failure of one node, each with branches."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simdep.engine.interface import Branched, Engine, Floats, Stop
from simdep.estimate.estimators.experiment import Evidence, Experiment, Finding, Reason, Summary
from simdep.estimate.estimators.first_failure import FirstFailure
from simdep.estimate.estimators.long_run import LongRun
from simdep.estimate.estimators.observations import make_gauge
from simdep.estimate.estimators.rare.weights import (
    count_hits,
    readings,
    run_branched,
    weighted_finding,
)
from simdep.estimate.estimators.setting import Setting
from simdep.estimate.statistics import intervals
from simdep.estimate.statistics.intervals import Interval, Scale
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.measures import Measure

_FEWEST_TRUNKS = 20


class BranchedMission:
    open_ended = False

    def __init__(self, setting: Setting, measures: Sequence[Measure]) -> None:
        assert setting.plan.horizon is not None
        self.measures = tuple(measures)
        self._horizon = setting.plan.horizon
        self._gauges = {
            m.name: make_gauge(setting, self._horizon, m.quantity, m.subject) for m in measures
        }

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        node = self.measures[0].subject
        branched = run_branched(engine, first, np.zeros(count), (self._horizon,), node, stop)
        samples = {m.name: Sample.of(*readings(branched, m, 0)) for m in self.measures}
        return Summary(count, branched.events, samples, count_hits(branched, 0))

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        if evidence.summary is None:
            return Finding.unknown(measure)
        return weighted_finding(self._gauges[measure.name], measure, evidence.summary, tail)

    def successor(self, summary: Summary) -> None:
        return None


class BranchedLongRun(LongRun):
    """Branches grow in the warm-up too: outages that straddle the window's start are as rare."""

    _until_failure = False

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        starts, node = self._starts(first, count), self.measures[0].subject
        marks = (0.0, self._window / 2, self._window)
        branched = run_branched(
            engine, first, starts, marks, node, stop, until_failure=self._until_failure
        )
        samples = self._trunk_samples(branched, starts)
        for measure in self.measures:
            early, late = (readings(branched, measure, half) for half in (1, 2))
            samples |= self._samples(measure.name, early, late)
        return Summary(count, branched.events, samples, count_hits(branched, 1))

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        plain, summary = super().finding(measure, evidence, tail), evidence.summary
        if summary is None or plain.settled:
            return plain
        found = weighted_finding(self._gauges[measure.name], measure, summary, tail)
        return replace(found, warning=found.warning or plain.warning)

    def _trunk_samples(self, branched: Branched, starts: Floats) -> dict[str, Sample]:
        return {}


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
        found = weighted_finding(self._gauges[measure.name], measure, summary, tail)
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
        return replace(found, interval=interval, warning=found.warning or self._caution())

    def successor(self, summary: Summary) -> Experiment | None:
        if summary.replications >= _FEWEST_TRUNKS and self._lost(summary) > 0.5:
            return FirstFailure(self._setting, self.measures)  # the failure is not rare at all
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
