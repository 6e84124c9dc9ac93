import math

import joblib
import pytest

import simdep
from simdep.estimate.estimators import mission, timescales
from simdep.estimate.running import scheduler, tasks
from tests.support import model_of

SIMPLEX = "{horizon: 500 h, components: {unit: {mttf: 100 h, mttr: 10 h}}, system: unit}"
SOLID = "{horizon: 1 h, components: {unit: {mttf: 1e9 h, mttr: 1 h}}, system: unit}"
PAIR = """
    horizon: 200 h
    components: {pump: {mttf: 100 h, mttr: 30 h}, spare: {mttf: 100 h, mttr: 30 h}}
    blocks: {pair: {parallel: [pump, spare]}}
    system: pair
"""
CLOCKWORK = """
    horizon: 25 h
    components: {unit: {life: {dist: fixed, value: 9 h}, repair: {dist: fixed, value: 1 h}}}
    system: unit
"""
# Each unit is replaced before it can fail, which the structure does not show.
EVERLASTING = """
    horizon: 1 d
    components: {unit: {life: {dist: uniform, low: 10, high: 20}, preventive: {every: 5 h}}}
    system: unit
"""


def run(text, *measures, **options):
    options = {"seed": 1, "engine": "simpy", "jobs": 1} | options
    return simdep.simulate(model_of(text), measures=measures or None, **options)


def assert_close(estimate, truth):
    assert abs(estimate.estimate - truth) <= 4 * estimate.std_error


def test_each_kind_of_measure_estimates_its_closed_form():
    settled = (1 - math.exp(-55)) / 55
    truths = {
        "availability": 1 - (1 - settled) / 11,
        "downtime": 500 * (1 - settled) / 11,
        "failures": 5 * (1 - (1 - settled) / 11),
        "point_unavailability": 1 / 11,
        "unreliability": 1 - math.exp(-5),
        "mttf": 100,
        "steady_availability": 10 / 11,
        "steady_failure_rate": 1 / 110,
        "mtbf": 110,
        "mdt": 10,
    }
    result = run(SIMPLEX, *truths, replications=100)
    for name, truth in truths.items():
        assert_close(result[name], truth)


def test_a_run_stops_at_its_precision_and_says_so():
    result = run(SIMPLEX, "availability", precision="10%")
    estimate = result["availability"]
    assert (result.stop, estimate.stop) == ("precision", "precision")
    assert 0.04 < (estimate.high - estimate.low) / 2 / (1 - estimate.estimate) <= 0.1


def test_the_engines_give_the_same_result():
    results = [
        run(SIMPLEX, "downtime", "mttf", "mdt", precision=0.3, engine=e)
        for e in ("simpy", "compiled")
    ]
    assert results[0].measures == results[1].measures
    assert results[0].to_dict()["tables"] == results[1].to_dict()["tables"]


def test_a_change_of_engine_in_mid_run_leaves_the_result_alone(monkeypatch):
    expected = run(SIMPLEX, "downtime", replications=500)
    monkeypatch.setattr(scheduler.Engines, "_in_memory", set())
    monkeypatch.setattr(scheduler.Engines, "seconds_to_change", 0.0)
    monkeypatch.setattr(scheduler, "_PILOT", 0.005)
    result = run(SIMPLEX, "downtime", replications=500, engine="auto")
    assert result.engine == "compiled"
    assert result.measures == expected.measures


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_the_result_is_the_same_for_any_number_of_jobs(monkeypatch, backend):
    for name in ("_PILOT", "_SECONDS_FOR_THREADS", "_SECONDS_FOR_PROCESSES"):
        monkeypatch.setattr(scheduler, name, 0.0)
    with joblib.parallel_config(backend=backend):
        shared = run(SIMPLEX, "downtime", "mttf", precision=0.1, jobs=2)
    assert shared.measures == run(SIMPLEX, "downtime", "mttf", precision=0.1).measures


