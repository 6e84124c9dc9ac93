import math

import pytest

import simdep
from tests.studies.examples import SIMULATED, SINGLE, scenario


def test_inputs_are_ranked_by_their_swing():
    found = simdep.sensitivity(SINGLE, measures=["steady_unavailability"], swing="50%")
    assert [each.name for each in found.inputs] == ["mttf", "mttr", "unused"]
    swing = found["mttf"]["steady_unavailability"]
    assert swing.at_low.estimate == pytest.approx(10 / 60)
    assert swing.swing == pytest.approx(10 / 60 - 10 / 160)


def test_numbers_in_place_move_as_their_kind_does():
    found = simdep.sensitivity(scenario("locomotive"), measures=["steady_unavailability"])
    ranges = {each.name: (each.low, each.high) for each in found.inputs}
    assert ranges["member.mttr"] == (8, 12)
    assert ranges["member.coverage.standby"] == (0.88, 0.92)
    assert ranges["depot.size"] == (1, 2)


@pytest.mark.parametrize(
    "belief",
    [
        "2d..6d",
        "uniform(48, 144 h)",
        "{dist: uniform, low: 2 d, high: 6 d}",
        simdep.Uniform(low=48, high=144),
    ],
)
def test_the_spread_is_that_of_the_input(belief):
    found = simdep.sensitivity(SINGLE, uncertain={"mttf": belief}, measures=["mttf"], seed=1)
    spread = found.spread["mttf"]
    # The draws are stratified, so each lies within 1/128 of the range of its due place.
    expected = (96, 96 / math.sqrt(12), 50.4, 141.6, 0)
    assert (spread.mean, spread.sd, spread.low, spread.high, spread.noise) == pytest.approx(
        expected, abs=96 / 128
    )


def test_simulation_noise_is_kept_out_of_the_spread():
    options = SIMULATED | {"measures": ["mttf"], "replications": 50}
    spread = simdep.sensitivity(SINGLE, uncertain={"mttf": "99h..101h"}, **options).spread["mttf"]
    assert spread.noise > 5
    # Each run's mean life is out by 1 / sqrt(50) of itself, and the spread by half of their sum.
    assert spread.sd == pytest.approx(2 / math.sqrt(12), rel=4 / math.sqrt(100))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"uncertain": {"mttf": "often"}}, "cannot read"),
        ({"uncertain": {"mttf": "weibul(shape=2, scale=1)"}}, 'Did you mean "weibull"'),
        ({"uncertain": {"mttf": "uniform(1/h, 2/h)"}}, "mixes times and rates"),
        ({"vary": {"mttf": "1,2,3"}}, "a low and a high"),
        ({"vary": {"mttf": "1..2"}, "swing": 0.1}, "has no effect"),
        ({"swing": 0}, "above 0"),
    ],
)
def test_bad_questions_are_refused(keys, words):
    with pytest.raises(simdep.ModelError, match=words):
        simdep.sensitivity(SINGLE, **keys)


def test_the_ends_of_a_uniform_time_are_inputs():
    pump = simdep.Component(mttf=100, repair=simdep.Uniform(low=5, high=15))
    found = simdep.sensitivity(simdep.Model(components={"pump": pump}, system="pump"))
    assert {each.name for each in found.inputs} >= {"pump.repair.low", "pump.repair.high"}
