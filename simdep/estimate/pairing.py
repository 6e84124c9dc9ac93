"""A simulation of several plans on common random numbers: set up, run and read."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Finding, Reason, overall_reason
from simdep.estimate.estimators.paired import Paired, Pilot, Side
from simdep.estimate.estimators.proofs import prove
from simdep.estimate.estimators.rare.weights import can_be_rare
from simdep.estimate.options import Options
from simdep.estimate.running.engines import Engines
from simdep.estimate.running.progress import progress_shown
from simdep.estimate.running.scheduler import Scheduler
from simdep.estimate.running.stopping import SequentialRun
from simdep.estimate.simulation import producers_of
from simdep.estimate.statistics.differences import Batches
from simdep.plan.definitions import Span
from simdep.plan.measures import Measure
from simdep.plan.tables import Costs, Plan

Cell = tuple[int, str]
"""The number of a plan, and the name of a measure."""
Wanted = Mapping[int, tuple[Plan, Sequence[Measure]]]

# Plans whose warm-ups differ by more than this factor run apart, lest one slow all the others.
_WARM_UPS_SHARED = 8


class Pairing:
    """A finished run. Where there is a `reference` plan, it sets the precision of the others."""

    def __init__(
        self,
        wanted: Wanted,
        options: Options,
        reference: int | None = None,
        kind: type[Paired] = Paired,
    ) -> None:
        settings = {
            number: RunContext(plan, options.seed, producers_of(plan, measures), extended=False)
            for number, (plan, measures) in wanted.items()
        }
        self._proved: dict[Cell, Finding] = {}
        groups: defaultdict[object, dict[int, list[Measure]]] = defaultdict(dict)
        for number, (_, measures) in wanted.items():
            for measure in measures:
                if proof := prove(measure, settings[number]):
                    self._proved[number, measure.name] = proof
                    continue
                span = measure.definition.span
                key = measure.name if span is Span.FIRST_FAILURE else span
                groups[key].setdefault(number, []).append(measure)
        experiments = [
            kind(sides, reference)
            for key, group in groups.items()
            for sides in _sides(settings, group, long_run=key is Span.LONG_RUN)
        ]
        self.sequences: list[SequentialRun] = []
        self.engine: str | None = None
        self.seconds = 0.0
        if experiments:
            engines = Engines(next(iter(settings.values())), options)
            scheduler = Scheduler(experiments, engines, options)
            with progress_shown(scheduler, options):
                scheduler.run()
            self.sequences, self.seconds = scheduler.sequences, scheduler.seconds
            self.engine = engines.current.name

    @property
    def events(self) -> int:
        return sum(int(sequence.summary.events) for sequence in self.sequences if sequence.summary)

    @property
    def stop(self) -> Reason:
        return overall_reason({sequence.reason for sequence in self.sequences})

    def findings(self, tail: float) -> dict[Cell, tuple[Finding, int]]:
        """Give what is known of each cell, and from how many replications."""
        found = {cell: (proof, 0) for cell, proof in self._proved.items()}
        for sequence, paired, name in self._measured():
            for number, finding in paired.findings(name, sequence.evidence, tail).items():
                found[number, name] = finding, sequence.replications
        return found

    def batches(self, name: str) -> list[dict[int, Batches]]:
        """Give a measure's batches by plan, for each group of plans that ran together."""
        return [
            paired.batches(name, sequence.summary)
            for sequence, paired, measured in self._measured()
            if measured == name and sequence.summary
        ]

    def scarce(self) -> set[Cell]:
        """Give the cells in which a pilot has seen little."""
        return {
            (number, name)
            for sequence, pilot, name in self._measured()
            if isinstance(pilot, Pilot) and sequence.summary
            for number in pilot.scarce(name, sequence.summary)
        }

    def _measured(self) -> Iterator[tuple[SequentialRun, Paired, str]]:
        for sequence in self.sequences:
            assert isinstance(sequence.experiment, Paired)
            yield from (
                (sequence, sequence.experiment, measure.name) for measure in sequence.measures
            )


def unpriced(plan: Plan) -> Plan:
    """Give what a plan shares with those that differ only in prices, and so have its events."""
    units = (
        replace(
            unit,
            modes=tuple(replace(mode, cost=0.0) for mode in unit.modes),
            tasks=tuple(replace(task, cost=0.0) for task in unit.tasks),
        )
        for unit in plan.units
    )
    return replace(
        plan,
        name="",
        measures=(),
        warnings=(),
        costs=Costs(),
        units=tuple(units),
        crews=tuple(
            replace(
                c, work_cost=0.0, salary=0.0, call_out=c.call_out and replace(c.call_out, cost=0.0)
            )
            for c in plan.crews
        ),
        stocks=tuple(
            replace(
                s, unit_cost=0.0, holding_cost=0.0, repair=s.repair and replace(s.repair, cost=0.0)
            )
            for s in plan.stocks
        ),
        shutdowns=tuple(replace(shutdown, cost=0.0) for shutdown in plan.shutdowns),
    )


def pilot(wanted: Wanted, options: Options) -> Pairing:
    """Make the short run whose `scarce` cells are those too rare for plain pairs."""
    proxies = {
        number: (plan, [_proxy(measure) for measure in measures if can_be_rare(measure)])
        for number, (plan, measures) in wanted.items()
    }
    return Pairing(proxies, options, kind=Pilot)


def _proxy(measure: Measure) -> Measure:
    """Judge an MTTF by the rate of failures, since a run to the first one may never end."""
    is_mttf = measure.definition.span is Span.FIRST_FAILURE
    return replace(measure, quantity="steady_failure_rate") if is_mttf else measure


def _sides(
    settings: Mapping[int, RunContext], group: Mapping[int, list[Measure]], *, long_run: bool
) -> Iterator[dict[int, Side]]:
    """Split plans into those that run together; long runs share their warm-up and window."""
    left = {n: settings[n].scales.warm_up() if long_run else 0.0 for n in group}
    while left:
        most = _WARM_UPS_SHARED * min(left.values()) if long_run else math.inf
        together = {n: left.pop(n) for n, warm_up in list(left.items()) if warm_up <= most}
        shared = max(together.values())
        yield {n: Side(replace(settings[n], least_warm_up=shared), group[n]) for n in together}
