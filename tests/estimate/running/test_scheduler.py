"""A run outlives its workers, and a slow start does not leave it with nothing."""

import os
import signal
from types import SimpleNamespace

import pytest

import simdep
from simdep.engine.compiled import CompiledEngine
from simdep.engine.interface import StoppedError
from simdep.engine.processes import ProcessEngine
from simdep.estimate.running import scheduler, tasks
from simdep.estimate.running.engines import Engines
from tests.support import model_of

MODEL = model_of("{horizon: 100 h, components: {unit: {mttf: 20 h, mttr: 2 h}}, system: unit}")


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_the_death_of_a_worker_changes_no_figure(monkeypatch, capsys):
    for name in ("_PILOT", "_SECONDS_FOR_THREADS", "_SECONDS_FOR_PROCESSES"):
        monkeypatch.setattr(scheduler, name, 0.0)
    parent = os.getpid()

    def fatal_in_a_worker(plant):
        if os.getpid() != parent:
            signal.raise_signal(signal.SIGKILL)
        yield plant.env.timeout(1)

    options = {"measures": ["downtime"], "replications": 20, "seed": 1}
    alone, bereft = (
        simdep.simulate(MODEL, jobs=jobs, processes=[fatal_in_a_worker], **options)
        for jobs in (1, 2)
    )
    assert "a worker has died" in capsys.readouterr().err
    assert bereft.to_dict()["measures"] == alone.to_dict()["measures"]


@pytest.fixture
def slowed(monkeypatch):
    """Run on a made-up clock, by which an engine takes so long to start and for a replication."""
    clock = SimpleNamespace(now=0.0)
    clock.time = clock.perf_counter = lambda: clock.now
    for module in (scheduler, tasks):
        monkeypatch.setattr(module, "time", clock)
    monkeypatch.setattr(Engines, "_in_memory", set())

    def slow(engine, *, start, each):
        run = engine.run

        def run_slowly(self, books, first, count, stop):
            clock.now += start
            for _ in range(round(100 * each * count)):
                if stop():
                    raise StoppedError(0, 0.0)
                clock.now += 0.01
            return run(self, books, first, count, stop)

        monkeypatch.setattr(engine, "run", run_slowly)

    return slow


@pytest.mark.parametrize("start", [4.5, 8.0])
def test_a_pilot_that_ends_nothing_is_not_charged_to_the_run(slowed, start):
    slowed(ProcessEngine, start=start, each=100)
    slowed(CompiledEngine, start=0, each=0.2)
    result = simdep.simulate(MODEL, seed=1, jobs=1)
    assert result["downtime"].replications >= 5


def test_long_replications_are_not_all_cut_off_by_equal_shares_of_time(slowed):
    slowed(CompiledEngine, start=0, each=2)
    result = simdep.simulate(MODEL, seed=1, jobs=1, engine="compiled")
    assert result["downtime"].replications >= 1


def test_workers_that_cannot_be_started_are_done_without(monkeypatch, capsys):
    for name in ("_PILOT", "_SECONDS_FOR_THREADS", "_SECONDS_FOR_PROCESSES"):
        monkeypatch.setattr(scheduler, name, 0.0)

    def refuse(_self, calls):
        next(calls)
        raise BlockingIOError

    monkeypatch.setattr("joblib.Parallel.__call__", refuse)
    options = {"measures": ["downtime"], "replications": 20, "seed": 1, "engine": "simpy"}
    alone, bereft = (simdep.simulate(MODEL, jobs=jobs, **options) for jobs in (1, 2))
    assert "goes on with 1 of 2" in capsys.readouterr().err
    assert bereft.to_dict()["measures"] == alone.to_dict()["measures"]
