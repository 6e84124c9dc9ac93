import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import simdep
from simdep.exact import solver

SIMPLEX = """
name: "[bold]Pumpe[/x] :smile: λ"
horizon: 500 h
parameters: {life: 100 h}
components: {unit: {mttf: $life, mttr: 10 h}}
system: unit
"""
UNSOLVABLE = """
horizon: 500 h
crews: {shop: {size: 1}}
components:
  unit: {count: 2, crew: shop, life: {dist: weibull, shape: 1.7, scale: 90}, mttr: 9, delay: 1 h}
blocks: {pair: {parallel: [unit]}}
system: pair
"""
QUICK = "--replications 20 --seed 1 --engine simpy"


@pytest.fixture
def command(command_line):
    Path("simplex.yaml").write_text(SIMPLEX, encoding="utf-8")
    Path("hard.yaml").write_text(UNSOLVABLE, encoding="utf-8")
    return command_line


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_run_prints_what_the_api_returns(command):
    status, out, _ = command(f"run simplex.yaml --set life=50h --horizon 9d --json {QUICK}")
    model = simdep.load("simplex.yaml", parameters={"life": "50 h"}, horizon="9 d")
    expected = simdep.simulate(model, replications=20, seed=1, engine="simpy").to_dict()
    assert status == 0
    assert strict_json(out) | {"seconds": 0} == expected | {"seconds": 0}
    assert (expected["format"], expected["horizon"]) == (1, 216)


def test_the_table_says_which_rule_applied_and_why_the_run_stopped(command):
    _, out, _ = command(f"run simplex.yaml {QUICK}")
    assert "when_down: run" in out
    assert "Stopped at the count wanted: 20 replications" in out
    assert "a year" in out


def test_a_name_is_never_read_as_markup(command):
    assert command("solve simplex.yaml")[1].startswith("[bold]Pumpe[/x] :smile: λ\n")


def test_a_narrow_terminal_loses_no_digits(command, monkeypatch):
    wide = command("solve simplex.yaml")[1]
    monkeypatch.setenv("COLUMNS", "20")
    assert command("solve simplex.yaml")[1].split() == wide.split()


def test_output_survives_a_windows_code_page(command):
    line = [sys.executable, "-m", "simdep", "run", "simplex.yaml", "--details", *QUICK.split()]
    done = subprocess.run(
        line, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"Period by period" in done.stdout


def test_details_say_what_they_need(command):
    assert "no details without" in command(f"run simplex.yaml --measure mttf --details {QUICK}")[1]


def test_solve_gives_values_and_methods(command):
    status, out, _ = command("solve simplex.yaml --measure mtbf --json")
    row = strict_json(out)["measures"]["mtbf"]
    assert (status, row["value"], row["unit"]) == (0, pytest.approx(110), "h")
    assert row["method"]


@pytest.mark.parametrize("line", ["solve hard.yaml", f"validate hard.yaml {QUICK}"])
def test_no_exact_method_gives_status_3_and_the_reason(command, line, monkeypatch):
    monkeypatch.setattr("simdep.exact.numerical.limits.MOST_AGES", 0)
    status, out, _ = command(f"{line} --measure downtime --json")
    assert status == 3
    assert strict_json(out)["unsolved"]["downtime"]


def test_approximate_gives_a_value_with_its_error(command):
    status, out, _ = command("solve hard.yaml --measure downtime --approximate --json")
    row = strict_json(out)["measures"]["downtime"]
    assert status == 0
    assert 0 < row["error"] < 0.01 * row["value"]


def test_a_disagreement_gives_status_1(command, monkeypatch):
    planted = [("mttf", [solver.Answer(1.0, "guess")])]
    monkeypatch.setattr(solver, "answers_in_turn", lambda *_, **__: planted)
    status, out, _ = command(f"validate simplex.yaml --measure mttf {QUICK}")
    assert status == 1
    assert "Verdicts: 1 disagree." in out


def test_a_trace_is_the_replication_of_the_run_with_its_seed(command):
    _, out, _ = command("trace simplex.yaml --seed 1 --replication 0")
    rows = list(csv.DictReader(out.splitlines()))
    result = simdep.simulate(simdep.load("simplex.yaml"), measures=["mttf"], replications=1, seed=1)
    failure = next(row for row in rows if row["event"] == "fails")
    assert float(failure["time"]) == pytest.approx(result["mttf"].estimate)
    assert command("trace simplex.yaml --seed 1 --replication 1")[1] != out


def test_the_starter_model_validates(command):
    assert command("new")[0] == 0
    status, out, _ = command(f"validate model.yaml {QUICK}")
    assert status == 0
    assert "no exact value" not in out


def test_new_never_overwrites(command):
    status, _, err = command("new simplex.yaml")
    assert (status, Path("simplex.yaml").read_text(encoding="utf-8")) == (2, SIMPLEX)
    assert "already exists" in err


def test_the_version_is_shown(command):
    assert command("--version")[:2] == (0, f"simdep {simdep.__version__}\n")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run missing.yaml", "missing.yaml"),
        ("run simplex.yaml --measure mtff", 'Did you mean "mttf"'),
        ("run simplex.yaml --set lif=3", 'Did you mean "life"'),
        ("run simplex.yaml --set life", "NAME=VALUE"),
        ("run simplex.yaml --horizon -1", "horizon"),
        ("run simplex.yaml --replications 0", "1 or more"),
        ("run simplex.yaml --replications many", "--replications"),
        ("run simplex.yaml --replications 5 --precision 1%", "not both"),
        ("run simplex.yaml --precision 1", "such as 1%"),
        ("run simplex.yaml --confidence 95", "such as 95%"),
        ("run simplex.yaml --max-time 0", "above 0"),
        ("run simplex.yaml --max-time soon", "max_time"),
        ("run simplex.yaml --seed -1", "0 or more"),
        ("run simplex.yaml --jobs 0", "1 or more"),
        ("run simplex.yaml --engine simply", 'Did you mean "simpy"'),
        ("run simplex.yaml --rare often", "rare"),
        ("trace simplex.yaml --replication -1", "0 or more"),
        ("new no/such/folder.yaml", "cannot be written"),
    ],
)
def test_bad_input_gives_status_2_and_a_message(command, line, message):
    status, out, err = command(line)
    assert (status, out) == (2, "")
    assert message in err