@pytest.mark.parametrize("threads", [True, False])
def test_all_cores_are_used_unless_fewer_are_asked_for(monkeypatch, threads):
    monkeypatch.setattr("joblib._parallel_backends.cpu_count", lambda: 6)
    assert tasks.Workers(None, threads=threads).count == 6
    assert tasks.Workers(2, threads=threads).count == 2
    with joblib.parallel_config(n_jobs=3):
        assert tasks.Workers(None, threads=threads).count == 3
        assert tasks.Workers(2, threads=threads).count == 2


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
@pytest.mark.parametrize("node", ["", "pump:"])
def test_missions_that_end_at_the_failure_give_the_same_reliability(monkeypatch, engine, node):
    measures = f"{node}reliability", f"{node}unreliability"
    whole = run(PAIR, *measures, replications=300, engine=engine)
    monkeypatch.setattr(mission, "ENOUGH_FOR_TABLES", 64)
    result = run(PAIR, *measures, replications=300, engine=engine)
    assert result.measures == whole.measures
    assert result.events < whole.events
    curves = result.to_frame("curves")
    tabled = int(curves["failed"][0] + curves["survived"][0])
    assert 64 <= tabled < 300
    first = run(PAIR, *measures, replications=tabled, engine=engine)
    assert result.to_dict()["tables"] == first.to_dict()["tables"]


@pytest.mark.parametrize("other", ["downtime", "pump:reliability"])
def test_missions_go_on_after_the_failure_for_any_other_measure(monkeypatch, other):
    whole = run(PAIR, "reliability", other, replications=200)
    monkeypatch.setattr(mission, "ENOUGH_FOR_TABLES", 64)
    result = run(PAIR, "reliability", other, replications=200)
    assert (result.measures, result.events) == (whole.measures, whole.events)


def test_a_drawn_seed_repeats_the_run():
    first = run(SIMPLEX, "downtime", replications=5, seed=None)
    assert first.measures == run(SIMPLEX, "downtime", replications=5, seed=first.seed).measures


@pytest.mark.parametrize("count", [1, 2])
def test_very_few_replications_give_wide_intervals(count):
    result = run(SIMPLEX, replications=count)
    assert all(row.low < row.high and not row.exact for row in result.values())


def test_no_failure_seen_gives_a_bound_a_warning_and_no_claim_of_precision():
    result = run(SOLID, "unreliability", "downtime", "failures", precision=0.5, max_time=0.2)
    for row in result.values():
        assert (row.estimate, row.low, row.hits, row.stop) == (0, 0, 0, "time")
        assert row.high > 0
    assert "only a bound" in result.warnings[0]
    assert "time limit of 0.2 s" in result.warnings[1]


def test_a_model_with_no_randomness_is_exact_after_one_replication():
    result = run(CLOCKWORK, "downtime", "mttf")
    assert [(row.low, row.high, row.exact) for row in result.values()] == [
        (2, 2, True),
        (9, 9, True),
    ]
    assert (result.stop, result.replications) == ("exact", 1)


def test_a_fixed_cycle_is_sampled_at_every_phase():
    text = CLOCKWORK.replace("value: 9 h", "value: 7 h")
    estimate = run(text, "steady_unavailability", replications=50)["steady_unavailability"]
    assert estimate.low <= 1 / 8 <= estimate.high
    assert estimate.estimate == pytest.approx(1 / 8, rel=1e-3)


def test_a_users_process_makes_a_model_neither_exact_nor_provable():
    def idle(plant):
        yield plant.env.timeout(1)

    result = run(CLOCKWORK, "downtime", replications=3, processes=[idle], engine="auto")
    assert result.engine == "simpy"
    assert result["downtime"].low < 2 < result["downtime"].high


def test_a_system_that_is_never_repaired_ends_down():
    result = run(SIMPLEX.replace(", mttr: 10 h", ""), "steady_availability", "mtbf", "mdt")
    assert [row.estimate for row in result.values()] == [0, math.inf, math.inf]
    assert result.replications == 0


