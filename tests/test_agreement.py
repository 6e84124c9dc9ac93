"""The engine against the Markov chain, which states the same rules on its own."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from simdep.engine.compiled import CompiledEngine
from simdep.exact.chain import ChainSolver
from simdep.exact.refusal import NoExactMethod
from simdep.model import Model, ModelError
from simdep.plan.accounts import Account
from simdep.plan.lowering import lower
from simdep.plan.measures import parse_measure
from tests.engine.markov_models import markov_model

MODELS = 60
MOST_MEASURES = 80  # of one model
MOST_ERRORS = norm.isf(0.001 / 2 / (MODELS * MOST_MEASURES))  # a false alarm in 1,000 suites


def samples(plan, seed, replications):
    """Give each measure as a ratio of two means: its name, the tops and the bottoms."""
    missions = CompiledEngine(plan, seed=seed).missions(0, replications, lambda: False)
    accounts, one = missions.accounts, np.ones(replications)
    horizon = one * plan.horizon
    for i, node in enumerate(plan.nodes):
        yield f"{node.name}:unavailability", accounts[Account.DOWNTIME][:, i], horizon
        yield f"{node.name}:point_unavailability", accounts[Account.DOWN][:, i], one
        yield f"{node.name}:failures", accounts[Account.FAILURES][:, i], one
        yield f"{node.name}:outages", accounts[Account.OUTAGES][:, i], one
    yield "unreliability", missions.first_failure <= plan.horizon, one
    for i, crew in enumerate(plan.crews):
        yield f"{crew.name}:utilisation", accounts[Account.WORKED][:, i], horizon * crew.size
        yield f"{crew.name}:wait", accounts[Account.WAITED][:, i], accounts[Account.JOBS][:, i]
    for i, stock in enumerate(plan.stocks):
        requests = accounts[Account.REQUESTS][:, i]
        yield f"{stock.name}:fill_rate", requests - accounts[Account.STOCK_OUTS][:, i], requests
    if plan.demand is not None:
        yield "production", horizon - accounts[Account.SHORTFALL][:, 0], horizon
    if plan.has_costs:
        yield "cost", accounts[Account.COST_BY_KIND].sum(axis=1), one


def standard_errors(tops, bottoms, exact, natural_size):
    """Measure a difference, as if one more replication had been far out, lest none vary."""
    if not bottoms.any():
        return 0.0
    residuals = tops - exact * bottoms
    far_out = max(np.abs(residuals).max(), natural_size)
    spread = math.sqrt(len(tops) * residuals.var() + MOST_ERRORS**2 * far_out**2)
    return residuals.sum() / spread


def compare(plan, seed, *, replications, most_states):
    """Give each measure's simulated value, exact value, and difference in standard errors."""
    rows = range(len(plan.nodes)), range(len(plan.crews)), range(len(plan.stocks))
    chain = ChainSolver(plan, nodes=rows[0], crews=rows[1], stocks=rows[2], limit=most_states)
    chain.value(parse_measure("availability", plan))  # so that a refusal costs no simulation
    found = {}
    for name, tops, bottoms in samples(plan, seed, replications):
        measure = parse_measure(name, plan)
        exact = chain.value(measure)
        size = plan.horizon if measure.quantity == "wait" else bottoms.max()
        simulated = tops.sum() / bottoms.sum() if bottoms.any() else math.nan
        found[name] = simulated, exact, standard_errors(tops, bottoms, exact, size)
    return found


def disagreements(found):
    return {name: row for name, row in found.items() if not abs(row[-1]) < MOST_ERRORS}


def test_engine_and_chain_agree_on_random_markov_models():
    compared, wrong = 0, {}
    for seed in range(MODELS):
        try:
            plan = lower(Model(**markov_model(seed)))
            found = compare(plan, seed, replications=10_000, most_states=200)
        except (ModelError, NoExactMethod):
            continue
        assert len(found) <= MOST_MEASURES
        compared += 1
        if disagreements(found):
            wrong[seed] = disagreements(found)
    assert not wrong
    assert compared >= MODELS // 3


@pytest.mark.parametrize(("simulated_mttf", "agree"), [(10, True), (10.5, False)])
def test_the_comparison_sees_a_rate_that_is_five_per_cent_out(simulated_mttf, agree):
    unit = {"mttf": simulated_mttf, "mttr": 0}
    plan = lower(Model(horizon=24, components={"unit": unit}, system="unit"))
    tops, bottoms = {name: pair for name, *pair in samples(plan, 1, 10_000)}["unit:failures"]
    assert (abs(standard_errors(tops, bottoms, 24 / 10, 1)) < MOST_ERRORS) == agree
