"""The PRISM export, read back and solved apart from the product."""

import re
from pathlib import Path

import pytest

from simdep.exact.prism import to_prism
from simdep.exact.refusal import NoExactMethod
from simdep.formats.reading import read_model
from simdep.plan.lowering import lower
from tests.exact.chain.support import Written, near, plan_with

SCENARIOS = Path(__file__).parents[2] / "scenarios"


def exported(name):
    return to_prism(lower(read_model(SCENARIOS / f"{name}.yaml")))


def unit(keys, rest=""):
    return to_prism(plan_with(f"horizon: 1 y\ncomponents: {{u: {{{keys}}}}}\nsystem: u\n{rest}"))


def read_back(text):
    """Return the chain and its down states."""
    moves = {re.search(r"init (\d+);", text)[1]: {}}
    for source, updates in re.findall(r"\[\] s=(\d+) -> (.*);", text):
        moves[source] = {t: float(r) for r, t in re.findall(r"(\S+) : \(s'=(\d+)\)", updates)}
    first_down = int(re.search(r'label "down" = s>=(\d+);', text)[1])
    return Written(moves), [state for state in moves if int(state) >= first_down]


def rewards(text, name):
    items = re.search(rf'rewards "{name}"(.*?)endrewards', text, re.DOTALL)[1]
    return {state: float(rate) for state, rate in re.findall(r"s=(\d+) : (.*);", items)}


def test_the_exported_chain_has_the_reference_values():
    chain, down = read_back(exported("multiprocessor"))
    assert chain.steady(*down) == near(0.0358029180275)
    assert chain.time_to(*down) == near(303.677350237)


def test_production_is_a_reward():
    text = exported("load-sharing")
    assert read_back(text)[0].steady(**rewards(text, "production")) == near(0.967497925919)


def test_rates_and_costs_are_in_the_time_unit_of_the_model():
    text = unit("mttf: 96 h, mttr: 24 h, cost: 10", "time_unit: d")
    chain, _ = read_back(text)
    assert chain.steady(**rewards(text, "failures")) == near(1 / 5)
    assert chain.steady(**rewards(text, "cost")) == near(10 / 5)
    assert 'P=? [ F<=365 "down" ]' in text


def test_a_failure_that_is_over_at_once_is_counted_but_not_offered_as_reaching_a_state():
    text = unit("failure_rate: 0.5, repair: {dist: fixed, value: 0}")
    assert rewards(text, "failures") == {"0": 0.5}
    assert "unreliability" not in text
    assert "mttf" not in text


def test_a_final_state_is_no_deadlock():
    assert "[] s=1 -> 1 : (s'=1);" in unit("mttf: 9")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("failed_at_start: 0.5", "starts in a random state"),
        ("mttf: 9, inspection: {every: 1 w}", '"u" has events on fixed dates'),
        ("life: {dist: weibull, shape: 2, scale: 9}", "weibull"),
    ],
)
def test_what_a_ctmc_cannot_hold_is_refused(keys, words):
    with pytest.raises(NoExactMethod, match=words):
        unit(keys)
