"""The figures of a safety function, against closed forms, the general solver and simulation."""

import math
from pathlib import Path

import numpy as np
import pytest

import simdep
from analytic.markov import ContinuousChain
from analytic.protection import iec_61508_pfd
from simdep.present.safety_tables import figure
from simdep.studies.safety import integrity
from simdep.studies.safety.solving import Solver
from simdep.studies.safety.study import read_design

YEAR = 8760
PLAIN = {"voting": "1oo1", "lambda_du": 1e-6, "lambda_s": 0, "mttr": 8, "test_interval": "1 y"}
# Rates this high let a short simulation see every rule.
ROUGH = {"lambda_du": 4e-5, "lambda_dd": 2e-4, "lambda_s": 1e-4, "beta": 0.1, "mttr": 300}


def verified(mission="2 y", top=None, **keys):
    function = {"mission_time": mission, "subsystems": {"s": PLAIN | keys}} | (top or {})
    return simdep.verify_sil(function)


def mean_failed(exposure):
    return 1 + math.expm1(-exposure) / exposure


def test_one_channel_is_the_closed_form():
    found = verified(mrt=0, lambda_s=2e-6).function
    assert found.pfd_avg == pytest.approx(mean_failed(1e-6 * YEAR), rel=1e-7)
    assert found.pfh == pytest.approx(1e-6 * (1 - found.pfd_avg), rel=1e-7)
    assert found.spurious_trip_rate == pytest.approx(2e-6, rel=1e-4)
    assert (found.sil, found.hft, found.rrf) == (2, 0, 1 / found.pfd_avg)
    assert found.sff == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("keys", "found_after"),
    [
        ({"test_coverage": 0}, 4 * YEAR),
        ({"test_coverage": 0, "overhaul_interval": "2 y"}, 2 * YEAR),
        ({"partial_coverage": 1, "partial_interval": "3 mo"}, YEAR / 4),
        ({"partial_coverage": 1, "partial_interval": "2 y"}, YEAR),
    ],
)
def test_each_share_is_found_by_its_own_test(keys, found_after):
    found = verified("4 y", mrt=0, **keys).function
    assert found.pfd_avg == pytest.approx(mean_failed(1e-6 * found_after), rel=1e-7)
    assert found.simplified_pfd_avg == pytest.approx(1e-6 * found_after / 2)


@pytest.mark.parametrize("voting", ["1oo2", "2oo3", "1oo3"])
def test_annex_b_is_near_where_its_assumptions_hold(voting):
    keys = {"voting": voting, "lambda_dd": 1.5e-6, "beta": 0.1, "beta_d": 0.05}
    low, high = (verified(top={"demand_mode": m}, **keys).function for m in ("low", "high"))
    common = {"coverage": 0.6, "mttr": 8, "test_interval": YEAR, "beta": 0.1, "beta_detected": 0.05}
    formula = iec_61508_pfd(architecture=voting, dangerous_rate=2.5e-6, **common)
    assert low.simplified_pfd_avg == pytest.approx(formula)
    assert low.pfd_avg == pytest.approx(formula, rel=0.02)
    # The equation leaves out a detected failure of the last channel, with the other's hidden.
    assert high.simplified_pfh < high.pfh < 1.4 * high.simplified_pfh
    for key in ("pfd_avg", "pfh"):
        gap = getattr(low, key) - getattr(low, f"simplified_{key}")
        assert sum(getattr(low, f"{key}_gap").values()) == pytest.approx(gap, rel=1e-9)


def test_1oo2d_is_a_chain_written_by_hand():
    hidden, out, stuck, repair = 2e-5, 0.9 * 1e-4 + 3e-5, 0.1 * 1e-4, 1 / 200
    own = {("up", "du"): hidden, ("up", "out"): out, ("up", "stuck"): stuck}
    own |= {("out", "up"): repair, ("stuck", "up"): repair}
    names = ("up", "du", "out", "stuck")
    moves = {((a, c), (b, c)): rate for (a, b), rate in own.items() for c in names}
    moves |= {((c, a), (c, b)): rate for (a, b), rate in own.items() for c in names}
    chain = ContinuousChain.from_transitions([(*move, rate) for move, rate in moves.items()])
    shares = chain.time_average(YEAR, start=("up", "up"))
    unsafe = ["stuck" in s or ("up" not in s and s != ("out", "out")) for s in chain.states]
    rates = {"lambda_du": hidden, "lambda_dd": 1e-4, "lambda_s": 3e-5, "lambda_sd": 3e-5}
    found = verified("1 y", voting="1oo2D", beta=0, switchover=0.9, mttr=200, **rates)
    assert found.function.pfd_avg == pytest.approx(shares @ unsafe, rel=1e-7)


@pytest.mark.parametrize(
    ("handling", "pfd", "pfh", "trips"),
    [("repair", 8e-6, 1e-6, 0), ("shutdown", 0, 0, 1e-6), ("trip", 0, 0, 1e-6)],
)
def test_a_detected_failure_is_dangerous_or_a_trip(handling, pfd, pfh, trips):
    found = verified(lambda_du=0, lambda_dd=1e-6, on_detection=handling).function
    figures = found.pfd_avg, found.pfh, found.spurious_trip_rate
    assert figures == pytest.approx((pfd, pfh, trips), rel=1e-3, abs=0)


