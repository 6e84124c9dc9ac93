"""What goes to a worker and what comes back, and the workers themselves."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass

from simdep.engine.interface import Engine, StoppedError
from simdep.estimate.estimators.experiment import Experiment, Summary
from simdep.estimate.running.stopping import Chunk

_SECONDS_BETWEEN_LOOKS = 0.5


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


class WorkersLostError(Exception):
    """The tasks that were out will not come back."""


class ClusterLostError(WorkersLostError):
    """Nor can the cluster take any more."""


@contextmanager
def abandonable(outcomes: Generator[Outcome, None, None]) -> Iterator[Iterator[Outcome]]:
    """Close joblib's generator without its warning that tasks were left."""
    try:
        yield outcomes
    finally:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            outcomes.close()


@contextmanager
def _deaf_to_the_terminal() -> Iterator[None]:
    """Processes that are started within inherit this, and leave Ctrl-C and a hang-up to us."""
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGHUP") if hasattr(signal, name)]
    may_handle = threading.current_thread() is threading.main_thread()
    handlers = {
        number: signal.signal(number, signal.SIG_IGN)
        for number in numbers
        if may_handle and signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _end_with(parent: int) -> None:
    """End this worker when its parent is gone, as one that was killed cannot end it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class Workers:
    """Runs tasks through joblib, on the user's backend if `joblib.parallel_config` has set one."""

    def __init__(self, jobs: int | None, *, threads: bool) -> None:
        from joblib.parallel import LokyBackend, get_active_backend

        self._prefer = "threads" if threads else "processes"
        backend, _ = get_active_backend(prefer=self._prefer)
        _, configured = get_active_backend()  # asked for threads, it says 1 though none was set
        self.count: int = backend.effective_n_jobs(jobs or configured or -1)
        self.share_memory: bool = getattr(backend, "supports_sharedmem", False)
        self.lead = 8 * self.count  # chunks that may be handed out ahead of their turn
        self._setup: dict[str, object] = {}
        # On Windows a launcher may stand between the two, and a dead parent keeps its number.
        if type(backend) is LokyBackend and not backend.backend_kwargs and os.name == "posix":
            self._setup = {"initializer": _end_with, "initargs": (os.getpid(),)}

    def run(self, tasks: Iterator[Task]) -> Generator[Outcome, None, None]:
        """Yield outcomes as they come. Closing the generator abandons the rest."""
        from joblib import Parallel, delayed

        parallel = Parallel(
            self.count,
            prefer=self._prefer,
            batch_size=1,
            return_as="generator_unordered",
            **self._setup,
        )
        try:
            with nullcontext() if self.share_memory else _deaf_to_the_terminal():
                outcomes = parallel(delayed(task.__call__)() for task in tasks)
        except (BrokenExecutor, OSError) as error:  # the system has no room for more processes
            raise WorkersLostError from error
        try:
            with abandonable(outcomes):
                for outcome in outcomes:  # noqa: UP028 - `yield from` would close it with a warning
                    yield outcome
        except (BrokenExecutor, MemoryError) as error:
            raise WorkersLostError from error
