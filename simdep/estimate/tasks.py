"""What goes to a worker and what comes back, and the workers themselves."""

import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass

from simdep.engine.interface import Engine, StoppedError
from simdep.estimate.experiment import Experiment, Summary
from simdep.estimate.lane import Chunk


@dataclass
class Cancellation:
    """Tells tasks that their results are no longer wanted. Only threads see it change."""

    cancelled: bool = False


@dataclass(frozen=True, slots=True)
class Outcome:
    ticket: int
    chunk: Chunk
    result: Summary | StoppedError
    seconds: float


@dataclass(frozen=True, slots=True)
class Task:
    ticket: int  # tells the scheduler whose chunk this is
    chunk: Chunk
    experiment: Experiment
    engine: Engine
    allowance: float  # seconds from the start of the task
    deadline: float  # by the wall clock, which other processes share
    cancellation: Cancellation

    def __call__(self) -> Outcome:
        began = time.perf_counter()
        end = began + min(self.allowance, self.deadline - time.time())

        def stop() -> bool:
            return self.cancellation.cancelled or time.perf_counter() >= end

        result: Summary | StoppedError = StoppedError(0, 0.0)
        try:
            if not stop():
                result = self.experiment.run(self.engine, self.chunk.first, self.chunk.count, stop)
        except StoppedError as error:
            result = error.with_traceback(None)
        return Outcome(self.ticket, self.chunk, result, time.perf_counter() - began)


class ClusterLostError(Exception):
    """The tasks that were out will not come back."""


@contextmanager
def abandonable(outcomes: Generator[Outcome, None, None]) -> Iterator[Iterator[Outcome]]:
    """Close joblib's generator without its warning that tasks were left."""
    try:
        yield outcomes
    finally:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            outcomes.close()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Processes that are started within inherit this, and so print no traceback on Ctrl-C."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


class Workers:
    """Runs tasks through joblib, on the user's backend if `joblib.parallel_config` has set one."""

    def __init__(self, jobs: int | None, *, threads: bool) -> None:
        from joblib.parallel import get_active_backend

        self._prefer = "threads" if threads else "processes"
        backend, _ = get_active_backend(prefer=self._prefer)
        _, configured = get_active_backend()  # asked for threads, it says 1 though none was set
        self.count: int = backend.effective_n_jobs(jobs or configured or -1)
        self.share_memory: bool = getattr(backend, "supports_sharedmem", False)
        self.lead = 8 * self.count  # chunks that may be handed out ahead of their turn

    def run(self, tasks: Iterator[Task]) -> Generator[Outcome, None, None]:
        """Yield outcomes as they come. Closing the generator abandons the rest."""
        from joblib import Parallel, delayed

        parallel = Parallel(
            self.count, prefer=self._prefer, batch_size=1, return_as="generator_unordered"
        )
        with nullcontext() if self.share_memory else _deaf_to_ctrl_c():
            outcomes = parallel(delayed(task.__call__)() for task in tasks)
        with abandonable(outcomes):
            for outcome in outcomes:  # noqa: UP028 - `yield from` would close it with a warning
                yield outcome
