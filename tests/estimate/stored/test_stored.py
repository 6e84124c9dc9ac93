import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import simdep
from simdep.estimate.estimators import mission
from simdep.estimate.result import origin_of
from simdep.estimate.running import checkpoints, stopping, tasks
from simdep.estimate.stored import is_stored_result, resuming, saving
from tests.support import model_of

PAIR = """
horizon: 1000 h
parameters: {life: 100 h}
crews: {shop: {size: 1}}
components: {inf: {count: 2, mttf: $life, mttr: 5 h, crew: shop}}
blocks: {pair: {parallel: [inf]}}
system: pair
"""
MODEL = model_of(PAIR)
RARE = MODEL.with_settings(parameters={"life": "1e5 h"})
SELDOM = MODEL.with_settings(parameters={"life": "5000 h"})
EVERY_SPAN = ["downtime", "shop:wait", "mttf", "steady_unavailability"]
FORMAT_1 = Path(__file__).with_name("stored-format-1.json")


def figures(result):
    return result.to_dict() | {"seconds": 0, "engine": ""}


def simulate(model=MODEL, **options):
    return simdep.simulate(model, **{"seed": 1, "engine": "compiled", "jobs": 1} | options)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "run.json"


@pytest.fixture
def stored(file):
    simulate(measures=["downtime"], replications=30, out=file)
    return file


@pytest.fixture
def chunks(monkeypatch):
    """List the chunks that are run. Ctrl-C is pressed once there are `most`."""

    class Chunks(list):
        most = None

    seen, call = Chunks(), tasks.Task.__call__

    def counted(task):
        if len(seen) == seen.most:
            raise KeyboardInterrupt
        seen.append(task.chunk)
        return call(task)

    monkeypatch.setattr(tasks.Task, "__call__", counted)
    return seen


def test_a_stored_result_is_whole(file):
    result = simulate(measures=EVERY_SPAN, replications=20, out=file)
    loaded = simdep.load_result(file)
    assert loaded.to_dict() == result.to_dict()
    assert all(loaded.to_frame(name).equals(result.to_frame(name)) for name in result.tables)
    assert loaded.to_model() == MODEL
    assert origin_of(loaded).strict == origin_of(result).strict
    assert origin_of(loaded).request == origin_of(result).request


def test_bounds_and_empty_tables_survive(file):
    result = simulate(RARE, measures=["downtime", "mtbf"], replications=3, out=file)
    loaded = simdep.load_result(file)
    json.loads(file.read_text(), parse_constant=pytest.fail)
    assert loaded["mtbf"].high == float("inf")
    assert loaded.to_frame().equals(result.to_frame())
    assert loaded.to_frame("causes").shape == (0, 5)


def test_a_file_of_format_1_opens_for_ever():
    result = simdep.load_result(FORMAT_1)
    written = json.loads(FORMAT_1.read_text())
    assert (result.seed, result.replications, result.stop) == (1, 3, "replications")
    for name, row in written["measures"].items():
        assert row.items() <= result.to_dict()["measures"][name].items()
    assert result.to_dict()["tables"] == written["tables"]
    assert result.to_model().components["inf"].count == 2
    assert result.plot("availability").lines


TIGHTENINGS = {
    "a count": (MODEL, EVERY_SPAN, {"replications": 333}, {"replications": 700}),
    "a precision": (MODEL, EVERY_SPAN, {"precision": "10%"}, {"precision": "3%"}),
    "a precision to a count": (MODEL, EVERY_SPAN, {"precision": "5%"}, {"replications": 2000}),
    "a count to a precision": (MODEL, EVERY_SPAN, {"replications": 100}, {"precision": "3%"}),
    "a goal that came sooner": (MODEL, EVERY_SPAN, {"replications": 2000}, {"precision": "9%"}),
    "another confidence": (
        MODEL,
        EVERY_SPAN,
        {"precision": "5%"},
        {"precision": "5%", "confidence": "99%"},
    ),
    "branching": (
        RARE,
        ["unreliability", "mttf", "mtbf"],
        {"replications": 50, "rare": "on"},
        {"replications": 130, "rare": "on"},
    ),
    "after the switch": (
        RARE,
        ["unreliability", "mttf", "shop:utilisation"],
        {"precision": "30%"},
        {"precision": "15%"},
    ),
    "into the switch": (SELDOM, ["unreliability"], {"precision": "20%"}, {"precision": "2%"}),
}


