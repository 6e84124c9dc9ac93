"""Properties of random models that need no reference value. CAMPAIGN=20 tries 20 times as many."""

import os
from dataclasses import replace
from functools import cache
from itertools import count, islice
from pathlib import Path

import pytest

import simdep
from simdep.model import ModelError
from simdep.plan.lowering import lower
from simdep.plan.tables import Failure
from tests.engine.markov_models import markov_model
from tests.invariants import checks, rewritings
from tests.random_models import models
from tests.sample_models import draw_models

CAMPAIGN = int(os.environ.get("CAMPAIGN", "1"))
SCENARIOS = Path(__file__).parents[2] / "scenarios"

each_rewriting = pytest.mark.parametrize("rewriting", rewritings.REWRITINGS)


def runs(model):
    try:
        checks.figures(checks.plan_from(model), checks.REPLICATIONS)
    except ModelError:
        return False
    return True


def markov_models():
    return filter(runs, map(markov_model, count()))


@cache
def simulated():
    drawn = draw_models(models(), 5 * CAMPAIGN)
    return [*islice(markov_models(), 10 * CAMPAIGN), *filter(runs, drawn)]


@cache
def solvable():
    small = (model for model in markov_models() if checks.has_small_chain(checks.plan_from(model)))
    return list(islice(small, 2 * CAMPAIGN))


@cache
def solution(number):
    plan = checks.plan_from(solvable()[number])
    return checks.solved(plan, checks.system_measures(plan))


def faults(check, drawn):
    """Give what a check finds, by the number of the model."""
    assert drawn
    found = {number: list(check(model, number)) for number, model in enumerate(drawn)}
    return {number: texts for number, texts in found.items() if texts}


@each_rewriting
def test_a_rewriting_changes_no_simulated_figure(rewriting):
    pairs = [checks.rewritten(model, rewriting, n) for n, model in enumerate(simulated())]
    assert not faults(lambda pair, _: checks.simulated_differences(*pair) if pair else (), pairs)
    assert any(pairs)


@each_rewriting
def test_a_rewriting_changes_no_solved_figure(rewriting):
    def differences(model, number):
        pair = checks.rewritten(model, rewriting, number)
        return checks.solved_differences(*pair[:2], solution(number)) if pair else ()

    assert not faults(differences, solvable())


@pytest.mark.parametrize(
    ("excess", "drawn"), [(checks.simulated_excess, simulated), (checks.solved_excess, solvable)]
)
def test_no_cut_carries_more_than_its_capacity(excess, drawn):
    assert not faults(lambda model, n: excess(checks.with_capacities(model, n)), drawn())


def test_the_simulated_parts_add_up():
    assert not faults(lambda model, _: checks.simulated_sums(checks.plan_from(model)), simulated())


def test_the_solved_parts_add_up():
    assert not faults(lambda model, _: checks.solved_sums(model), solvable())


@pytest.mark.parametrize("excess", [checks.simulated_excess, checks.solved_excess])
def test_the_checks_see_a_header_that_counts_twice(excess):
    plan = replace(lower(simdep.load(SCENARIOS / "shared-header.yaml")), demand=1000)
    assert not list(excess(plan))
    assert list(excess(replace(plan, shared_flows=())))


def test_the_checks_see_a_failed_start_that_breaks_another_unit():
    plan = lower(simdep.load(SCENARIOS / "failed-start.yaml"))
    (block,) = plan.standbys
    firsts = tuple((Failure(units[0], 0),) for units in block.units)
    other = replace(plan, standbys=(replace(block, strikes=firsts),))
    assert list(checks.simulated_differences(plan, other, rewritings.ALIKE))
