"""An experiment that runs the same replication numbers on several plans.

Draws depend only on the seed, the replication, the unit's name and their purpose, so the plans meet
the same luck, and most of the noise cancels in their differences.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Self, cast

import numpy as np

from simdep.engine.interface import (
    Accounts,
    Cost,
    Engine,
    FirstFailures,
    Floats,
    LongRuns,
    Missions,
    Stop,
)
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Evidence, Experiment, Finding, Summary
from simdep.estimate.estimators.first_failure import FirstFailure
from simdep.estimate.estimators.long_run import LongRun
from simdep.estimate.estimators.mission import Mission
from simdep.estimate.estimators.observations import Estimator, estimator_of
from simdep.estimate.estimators.precision import FEWEST, shortfall
from simdep.estimate.statistics.differences import BATCHES, Batches, batch_totals
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.accounts import Account
from simdep.plan.definitions import Span
from simdep.plan.measures import Measure

_EVENTS_FOR_A_HIT = 2_000  # with more, a measure is too rare for plain pairs
_FEWEST_TO_JUDGE = 4


class Side:
    """One plan's part in a paired experiment. Its measures all have the same span."""

    def __init__(
        self, context: RunContext, measures: Sequence[Measure], lengthened: int = 0
    ) -> None:
        self.context, self.measures = context, {measure.name: measure for measure in measures}
        self._lengthened = lengthened
        self._engines: dict[str, Engine] = {}
        self.experiment: Experiment
        match measures[0].definition.span:
            case Span.MISSION:
                self.experiment = Mission(context, measures)
            case Span.LONG_RUN:
                self.experiment = LongRun(context, measures, lengthened)
            case Span.FIRST_FAILURE:
                self.experiment = FirstFailure(context, measures)
        self._estimators = {m.name: estimator_of(context, 1.0, m) for m in measures}

    def lengthened(self) -> "Side":
        return Side(self.context, list(self.measures.values()), self._lengthened + 1)

    def run(self, like: Engine, first: int, count: int, stop: Stop) -> Summary:
        engine = self._engine(like)
        if isinstance(self.experiment, Mission):  # without the tables, which no study shows
            if self.experiment.survival_only:
                failed, events = self.experiment.until_failure(engine, first, count, stop)
                readings = dict.fromkeys(self.measures, np.stack((failed, failed)))
            else:
                missions = engine.missions(first, count, stop)
                readings, events = self._read(missions), missions.events
            samples = {name: Sample.of(*rows[1:, None]) for name, rows in readings.items()}
            summary = Summary(count, events, samples)
        else:
            recorder = _Recorder(engine)
            summary = self.experiment.run(cast(Engine, recorder), first, count, stop)
            readings = self._read(recorder.heard)
        for name, rows in readings.items():
            summary.sums[f"{name} batches"] = batch_totals(rows, first)
        return summary

    def batches(self, name: str, summary: Summary) -> Batches:
        count = summary.replications
        losses, amounts, *counts = summary.sums[f"{name} batches"][:, :count]
        sizes = np.ceil((count - np.arange(len(amounts))) / BATCHES)
        form, hits = (
            self._estimators[name].definition.form,
            self.sample(name, summary).amounts.nonzero[0],
        )
        return Batches(form, float(hits), sizes, amounts, counts[0] if counts else sizes, losses)

    def sample(self, name: str, summary: Summary) -> Sample:
        return summary.samples["times" if isinstance(self.experiment, FirstFailure) else name]

    def _read(self, runs: Missions | LongRuns | FirstFailures) -> dict[str, Floats]:
        """Give each measure's losses, amounts and any counts, by replication."""
        if isinstance(runs, FirstFailures):
            times = runs.times.copy()
            times[times == float("inf")] = 0.0  # the measure is then settled anyway
            return dict.fromkeys(self.measures, np.stack((times, times)))
        stretches = runs.halves if isinstance(runs, LongRuns) else (runs.accounts,)
        return {
            name: cast(Floats, sum(self._rows(estimator, accounts) for accounts in stretches))
            for name, estimator in self._estimators.items()
        }

    def _rows(self, estimator: Estimator, accounts: Accounts) -> Floats:
        rows, plan = estimator.observations(accounts)[:, 0], self.context.plan
        losses = rows[0]
        is_whole_cost = estimator.units == (None,)
        if is_whole_cost and (plan.costs.downtime or plan.shortfall_cost):
            losses = accounts[Account.COST_BY_KIND][:, Cost.DOWNTIME :].sum(axis=1)
        return np.vstack((losses, rows))

    def _engine(self, like: Engine) -> Engine:
        """Give this plan's engine of the kind that the scheduler has chosen."""
        if like.name not in self._engines:
            kind, context = cast(Callable[..., Engine], type(like)), self.context
            engine = kind(context.plan, seed=context.seed, producers=context.producers)
            self._engines[like.name] = engine
        return self._engines[like.name]