@pytest.mark.parametrize("case", TIGHTENINGS)
def test_tightening_gives_the_result_of_an_unbroken_run(file, case):
    model, measures, first, then = TIGHTENINGS[case]
    before = simulate(model, measures=measures, out=file, **first)
    resumed = simdep.simulate(model, out=file, resume=True, jobs=2, **then)
    assert figures(resumed) == figures(simulate(model, measures=measures, **then))
    assert figures(simdep.load_result(file)) == figures(resumed)
    if "switch" in case:
        assert (before[measures[0]].sampling == "plain") == (case == "into the switch")
        assert resumed[measures[0]].sampling == "branching"


@pytest.mark.parametrize(
    ("model", "measures", "precision"),
    [(MODEL, EVERY_SPAN, "4%"), (RARE, ["unreliability", "mttf", "mtbf"], "20%")],
)
def test_a_run_broken_again_and_again_ends_as_an_unbroken_one(
    file, chunks, model, measures, precision
):
    unbroken = simulate(model, measures=measures, precision=precision)
    needed = len(chunks)
    chunks.clear()
    chunks.most = step = needed // 5
    result = simulate(model, measures=measures, precision=precision, out=file)
    assert result.stop == "interrupted"
    while result.stop == "interrupted":
        chunks.most += step
        result = simdep.simulate(model, out=file, resume=True, jobs=1)
    assert figures(result) == figures(unbroken)
    assert len(chunks) == needed


def test_a_long_run_keeps_few_milestones_and_still_resumes(file, monkeypatch):
    monkeypatch.setattr(stopping, "_MOST_EVENTS", 1000)
    monkeypatch.setattr(checkpoints, "_MILESTONE_BITS", 3)
    simulate(measures=["downtime"], precision="8%", out=file)
    (kept,) = json.loads(file.read_text())["accumulators"].values()
    assert len(kept["milestones"]) < kept["furthest"][0] / 2
    for goal in ({"replications": 2003}, {"precision": "5%"}):
        resumed = simulate(out=file, resume=True, **goal)
        assert figures(resumed) == figures(simulate(measures=["downtime"], **goal))


def test_a_run_whose_later_missions_keep_no_tables_resumes(file, monkeypatch):
    monkeypatch.setattr(mission, "ENOUGH_FOR_TABLES", 100)
    options = {"measures": ["unreliability"], "rare": "off"}
    simulate(SELDOM, precision=0.3, out=file, **options)
    resumed = simulate(SELDOM, precision=0.1, out=file, resume=True, **options)
    assert figures(resumed) == figures(simulate(SELDOM, precision=0.1, **options))


