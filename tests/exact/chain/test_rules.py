"""The rules of repair, logistics, dependence and money, against chains that are written out."""

from math import exp, inf, isnan

import pytest

from tests.exact.chain.support import Written, near, value


def shop(crew, a="", b="", top="series: [a, b]"):
    return f"""
    horizon: 5 h
    crews: {{shop: {{{crew}}}}}
    components:
      a: {{failure_rate: 1, mttr: 0.25, crew: shop, {a}}}
      b: {{failure_rate: 2, mttr: 0.2, crew: shop, {b}}}
    blocks: {{top: {{{top}}}}}
    system: top
    """


def lone(unit, rest=""):
    return f"horizon: 5 h\ncomponents: {{u: {{{unit}}}}}\nsystem: u\n{rest}"


FIRST_COME = Written(
    {
        "up": {"a": 1, "b": 2},
        "a": {"up": 4, "ab": 2},
        "b": {"up": 5, "ba": 1},
        "ab": {"b": 4},
        "ba": {"a": 5},
    }
)


def test_a_crew_serves_in_order_of_arrival():
    assert value(shop("size: 1"), "a:steady_unavailability") == near(
        FIRST_COME.steady("a", "ab", "ba")
    )


def test_the_wait_is_the_time_in_the_queue_for_each_job():
    jobs = FIRST_COME.steady(up=3, a=2, b=1)
    assert value(shop("size: 1"), "shop:steady_wait") == near(FIRST_COME.steady("ab", "ba") / jobs)


def test_an_urgent_job_interrupts_and_the_other_is_charged_once():
    chain = Written(
        {"up": {"a": 1, "b": 2}, "a": {"up": 4, "ab": 2}, "b": {"up": 5, "ab": 1}, "ab": {"b": 4}}
    )
    model = shop("size: 1, preempt: true", "priority: 1", "cost: 7")
    assert value(model, "b:steady_unavailability") == near(chain.steady("b", "ab"))
    assert value(model, "steady_cost_rate") == near(7 * chain.steady(up=2, a=2))


def test_jobs_that_join_together_go_by_priority_and_then_as_listed():
    model = """
    horizon: 1 h
    crews: {shop: {size: 1}}
    components:
      a: {failed_at_start: 1, mttr: 1, crew: shop}
      b: {failed_at_start: 1, mttr: 0.5, crew: shop}
      c: {failed_at_start: 1, mttr: 0.25, crew: shop, priority: 1}
    system: a
    """
    chain = Written({"c": {"a": 4}, "a": {"b": 1}, "b": {"done": 2}})
    assert value(model, "a:point_unavailability") == near(chain.at(1, "c", "a"))
    assert value(model, "b:point_availability") == near(chain.at(1, "done"))


def test_a_crew_of_size_zero_never_repairs():
    model = shop("size: 0").replace("mttr: 0.25", "repair: {dist: lognormal, mean: 1, sd: 1}")
    assert value(model, "point_availability") == near(exp(-15))
    assert isnan(value(model, "shop:utilisation"))
    assert value(model, "mdt") == value(model, "mtbf") == inf


def test_a_node_that_never_fails_has_no_mean_downtime():
    assert isnan(value(lone(""), "mdt"))
    assert value(lone(""), "mttf") == inf


def test_the_mttf_is_infinite_where_failure_is_not_certain():
    assert value(lone("failed_at_start: 0.5"), "mttf") == inf


def test_a_node_that_starts_down_has_failed_at_time_0():
    model = lone("failed_at_start: 0.25, failure_rate: 0.1, repair: {dist: fixed, value: 0}")
    assert value(model, "failures") == near(0.25 + 0.5)
    assert value(model, "reliability") == near(0.75 * exp(-0.5))
    assert value(model, "downtime") == 0


def test_nothing_ages_while_a_frozen_system_is_down():
    model = shop("size: 2") + "when_down: freeze"
    assert value(model, "steady_availability") == near(1 / (1 + 1 / 4 + 2 / 5))


def test_erlang_times_run_as_phases():
    model = lone(
        "life: {dist: erlang, stages: 2, mean: 1}, repair: {dist: erlang, stages: 2, mean: 4}"
    )
    chain = Written({"new": {"old": 2}, "old": {"r1": 2}, "r1": {"r2": 0.5}, "r2": {"new": 0.5}})
    assert value(model, "point_unavailability") == near(chain.at(5, "r1", "r2"))


