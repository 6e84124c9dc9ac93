"""Short durations stay exact however long the run."""

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings

import simdep
from simdep.engine import building
from simdep.engine.compiled import CompiledEngine
from simdep.engine.processes import ProcessEngine
from simdep.model import Model, ModelError
from simdep.plan.accounts import Account
from simdep.plan.lowering import lower
from tests.engine.running import HOUR, alone, never
from tests.random_models import models
from tests.support import model_of


@pytest.mark.parametrize("rate", ["1 FIT", "1e-6 FIT"])
@pytest.mark.parametrize("work", ["repair: fixed(1 s)", "delay: 0.4 s, repair: fixed(0.6 s)"])
def test_a_short_repair_is_exact_after_a_long_life(run, rate, work):
    result = run(alone(f"failure_rate: {rate}, {work}"))
    life = result.plan.units[0].modes[0].life.rough_mean
    for half in result.engine.long_runs(0, np.array([life]), 100 * life, never).halves:
        assert half[Account.FAILURES][0, 0] > 20
        assert half[Account.DOWNTIME][0, 0] == pytest.approx(
            1000 * half[Account.FAILURES][0, 0], rel=1e-6
        )


def test_branches_keep_short_repairs_too():
    model = model_of("""
    components: {chip: {count: 2, failure_rate: 1 FIT, repair: {dist: fixed, value: 1 s}}}
    blocks: {pair: {parallel: [chip]}}
    system: pair
    """)
    row = simdep.simulate(model, measures=["steady_unavailability"], precision=0.05, seed=1)
    row = row["steady_unavailability"]
    assert abs(row.estimate - (1e-9 / 3600) ** 2) < 4 * (row.high - row.low) / 3.92
    assert row.low > 0


def figures(engine, plan):
    try:
        missions = engine(plan, seed=1).missions(0, 2, never)
    except ModelError:
        return None
    return np.concatenate(
        [a.ravel() for a in (*missions.accounts.values(), *missions.profile.values())]
    )


@seed(1)
@settings(
    max_examples=40,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
@given(models())
def test_moving_the_origin_changes_nothing_but_rounding(keys):
    plan = lower(Model(**keys))
    expected = figures(CompiledEngine, plan)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(building, "_clock_range", lambda _: 2.0 ** int(np.log2(9 * HOUR)))
        moved = [figures(engine, plan) for engine in (CompiledEngine, ProcessEngine)]
    if expected is not None:
        for got in moved:
            np.testing.assert_allclose(got, expected, rtol=1e-9, atol=1e-3)
