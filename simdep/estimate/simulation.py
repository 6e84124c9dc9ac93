"""From a plan and its measures to a result: set up the experiments, run them, and read them."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.details import Table
from simdep.estimate.estimators.experiment import Finding, Reason, Summary, Weights, overall_reason
from simdep.estimate.estimators.mission import Mission
from simdep.estimate.estimators.observations import as_reported
from simdep.estimate.estimators.precision import shortfall
from simdep.estimate.estimators.proofs import prove
from simdep.estimate.estimators.rare.choice import Chooser, sampling_of
from simdep.estimate.options import Options
from simdep.estimate.origin import FALSE_ALARM, Origin, Request
from simdep.estimate.records import heading
from simdep.estimate.result import Estimate, Result
from simdep.estimate.running.checkpoints import CheckpointLogs
from simdep.estimate.running.engines import Engines
from simdep.estimate.running.progress import progress_shown
from simdep.estimate.running.scheduler import OPEN_ENDED_SECONDS, Scheduler
from simdep.estimate.running.stopping import SequentialRun
from simdep.model.document import Model
from simdep.plan.accounts import Subject
from simdep.plan.definitions import Span
from simdep.plan.measures import Measure, parse_measure
from simdep.plan.tables import Plan

FEW_HITS = 10


class Simulation:
    """A run, which can be read at any level of confidence.

    It takes up, and adds to, any `logs`. It is shown to `watch` after each chunk, and then reads
    as if it had been interrupted there.
    """

    def __init__(
        self,
        plan: Plan,
        measures: Sequence[Measure],
        options: Options,
        logs: CheckpointLogs | None = None,
        watch: "Callable[[Simulation], None]" = lambda _: None,
        *,
        breakdown: bool = False,
    ) -> None:
        self._plan, self._measures, self._options = plan, measures, options
        context = RunContext(
            plan, options.seed, producers_of(plan, measures), bool(options.processes)
        )
        self._proved = {m: proof for m in measures if (proof := prove(m, context))}
        chooser = Chooser(context, options)
        wanted = [m for m in measures if m not in self._proved]
        if breakdown and plan.demand and plan.horizon and not any(map(_is_of_a_mission, wanted)):
            wanted.append(parse_measure("production", plan))  # the losses need missions
        experiments = chooser.first_experiments(wanted)
        self._engines = Engines(context, options)
        self._scheduler = Scheduler(experiments, self._engines, options, chooser, logs)
        self._notes = chooser.warnings
        self._breakdown: dict[str, Table] = {}
        self._interrupted_later = False
        with progress_shown(self._scheduler, options):
            self._scheduler.run(lambda: watch(self))
        if breakdown:
            self._break_down(context)

    def _missions(self) -> tuple[Mission, Summary] | None:
        """Find the longest run over the horizon."""
        for run in sorted(self._scheduler.sequences, key=lambda run: run.replications)[::-1]:
            if isinstance(run.experiment, Mission) and run.summary:
                return run.experiment, run.summary
        return None

    def _break_down(self, context: RunContext) -> None:
        from simdep.estimate.breakdown.rerun import Rerun

        missions, reasons = self._missions(), [run.reason for run in self._scheduler.sequences]
        if missions and Reason.INTERRUPTED not in reasons:
            try:
                self._breakdown = Rerun(context, self._options, self._engines, missions[1]).tables()
            except KeyboardInterrupt:
                self._interrupted_later = True

    def estimates(self, confidence: float) -> dict[str, Estimate]:
        tail = (1 - confidence) / 2
        return {m.name: self._estimate(m, self._finding(m, tail)) for m in self._measures}

    def result(self, origin: Origin | None = None) -> Result:
        estimates, tables = self.estimates(self._options.confidence), {}
        if missions := self._missions():
            tables = missions[0].details.tables(missions[1], self._options.tail)
            tables |= {name: partial(dict, table) for name, table in self._breakdown.items()}
        return Result(measures=estimates, _tables=tables, _origin=origin, **self.account(estimates))

    def result_for(self, model: Model, request: Request) -> Result:
        """Give a result that knows its model, as those that users hold do."""
        strict = self.estimates(1 - FALSE_ALARM / len(self._measures))
        limits = {name: (row.low, row.high) for name, row in strict.items()}
        return self.result(Origin(source=model, request=request, strict=limits))

    def account(self, estimates: dict[str, Estimate]) -> dict[str, Any]:
        """Give the fields of a result that describe the model and the run."""
        sequences, options = self._scheduler.sequences, self._options
        reasons = {estimate.stop for estimate in estimates.values()}
        if self._interrupted_later or any(
            run.reason in (None, Reason.INTERRUPTED) for run in sequences
        ):
            reasons.add(Reason.INTERRUPTED)
        return heading(self._plan) | {
            "warnings": (*self._plan.warnings, *self._notes(), *self._warnings(estimates)),
            "engine": self._engines.current.name,
            "seed": options.seed,
            "confidence": options.confidence,
            "replications": max((sequence.replications for sequence in sequences), default=0),
            "events": sum(
                int(sequence.summary.events) for sequence in sequences if sequence.summary
            ),
            "seconds": self._scheduler.seconds,
            "stop": overall_reason(reasons).value,
        }

    def _owner_of(self, measure: Measure) -> SequentialRun:
        return next(
            sequence for sequence in self._scheduler.sequences if measure in sequence.measures
        )

    def _sequence_of(self, measure: Measure) -> SequentialRun:
        """Take the measure's sequence, or one that handed it on and still knows more about it."""
        owner = self._owner_of(measure)
        sequences = [
            sequence
            for sequence in self._scheduler.sequences
            if measure in sequence.experiment.measures
        ]
        if len(sequences) == 1 or owner.reason not in (None, Reason.TIME, Reason.INTERRUPTED):
            return owner

        def width(sequence: SequentialRun) -> float:
            interval = sequence.experiment.finding(
                measure, sequence.evidence, self._options.tail
            ).interval
            return float(np.nan_to_num(interval.high[0] - interval.low[0], nan=np.inf))

        return min([owner, *sequences], key=width)

    def _finding(self, measure: Measure, tail: float) -> Finding:
        if measure in self._proved:
            return self._proved[measure]
        sequence = self._sequence_of(measure)
        return sequence.experiment.finding(measure, sequence.evidence, tail)

    def _estimate(self, measure: Measure, finding: Finding) -> Estimate:
        sequence = None if measure in self._proved else self._sequence_of(measure)
        shown = as_reported(finding.interval, measure.definition, self._plan)
        undefined = math.isnan(shown.low[0])
        precision = finding.interval.precision(share=measure.definition.share)
        weights = finding.weights or Weights(int(shown.hits[0]), math.nan, math.nan)
        return Estimate(
            estimate=float(shown.estimate[0]),
            low=float(shown.low[0]),
            high=float(shown.high[0]),
            std_error=math.nan if undefined else float(shown.std_error[0]),
            unit=measure.unit(self._plan),
            precision=math.nan if undefined else float(precision[0]),
            hits=weights.hits,
            replications=sequence.replications if sequence else 0,
            stop=(finding.settled or self._reason(measure, finding)).value,
            exact=finding.settled is Reason.EXACT,
            sampling=sampling_of(sequence.experiment) if sequence else "plain",
            effective_sample_size=weights.effective_sample_size,
            largest_share=weights.largest_share,
        )

    def _reason(self, measure: Measure, finding: Finding) -> Reason:
        goal, sequence = self._options.precision, self._owner_of(measure)
        if goal and shortfall(measure, finding, self._sequence_of(measure).replications, goal) <= 1:
            return Reason.PRECISION
        return sequence.reason or Reason.INTERRUPTED

    def _warnings(self, estimates: dict[str, Estimate]) -> list[str]:
        """Give each warning once, after the names of the measures that it concerns."""
        names = defaultdict(list)
        for measure in self._measures:
            estimate = estimates[measure.name]
            finding = self._finding(measure, self._options.tail)
            caution = finding.warning or _scarcity(measure, estimate, finding)
            for warning in (caution, _undersampling(estimate, finding), self._cut_short(estimate)):
                if warning:
                    names[warning].append(measure.name)
        return [f"{', '.join(concerned)}: {warning}" for warning, concerned in names.items()]

    def _cut_short(self, estimate: Estimate) -> str | None:
        options = self._options
        if estimate.stop == Reason.INTERRUPTED:
            return "the run was interrupted; this is what was known by then."
        if estimate.stop != Reason.TIME:
            return None
        seconds = OPEN_ENDED_SECONDS if math.isinf(options.seconds) else options.seconds
        limit = f"the time limit of {seconds:g} s"
        return f"{limit} came before {options.goal}. Raise it with --max-time."