def test_mixtures_and_competing_risks_run_as_phases():
    slow, erlang = "{dist: exponential, rate: 0.1}", "{dist: erlang, stages: 2, mean: 2}"
    mixture = lone(f"life: {{dist: mixture, of: [{slow}, {erlang}], weights: [0.25, 0.75]}}")
    assert value(mixture, "reliability") == near(0.25 * exp(-0.5) + 0.75 * 6 * exp(-5))
    assert value(lone(f"life: {{dist: first_of, of: [{slow}, {erlang}]}}"), "reliability") == near(
        exp(-0.5) * 6 * exp(-5)
    )


def test_load_scales_the_rate_of_every_phase():
    model = """
    components:
      a: {life: {dist: erlang, stages: 3, mean: 6}}
      b: {failed_at_start: 1}
    blocks: {top: {parallel: [a, b], load: {1: 4}}}
    system: top
    """
    assert value(model, "mttf") == near(1.5)


def test_modes_compete_and_have_their_own_repairs():
    model = lone("modes: {x: {failure_rate: 1, mttr: 1}, y: {failure_rate: 2, mttr: 0.25}}")
    chain = Written({"up": {"x": 1, "y": 2}, "x": {"up": 1}, "y": {"up": 4}})
    assert value(model, "u.y:steady_unavailability") == near(chain.steady("y"))


def test_a_repair_waits_for_its_delay_and_then_for_its_part():
    model = lone(
        "failure_rate: 1, delay: {dist: exponential, rate: 2}, stock: s, mttr: 0.25",
        "stocks: {s: {initial: 0, lead_time: {dist: exponential, rate: 5}}}",
    )
    assert value(model, "mdt") == near(1 / 2 + 1 / 5 + 1 / 4)


def test_parts_are_ordered_in_lots_at_the_reorder_level():
    model = lone(
        "failure_rate: 1, stock: s, repair: {dist: fixed, value: 0}",
        "stocks: {s: {initial: 2, reorder_at: 0, order: 2, holding_cost: 3, unit_cost: 10,"
        " lead_time: {dist: exponential, rate: 4}}}",
    )
    chain = Written(
        {"two": {"one": 1}, "one": {"none": 1}, "none": {"two": 4, "owed": 1}, "owed": {"one": 4}}
    )
    requests = chain.steady("two", "one", "none")
    assert value(model, "s:steady_fill_rate") == near(chain.steady("two", "one") / requests)
    assert value(model, "steady_cost_rate") == near(chain.steady(two=6, one=3) + 10 * requests)


def test_a_stock_with_no_lead_time_runs_out():
    model = lone(
        "failure_rate: 1, stock: s, repair: {dist: fixed, value: 0}", "stocks: {s: {initial: 1}}"
    )
    assert value(model, "point_availability") == near(6 * exp(-5))


def test_a_shock_has_one_coverage_draw_for_all_its_members():
    model = """
    components:
      a: {coverage: 0.75, mttr: 1}
      b: {coverage: 0.5, mttr: 1}
    common_causes: {flood: {members: [a, b], life: {dist: exponential, rate: 1}}}
    blocks:
      a_up: {fails_unless: a}
      top: {fails_if_all: [a_up, b]}
    system: top
    horizon: 2 h
    """
    # Capitals are hidden failures. A draw that hides a's hides b's too.
    chain = Written(
        {
            "": {"ab": 0.5, "aB": 0.25, "AB": 0.25},
            "ab": {"a": 1, "b": 1},
            "a": {"": 1, "ab": 0.5, "aB": 0.5},
            "b": {"": 1, "ab": 0.75, "Ab": 0.25},
            "aB": {"B": 1},
            "B": {"aB": 0.75, "AB": 0.25},
        }
    )
    assert value(model, "point_unavailability") == near(chain.at(2, "b", "B"))


def test_a_dependency_fails_its_units_in_turn_on_one_draw():
    model = """
    horizon: 1 h
    components: {trigger: {failure_rate: 1}, a: {}, b: {}}
    dependencies: [{trigger: trigger, fails: [b, a], probability: 0.25}]
    blocks:
      ab: {fails_in_order: [a, b]}
      ba: {fails_in_order: [b, a]}
    system: ba
    """
    assert value(model, "unreliability") == near(0.25 * (1 - exp(-1)))
    assert value(model, "ab:unreliability") == 0