class _Recorder:
    """Stands between an experiment and its engine, and keeps what passes."""

    heard: LongRuns | FirstFailures

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def long_runs(self, first: int, warm_ups: Floats, window: float, stop: Stop) -> LongRuns:
        self.heard = runs = self._engine.long_runs(first, warm_ups, window, stop)
        return runs

    def first_failures(self, first: int, count: int, node: int, stop: Stop) -> FirstFailures:
        self.heard = runs = self._engine.first_failures(first, count, node, stop)
        return runs


class Paired:
    """The scheduler is told, for each measure, of the side that is furthest from its goal.

    With a `reference`, no side needs to be known more closely than that one is.
    """

    def __init__(self, sides: Mapping[int, Side], reference: int | None = None) -> None:
        self.sides, self._reference = dict(sides), reference
        named = {name: m for side in sides.values() for name, m in side.measures.items()}
        self.measures = tuple(named.values())
        self.open_ended = any(side.experiment.open_ended for side in sides.values())

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        samples: dict[str, Sample] = {}
        sums: dict[str, Floats] = {}
        events = 0
        for number, side in self.sides.items():
            summary = side.run(engine, first, count, stop)
            samples |= {f"{number}/{key}": part for key, part in summary.samples.items()}
            sums |= {f"{number}/{key}": part for key, part in summary.sums.items()}
            events += summary.events
        return Summary(count, events, samples, sums)

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        findings = self.findings(measure.name, evidence, tail)
        count = evidence.summary.replications if evidence.summary else 0
        wanting = list(findings.values())
        if self._reference in findings and not (standard := findings[self._reference]).settled:
            wanting = [standard, *(f for f in wanting if _width(f) > _width(standard))]
        return max(wanting, key=lambda finding: shortfall(measure, finding, count, 0.01))

    def successor(self, summary: Summary) -> Self | None:
        """Lengthen all the long runs if one drifts, so that they keep the same window."""
        parts = self._parts(summary)
        if any(side.experiment.successor(parts[n]) for n, side in self.sides.items()):
            longer = {number: side.lengthened() for number, side in self.sides.items()}
            return type(self)(longer, self._reference)
        return None

    def findings(self, name: str, evidence: Evidence, tail: float) -> dict[int, Finding]:
        parts = self._parts(evidence.summary) if evidence.summary else {}
        # It is not known which side an unfinished replication was on.
        unfinished = evidence.unfinished if parts else None
        return {
            n: side.experiment.finding(
                side.measures[name], Evidence(parts.get(n), unfinished), tail
            )
            for n, side in self._sides_with(name).items()
        }

    def batches(self, name: str, summary: Summary) -> dict[int, Batches]:
        parts = self._parts(summary)
        return {n: side.batches(name, parts[n]) for n, side in self._sides_with(name).items()}

    def _sides_with(self, name: str) -> dict[int, Side]:
        return {number: side for number, side in self.sides.items() if name in side.measures}

    def _parts(self, summary: Summary) -> dict[int, Summary]:
        events = summary.events // len(self.sides)
        parts = {str(number): Summary(summary.replications, events, {}) for number in self.sides}
        for key, sample in summary.samples.items():
            owner, _, own = key.partition("/")
            parts[owner].samples[own] = sample
        for key, total in summary.sums.items():
            owner, _, own = key.partition("/")
            parts[owner].sums[own] = total
        return {int(owner): part for owner, part in parts.items()}


class Pilot(Paired):
    """Runs only until it is clear which measures are too rare for plain pairs."""

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        summary = evidence.summary
        if summary and summary.replications >= _FEWEST_TO_JUDGE:
            work = summary.events + summary.replications * len(self.sides)
            ample = work >= FEWEST * _EVENTS_FOR_A_HIT * len(self.sides)
            if ample or not self.scarce(measure.name, summary):
                return Finding.exactly(0.0)
        return Finding.unknown(measure)

    def successor(self, summary: Summary) -> None:
        return None

    def scarce(self, name: str, summary: Summary) -> list[int]:
        parts, enough = self._parts(summary), min(FEWEST, summary.replications / 2)
        return [
            number
            for number, side in self._sides_with(name).items()
            if side.sample(name, parts[number]).amounts.nonzero[0] < enough
        ]


def _width(finding: Finding) -> float:
    return 0.0 if finding.settled else float(finding.interval.high[0]) - finding.interval.low[0]
