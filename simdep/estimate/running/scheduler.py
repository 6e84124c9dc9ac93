"""Shares the time among the experiments, and picks the engine and the workers as it learns."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import TYPE_CHECKING

from simdep.engine.interface import StoppedError
from simdep.estimate.estimators.experiment import Experiment, Reason
from simdep.estimate.estimators.rare.choice import Chooser, is_branching
from simdep.estimate.options import Options
from simdep.estimate.running.checkpoints import CheckpointLog, CheckpointLogs, title
from simdep.estimate.running.engines import Engines
from simdep.estimate.running.notices import notify
from simdep.estimate.running.stopping import Chunk, SequentialRun
from simdep.estimate.running.tasks import (
    Cancellation,
    ClusterLostError,
    Outcome,
    Task,
    Workers,
    WorkersLostError,
)
from simdep.model.errors import ModelError

if TYPE_CHECKING:
    from simdep.estimate.running.cluster import Cluster

OPEN_ENDED_SECONDS = 60.0
"""With no time limit, the seconds after which a chunk that may never end is given up."""

_PILOT = 0.1  # seconds on SimPy in this process, before anything is projected
_COMPILED_PILOT = 0.02
_FIRST_ALLOWANCE = 0.25
_SHARE_FOR_A_FIRST_RESULT = 0.8  # of the time left
_SECONDS_FOR_THREADS = 0.3  # of work left, to make them worth starting
_SECONDS_FOR_PROCESSES = 3.0


@dataclass
class _Runner:
    """A sequential run, and the time that it has had."""

    sequence: SequentialRun
    ticket: int
    spent: float = 0.0
    running: set[Chunk] = field(default_factory=set)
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
        logs: CheckpointLogs | None = None,
    ) -> None:
        self._engines, self._options, self._chooser = engines, options, chooser
        self._logs = logs
        self._tickets = itertools.count()
        self._runners = [self._start(experiment) for experiment in experiments]
        self._lock = threading.Lock()  # joblib asks for tasks from a thread of its own
        self._workers: Workers | Cluster | None = None
        self._cluster: Cluster | None = None
        self._jobs = options.jobs
        self._wasted = 0.0  # seconds of chunks that were stopped
        self._began = time.perf_counter()
        self._halted: float | None = None

    @property
    def sequences(self) -> list[SequentialRun]:
        return [runner.sequence for runner in self._runners]

    @property
    def seconds(self) -> float:
        """The time spent simulating."""
        return (self._halted or time.perf_counter()) - self._began

    @property
    def halted(self) -> bool:
        return self._halted is not None

    def run(self, after_chunk: Callable[[], None] = lambda: None) -> None:
        """Run until every sequence has a reason to stop."""
        reason = Reason.TIME
        try:
            for runner in list(self._runners):
                self._take_up(runner)
            if self._options.scheduler:
                self._connect(self._options.scheduler)
            while self._open() and (self._seconds_left() > 0 or self._pilot_took_it_all()):
                try:
                    self._step(after_chunk)
                except ClusterLostError as loss:
                    self._go_on_alone(loss)
                except WorkersLostError:
                    self._go_on_with_fewer()
        except KeyboardInterrupt:
            reason = Reason.INTERRUPTED
        finally:
            self._halted = self._halted or time.perf_counter()
            self._runners += [
                self._start(new) for sequence in self.sequences for new in sequence.side_experiments
            ]
            for runner in self._open():
                runner.sequence.reason, runner.cancellation.cancelled = reason, True
            if self._cluster:
                self._cluster.close()

    def _step(self, after_chunk: Callable[[], None]) -> None:
        if self._should_change_engine():
            self._change_engine()
        elif workers := self._workers_worth_starting():
            self._run_on(workers, after_chunk)
        elif task := self._task(lead=1, on_trial=True):
            self._receive(task())
            after_chunk()

    @contextmanager
    def _clock_stopped(self) -> Iterator[None]:
        self._halted = time.perf_counter()
        try:
            yield
        finally:
            self._began += time.perf_counter() - self._halted
            self._halted = None

    def _connect(self, address: str) -> None:
        if find_spec("distributed") is None:
            message = "a cluster needs Dask. Install it with: pip install distributed"
            raise ModelError(message, "scheduler")
        with self._clock_stopped():
            from simdep.estimate.running.cluster import Cluster

            self._cluster = Cluster(address, self._options.jobs, self._seconds_left)

    def _go_on_alone(self, loss: ClusterLostError) -> None:
        notify(f"Warning: the cluster has failed ({loss}). The run goes on, on this machine.")
        assert self._cluster is not None
        with self._clock_stopped():
            self._cluster.close()
        self._cluster = None
        self._dismiss_workers()

    def _go_on_with_fewer(self) -> None:
        """Halve the workers, since the usual reason for a death is a lack of memory."""
        assert self._workers is not None
        self._jobs = max(self._workers.count // 2, 1)
        notify(
            "Warning: a worker has died, perhaps for want of memory. "
            f"The run goes on with {self._jobs} of {self._workers.count}, to the same result."
        )
        self._dismiss_workers()

    def _dismiss_workers(self) -> None:
        """Take back the chunks that were out."""
        self._workers = None
        with self._lock:
            for runner in self._runners:
                while runner.running:
                    runner.sequence.lose(runner.running.pop(), StoppedError(0, 0.0))

    def _start(self, experiment: Experiment, spent: float = 0.0) -> _Runner:
        sequence = SequentialRun(
            experiment, self._options, self._engines.current.row_size, self._chooser
        )
        return _Runner(sequence, next(self._tickets), spent)

    def _take_up(self, runner: _Runner) -> None:
        """Bring a new sequence as far as earlier runs have come."""
        if self._logs is not None:
            runner.sequence.take_up(
                self._logs.setdefault(title(runner.sequence.experiment), CheckpointLog())
            )
            self._follow(runner)

    def _follow(self, runner: _Runner) -> None:
        """Start the experiments that a sequence has called for."""
        sequence = runner.sequence
        runner.cancellation.cancelled = bool(sequence.reason or sequence.successor)
        if sequence.successor:
            heir = self._start(sequence.successor, runner.spent)
            heir.sequence.measures = sequence.measures
            self._runners[self._runners.index(runner)] = heir
            self._take_up(heir)
        while sequence.side_experiments:
            self._runners.append(self._start(sequence.side_experiments.pop(0), runner.spent))
            self._take_up(self._runners[-1])

    def _open(self) -> list[_Runner]:
        return [runner for runner in self._runners if runner.sequence.reason is None]

    def _seconds_left(self) -> float:
        return self._options.seconds - self.seconds

    def _projection(self) -> float:
        """Guess the seconds that one worker would need for all that is left."""
        return sum(
            (runner.sequence.needed - runner.sequence.replications) * runner.pace
            for runner in self._open()
            if runner.pace
        )

    def _pilot_took_it_all(self) -> bool:
        """Say whether SimPy used up the time with nothing to show, as on a very large model."""
        starved = any(r.spent and not r.sequence.replications for r in self._open())
        return starved and self._engines.may_change

    def _should_change_engine(self) -> bool:
        if self._engines.may_change and any(
            is_branching(r.sequence.experiment) for r in self._open()
        ):
            return True
        if not self._engines.may_change or self.seconds <= min(_PILOT, self._options.seconds / 10):
            return False
        # Counting the time spent bounds the loss when the projections keep falling short. A run
        # that SimPy may not finish within its limit changes too, since compiling is off the clock.
        worth_it = min(self._engines.seconds_to_change, self._options.seconds / 2)
        return self.seconds + self._projection() > worth_it

    def _change_engine(self) -> None:
        with self._clock_stopped():
            self._engines.change_over()
        self._workers = None
        # What SimPy tried in vain is charged neither to the run nor to the sequence that it tried.
        self._began += min(self._wasted, self.seconds)
        for runner in self._runners:
            runner.pace = runner.sure_pace = runner.last = runner.spent = 0.0

    def _workers_worth_starting(self) -> "Workers | Cluster | None":
        pilot = _COMPILED_PILOT if self._engines.compiled else _PILOT
        if self._cluster:
            undecided = self._engines.may_change and self.seconds < pilot
            return None if undecided else self._readied(self._cluster)
        if self._jobs == 1 or self.seconds < pilot:
            return None
        work = min(self.seconds + self._projection(), self._seconds_left())
        if self._workers is None and work > _SECONDS_FOR_THREADS:
            workers = Workers(self._jobs, threads=self._engines.compiled)
            if workers.count == 1 or workers.share_memory or work > _SECONDS_FOR_PROCESSES:
                self._workers = workers
        return self._workers if self._workers and self._workers.count > 1 else None

    def _readied(self, cluster: "Cluster") -> "Cluster":
        if self._workers is None and self._engines.compiled:
            with self._clock_stopped():
                cluster.load_compiled(self._engines.build)
        self._workers = cluster
        return cluster

    def _run_on(self, workers: "Workers | Cluster", after_chunk: Callable[[], None]) -> None:
        """Keep the workers busy for as long as there is a task that can be made."""
        with closing(workers.run(self._tasks(workers.lead))) as outcomes:
            for outcome in outcomes:
                with self._lock:
                    self._receive(outcome)
                after_chunk()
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
        """Make a task for the run that has had the least time, of those that have one ready."""
        runners = sorted(self._open(), key=lambda r: r.spent + len(r.running) * r.last)
        # A chunk may not hold up the other sequences, nor the choice of a faster way to run it.
        undecided = on_trial and self._jobs != 1 and self._workers is None
        rationed = len(runners) > 1 or undecided or self._engines.may_change
        for runner in runners:
            sequence = runner.sequence
            if chunk := sequence.take(lead):
                runner.running.add(chunk)
                share = self._ration(runner, chunk) if rationed else math.inf
                allowance = min(share, self._time_limit(sequence))
                deadline = time.time() + self._seconds_left()
                work = (chunk, sequence.experiment, self._engines.current)
                return Task(runner.ticket, *work, allowance, deadline, runner.cancellation)
        return None

    def _ration(self, runner: _Runner, chunk: Chunk) -> float:
        """Favour the first run that has nothing yet: equal shares might leave all with nothing."""
        starved = (
            r
            for r in self._open()
            if not (r.sequence.replications or r.sequence.experiment.open_ended)
        )
        if runner.spent and runner is next(starved, None) and not self._engines.may_change:
            return max(runner.ration(chunk), _SHARE_FOR_A_FIRST_RESULT * self._seconds_left())
        return runner.ration(chunk)

    def _time_limit(self, sequence: SequentialRun) -> float:
        endless = sequence.experiment.open_ended and math.isinf(self._options.seconds)
        return OPEN_ENDED_SECONDS if endless else math.inf

    def _receive(self, outcome: Outcome) -> None:
        runner = next((each for each in self._runners if each.ticket == outcome.ticket), None)
        if runner is None:  # its sequence has started afresh
            return
        runner.running.remove(outcome.chunk)
        if runner.sequence.reason:
            return
        sequence, result = runner.sequence, outcome.result
        runner.spent += outcome.seconds
        runner.last = outcome.seconds
        if isinstance(result, StoppedError):
            runner.pace = outcome.seconds / (result.finished + 1)
            self._wasted += outcome.seconds
            sequence.lose(outcome.chunk, result)
            if outcome.seconds >= self._time_limit(sequence):
                sequence.reason = Reason.TIME
        else:
            runner.pace = runner.sure_pace = outcome.seconds / outcome.chunk.count
            sequence.receive(outcome.chunk, result)
        self._follow(runner)
