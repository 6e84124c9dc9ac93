import pytest

import simdep
from simdep.engine import cache
from simdep.estimate.running.engines import Engines
from tests.support import model_of

MODEL = model_of("{horizon: 100 h, components: {unit: {mttf: 20 h, mttr: 2 h}}, system: unit}")
NOTICE = "Compiling the fast engine. This happens once, and takes about 20 s.\n"


@pytest.mark.parametrize(("cached", "expected"), [(False, NOTICE), (True, "")])
def test_a_first_compile_says_so_also_off_a_terminal(monkeypatch, capsys, cached, expected):
    answers = iter([cached])
    monkeypatch.setattr(Engines, "_in_memory", set())
    monkeypatch.setattr(cache, "is_compiled", lambda *_: next(answers, True))
    for _ in range(2):
        simdep.simulate(MODEL, measures=["downtime"], replications=1, engine="compiled")
    assert capsys.readouterr() == ("", expected)


def test_an_engine_that_could_not_be_saved_is_used_with_a_warning(monkeypatch, capsys):
    monkeypatch.setattr(Engines, "_in_memory", set())
    monkeypatch.setattr(cache, "is_compiled", lambda *_: False)
    result = simdep.simulate(MODEL, measures=["downtime"], replications=1, engine="compiled")
    assert result.replications == 1
    assert "Set SIMDEP_CACHE_DIR" in capsys.readouterr().err


def test_a_run_that_simpy_cannot_finish_within_its_limit_changes_over(monkeypatch):
    monkeypatch.setattr(Engines, "_in_memory", set())
    monkeypatch.setattr(Engines, "seconds_to_change", float("inf"))
    result = simdep.simulate(MODEL, measures=["downtime"], replications=10**9, max_time=1, jobs=1)
    assert result.engine == "compiled"
