import math
import statistics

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


def plant(**changes):
    return model_of("""
        horizon: 20 y
        parameters: {kits: 1, pay: 1e5/y}
        costs: {downtime: 1000/h}
        crews: {shop: {size: 9, salary: $pay}}
        stocks: {kits: {initial: $kits, lead_time: 3 mo, holding_cost: 1000/y}}
        components:
          pump: {mttf: 1 y, mttr: 1 d, stock: kits, crew: shop}
          column: {mttf: 20 y, mttr: 2 y}
        blocks: {plant: {series: [pump, column]}}
        system: plant
    """).with_settings(parameters=changes)


def changed(old, new, name="cost", **options):
    found = simdep.compare(old, new, measures=[name], **SIMULATED | {"rare": "off"} | options)
    return found.alternatives[0].measures[name]


@pytest.mark.parametrize("count", [100, 300])
def test_scatter_that_both_designs_share_does_not_widen_their_difference(count):
    models = plant(), plant(kits=3)
    rows = [changed(*models, replications=count, seed=seed) for seed in range(30)]
    ideal = 3.92 * statistics.stdev(row.change for row in rows)
    width = statistics.median(row.high - row.low for row in rows)
    assert abs(math.log(width / ideal)) < 3 / math.sqrt(2 * 29)  # the error of a log deviation
    assert {row.verdict for row in rows} == {"better"}


def test_pairs_that_have_always_agreed_allow_for_a_stock_out_not_yet_seen():
    row = changed(plant(kits=7), plant(kits=8), replications=50)
    assert (row.change, row.verdict) == (pytest.approx(20_000, rel=1e-3), "cannot tell")


def test_a_change_of_price_needs_no_allowance_for_other_events():
    models = plant(), plant(pay="1.01e5/y")
    row = changed(*models, replications=50)
    assert (row.low, row.high) == pytest.approx((180_000, 180_000), rel=0.2)
    assert changed(*models, "downtime", replications=50).verdict == "same"


def test_a_mission_that_is_decided_goes_no_further():
    models = [SINGLE.with_settings(parameters={"mttf": mttf}) for mttf in ("500 h", "600 h")]
    options = SIMULATED | {"replications": 400, "rare": "off"}
    short = simdep.compare(*models, measures=["reliability"], **options)
    whole = simdep.compare(*models, measures=["reliability", "downtime"], **options)
    assert short.baseline["reliability"] == whole.baseline["reliability"]
    changes = [each.alternatives[0].measures["reliability"] for each in (short, whole)]
    assert changes[0] == changes[1]
    assert short.events <= 2 * 400 < whole.events / 2
