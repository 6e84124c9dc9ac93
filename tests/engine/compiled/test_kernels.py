"""The basic loop serves the usual models, and gives what the full one gives."""

import re
from pathlib import Path

import numpy as np

import simdep
from simdep.engine.cache import cache_folder
from simdep.engine.compiled import CompiledEngine
from simdep.engine.compiled.kernel import load_kernel
from simdep.engine.kernels import Build, build_for
from simdep.plan.lowering import lower
from tests.engine.running import never

SCENARIOS = Path(__file__).parents[3] / "scenarios"
PLANS = [lower(simdep.load(path)) for path in sorted(SCENARIOS.glob("*.yaml"))]


def accounts(plan, build):
    engine = CompiledEngine(plan, seed=1)
    engine.build = build
    found = engine.missions(0, 3, never).accounts
    return engine.build, np.concatenate([table.ravel() for table in found.values()])


def test_the_usual_models_stay_on_the_basic_loop_with_the_same_accounts():
    usual = [plan for plan in PLANS if plan.horizon and build_for(plan) is Build.BASIC]
    assert len(usual) > 40
    for plan in usual:
        build, found = accounts(plan, Build.BASIC)
        assert build is Build.BASIC, plan.name
        np.testing.assert_array_equal(found, accounts(plan, Build.FULL)[1])


def test_a_model_that_is_wrongly_taken_for_basic_is_still_right(monkeypatch):
    others = [plan for plan in PLANS if plan.horizon and build_for(plan) is Build.FULL]
    assert others
    monkeypatch.setattr("simdep.engine.compiled.engine.build_for", lambda _: Build.BASIC)
    for plan in others:
        found = CompiledEngine(plan, seed=1).missions(0, 3, never).accounts
        found = np.concatenate([table.ravel() for table in found.values()])
        np.testing.assert_array_equal(found, accounts(plan, Build.FULL)[1])


def test_the_builds_share_no_name_of_a_rule():
    """If they did, the one that is loaded second would call the rules of the first."""
    names = []
    for build in Build:
        load_kernel(build)
        (file,) = cache_folder().rglob(f"*{build.value}*.nbc")
        names.append(set(re.findall(rb"6simdep6engine5rules(\w+?)B\d", file.read_bytes())))
    assert all(names)
    assert not names[0] & names[1]
