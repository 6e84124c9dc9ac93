"""Systems without repair, against the classical figures and against enumeration."""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analytic import quantities, systems
from analytic.chance import Chance

R = np.array([0, 0.1, 0.5, 0.9, 1])
UNEQUAL = [0.9, 0.8, 0.7, 0.6, 0.95]


def enumerated(works, reliabilities):
    return sum(
        math.prod(r if up else 1 - r for up, r in zip(state, reliabilities, strict=True))
        for state in itertools.product([False, True], repeat=len(reliabilities))
        if works(*state)
    )


def engines(need, count, mttf):
    engine = quantities.reliability(failure_rate=1 / mttf, time=21 * 24)
    return systems.k_of_n_equal(need=need, count=count, unit=engine)


@pytest.mark.parametrize(
    ("system", "figure"),
    [
        (systems.series(units=[0.99] * 5), "0.95099"),
        (systems.parallel(units=[0.7] * 5), "0.99757"),
        (systems.tmr(unit=0.9, voter=0.99), "0.96228"),
        (systems.pair_and_spare(unit=0.9, voters=[0.99]), "0.938223"),
        (systems.pair_and_spare(unit=0.9, voters=[0.99, 0.99, 0.999]), "0.927912"),
        (engines(8, 12, 5000), "0.9963996"),
        (engines(3, 4, 10_000), "0.9864375"),
    ],
)
def test_the_classical_figures_come_out(system, figure):
    assert f"{system.working:.{len(figure) - 2}f}" == figure


def test_equal_units_give_the_classical_polynomials():
    assert_allclose(systems.one_of_two(unit=R).working, 2 * R - R**2)
    assert_allclose(systems.tmr(unit=R).working, 3 * R**2 - 2 * R**3)
    bridge = 2 * R**2 + 2 * R**3 - 5 * R**4 + 2 * R**5
    assert_allclose(systems.bridge(units=[R] * 5).working, bridge)


@pytest.mark.parametrize("need", range(1, 6))
def test_k_of_n_counts_working_units(need):
    exact = enumerated(lambda *up: sum(up) >= need, UNEQUAL)
    assert_allclose(systems.k_of_n(need=need, units=UNEQUAL).working, exact)
    equal = systems.k_of_n_equal(need=need, count=5, unit=R)
    assert_allclose(systems.k_of_n(need=need, units=[R] * 5).failed, equal.failed)


def test_a_bridge_of_unequal_links_works_along_four_paths():
    exact = enumerated(lambda a, b, m, c, d: a & c | b & d | a & m & d | b & m & c, UNEQUAL)
    assert_allclose(systems.bridge(units=UNEQUAL).working, exact)


def test_a_satellite_nests_its_structures():
    network = systems.one_of_two(unit=0.8)
    satellite = systems.series(units=[systems.tmr(unit=0.9), network, network])
    assert_allclose(satellite.working, 0.972 * 0.96**2)


def test_a_shared_memory_is_counted_once_by_conditioning_on_it():
    shared = systems.condition(
        on=0.7,
        if_working=systems.one_of_two(unit=0.9),
        if_failed=systems.one_of_two(unit=systems.series(units=[0.9, 0.8])),
    )
    exact = enumerated(lambda p, q, m, n, s: p & (m | s) | q & (n | s), [0.9, 0.9, 0.8, 0.8, 0.7])
    assert_allclose(shared.working, exact)


def test_cross_coupling_pays_only_with_a_good_switch():
    separate = systems.separate_chains(stages=[0.9, 0.8]).working
    good, poor = systems.cross_coupled_chains(stages=[0.9, 0.8], switch=[1, 0.9]).working
    assert_allclose([separate, good], [1 - 0.28**2, 0.99 * 0.96])
    assert poor < separate < good


def test_tiny_unreliabilities_keep_their_digits():
    q = 1e-20
    unit = Chance.of_failure(probability=q)
    failed = [
        systems.series(units=[unit] * 3).failed,
        systems.parallel(units=[unit] * 3).failed,
        systems.k_of_n(need=2, units=[unit] * 3).failed,
        systems.tmr(unit=unit).failed,
        systems.bridge(units=[unit] * 5).failed,
        systems.hybrid_tmr(unit=unit).failed,
        systems.standby(failure_rate=q, time=1).failed,
    ]
    assert_allclose(failed, [3 * q, q**3, 3 * q**2, 3 * q**2, 2 * q**2, 4 * q**3, q**2 / 2], 1e-12)


def test_the_classical_mttfs_come_out():
    assert_allclose(systems.k_of_n_mttf(need=1, count=2, failure_rate=0.1), 15)
    assert_allclose(systems.k_of_n_mttf(need=2, count=3, failure_rate=0.1), 50 / 6)
    voted = systems.k_of_n_mttf(need=1, count=3, failure_rate=0.1, voter_rate=0.001)
    assert round(voted, 5) == 18.09986


@pytest.mark.parametrize(
    ("spares", "dormancy", "crossing"), [(0, 1, 0.5), (1, 1, 0.23241), (1, 0.1, 0.17949)]
)
def test_tmr_beats_one_unit_only_above_a_crossing(spares, dormancy, crossing):
    units = crossing + np.array([-5e-6, 5e-6])
    system = systems.hybrid_tmr(unit=units, spares=spares, dormancy=dormancy)
    assert list(system.working > units) == [False, True]


def test_hybrid_tmr_with_a_hot_spare_is_two_of_four():
    two_of_four = systems.k_of_n_equal(need=2, count=4, unit=R).working
    assert_allclose(systems.hybrid_tmr(unit=R, voter=0.9).working, 0.9 * two_of_four)


def test_standby_runs_from_cold_through_warm_to_hot():
    x = np.array([0, 0.3, 4])
    r = np.exp(-x)
    for dormancy, exact in [(0, r * (1 + x)), (0.1, r + 10 * r * (1 - r**0.1)), (1, 2 * r - r**2)]:
        assert_allclose(
            systems.standby(failure_rate=2, time=x / 2, dormancy=dormancy).working, exact
        )


def test_the_standby_mttf_is_the_area_under_its_reliability():
    design = {"failure_rate": 2, "spares": 2, "dormancy": 0.3, "running": 3, "need": 2}
    times = np.linspace(0, 20, 2001)
    area = np.trapezoid(systems.standby(**design, time=times).working, times)
    assert_allclose(systems.standby_mttf(**design), area, 1e-8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: systems.series(units=[0.9, 1.1]), r"units\[1\] must be between 0 and 1"),
        (lambda: systems.series(units=0.9), "must be a list"),
        (lambda: systems.k_of_n(need=3, units=[0.9] * 2), "at most the number of units"),
        (lambda: systems.k_of_n_equal(need=0, count=2, unit=0.9), "1 or more"),
        (lambda: systems.bridge(units=[0.9]), "5 units"),
        (lambda: systems.standby(failure_rate=1, time=1, need=0), "need must be"),
        (lambda: systems.standby(failure_rate=1, time=1, need=2), "at most running"),
    ],
)
def test_bad_input_is_refused_with_its_reason(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
