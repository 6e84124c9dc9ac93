"""What surrounds the loop: copies, threads, room, stopping, and the cache."""

import os
import pickle
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from simdep.engine import cache
from simdep.engine.compiled import CompiledEngine
from simdep.engine.interface import StoppedError
from simdep.model import ModelError
from simdep.plan.accounts import Account
from tests.engine.running import HOUR, Run, alone, never

PUMP = alone("mttf: 10, mttr: 1")
TICKER = "life: fixed(1), mttr: 0"


def downtimes(engine, first=0, count=20):
    return engine.missions(first, count, never).accounts[Account.DOWNTIME].tolist()


def test_an_engine_can_be_pickled_before_or_after_use(run):
    engine = run(PUMP).engine
    fresh = pickle.dumps(engine)
    expected = downtimes(engine)
    assert downtimes(pickle.loads(fresh)) == expected
    assert downtimes(pickle.loads(pickle.dumps(engine))) == expected


def test_threads_can_share_an_engine(run):
    engine = run(PUMP).engine
    size = 20_000 if engine.name == "compiled" else 30
    with ThreadPoolExecutor(4) as pool:
        parts = pool.map(lambda k: downtimes(engine, k * size, size), range(4))
    assert [row for part in parts for row in part] == downtimes(engine, 0, 4 * size)


def test_results_outlive_the_next_batch(run):
    engine = run(PUMP).engine
    kept = engine.missions(0, 20, never)
    downtimes(engine, 20)
    assert kept.accounts[Account.DOWNTIME].tolist() == downtimes(engine)


def test_a_log_that_outgrows_its_room_is_whole():
    result = Run(CompiledEngine, alone(TICKER, 15_000))
    assert result.times("unit", "fails") == list(range(1, 15_001))


def test_orders_that_outgrow_their_room_all_arrive_and_are_counted_once():
    stock = "stocks: {shelf: {initial: 1000, lead_time: 300}}"
    result = Run(CompiledEngine, alone(f"{TICKER}, stock: shelf", 600, stock), replications=3)
    assert (result.failures(), result.missions.events) == (600, 3 * (2 * 600 + 300))
    assert result.times("shelf", "delivery") == list(range(301, 601))


def test_a_batch_that_is_broken_off_to_ask_about_stopping_loses_nothing():
    asked = []
    engine = Run(CompiledEngine, alone(TICKER, 150_001)).engine
    missions = engine.missions(0, 5, lambda: asked.append(True))
    assert asked
    assert missions.accounts[Account.FAILURES][:, 0].tolist() == [150_001] * 5
    assert missions.profile[Account.FAILURES][:, 0].tolist() == [8760] * 5


def test_an_endless_replication_can_be_stopped_and_says_how_far_it_came(run):
    model = f"{{components: {{rock: {{}}, ticker: {{{TICKER}}}}}, system: rock}}"
    answers = iter([False, True])
    with pytest.raises(StoppedError) as caught:
        run(model).engine.first_failures(0, 1, 0, lambda: next(answers))
    assert caught.value.finished == 0
    assert caught.value.reached > 10 * HOUR


def test_a_batch_of_replications_with_no_events_can_be_stopped(run):
    engine = run("{components: {rock: {count: 50}}, system: rock.1}").engine
    answers = iter([False, True])
    with pytest.raises(StoppedError) as caught:
        engine.first_failures(0, 20_000, 0, lambda: next(answers))
    assert 0 < caught.value.finished < 20_000


def test_a_stop_can_cross_from_one_process_to_another():
    error = pickle.loads(pickle.dumps(StoppedError(3, 2.5)))
    assert (error.finished, error.reached) == (3, 2.5)


def test_an_engine_works_on_after_an_error():
    engine = Run(CompiledEngine, alone("life: fixed(5), mttr: 0, restoration: 0")).engine
    with pytest.raises(ModelError, match="time stops advancing at 5 h"):
        engine.missions(0, 1, never)
    assert engine.long_runs(0, np.zeros(1), 4 * HOUR, never).events == 0


@pytest.fixture
def folder_for(monkeypatch, tmp_path):
    """Find the cache's folder afresh, with a temporary folder of the test's own."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(cache, "cache_folder", cache.cache_folder.__wrapped__)

    def find(chosen):
        monkeypatch.setenv("SIMDEP_CACHE_DIR", str(chosen))
        return cache.cache_folder()

    return find


def test_the_cache_is_where_the_environment_says_and_empty_until_marked(folder_for, tmp_path):
    assert folder_for(tmp_path / "new" / "cache").parent == tmp_path / "new" / "cache"
    assert not cache.is_compiled()
    cache.mark_compiled()
    assert cache.is_compiled()


def test_a_cache_that_cannot_be_written_falls_back_on_the_temporary_folder(folder_for, tmp_path):
    (tmp_path / "file").touch()
    assert folder_for(tmp_path / "file" / "cache").is_relative_to(tmp_path / "temporary")


def test_with_nowhere_to_write_there_is_no_cache(folder_for, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "file"))
    assert folder_for(tmp_path / "file" / "cache") is None
    cache.mark_compiled()
    assert not cache.is_compiled()


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="folders have no owner's number here")
def test_a_folder_that_belongs_to_somebody_else_is_not_used(folder_for, monkeypatch, tmp_path):
    somebody_else = os.getuid() + 1
    monkeypatch.setattr(os, "getuid", lambda: somebody_else)
    assert folder_for(tmp_path / "cache") is None


@pytest.mark.parametrize(
    "source", ["engine/rules/standby.py", "engine/compiled/loop.py", "plan/tables/units.py"]
)
def test_the_cache_moves_when_a_source_file_changes(folder_for, monkeypatch, tmp_path, source):
    for package in ("engine", "plan"):
        original = cache._ENGINE.parent / package
        shutil.copytree(original, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(cache, "_ENGINE", tmp_path / "engine")
    before = folder_for(tmp_path / "cache")
    assert folder_for(tmp_path / "cache") == before
    with (tmp_path / source).open("a") as file:
        file.write("\n")
    assert folder_for(tmp_path / "cache") != before


def test_the_compiled_loop_is_kept_in_the_cache():
    assert Run(CompiledEngine, alone(TICKER)).failures() == 30
    assert cache.is_compiled()
    assert list(cache.cache_folder().rglob("*.nbc"))
