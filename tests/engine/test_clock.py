"""Short durations stay exact however long the run."""

from contextlib import suppress
from itertools import zip_longest

import numpy as np
import pytest

import simdep
from simdep.engine import building
from simdep.engine.compiled import CompiledEngine
from simdep.engine.interface import Event
from simdep.engine.processes import ProcessEngine
from simdep.model import Model, ModelError
from simdep.plan.accounts import Account
from simdep.plan.lowering import lower
from tests.engine.running import HOUR, alone, never
from tests.sample_models import sample_models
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


def mission(engine, plan):
    """Give the trace and the accounts of one mission."""
    simulator = engine(plan, seed=1)
    done = simulator.missions(0, 1, never)
    parts = (*done.accounts.values(), *done.profile.values())
    return simulator.trace(0), np.concatenate([part.ravel() for part in parts])


def parts_at_a_tie(trace, other):
    """Tell whether two traces differ, which they may only from an instant that rounding orders."""
    before = 0.0
    end = Event(np.inf, "", "", "")
    for a, b in zip_longest(trace, other, fillvalue=end):
        if a[1:] != b[1:] or abs(a.time - b.time) > 1e-3:
            assert min(abs(a.time - b.time), min(a.time, b.time) - before) < 1e-3, (a, b)
            return True
        before = a.time
    return False


def test_moving_the_origin_changes_nothing_but_rounding(monkeypatch):
    plans = [lower(Model(**keys)) for keys in sample_models()]
    expected = {}
    for plan in plans:
        with suppress(ModelError):  # time stops in a few
            expected[id(plan)] = plan, *mission(CompiledEngine, plan)
    monkeypatch.setattr(building, "_clock_range", lambda _: 2.0 ** int(np.log2(9 * HOUR)))
    for engine in (CompiledEngine, ProcessEngine):
        compared = 0
        for plan, trace, accounts in expected.values():
            moved_trace, moved_accounts = mission(engine, plan)
            if not parts_at_a_tie(trace, moved_trace):
                np.testing.assert_allclose(moved_accounts, accounts, rtol=1e-9, atol=1e-3)
                compared += 1
        assert compared > 0.75 * len(expected)