def test_a_system_that_cannot_fail_has_an_infinite_mttf_and_no_mdt():
    result = run("{components: {unit: {}}, system: unit}", "mttf", "mdt")
    assert result["mttf"].low == math.inf
    assert math.isnan(result["mdt"].estimate)
    measures = result.to_dict()["measures"]
    assert (measures["mttf"]["estimate"], measures["mdt"]["estimate"]) == ("inf", None)


def test_one_replication_that_comes_to_rest_makes_the_mttf_infinite():
    text = "{components: {valve: {modes: {open: {mttf: 1}, shut: {mttf: 1}}}}, system: valve}"
    assert run(text, "valve.open:mttf")["valve.open:mttf"].estimate == math.inf


def test_an_mttf_that_does_not_end_gives_a_lower_bound_and_leaves_time_for_the_rest():
    result = run(EVERLASTING, "mttf", "failures", replications=20, max_time=1)
    assert math.isnan(result["mttf"].estimate)
    assert 20 < result["mttf"].low < result["mttf"].high == math.inf
    assert (result["mttf"].stop, result["failures"].stop) == ("time", "replications")
    assert any("lower bound" in warning for warning in result.warnings)


def test_an_mttf_that_does_not_end_is_given_up_even_without_a_time_limit(monkeypatch):
    monkeypatch.setattr(scheduler, "OPEN_ENDED_SECONDS", 0.1)
    assert run(EVERLASTING, "mttf", replications=5)["mttf"].stop == "time"


def test_a_warm_up_that_does_not_end_is_given_up_even_without_a_time_limit(monkeypatch):
    monkeypatch.setattr(scheduler, "OPEN_ENDED_SECONDS", 0.1)
    text = """
        components: {a: {mttf: 9 h, mttr: 1 h}, b: {}}
        blocks: {top: {series: [a, b]}}
        dependencies: [{trigger: a, fails: [b], probability: 1e-12}]
        system: top"""
    found = run(text, "steady_availability", replications=5)["steady_availability"]
    assert (found.stop, found.low, found.high) == ("time", 0, 1)


def test_a_warm_up_that_is_too_short_is_lengthened(monkeypatch):
    monkeypatch.setattr(timescales.TimeScales, "warm_up", lambda _: 3_600_000.0)
    text = SIMPLEX.replace("100 h", "10 h")
    result = run(text, "steady_unavailability", replications=1500)
    assert_close(result["steady_unavailability"], 0.5)
    assert "lengthened" in result.warnings[0]


def test_minimal_repair_has_no_long_run_failure_rate():
    unit = "{life: {dist: weibull, shape: 1.2, scale: 9 h}, mttr: 1 s, restoration: 0}"
    result = run(f"{{components: {{unit: {unit}}}, system: unit}}", "mtbf", precision=0.01)
    assert math.isnan(result["mtbf"].estimate)
    assert result.stop == "drift"
    assert "no steady state" in result.warnings[0]


def test_ctrl_c_returns_what_is_known():
    started = []

    def impatient(plant):
        started.append(None)
        if len(started) > 50:
            raise KeyboardInterrupt
        yield plant.env.timeout(1)

    result = run(SIMPLEX, "downtime", replications=1000, processes=[impatient])
    assert result.stop == "interrupted"
    assert 0 < result.replications <= 50
    assert result.measures["downtime"].estimate > 0


def test_progress_goes_to_standard_error(monkeypatch, capsys):
    monkeypatch.setattr("simdep.estimate.running.progress._SECONDS_BETWEEN_LINES", 0.01)
    run(SOLID, "failures", max_time=0.2, progress=True)
    printed = capsys.readouterr()
    assert "replications" in printed.err
    assert not printed.out


def test_a_run_in_which_every_mission_fails_says_so():
    model = model_of("{horizon: 1 y, components: {unit: {mttf: 1 h}}, system: unit}")
    result = simdep.simulate(model, measures=["reliability"], replications=20, seed=1)
    assert result.warnings == ("reliability: all 20 replications failed, so this is only a bound.",)