def test_a_dependency_that_is_triggered_meanwhile_follows_the_one_in_hand():
    model = """
    horizon: 1 h
    components: {trigger: {failure_rate: 1}, a: {}, b: {}, c: {}}
    dependencies: [{trigger: a, fails: [c]}, {trigger: trigger, fails: [a, b]}]
    blocks: {top: {fails_in_order: [a, b, c]}}
    system: top
    """
    assert value(model, "mttf") == near(1)


def test_fails_in_order_goes_by_the_last_time_that_each_went_down():
    chain = Written(
        {
            "up": {"a": 1, "b": 2},
            "a": {"up": 4, "ab": 2},
            "b": {"up": 5, "ba": 1},
            "ab": {"b": 4, "a": 5},
            "ba": {"b": 4, "a": 5},
        }
    )
    model = shop("size: 2", top="fails_in_order: [a, b]")
    assert value(model, "steady_unavailability") == near(chain.steady("ab"))


BRIDGE = """
    demand: 10
    components:
      big: {count: 2, failure_rate: 1, mttr: 0.25, capacity: 6}
      small: {count: 2, capacity: 1}
      middle: {capacity: 2}
    blocks:
      net:
        network:
          from: s
          to: t
          links: [[s, n, big.1], [s, m, small.1], [m, n, middle], [n, t, small.2], [m, t, big.2]]
    system: net
"""


def test_a_network_carries_its_maximum_flow():
    flow = 0.8 * 0.8 * 4 + 2 * 0.8 * 0.2 * 1 + 0.2 * 0.2 * 1
    assert value(BRIDGE, "steady_production") == near(flow / 10)


def test_a_directed_link_joins_one_way_only():
    model = BRIDGE.replace("[m, n, middle]", "[n, m, middle]")
    assert value(model, "steady_unavailability") == 0
    directed = model.replace("to: t", "to: t\n          directed: true")
    assert value(directed, "steady_unavailability") == near(0.2 * 0.2)


def test_cost_is_discounted_but_its_rate_is_not():
    model = lone(
        "failure_rate: 2, repair: {dist: fixed, value: 0}, cost: 3",
        "costs: {discount_rate: 0.1}\ncrews: {idle: {size: 2, salary: 5}}",
    )
    assert value(model, "cost") == near(16 * (1 - exp(-0.5)) / 0.1)
    assert value(model, "steady_cost_rate") == near(16)


def test_the_system_pays_for_everything_and_another_node_for_its_own_work():
    model = shop("size: 2, work_cost: 10", top="series: [a]") + "costs: {downtime: 100}"
    assert value(model, "b:steady_cost_rate") == near(10 * 2 / 7)
    assert value(model, "steady_cost_rate") == near(10 * 2 / 7 + 110 * 1 / 5)


MACHINE = "states: {ok: up, worn: up, broken: down}, start: ok, "


@pytest.mark.parametrize(
    ("measure", "expected"),
    [("mttf", 10 + 2 / (exp(0.3) - 1)), ("mdt", 7)],
)
def test_a_semi_markov_machine_is_solved_by_its_embedded_chain(measure, expected):
    model = lone(
        MACHINE
        + "transitions: [{from: ok, to: worn, after: 3 h}, {from: ok, to: broken, rate: 0.1},"
        " {from: worn, to: ok, after: {dist: uniform, low: 1, high: 3}},"
        " {from: broken, to: ok, after: {dist: lognormal, mean: 7, sd: 9}}]"
    )
    assert value(model, measure) == near(expected)


def test_the_first_listed_transition_wins_a_tie():
    model = lone(
        MACHINE + "transitions: [{from: ok, to: broken, after: {dist: empirical, values: [2, 4]}},"
        " {from: ok, to: worn, after: 2 h}]"
    )
    assert value(model, "steady_unavailability") == near(0.5)


def test_a_discrete_machine_takes_millions_of_steps_at_once():
    model = lone(
        MACHINE + "step: 0.001 s, transitions: [{from: ok, to: broken, probability: 1e-20}]"
    )
    assert value(model, "unreliability") == near(5 * 3.6e6 * 1e-20)
