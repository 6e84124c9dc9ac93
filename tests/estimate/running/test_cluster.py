"""A real Dask scheduler on loopback, with workers that can be killed in processes of their own."""

import socket
import subprocess
import sys
import threading
from functools import partial

import distributed
import pytest

import simdep
from simdep.estimate.running import cluster, scheduler
from tests.support import model_of

MODEL = model_of("""
horizon: 1000 h
crews: {shop: {size: 1}}
components: {unit: {count: 2, mttf: 100 h, mttr: 5 h, crew: shop}}
blocks: {pair: {parallel: [unit]}}
system: pair
""")
RUN = {"measures": ["downtime", "mttf"], "seed": 1, "engine": "compiled"}
LOCAL = {"host": "127.0.0.1", "dashboard_address": None}
WORKER = """
import asyncio, sys, distributed
async def serve():
    options = {"nthreads": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], dashboard=False, **options) as worker:
        await worker.finished()
asyncio.run(serve())
"""


def figures(**options):
    return simdep.simulate(MODEL, **RUN | options).to_dict() | {"seconds": 0}


class Watcher(distributed.SchedulerPlugin):
    """Counts the chunks that workers have done, and calls `then` while one is at work."""

    def __init__(self):
        self.done, self.then = 0, None

    def transition(self, key, start, finish, *_, **__):
        if "_load_compiled" not in str(key):
            self.done += finish == "memory"
            if finish == "processing" and self.done >= 3 and self.then:
                then, self.then = self.then, None
                then()


@pytest.fixture
def dask():
    """Give a scheduler with no workers yet."""
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        scheduler_kwargs=options,
        **LOCAL,
    ) as local:
        local.watcher = Watcher()
        local.scheduler.add_plugin(local.watcher)
        yield local


def test_a_killed_worker_changes_nothing(dask, capsys):
    expected = figures(replications=2000, jobs=1)
    command = [sys.executable, "-c", WORKER, dask.scheduler_address]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as victim:
        try:
            # It is the only worker until it is killed, so it dies with tasks in hand.
            dask.watcher.then = lambda: (victim.kill(), dask.scale(2))
            found = figures(replications=2000, scheduler=dask.scheduler_address)
            assert victim.poll() is not None
        finally:
            victim.kill()
    assert found == expected
    assert dask.watcher.done > 3
    assert "cluster has failed" not in capsys.readouterr().err


@pytest.mark.parametrize(
    "options",
    [
        {"precision": "20%", "rare": "on", "measures": ["unreliability", "mdt"]},
        {"replications": 12, "engine": "simpy", "jobs": 1, "measures": ["downtime"]},
    ],
)
def test_one_thread_of_a_cluster_gives_the_result_of_this_machine(dask, options):
    dask.scale(1)
    assert figures(scheduler=dask.scheduler_address, **options) == figures(**options)
    assert dask.watcher.done


VARIED = model_of("""
horizon: 1000 h
parameters: {fitters: 1, mttr: 5 h}
crews: {shop: {size: $fitters}}
stocks: {kits: {initial: 1, lead_time: 20 h, unit_cost: 5}}
components: {unit: {count: 2, mttf: 100 h, mttr: $mttr, crew: shop, stock: kits}}
blocks: {both: {series: [unit]}}
system: both
""")
STUDIES = {
    "audit": {},
    "sweep": {"vary": {"fitters": "1,2"}},
    "optimise": {"vary": {"fitters": "1,2"}, "minimise": "downtime"},
    "sensitivity": {"vary": {"mttr": "2h..8h"}},
    "compare": {},
}
FEW = {"measures": ["downtime"], "replications": 6, "seed": 1, "engine": "compiled", "rare": "off"}


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_on_a_cluster_gives_the_result_of_this_machine(dask, name, capsys):
    dask.scale(1)
    models = [VARIED, *[VARIED.with_settings(parameters={"fitters": 2})] * (name == "compare")]
    study = partial(getattr(simdep, name), *models, method="simulate", **STUDIES[name], **FEW)
    afar, here = study(scheduler=dask.scheduler_address), study(jobs=1)
    assert afar.to_dict() | {"seconds": 0} == here.to_dict() | {"seconds": 0}
    assert dask.watcher.done
    assert "cluster has failed" not in capsys.readouterr().err


def test_a_report_makes_all_its_runs_on_the_cluster(dask, tmp_path, monkeypatch):
    dask.scale(1)
    addresses, run = [], scheduler.Scheduler.run

    def noted(self, *arguments):
        addresses.append(self._options.scheduler)
        run(self, *arguments)

    monkeypatch.setattr(scheduler.Scheduler, "run", noted)
    simdep.write_report(VARIED, tmp_path / "plant.html", scheduler=dask.scheduler_address, **FEW)
    assert len(addresses) > 1
    assert set(addresses) == {dask.scheduler_address}
    assert dask.watcher.done
    assert "parts always in stock" in (tmp_path / "plant.html").read_text(encoding="utf-8")


def test_the_run_outlives_its_scheduler(dask, capsys):
    dask.scale(1)
    dask.watcher.then = threading.Thread(target=dask.close).start
    found = figures(replications=2000, scheduler=dask.scheduler_address)
    assert "The run goes on, on this machine" in capsys.readouterr().err
    assert found == figures(replications=2000)


def test_the_time_limit_holds_when_all_workers_are_gone(dask, monkeypatch):
    monkeypatch.setattr(cluster, "_GRACE", 0.0)
    dask.scale(1)
    dask.watcher.then = lambda: dask.scale(0)
    found = figures(replications=10**9, max_time=1, scheduler=dask.scheduler_address)
    assert found["stop"] == "time"


def test_workers_of_another_version_are_refused(dask):
    dask.scale(1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(distributed.Client, "run", lambda *_, **__: {"tcp://old": "another"})
        with pytest.raises(simdep.ModelError, match="tcp://old has another version of simdep"):
            figures(scheduler=dask.scheduler_address)


def test_a_cluster_without_workers_is_refused(dask, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_FOR_A_WORKER", 0.1)
    with pytest.raises(simdep.ModelError, match="has no workers"):
        figures(scheduler=dask.scheduler_address)


@pytest.mark.parametrize("form", ["tcp://127.0.0.1:{}", "pigeon://127.0.0.1:{}", "127.0.0.1:x"])
def test_an_address_that_does_not_answer_is_refused(form, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_TO_ANSWER", 0.2)
    clients, start = [], distributed.Client.start
    monkeypatch.setattr(
        distributed.Client, "start", lambda self, **kw: (clients.append(self), start(self, **kw))
    )
    with socket.socket() as held:  # a port of our own, on which nothing listens
        held.bind(("127.0.0.1", 0))
        with pytest.raises(simdep.ModelError, match="no Dask scheduler answers"):
            figures(scheduler=form.format(held.getsockname()[1]))
    assert [client.status for client in clients] == ["closed"]


def test_without_dask_the_message_says_how_to_get_it(dask, monkeypatch):
    monkeypatch.setattr(scheduler, "find_spec", lambda _: None)
    with pytest.raises(simdep.ModelError, match="pip install distributed"):
        figures(scheduler=dask.scheduler_address)
