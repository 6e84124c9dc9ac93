"""`solve` shows that it is at work, and gives what it has when it is cut short."""

import json
import time

import pytest

import simdep
from simdep.cli import main
from simdep.exact import solver

FILE = "scenarios/duplex.yaml"
BOTH = "--horizon 1y --measure downtime --measure steady_availability --json"


@pytest.fixture
def downtime(monkeypatch):
    """Have something done in place of solving for the downtime."""
    answer = solver.ByParts.answer

    def arrange(action):
        def instead(self, measure):
            if measure.name == "downtime":
                action()
            return answer(self, measure)

        monkeypatch.setattr(solver.ByParts, "answer", instead)

    return arrange


def for_ever():
    while True:
        time.sleep(0.01)


def interrupt():
    raise KeyboardInterrupt


def solve(capsys, options):
    with pytest.raises(SystemExit) as stopped:
        main(f"solve {FILE} {options}".split())
    out, err = capsys.readouterr()
    return stopped.value.code, json.loads(out or "null"), err


def test_a_limit_that_is_not_reached_changes_nothing(capsys):
    limited = solve(capsys, f"{BOTH} --max-time 1h")
    assert limited == solve(capsys, BOTH)
    assert (limited[0], limited[1]["stop"]) == (0, "exact")


def test_the_time_limit_keeps_the_values_found_and_names_the_rest(capsys, downtime):
    downtime(for_ever)
    status, printed, err = solve(capsys, f"{BOTH} --max-time 1")
    assert (status, printed["stop"]) == (3, "time")
    assert list(printed["measures"]) == ["steady_availability"]
    assert printed["unsolved"] == {"downtime": "The time limit of 1 s came first."}
    assert "Raise --max-time" in err


def test_ctrl_c_keeps_the_values_found(capsys, downtime):
    downtime(interrupt)
    status, printed, _ = solve(capsys, BOTH)
    assert (status, printed["stop"]) == (130, "interrupted")
    assert list(printed["measures"]) == ["steady_availability"]


def test_a_bad_limit_is_refused(capsys):
    status, _, err = solve(capsys, "--max-time 0")
    assert (status, "must be above 0" in err) == (2, True)


@pytest.mark.parametrize(("progress", "shown"), [(True, True), (None, True), (False, False)])
def test_python_has_the_limit_and_the_progress(monkeypatch, capsys, downtime, progress, shown):
    for name in ("_SECONDS_BETWEEN_LINES", "_SECONDS_BETWEEN_LOG_LINES"):
        monkeypatch.setattr(f"simdep.estimate.running.progress.{name}", 0.01)
    downtime(for_ever)
    model = simdep.load(FILE, horizon="1 y")
    with pytest.raises(simdep.NoExactMethod, match="time limit"):
        simdep.solve(model, measures=["downtime"], max_time=0.2, progress=progress)
    assert ("Solving: 0 of 1 measures" in capsys.readouterr().err) == shown


@pytest.mark.parametrize(("action", "status"), [(for_ever, 3), (interrupt, 130)])
def test_slow_curves_cost_the_picture_and_no_value(monkeypatch, capsys, tmp_path, action, status):
    monkeypatch.setattr(solver, "curves", lambda *_: action())
    picture = tmp_path / "curves.svg"
    ended, printed, err = solve(capsys, f"{BOTH} --max-time 1 --plot {picture}")
    assert (ended, len(printed["measures"]), picture.exists()) == (status, 2, False)
    assert "curves.svg is not drawn" in err


def test_validate_shows_that_it_is_solving(monkeypatch, capsys, downtime):
    monkeypatch.setattr("simdep.estimate.running.progress._SECONDS_BETWEEN_LOG_LINES", 0.01)
    downtime(lambda: time.sleep(0.2))
    simdep.validate(simdep.load(FILE), measures=["downtime"], replications=2, engine="simpy")
    assert "Solving: 0 of 1 measures" in capsys.readouterr().err
