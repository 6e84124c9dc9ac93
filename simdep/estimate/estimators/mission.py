"""The experiment from time 0 to the horizon."""

from collections.abc import Sequence

import numpy as np

from simdep.engine.interface import Engine, Floats, Stop
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.details import Details
from simdep.estimate.estimators.experiment import Evidence, Finding, Reason, Summary
from simdep.estimate.estimators.observations import estimator_of
from simdep.estimate.estimators.rare.screening import Screening
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.accounts import Account
from simdep.plan.measures import Measure

ENOUGH_FOR_TABLES = 1_000_000
"""After so many missions, those that need only tell whether one node fails end when it does."""


class Mission:
    open_ended = False

    def __init__(self, context: RunContext, measures: Sequence[Measure]) -> None:
        horizon = context.plan.horizon
        assert horizon is not None
        self.measures = tuple(measures)
        self.details = Details(context, horizon)
        self.screening = Screening(context, horizon, horizon)
        self._certain = context.certain
        self._estimators = {m.name: estimator_of(context, horizon, m) for m in measures}
        wanted = {(measure.definition.account, measure.about) for measure in measures}
        self.survival_only = wanted == {(Account.FAILED, measures[0].subjects[0])}

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        if self.survival_only and first >= ENOUGH_FOR_TABLES:
            return self._run_to_failure(engine, first, count, stop)
        missions = engine.missions(first, count, stop)
        summary = self.details.summarise(missions)
        for name, estimator in self._estimators.items():
            summary.samples[name] = estimator.sample(missions.accounts)
        return summary

    def _run_to_failure(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        failed, events = self.until_failure(engine, first, count, stop)
        return Summary(count, events, dict.fromkeys(self._estimators, Sample.of(failed[None])))

    def until_failure(
        self, engine: Engine, first: int, count: int, stop: Stop
    ) -> tuple[Floats, int]:
        """End each mission once its node fails. Give 1 for those that did, and the events."""
        node = self.measures[0].subject
        runs = engine.first_failures(first, count, node, stop, self.details.horizon)
        return np.isfinite(runs.times).astype(np.float64), runs.events

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        if evidence.summary is None:
            return Finding.unknown(measure)
        sample = evidence.summary.samples[measure.name]
        interval = self._estimators[measure.name].interval(sample, tail, exact=self._certain)
        if self._certain:
            return Finding(interval, Reason.EXACT)
        return self.screening.contributions(measure).judge(
            Finding(interval), measure, sample.amounts
        )

    def successor(self, summary: Summary) -> None:
        return None