def _undersampling(estimate: Estimate, finding: Finding) -> str | None:
    if estimate.stop == Reason.PRECISION or estimate.hits < FEW_HITS:
        return None
    return (
        finding.undersampling.warning
        if finding.undersampling and finding.undersampling.grave
        else None
    )


def _scarcity(measure: Measure, estimate: Estimate, finding: Finding) -> str | None:
    if estimate.exact or estimate.hits >= FEW_HITS:
        return None
    if estimate.replications == 0:
        return "no replication came to an end, so nothing is known."
    if estimate.hits == 0 and finding.interval.estimate[0] > 0:
        fate = "failed" if measure.definition.of is Subject.NODE else "went the same way"
        return f"all {estimate.replications:,} replications {fate}, so this is only a bound."
    if estimate.hits == 0:
        return (
            f"no failure or other deciding event was seen in {estimate.replications:,} "
            "replications, so the interval is only a bound."
        )
    return f"under {FEW_HITS} replications bear on this, so go by the interval, not the estimate."


def producers_of(plan: Plan, measures: Sequence[Measure]) -> tuple[int, ...]:
    asked = [n for m in measures if m.definition.account.of is Subject.PRODUCER for n in m.subjects]
    return () if plan.demand is None else tuple(dict.fromkeys([plan.system, *asked]))


def _is_of_a_mission(measure: Measure) -> bool:
    return measure.definition.span is Span.MISSION
