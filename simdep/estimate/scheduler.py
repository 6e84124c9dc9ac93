"""Shares the time among the experiments, and picks the engine and the workers as it learns."""

import itertools
import math
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field

from simdep.engine.interface import StoppedError
from simdep.estimate.engines import Engines
from simdep.estimate.experiment import Experiment, Reason
from simdep.estimate.lane import Chunk, Lane
from simdep.estimate.options import Options
from simdep.estimate.rare.choice import Chooser, is_branching
from simdep.estimate.tasks import Cancellation, Outcome, Task, Workers

PATIENCE = 60.0
"""With no time limit, the seconds after which a chunk that may never end is given up."""

_PILOT = 0.1  # seconds on SimPy in this process, before anything is projected
_COMPILED_PILOT = 0.02
_FIRST_ALLOWANCE = 0.25
_SECONDS_FOR_THREADS = 0.3  # of work left, to make them worth starting
_SECONDS_FOR_PROCESSES = 3.0


@dataclass
class _Runner:
    """A lane, and the time that it has had."""

    lane: Lane
    ticket: int
    spent: float = 0.0
    running: int = 0
    last: float = 0.0  # seconds of the latest chunk
    pace: float = 0.0  # and of each replication in it
    sure_pace: float = 0.0  # the same for the latest chunk that came to its end
    cancellation: Cancellation = field(default_factory=Cancellation)

    def ration(self, chunk: Chunk) -> float:
        """Give a chunk time enough, unless it is far slower than those before; then, ever more."""
        return max(_FIRST_ALLOWANCE, self.spent, 4 * chunk.count * self.sure_pace)