def test_a_killed_run_is_resumed(file, tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text(PAIR)
    line = "--measure downtime --measure mttf --replications 100000000 --engine simpy --jobs 1"
    command = [sys.executable, "-m", "simdep", "run", path, *line.split(), "--out", file]
    with subprocess.Popen(command) as process:
        try:
            while not file.exists() and process.poll() is None:
                time.sleep(0.02)
        finally:
            process.kill()
    checkpoint = simdep.load_result(file)
    assert checkpoint.stop == "interrupted"
    goal = {"replications": 2 * checkpoint.replications, "engine": "compiled"}
    resumed = simdep.simulate(MODEL, out=file, resume=True, **goal)
    unbroken = simulate(measures=["downtime", "mttf"], seed=checkpoint.seed, **goal)
    assert figures(resumed) == figures(unbroken)
    assert resumed.seconds > checkpoint.seconds


def test_a_finished_run_has_nothing_left_to_do(file, chunks):
    first = simulate(measures=EVERY_SPAN, precision="10%", confidence="90%", out=file)
    chunks.clear()
    assert figures(simdep.simulate(MODEL, out=file, resume=True)) == figures(first)
    assert not chunks


def storm(plant):
    yield plant.env.timeout(1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"model": RARE}, "the model has changed: .*100 h.* has become .*1e5 h"),
        ({"model": MODEL.with_settings(horizon="1 y")}, "horizon: 1000 h"),
        ({"model": model_of(PAIR + "demand: 1")}, '"demand: 1" is new'),
        ({"seed": 2}, "its seed is 1, not 2"),
        ({"measures": ["mttf"]}, "its measures are downtime"),
        ({"replications": 29}, "already reached 30 replications"),
        ({"processes": [storm], "engine": "simpy"}, "your own processes"),
    ],
)
def test_another_run_is_refused_and_the_file_left_whole(stored, change, words):
    before = stored.read_bytes()
    with pytest.raises(simdep.ModelError, match=words):
        simulate(out=stored, resume=True, **change)
    assert stored.read_bytes() == before


def test_a_model_may_be_renamed(stored):
    renamed = model_of(PAIR + "name: Pumps\ndescription: Two of them")
    assert simulate(renamed, out=stored, resume=True).model == "Pumps"


def test_other_sampling_can_read_but_not_resume(stored, monkeypatch):
    monkeypatch.setattr(resuming, "fingerprint", lambda: "another")
    assert simdep.load_result(stored).replications == 30
    with pytest.raises(simdep.ModelError, match="may sample differently"):
        simulate(out=stored, resume=True)


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda text: text[:5000], "damaged: it is cut short"),
        (lambda text: text.replace('"seed":1', '"seed":2'), "damaged: it was changed"),
        (lambda text: text.replace('"format":1', '"format":2'), "format 2.*Upgrade"),
        (lambda text: "", "no stored result"),
        (lambda text: "[" * 100_000, "no stored result"),
        (lambda text: PAIR, "no stored result"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(stored, harm, words):
    stored.write_text(harm(stored.read_text()))
    with pytest.raises(simdep.ModelError, match=words):
        simdep.load_result(stored)


def test_a_file_may_be_laid_out_anew(stored):
    stored.write_text(json.dumps(json.loads(stored.read_text()), indent=2), encoding="utf-8-sig")
    assert is_stored_result(stored)
    assert simdep.load_result(stored).replications == 30


def test_a_result_is_no_model(stored):
    with pytest.raises(simdep.ModelError, match="a stored result, not a model"):
        simdep.load(stored)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"resume": True}, "needs the file"),
        ({"out": "none.json", "resume": True}, "no such file to resume"),
        ({"out": "none/run.json"}, "its folder does not exist"),
        ({"out": "run.xlsx"}, "write_workbook"),
        ({"out": "model.yaml"}, "the model is read from this file"),
    ],
)
def test_a_bad_file_is_refused_before_the_run(tmp_path, monkeypatch, chunks, options, words):
    monkeypatch.chdir(tmp_path)
    Path("model.yaml").write_text(PAIR)
    with pytest.raises(simdep.ModelError, match=words):
        simulate(simdep.load("model.yaml"), **options)
    assert not chunks


def test_a_full_disk_costs_neither_the_run_nor_the_earlier_file(stored, monkeypatch, capsys):
    def full(_):
        raise OSError(28, "No space left on device")

    before = stored.read_bytes()
    monkeypatch.setattr(saving, "_SECONDS_BETWEEN_CHECKPOINTS", 0)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(simdep.ModelError, match="No space") as caught:
        simulate(out=stored, resume=True, replications=500)
    assert caught.value.result.replications == 500
    assert capsys.readouterr().err.count("The run goes on") == 1
    assert stored.read_bytes() == before
    assert list(stored.parent.iterdir()) == [stored]
