"""The chain against the engine, on random models with teams, access, shutdowns and depots."""

import os
from random import Random

import numpy as np
import pytest

from simdep.engine.compiled import CompiledEngine
from simdep.exact.chain import ChainSolver
from simdep.exact.refusal import NoExactMethod
from simdep.model import Model
from simdep.plan.accounts import Account
from simdep.plan.lowering import lower
from simdep.plan.measures import parse_measure
from tests.engine.running import never
from tests.support import plan_of

MODELS = 8 * int(os.environ.get("CAMPAIGN", "1"))
MISSIONS = 20_000
MEASURES = (
    *("downtime", "failures", "outages", "cost", "a.1:downtime"),
    *("men:utilisation", "men:jobs", "men:wait", "men:load", "crane:call_outs", "crane:load"),
    *("site:backorders", "depot:backorders", "depot:requests"),
)


def some(luck, chance, **keys):
    return {key: value for key, value in keys.items() if luck.random() < chance}


def markov_model(luck):
    def time(mean):
        return {"dist": "exponential", "mean": mean}

    def people():
        teams = ["men", "men", "crane", {"men": 2}, {"men": 1, "crane": 1}]
        return {"crew": luck.choice(teams)} | some(luck, 0.4, priority=luck.randint(1, 2))

    def unit(life):
        keys = {"mttf": life, "mttr": luck.choice([3, 5, 0]), "cost": 9} | people()
        return keys | some(luck, 0.3, stock=luck.choice(["site", "depot"]))

    call_out = {"jobs": luck.randint(1, 2), "cost": 20} | some(luck, 0.7, delay=time(4))
    men = {"size": 2, "work_cost": 1} | some(luck, 0.2, travel=time(2), works_while="sea")
    repair = {"time": time(6), "share": luck.choice([1, 0.6]), "cost": 5}
    task = {"clock": "calendar", "every": time(15), "duration": time(2)} | people()
    stop = {"every": luck.choice([25, time(25)]), "cost": 30}
    stop |= some(luck, 0.7, duration=luck.choice([time(3), time(3), 4]))
    stop |= some(luck, 0.3, trigger="top", of="pair", crew="men", restores=["b"], restoration=0.5)
    model = {
        "horizon": 60,
        "system": "top",
        "crews": {
            "men": men | some(luck, 0.3, preempt=True) | some(luck, 0.1, shift={"to": "16:00"}),
            "crane": {"salary": 2} | some(luck, 0.4, call_out=call_out),
        },
        "stocks": {
            "site": {"initial": luck.randint(0, 1), "from": "depot"}
            | some(luck, 0.5, lead_time=time(3)),
            "depot": {"initial": luck.randint(0, 1), "lead_time": time(8)}
            | some(luck, 0.7, repair=repair | luck.choice([{}, {"crew": "men"}])),
        },
        "shutdowns": some(luck, 0.5, stop=stop),
        "components": {
            "sea": {"mttf": 12, "mttr": 6},
            "a": {"count": 2} | unit(20),
            "b": unit(30) | some(luck, 0.3, preventive=task | some(luck, 0.5, stock="site")),
        },
        "blocks": {"pair": {"parallel": ["a"]}, "top": {"series": ["pair", "b"]}},
    }
    model["blocks"]["top"] |= some(luck, 0.2, restart=time(2))
    if model["shutdowns"]:
        model["components"]["a"] |= some(luck, 0.5, wait_for="stop")
    return lower(Model(**model))


def simulated(plan, accounts, measure):
    """Give a measure's estimate and its standard error."""
    account, per = measure.definition.account, measure.definition.per
    if account is Account.COST:
        amounts = accounts[Account.COST_BY_KIND].sum(axis=1)
    else:
        amounts = accounts[account][:, measure.subject]
    below = np.full(MISSIONS, measure.divisor(plan, plan.horizon))
    if isinstance(per, Account) and not (below := accounts[per][:, measure.subject]).any():
        return np.nan, 0.0
    value = amounts.sum() / below.sum()
    return value, (amounts - value * below).std() / below.mean() / np.sqrt(MISSIONS)


@pytest.mark.parametrize("seed", range(MODELS))
def test_the_chain_agrees_with_simulation(seed):
    luck = Random(seed)
    while True:
        plan = markov_model(luck)
        measures = [parse_measure(name, plan) for name in MEASURES]
        chain = ChainSolver(plan, nodes=[plan.system, 1], crews=[0, 1], stocks=[0, 1], limit=1500)
        try:
            values = [chain.value(measure) for measure in measures]
            break
        except NoExactMethod:
            continue
    accounts = CompiledEngine(plan, seed=1).missions(0, MISSIONS, never).accounts
    for measure, value in zip(measures, values, strict=True):
        estimate, error = simulated(plan, accounts, measure)
        assert estimate == pytest.approx(value, abs=4.5 * error, rel=1e-9, nan_ok=True), measure


def test_like_units_are_lumped_under_a_call_out():
    plan = plan_of("""
        system: farm
        crews: {boat: {size: 2, call_out: {jobs: 3, delay: {dist: exponential, mean: 50}}}}
        components: {turbine: {count: 40, mttf: 600, mttr: 30, crew: boat}}
        blocks: {farm: {need: 35, of: [turbine]}}
    """)
    method = ChainSolver(plan, nodes=[plan.system]).method(parse_measure("mtbf", plan))
    assert method == "Markov chain, 81 states"


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ("crews: {men: {call_out: {stays: 5}}}", '"men" is chartered'),
        ("crews: {men: {travel: 2}}", 'the travel to work of "a" is fixed'),
        ("crews: {men: {works_if: [{values: [1, 2], step: 1, at_most: 1}]}}", "weather limits"),
        ("crews: {men: {}}, shutdowns: {stop: {trigger: a, opportunity: 9}}", '"opportunity"'),
    ],
)
def test_what_is_not_markov_is_declined_by_name(keys, named):
    plan = plan_of(f"{{system: a, components: {{a: {{mttf: 9, mttr: 1, crew: men}}}}, {keys}}}")
    with pytest.raises(NoExactMethod, match=named):
        ChainSolver(plan, nodes=[0]).value(parse_measure("mtbf", plan))
