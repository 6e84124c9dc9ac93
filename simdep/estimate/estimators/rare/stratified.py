"""The mission and the long run, with each ordinary replication matched by an unlucky one."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from simdep.engine.interface import Accounts, Engine, Floats, Stop
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Evidence, Finding, Summary
from simdep.estimate.estimators.long_run import LongRun
from simdep.estimate.estimators.observations import Estimator, estimator_of
from simdep.estimate.estimators.rare.screening import Contributions, Screening
from simdep.estimate.estimators.rare.strata import Draws, Strata
from simdep.estimate.estimators.rare.weights import weighted_finding
from simdep.estimate.statistics.tallies import Sample
from simdep.plan.measures import Measure

if TYPE_CHECKING:
    from simdep.engine.compiled import CompiledEngine

_SELDOM = 0.1  # unlucky draws of one kind in a replication; with more, they come by themselves
_MOST_IN_ALL = 0.5


def share_out(screening: Screening, measures: Sequence[Measure]) -> dict[Draws, float]:
    """Choose the draws to make unlucky, with shares after Neyman."""
    scores: defaultdict[Draws, float] = defaultdict(float)
    for measure in sorted(measures, key=lambda each: each.name):
        contributions = screening.contributions(measure)
        whole = contributions.variance
        for part in contributions.each:
            draws = part.event.draws
            if draws and 0 < draws.expected < _SELDOM:
                scores[draws] += part.number * part.size**2 / whole
    chosen, room = {}, _MOST_IN_ALL
    for draws in sorted(scores, key=lambda each: -scores[each]):
        if draws.expected <= room and scores[draws] > 0:
            room -= draws.expected
            chosen[draws] = scores[draws]
    if not chosen:
        return {}
    # The root of the variance would be best for one large source; this leaves the others some.
    roots = {draws: (score * draws.expected) ** 0.25 for draws, score in chosen.items()}
    spare = (1 - sum(draws.expected for draws in chosen)) / math.fsum(roots.values())
    return {draws: draws.expected + spare * root for draws, root in roots.items()}


def stratified(contributions: Contributions, shares: Mapping[Draws, float]) -> Contributions:
    return contributions.stratified(
        {draws: share / draws.expected for draws, share in shares.items()}
    )


class _Sampler:
    """Runs both strata, and weighs them into one reading for each pair of replications."""

    def __init__(
        self, context: RunContext, screening: Screening, measures: Sequence[Measure]
    ) -> None:
        shares = share_out(screening, measures)
        self._strata = Strata(context.seed, tuple(shares), tuple(shares.values()))
        self.contributions = {
            m.name: stratified(screening.contributions(m), shares) for m in measures
        }

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"contributions": {}}  # no worker reads them

    def run(
        self,
        engine: Engine,
        first: int,
        count: int,
        estimators: Mapping[str, Estimator],
        simulate: Callable[[Engine], tuple[Sequence[Accounts], int]],
    ) -> tuple[dict[str, list[Floats]], int]:
        """Give each measure's readings for each stretch that `simulate` has accounts of."""
        # The scheduler changes over to the compiled engine before it runs any such experiment.
        compiled = cast("CompiledEngine", engine)
        ordinary, unlucky, weights = self._strata.pick(first, count)
        (usual, events), (rare, more) = (simulate(compiled.picking(n)) for n in (ordinary, unlucky))
        readings = {
            name: [
                (1 - weights) * estimator.observations(one)
                + weights * estimator.observations(other)
                for one, other in zip(usual, rare, strict=True)
            ]
            for name, estimator in estimators.items()
        }
        return readings, events + more

    def finding(
        self, estimator: Estimator, measure: Measure, summary: Summary, tail: float
    ) -> Finding:
        amounts = summary.samples[measure.name].amounts
        counted = replace(summary, sums={"hits": np.array(amounts.nonzero)})
        found = weighted_finding(estimator, measure, counted, tail)
        return self.contributions[measure.name].judge(found, measure, amounts)


class StratifiedMission:
    open_ended = False

    def __init__(self, context: RunContext, measures: Sequence[Measure]) -> None:
        horizon = context.plan.horizon
        assert horizon is not None
        self.measures, self.screening = tuple(measures), Screening(context, horizon, horizon)
        self._sampler = _Sampler(context, self.screening, measures)
        self._estimators = {m.name: estimator_of(context, horizon, m) for m in measures}

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        def simulate(picked: Engine) -> tuple[Sequence[Accounts], int]:
            missions = picked.missions(0, count, stop)
            return (missions.accounts,), missions.events

        readings, events = self._sampler.run(engine, first, count, self._estimators, simulate)
        return Summary(count, events, {name: Sample.of(*r[0]) for name, r in readings.items()})

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        if evidence.summary is None:
            return Finding.unknown(measure)
        return self._sampler.finding(
            self._estimators[measure.name], measure, evidence.summary, tail
        )

    def successor(self, summary: Summary) -> None:
        return None


class StratifiedLongRun(LongRun):
    def __init__(
        self, context: RunContext, measures: Sequence[Measure], lengthened: int = 0
    ) -> None:
        super().__init__(context, measures, lengthened)
        self._sampler = _Sampler(context, self.screening, measures)

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        def simulate(picked: Engine) -> tuple[Sequence[Accounts], int]:
            runs = picked.long_runs(0, self._starts(first, count), self._window, stop)
            return runs.halves, runs.events

        readings, events = self._sampler.run(engine, first, count, self._estimators, simulate)
        samples: dict[str, Sample] = {}
        for name, halves in readings.items():
            samples |= self._samples(name, *halves)
        return Summary(count, events, samples)

    def _estimate(self, measure: Measure, summary: Summary, tail: float) -> Finding:
        return self._sampler.finding(self._estimators[measure.name], measure, summary, tail)
