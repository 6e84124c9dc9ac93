"""Workers on a Dask cluster, through joblib's backend. Dask runs a lost worker's tasks again."""

import math
import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from typing import Any

from distributed import Client
from joblib import Parallel, delayed
from joblib._dask import DaskDistributedBackend

from simdep.engine.kernels import Build
from simdep.estimate.running.fingerprint import fingerprint
from simdep.estimate.running.tasks import ClusterLostError, Outcome, Task, abandonable
from simdep.model.errors import ModelError, quoted

SECONDS_TO_ANSWER = 5.0
SECONDS_FOR_A_WORKER = 60.0
_GRACE = 2.0  # seconds past the time limit, for a task to say how far it came


class _TimeIsUpError(Exception):
    """Tasks are still out, as when every worker has died."""


class _Backend(DaskDistributedBackend):  # type: ignore[misc]  # joblib carries no types
    """joblib's own would wait for ever for a task that Dask has given up, or cannot fetch."""

    def __init__(self, client: Any) -> None:
        super().__init__(client=client)
        self._awaited: dict[Future[Any], Callable[[object], None]] = {}
        fetch = self.waiting_futures._track_future

        async def fetch_or_fail(future: object) -> None:
            try:
                await fetch(future)
            except Exception as error:
                self.fail(error)

        self.waiting_futures._track_future = fetch_or_fail

    def effective_n_jobs(self, n_jobs: int) -> int:
        return n_jobs  # were it 1, as for a cluster of one thread, joblib would work at home

    def submit(self, func: Any, callback: Callable[[object], None]) -> Any:
        future = super().submit(func, callback)
        self._awaited[future] = callback
        future.add_done_callback(self._settle)
        return future

    def fail(self, error: BaseException) -> None:
        """Have joblib raise this, if it is waiting."""
        for callback in list(self._awaited.values()):
            callback(error)

    def _settle(self, future: Future[Any]) -> None:
        if error := future.exception():
            self.fail(error)
        del self._awaited[future]


class Cluster:
    """Has the part of `Workers`. With `jobs`, no more tasks than that are out at once."""

    share_memory = False

    def __init__(self, address: str, jobs: int | None, seconds_left: Callable[[], float]) -> None:
        self._client, self._jobs, self._seconds_left = _connect(address), jobs, seconds_left
        try:
            self._client.wait_for_workers(1, timeout=SECONDS_FOR_A_WORKER)
            self._check_workers()
        except TimeoutError:
            self.close()
            message = f'the cluster has no workers. Start some with "dask worker {address}".'
            raise ModelError(message, "scheduler") from None
        except BaseException:
            self.close()
            raise
        self.count = self._threads()
        self._backend = _Backend(self._client)

    @property
    def lead(self) -> int:
        return 64 * self.count  # short chunks travel in batches

    def load_compiled(self, build: Build) -> None:
        """Have each worker compile or load the engine, before the clock runs."""
        with _losses():
            submit = partial(self._client.submit, pure=False, allow_other_workers=True)
            workers = self._client.nthreads()
            self._client.gather([submit(_load_compiled, build, workers=[each]) for each in workers])

    def run(self, tasks: Iterator[Task]) -> Generator[Outcome, None, None]:
        """Yield outcomes as they come, until time is up or the generator is closed."""
        with _losses(), self._until_time_is_up():
            self.count = self._threads()
            parallel = Parallel(
                self.count,
                backend=self._backend,
                pre_dispatch=self._jobs or 2 * self.count,
                return_as="generator_unordered",
            )
            # As an argument, a task would be scattered to one worker, and be lost with it.
            calls = (delayed(partial(_work, fingerprint(), _for_afar(task)))() for task in tasks)
            with abandonable(parallel(calls)) as outcomes:
                for outcome in outcomes:  # noqa: UP028 - `yield from` would close it with a warning
                    yield outcome

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def _until_time_is_up(self) -> Iterator[None]:
        seconds = min(self._seconds_left() + _GRACE, threading.TIMEOUT_MAX)
        alarm = threading.Timer(seconds, self._backend.fail, [_TimeIsUpError()])
        alarm.daemon = True
        alarm.start()
        try:
            with suppress(_TimeIsUpError):
                yield
        finally:
            alarm.cancel()

    def _threads(self) -> int:
        return max(int(sum(self._client.nthreads().values())), 2)

    def _check_workers(self) -> None:
        try:
            fingerprints = self._client.run(fingerprint, on_error="return")
        except Exception:  # a worker that cannot import it may fail in several ways
            fingerprints = {"a worker": None}
        if others := [worker for worker, theirs in fingerprints.items() if theirs != fingerprint()]:
            raise _mismatch(others[0])


class _Client(Client):
    def start(self, **options: Any) -> None:
        """Close at once on failure. Left to the collector, that can deadlock the next client."""
        client: Any = super()  # which carries no types
        try:
            client.start(**options)
        except BaseException:
            client.close()
            raise


def _connect(address: str) -> Any:
    connect: Callable[..., Any] = _Client
    try:
        return connect(address, timeout=SECONDS_TO_ANSWER, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise ModelError(
            f"no Dask scheduler answers at {quoted(address)}. Check that it runs, and give the "
            "address that it printed, such as tcp://head:8786.",
            "scheduler",
        ) from None


def _mismatch(worker: str) -> ModelError:
    return ModelError(
        f"{worker} has another version of simdep, or none, and could give other figures. "
        f"Install this one ({version('simdep')}) on the scheduler and on every worker.",
        "scheduler",
    )


@contextmanager
def _losses() -> Iterator[None]:
    """Dask has many errors for a cluster that is gone. A fault of ours would recur at home."""
    try:
        yield
    except ModelError:
        raise
    except Exception as error:
        raise ClusterLostError(type(error).__name__) from error


def _for_afar(task: Task) -> Task:
    """Turn the deadline into seconds, since another machine's clock may be wrong."""
    allowance = min(task.allowance, task.deadline - time.time())
    return replace(task, allowance=allowance, deadline=math.inf)


def _work(expected: str, task: Task) -> Outcome:
    if fingerprint() != expected:
        raise _mismatch("a worker that has joined")
    return task()


def _load_compiled(build: Build) -> None:
    from simdep.engine.compiled.kernel import load_kernel

    load_kernel(build)
