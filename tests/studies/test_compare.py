import math

import pytest

import simdep
from tests.studies.examples import SIMULATED, SINGLE, scenario
from tests.support import model_of

SLOWER = SINGLE.with_settings(parameters={"mttr": "11 h"})


def test_paired_intervals_cover_the_exact_differences():
    names, runs = ["downtime", "mdt"], 30
    other = SINGLE.with_settings(parameters={"mttf": "90 h", "mttr": "12 h"})
    (exact,) = simdep.compare(SINGLE, other, measures=names, method="exact").alternatives
    misses = dict.fromkeys(names, 0)
    for seed in range(runs):
        options = SIMULATED | {"seed": seed, "confidence": 0.8, "replications": 60}
        (found,) = simdep.compare(SINGLE, other, measures=names, **options).alternatives
        for name, row in found.measures.items():
            assert row.method == "paired"
            misses[name] += not row.low <= exact.measures[name].change <= row.high
    assert max(misses.values()) <= 0.2 * runs + 3 * math.sqrt(0.2 * 0.8 * runs)


def test_pairing_tells_apart_what_separate_intervals_cannot():
    closer = SINGLE.with_settings(parameters={"mttr": "10.3 h"})
    found = simdep.compare(SINGLE, closer, measures=["downtime"], replications=400, **SIMULATED)
    base, change = found.baseline["downtime"], found["mttr=10.3 h"]["downtime"]
    assert change.verdict == "worse"
    assert change.estimate < base.high
    unpaired = math.sqrt(2) * (base.high - base.low)
    assert change.high - change.low < unpaired / 2


def test_a_difference_lost_in_the_noise_gets_no_verdict():
    designs = (scenario("crew-sizing", fitters=size) for size in (6, 7))
    found = simdep.compare(*designs, measures=["downtime"], replications=10, **SIMULATED)
    assert found["fitters=7"]["downtime"].verdict == "cannot tell"


def test_results_are_in_the_time_unit_of_the_first():
    in_days = model_of("""
        time_unit: d
        components: {unit: {mttf: 5, mttr: 1}}
        system: unit
    """)
    found = simdep.compare(SINGLE, in_days, names=["a", "b"], measures=["mttf"])
    assert found["b"]["mttf"].change == pytest.approx(20)


def test_different_horizons_are_pointed_out():
    found = simdep.compare(SINGLE, SLOWER.with_settings(horizon=5), measures=["downtime", "mttf"])
    assert "different horizons" in found.warnings[0]
