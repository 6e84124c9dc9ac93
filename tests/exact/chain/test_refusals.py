"""What a chain cannot hold is refused by name, but only where it can matter."""

import pickle
from math import exp

import pytest

from analytic.markov import AccuracyError, ContinuousChain
from simdep.exact.chain import ChainSolver, explore
from simdep.exact.refusal import NoExactMethod
from tests.exact.chain.support import near, plan_with, refusal, value

ERLANG = "{dist: erlang, stages: 2, mean: 9 h}"
AN_HOUR = "{dist: exponential, mean: 1 h}"


def pump(keys, rest=""):
    return f"horizon: 10 h\ncomponents: {{pump: {{{keys}}}}}\nsystem: pump\n{rest}"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("life: {dist: weibull, shape: 2, scale: 9}", 'the life of "pump" is weibull'),
        ("life: {dist: gamma, shape: 2.5, scale: 9}", "is gamma"),
        ("mttf: 9, repair: {dist: fixed, value: 1}", 'the repair time of "pump" is fixed'),
        ("mttf: 9, mttr: 1, delay: 1 h", "the delay"),
        ("inspection: {every: 2 h, duration: 3 h}", "the duration of a task"),
        ("mttf: 9, preventive: {every: 2 h}", "the interval of a task"),
        (f"inspection: {{every: 2 h, first: {AN_HOUR}}}", '"first"'),
        (f"life: {ERLANG}, age: 1 h", '"age"'),
        (f"mttf: 9, age: 1 h, preventive: {{every: {AN_HOUR}}}", '"age"'),
        (f"life: {ERLANG}, mttr: 1, restoration: 0.5", '"restoration"'),
        (
            "mttf: 9, inspection: {every: 2 h, warning: 1 h}, preventive: {clock: condition}",
            '"warning"',
        ),
        (
            "mttf: 9, mttr: 1, preventive: {every: 2 h, clock: calendar, opportunity: 1 h}",
            '"opportunity"',
        ),
    ],
)
def test_a_feature_with_a_memory_is_refused_by_name(keys, words):
    message = refusal(pump(keys), "availability")
    assert words in message
    assert '"pump"' in message


def test_age_and_imperfect_repair_do_not_matter_to_an_exponential_life():
    model = pump("mttf: 9, mttr: 1, age: 5 h, restoration: 0.5")
    assert value(model, "steady_availability") == near(0.9)


def test_what_follows_the_first_failure_does_not_matter_to_reliability():
    model = pump("mttf: 5, delay: 1 h, repair: {dist: lognormal, mean: 1, sd: 1}")
    assert value(model, "reliability") == near(exp(-2))


def test_a_date_beyond_the_horizon_does_not_matter_to_the_mission():
    model = pump("mttf: 5, inspection: {every: 11 h, duration: 1 h}")
    assert value(model, "point_availability") == near(exp(-2))


def test_the_length_of_an_outage_does_not_matter_to_a_lost_node():
    model = """
    components: {u: {count: 2, mttf: 5 h}}
    blocks: {pair: {standby: [u], dormancy: cold, takeover: {outage: 6 min}}}
    system: pair.lost
    """
    assert value(model, "mttf") == near(10)
    assert 'a takeover outage of "pair" is fixed' in refusal(model, "pair:mdt")


def test_a_model_in_which_time_stops_is_refused():
    model = """
    components: {u: {repair: {dist: fixed, value: 0}}}
    blocks: {working: {fails_unless: u}}
    dependencies: [{trigger: working, fails: [u]}]
    system: u
    """
    assert '"u" can go on changing for ever' in refusal(model, "mdt")


def distinct(count):
    units = ", ".join(f"u{i}: {{mttf: {100 + i}, mttr: 1}}" for i in range(count))
    names = ", ".join(f"u{i}" for i in range(count))
    return f"components: {{{units}}}\nblocks: {{top: {{parallel: [{names}]}}}}\nsystem: top"


def test_the_limit_is_the_most_states_allowed():
    assert value(distinct(3), "mdt", limit=8) == near(1 / 3)
    assert 'more than 7 states. Use "simdep run"' in refusal(distinct(3), "mdt", limit=7)


def test_a_huge_chain_is_refused_long_before_it_reaches_the_limit(monkeypatch):
    plays, outcomes = [], explore.outcomes
    monkeypatch.setattr(explore, "outcomes", lambda *given: plays.append(1) or outcomes(*given))
    assert "more than 60,000 states" in refusal(distinct(40), "mdt", limit=60_000)
    assert len(plays) < 20_000


def test_a_numerical_failure_is_a_refusal(monkeypatch):
    def give_up(*_, **__):
        raise AccuracyError("Too stiff.")

    monkeypatch.setattr(ContinuousChain, "long_run", give_up)
    assert "Too stiff." in refusal(pump("mttf: 9, mttr: 1"), "mdt")


def test_a_subject_must_be_listed():
    with pytest.raises(ValueError, match="not made for node 0"):
        ChainSolver(plan_with(pump("mttf: 9")), nodes=[]).long_run(0)


def test_a_refusal_can_cross_between_processes():
    assert str(pickle.loads(pickle.dumps(NoExactMethod("why")))) == "why"


def test_intervals_with_thousands_of_different_gaps_are_solved_in_the_long_run():
    text = pump("mttf: 1e6 y, mttr: 0, coverage: 0, inspection: [{every: 170.3}, {every: 211}]")
    # The time since the last inspection is the lesser of two that are independent and uniform.
    hidden_for = 170.3 / 2 - 170.3**2 / (6 * 211)
    assert value(text, "steady_unavailability") == pytest.approx(hidden_for / 8.76e9, rel=1e-6)