@pytest.mark.parametrize(("voting", "rate"), [("1oo2", 2e-6), ("2oo2", 16e-12), ("2oo3", 48e-12)])
def test_spurious_trips_need_as_many_channels_as_the_vote(voting, rate):
    found = verified(voting=voting, beta=0, lambda_s=1e-6).function
    assert found.spurious_trip_rate == pytest.approx(rate, rel=1e-3)


@pytest.mark.parametrize("testing", ["together", "in_turn", "staggered"])
def test_only_a_joint_bypass_defeats_a_pair_and_is_warned_of(testing):
    found = verified(voting="1oo2", lambda_du=0, beta=0, bypass=10, testing=testing)
    together = testing == "together"
    assert found.function.pfd_avg == pytest.approx(together * 10 / (2 * YEAR))
    assert any("bypassed together" in warning for warning in found.warnings) == together


@pytest.fixture(scope="module")
def rough():
    tested = {"test_interval": "1 y", "test_coverage": 0.8, "bypass": 200, **ROUGH}
    partial = {"partial_interval": "4 mo", "partial_coverage": 0.3}
    subsystems = {
        "a": tested | {"voting": "1oo2D", "testing": "in_turn"},
        "b": tested | partial | {"voting": "1oo2", "testing": "staggered"},
    }
    return simdep.verify_sil({"mission_time": "30 mo", "subsystems": subsystems})


def test_the_lowered_models_give_the_same_by_solver_and_simulation(rough):
    whole, hours = rough.function, rough.mission_time
    expected = {
        "dangerous": {"unavailability": whole.pfd_avg, "failures": whole.pfh * hours},
        "spurious": {"failures": whole.spurious_trip_rate * hours},
    }
    for name, values in expected.items():
        model = rough.models[name]
        checked = simdep.validate(model, measures=values, replications=40_000, seed=1, jobs=1)
        for measure, value in values.items():
            assert checked[measure].verdict == "agree"
            assert checked[measure].value == pytest.approx(value, rel=1e-6)


def test_the_curve_has_the_mean_and_both_sides_of_each_test(rough):
    curve = rough.curves()["Whole function"]
    area = np.diff(curve.index) @ (curve.to_numpy()[1:] + curve.to_numpy()[:-1]) / 2
    assert area / rough.mission_time == pytest.approx(rough.function.pfd_avg, rel=2e-3)
    assert np.diff(curve.index)[np.searchsorted(curve.index, YEAR) - 1] < 1e-3


@pytest.mark.parametrize(
    ("keys", "target"),
    [({}, "SIL 2"), ({}, "RRF 500"), ({"bypass": 8, "test_interval": "1 mo"}, 0.004)],
)
def test_the_longest_interval_is_the_last_month_that_meets_the_target(keys, target):
    found = verified("5 y", {"target": target}, **keys)
    longest = found.function.longest_test_interval
    assert found.meets_target == (target == "SIL 2")
    for interval, meets in ((longest, True), (longest + 730, False)):
        again = verified("5 y", {"target": target}, **keys | {"test_interval": interval})
        assert again.meets_target == meets


def test_no_interval_makes_up_for_failures_that_no_test_finds():
    found = verified("5 y", {"target": "SIL 3"}, test_coverage=0.5)
    assert found.function.longest_test_interval is None
    assert any("at most SIL 2" in warning for warning in found.warnings)


def test_bands_and_architectural_constraints_step_where_the_standards_say():
    low = [integrity.band_of(p, low_demand=True) for p in (0.1, 0.099, 1e-2, 1e-3, 9e-4, 1e-9)]
    assert low == [0, 1, 1, 2, 3, 4]
    assert [integrity.band_of(p, low_demand=False) for p in (1e-5, 1e-7, 9e-8)] == [0, 2, 3]
    tables = {
        kind: [
            [integrity.sil_by_route_1h(kind, s, h) for h in range(3)]
            for s in (0.59, 0.6, 0.9, 0.99)
        ]
        for kind in "AB"
    }
    assert tables["A"] == [[1, 2, 3], [2, 3, 4], [3, 4, 4], [3, 4, 4]]
    assert tables["B"] == [[0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 4]]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"voting": "3oo2"}, "s.voting: .* is no voting"),
        ({"voting": "2oo3D", "beta": 0}, "is no voting"),
        ({"voting": "1oo2"}, '"beta" is missing'),
        ({"lambda_du": 300}, '"300 FIT"'),
        ({"test_interval": 1}, '"1 y" or "1 h"'),
        ({"test_interval": "1 h"}, "over 2,000 tests"),
        ({"partial_interval": "1 mo"}, "partial_coverage"),
        ({"partial_interval": "1 mo", "partial_coverage": 0.9, "test_coverage": 0.8}, "above"),
        ({"bypass": "1 y"}, "would fill"),
        ({"voting": "1oo2D", "beta": 0, "on_detection": "repair"}, "implies"),
        ({"top": {"target": "SIL 5"}}, "is no target"),
        ({"top": {"target": 2}}, "is no target"),
        ({"top": {"target": "RRF 100", "demand_mode": "high"}}, "a PFH"),
    ],
)
def test_bad_input_is_refused(keys, words):
    with pytest.raises(simdep.ModelError, match=words):
        verified(**keys)


def test_the_guide_has_the_figures_of_its_scenario():
    root = Path(__file__).parents[3]
    design = read_design(root / "scenarios/safety/high-pressure-trip.yaml", None)
    guide = (root / "docs/guides/safety.md").read_text(encoding="utf-8")
    assert design.warnings == ()
    assert all(figure(value) in guide for value in Solver(design).figures(*design.groups))
