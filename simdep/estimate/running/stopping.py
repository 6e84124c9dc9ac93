"""One experiment's way to its goal: chunks are handed out, merged in order, and judged in order.

Nothing here depends on timing, so neither does the result, unless the time limit ends the run.
"""

import math
from dataclasses import dataclass

from simdep.engine.interface import StoppedError
from simdep.estimate.estimators.experiment import Evidence, Experiment, Finding, Reason, Summary
from simdep.estimate.estimators.precision import FEWEST, shortfall
from simdep.estimate.estimators.rare.choice import Chooser
from simdep.estimate.options import Options
from simdep.estimate.running.checkpoints import CheckpointLog, is_milestone
from simdep.plan.measures import Measure

# A chunk grows by a share of the replications before it, up to so many events: quickly while its
# overhead outweighs its work, then slowly, so as not to overshoot a precision.
_GROWTH = ((3.0, 5_000), (1 / 4, 250_000), (1 / 16, math.inf))
_MOST_EVENTS = 2_000_000
_MOST_NUMBERS = 1_000_000  # handed back by the engine
_EVENTS_TO_SET_UP = 5  # what starting a replication costs


@dataclass(frozen=True, slots=True, order=True)
class Chunk:
    number: int
    first: int
    count: int


class SequentialRun:
    """An experiment, run chunk by chunk until its stopping rule is met."""

    def __init__(
        self,
        experiment: Experiment,
        options: Options,
        row_size: int,
        chooser: Chooser | None = None,
    ) -> None:
        self.experiment, self._options, self._row_size = experiment, options, row_size
        self.measures = experiment.measures  # less those that it has handed on
        self.side_experiments: list[Experiment] = []  # that take those on, yet to start
        self._chooser = chooser
        self.summary: Summary | None = None
        self.reason: Reason | None = None  # why it has stopped
        self.needed = float(options.replications or FEWEST)  # replications, as far as is known
        self.successor: Experiment | None = None
        self._next = Chunk(0, 0, 0)
        self._merged = 0
        self._early: dict[int, Summary] = {}  # ahead of their turn
        self._lost: list[Chunk] = []
        self._unfinished: dict[int, StoppedError] = {}
        self._paces: dict[int, float] = {}  # events per replication after 1, 2, 4, ... chunks
        self._review_at = 1.0
        self._log: CheckpointLog | None = None

    @property
    def replications(self) -> int:
        return self.summary.replications if self.summary else 0

    @property
    def evidence(self) -> Evidence:
        cut_short = self.reason in (None, Reason.TIME, Reason.INTERRUPTED)
        return Evidence(self.summary, self._unfinished.get(self._merged) if cut_short else None)

    def take_up(self, log: CheckpointLog) -> None:
        """Go through what an earlier run has kept, as if it had just come in; then add to it."""
        self._log, whole = log, True
        most = self._options.replications or math.inf
        for chunks, summary, is_whole in log.entries(self.experiment):
            if self.reason or self.successor or summary.replications > most:
                break
            self._reach(chunks, summary)
            whole = is_whole
        if not whole:  # this goal comes sooner than the tables that were kept, so they are remade
            self._review_at = self.replications if self.reason else self._review_at
            self.summary, self.reason, self._merged = None, None, 0
        self._next = Chunk(self._merged, self.replications, 0)

    def take(self, lead: int) -> Chunk | None:
        """Hand out a chunk, if one can be sized yet that is under `lead` chunks ahead."""
        if self._lost:
            self._lost.sort(reverse=True)
            return self._lost.pop()
        number, first = self._next.number, self._next.first
        count = self._size(number, first) if number < self._merged + lead else 0
        if self._options.replications:
            count = min(count, self._options.replications - first)
        if not count:
            return None
        self._next = Chunk(number + 1, first + count, 0)
        return Chunk(number, first, count)

    def lose(self, chunk: Chunk, error: StoppedError) -> None:
        """Take back a chunk that was stopped, to be handed out again."""
        self._lost.append(chunk)
        attempts = (error, self._unfinished.get(chunk.number, error))
        self._unfinished[chunk.number] = max(attempts, key=lambda e: (e.finished, e.reached))

    def receive(self, chunk: Chunk, summary: Summary) -> None:
        self._unfinished.pop(chunk.number, None)
        self._early[chunk.number] = summary
        while self._merged in self._early and not (self.reason or self.successor):
            part = self._early.pop(self._merged)
            total = self.summary + part if self.summary else part
            # A last chunk that was cut to meet a count is no part of a longer run.
            if self._log and part.replications == self._size(self._merged, self.replications):
                self._log.note(self.experiment, self._merged + 1, total)
            self._reach(self._merged + 1, total)

    def _reach(self, chunks: int, total: Summary) -> None:
        self.summary, self._merged, count = total, chunks, total.replications
        if chunks.bit_count() == 1:
            self._paces[chunks] = total.events / count + _EVENTS_TO_SET_UP
        due = count >= self._review_at and is_milestone(chunks)
        if due or count == self._options.replications:
            self._review(total)

    def _size(self, number: int, first: int) -> int:
        if number < 4:
            return 1
        # The pace is read from well back, so that many chunks can be sized ahead of their turn.
        pace = self._paces.get(1 << (number.bit_length() - 2))
        if pace is None:
            return 0
        wanted = max(min(share * first, events / pace) for share, events in _GROWTH)
        return max(1, int(min(wanted, _MOST_EVENTS / pace, _MOST_NUMBERS / self._row_size)))

    def _review(self, summary: Summary) -> None:
        experiment, options, count = self.experiment, self._options, summary.replications
        self.successor = experiment.successor(summary)
        if self.successor:
            return
        findings = {
            m: experiment.finding(m, Evidence(summary), options.tail) for m in self.measures
        }
        factors = {}
        if options.precision:
            factors = {m: shortfall(m, f, count, options.precision) for m, f in findings.items()}
            self._hand_on(summary, findings, factors)
        if all(finding.settled for finding in findings.values()):
            self.reason = Reason.EXACT
        elif count == options.replications:
            self.reason = Reason.REPLICATIONS
        elif options.precision:
            factor = max((factors[measure] for measure in self.measures), default=1.0)
            self.needed = count * factor
            self.reason = Reason.PRECISION if factor <= 1 else None
        self._review_at = count * min(math.sqrt(self.needed / count), 2.0)

    def _hand_on(
        self, summary: Summary, findings: dict[Measure, Finding], factors: dict[Measure, float]
    ) -> None:
        """Give up the measures that another method would reach sooner."""
        if self._chooser:
            self.side_experiments += self._chooser.better(
                self.experiment, summary, findings, factors
            )
            taken = {measure for offshoot in self.side_experiments for measure in offshoot.measures}
            self.measures = tuple(measure for measure in self.measures if measure not in taken)