class Scheduler:
    def __init__(
        self,
        experiments: Sequence[Experiment],
        engines: Engines,
        options: Options,
        chooser: Chooser | None = None,
    ) -> None:
        self._engines, self._options, self._chooser = engines, options, chooser
        self._tickets = itertools.count()
        self._runners = [self._start(experiment) for experiment in experiments]
        self._lock = threading.Lock()  # joblib asks for tasks from a thread of its own
        self._workers: Workers | None = None
        self._began = time.perf_counter()
        self._halted: float | None = None

    @property
    def lanes(self) -> list[Lane]:
        return [runner.lane for runner in self._runners]

    @property
    def seconds(self) -> float:
        """The time spent simulating."""
        return (self._halted or time.perf_counter()) - self._began

    @property
    def halted(self) -> bool:
        return self._halted is not None

    def run(self) -> None:
        """Run until every lane has a reason to stop."""
        reason = Reason.TIME
        try:
            while self._open() and self._seconds_left() > 0:
                if self._should_change_engine():
                    self._change_engine()
                elif workers := self._workers_worth_starting():
                    self._run_on(workers)
                elif task := self._task(lead=1, on_trial=True):
                    self._receive(task())
        except KeyboardInterrupt:
            reason = Reason.INTERRUPTED
        finally:
            self._halted = self._halted or time.perf_counter()
            for runner in self._open():
                runner.lane.reason, runner.cancellation.cancelled = reason, True

    def _start(self, experiment: Experiment, spent: float = 0.0) -> _Runner:
        lane = Lane(experiment, self._options, self._engines.current.row_size, self._chooser)
        return _Runner(lane, next(self._tickets), spent)

    def _open(self) -> list[_Runner]:
        return [runner for runner in self._runners if runner.lane.reason is None]

    def _seconds_left(self) -> float:
        return self._options.seconds - self.seconds

    def _projection(self) -> float:
        """Guess the seconds that one worker would need for all that is left."""
        return sum(
            (runner.lane.needed - runner.lane.replications) * runner.pace
            for runner in self._open()
            if runner.pace
        )

    def _should_change_engine(self) -> bool:
        if self._engines.may_change and any(is_branching(r.lane.experiment) for r in self._open()):
            return True
        # Counting the time spent bounds the loss when the projections keep falling short.
        return (
            self._engines.may_change
            and self.seconds > min(_PILOT, self._options.seconds / 10)
            and self.seconds + self._projection() > self._engines.seconds_to_change
        )

    def _change_engine(self) -> None:
        self._halted = time.perf_counter()
        self._engines.change_over()
        self._began += time.perf_counter() - self._halted
        self._halted = self._workers = None
        for runner in self._runners:
            runner.pace = runner.sure_pace = runner.last = 0.0

    def _workers_worth_starting(self) -> Workers | None:
        pilot = _COMPILED_PILOT if self._engines.compiled else _PILOT
        if self._options.jobs == 1 or self.seconds < pilot:
            return None
        work = min(self.seconds + self._projection(), self._seconds_left())
        if self._workers is None and work > _SECONDS_FOR_THREADS:
            workers = Workers(self._options.jobs, threads=self._engines.compiled)
            if workers.count == 1 or workers.share_memory or work > _SECONDS_FOR_PROCESSES:
                self._workers = workers
        return self._workers if self._workers and self._workers.count > 1 else None

    def _run_on(self, workers: Workers) -> None:
        """Keep the workers busy for as long as there is a task that can be made."""
        with closing(workers.run(self._tasks(lead=8 * workers.count))) as outcomes:
            for outcome in outcomes:
                with self._lock:
                    self._receive(outcome)
                # Threads are told to stop; processes can only be abandoned.
                busy = any(runner.running for runner in self._runners)
                if busy and not self._open() and not workers.share_memory:
                    return

    def _tasks(self, lead: int) -> Iterator[Task]:
        while self._seconds_left() > 0 and not self.halted:
            with self._lock:
                task = None if self._should_change_engine() else self._task(lead)
            if task is None:
                return
            yield task

    def _task(self, lead: int, *, on_trial: bool = False) -> Task | None:
        """Make a task for the lane that has had the least time, of those that have one ready."""
        runners = sorted(self._open(), key=lambda r: r.spent + r.running * r.last)
        # A chunk may not hold up the other lanes, nor the choice of a faster way to run it.
        undecided = on_trial and self._options.jobs != 1 and self._workers is None
        rationed = len(runners) > 1 or undecided or self._engines.may_change
        for runner in runners:
            lane = runner.lane
            if chunk := lane.take(lead):
                runner.running += 1
                share = runner.ration(chunk) if rationed else math.inf
                allowance = min(share, self._patience(lane))
                deadline = time.time() + self._seconds_left()
                work = (chunk, lane.experiment, self._engines.current)
                return Task(runner.ticket, *work, allowance, deadline, runner.cancellation)
        return None

    def _patience(self, lane: Lane) -> float:
        endless = lane.experiment.open_ended and math.isinf(self._options.seconds)
        return PATIENCE if endless else math.inf

    def _receive(self, outcome: Outcome) -> None:
        runner = next((each for each in self._runners if each.ticket == outcome.ticket), None)
        if runner is None:  # its lane has started afresh
            return
        runner.running -= 1
        if runner.lane.reason:
            return
        lane, result = runner.lane, outcome.result
        runner.spent += outcome.seconds
        runner.last = outcome.seconds
        if isinstance(result, StoppedError):
            runner.pace = outcome.seconds / (result.finished + 1)
            lane.lose(outcome.chunk, result)
            if outcome.seconds >= self._patience(lane):
                lane.reason = Reason.TIME
        else:
            runner.pace = runner.sure_pace = outcome.seconds / outcome.chunk.count
            lane.receive(outcome.chunk, result)
        runner.cancellation.cancelled = bool(lane.reason or lane.successor)
        if lane.successor:
            self._runners[self._runners.index(runner)] = self._start(lane.successor, runner.spent)
        while lane.offshoots:
            self._runners.append(self._start(lane.offshoots.pop(0), runner.spent))
