"""The closed forms with repair, against the classical figures and against their chains."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analytic import birth_death, quantities, repairable
from analytic.markov import ContinuousChain

chain = ContinuousChain.from_transitions
TIMES = np.array([0, 1e-9, 0.5, 100, 262_800, 1e9])
each_pair_of_rates = pytest.mark.parametrize(
    ("lam", "mu"), [(1e-3, 0.1), (1e-9, 3600), (1e-7, 1e-8)]
)
each_coverage = pytest.mark.parametrize("c", [0, 0.5, 0.9, 1])


def assert_same_life(chance, transitions):
    failure = chain(transitions).first_passage(["failed"], start="whole")
    assert_allclose(chance.failed, failure.cdf(TIMES), 1e-9)
    assert_allclose(chance.working, failure.survival(TIMES), 1e-9, 1e-230)
    return failure.mean


def pair(lam, mu, c):
    first = [("whole", "one", 2 * lam * c), ("whole", "failed", 2 * lam * (1 - c))]
    return [*first, ("one", "whole", mu), ("one", "failed", lam)]


@each_pair_of_rates
def test_one_unit_follows_its_chain(lam, mu):
    unit, given = chain([(0, 1, lam), (1, 0, mu)]), {"failure_rate": lam, "repair_rate": mu}
    point = repairable.unit_availability(**given, time=TIMES)
    mean = repairable.unit_mean_availability(**given, time=TIMES)
    assert_allclose([point.working, point.failed], unit.transient(TIMES, start=0).T, 1e-10)
    assert_allclose([mean.working, mean.failed], unit.time_average(TIMES, start=0).T, 1e-10)


@each_pair_of_rates
@each_coverage
def test_a_pair_follows_its_chain(lam, mu, c):
    given = {"failure_rate": lam, "repair_rate": mu, "coverage": c}
    mean = assert_same_life(
        repairable.one_of_two_reliability(**given, time=TIMES), pair(lam, mu, c)
    )
    assert_allclose(repairable.one_of_two_mttf(**given), mean, 1e-12)
    for repairers in (1, 2):
        down = chain([*pair(lam, mu, c), ("failed", "one", repairers * mu)]).long_run()[2]
        assert_allclose(
            repairable.one_of_two_availability(**given, repairers=repairers).failed, down
        )


@each_pair_of_rates
def test_tmr_follows_its_chain(lam, mu):
    given = {"failure_rate": lam, "repair_rate": mu}
    steps = [("whole", "two", 3 * lam), ("two", "whole", mu), ("two", "failed", 2 * lam)]
    mean = assert_same_life(repairable.tmr_reliability(**given, time=TIMES), steps)
    assert_allclose([repairable.tmr_mttf(**given), mean], (5 * lam + mu) / (6 * lam**2), 1e-12)


@each_coverage
@pytest.mark.parametrize("mu", [0, 0.1])
def test_safety_counts_only_the_catastrophic_state(c, mu):
    steps = [
        ("whole", "safe", 1e-3 * c),
        ("safe", "whole", mu),
        ("whole", "failed", 1e-3 - 1e-3 * c),
    ]
    safety = repairable.safety(failure_rate=1e-3, coverage=c, repair_rate=mu, time=TIMES)
    assert_same_life(safety, steps)


@each_coverage
def test_a_hot_standby_with_hidden_faults_follows_its_chain(c):
    lam, mu = 1e-3, 0.1
    steps = [("whole", "one", 2 * lam * c), ("one", "whole", mu), ("one", "failed", lam)]
    steps += [("whole", end, lam * (1 - c)) for end in ("failed", "hidden")]
    mean = chain([*steps, ("hidden", "failed", lam)]).mean_time_to_absorption(start="whole")
    assert_allclose(repairable.hot_standby_mttf(failure_rate=lam, repair_rate=mu, coverage=c), mean)
    assert mean >= 1 / lam


def test_the_reliability_of_a_pair_has_a_half_in_its_exponents():
    lam, mu, time = 0.2, 1.0, 3.0
    a, w = 3 * lam + mu, np.sqrt(lam**2 + 6 * lam * mu + mu**2)
    printed = (a + w) * np.exp(-(a - w) * time / 2) - (a - w) * np.exp(-(a + w) * time / 2)
    chance = repairable.one_of_two_reliability(failure_rate=lam, repair_rate=mu, time=time)
    assert_allclose(chance.working, printed / (2 * w), 1e-13)


def test_the_coverage_models_give_the_classical_mttfs():
    given = {"failure_rate": 1e-5, "repair_rate": 1}
    hidden = repairable.hot_standby_mttf(**given, coverage=[1, 0.9])
    fatal = repairable.one_of_two_mttf(**given, coverage=[1, 0.9, 0.5])
    assert list(hidden.round()) == [5_000_150_000, 549_960]
    assert list(fatal.round()) == [5_000_150_000, 499_964, 100_000]


def test_repair_time_hardly_matters_to_drive_by_wire_while_coverage_is_poor():
    poor, perfect = repairable.hot_standby_mttf(
        failure_rate=1e-5, repair_rate=[3600, 10, 2], coverage=[[0.9], [1]]
    )
    assert poor[0] / poor[2] < 1.001
    assert perfect[0] / perfect[2] > 1000


@pytest.mark.parametrize(("repairers", "seconds"), [(2, 0.21), (1, 0.43)])
def test_a_pair_is_down_for_a_fraction_of_a_second_a_year(repairers, seconds):
    chance = repairable.one_of_two_availability(
        failure_rate=1 / 876_000, repair_rate=1 / 72, repairers=repairers
    )
    assert round(quantities.downtime_per_year(availability=chance) * 3600, 2) == seconds


@pytest.mark.parametrize("repairers", [1, 2])
def test_an_unequal_pair_follows_its_chain(repairers):
    steps = [("ab", "b", 5), ("ba", "a", 7), ("", "a", 2), ("", "b", 3), ("a", "", 5), ("b", "", 7)]
    steps += [("a", "ab", 3), ("b", "ba", 2)] + [("ab", "a", 7), ("ba", "b", 5)] * (repairers - 1)
    chance = repairable.unequal_pair_availability(
        failure_rate_a=2, repair_rate_a=5, failure_rate_b=3, repair_rate_b=7, repairers=repairers
    )
    assert_allclose(chance.failed, chain(steps).long_run_reward(state_rewards={"ab": 1, "ba": 1}))


def test_a_fleet_with_warm_spares_follows_its_chain():
    fleet = birth_death.Fleet(
        running=3, spares=2, dormancy=0.5, failure_rate=0.01, repair_rate=1, repairers=2
    )
    steps = [(i, i + 1, 0.01 * units) for i, units in enumerate([4, 3.5, 3, 2, 1])]
    exact = chain(steps + [(i, i - 1, min(i, 2)) for i in range(1, 6)])
    assert_allclose(fleet.units_down(), exact.long_run())
    assert_allclose(fleet.availability(need=2).failed, exact.long_run()[4:].sum())
    frequency = exact.long_run_reward(transition_rewards={(3, 4): 1})
    assert_allclose(fleet.failure_frequency(need=2), frequency)
    assert_allclose(fleet.mttf(need=2), exact.first_passage([4], start=0).mean)


def test_births_and_deaths_must_pair_up():
    with pytest.raises(ValueError, match="one length"):
        birth_death.long_run(births=[1, 2], deaths=[1])
