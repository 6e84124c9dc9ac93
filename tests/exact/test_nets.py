"""Petri nets in the solvers, and in rare-event simulation."""

import math

import pytest

import simdep
from simdep.exact.chain import ChainSolver, lone_net
from simdep.exact.prism import to_prism
from simdep.plan.lowering import lower
from simdep.plan.measures import parse_measure
from tests.support import model_of
from validation.cases import SCENARIOS
from validation.catalogue import nets

SHOP = SCENARIOS / "repair-shop-net.yaml"


def net(places, *transitions, down_if="false", others=""):
    return model_of(f"""
        horizon: 10
        system: net
        components: {{{others}
          net: {{places: {{{places}}}, down_if: "{down_if}",
            transitions: [{", ".join(transitions)}]}}}}
    """)


def value(model, measure, **options):
    return simdep.solve(model, measures=[measure], **options)[measure].value


@pytest.fixture(params=["by layers", "state by state"])
def either_search(request, monkeypatch):
    if request.param == "state by state":
        monkeypatch.setattr(lone_net, "is_lone_net", lambda scope: False)


def test_vanishing_markings_are_removed(either_search):
    wanted = next(nets.cases()).closed_forms
    found = simdep.solve(simdep.load(SHOP), measures=wanted)
    assert {name: found[name].value for name in wanted} == pytest.approx(wanted, rel=1e-10)
    assert found["steady_unavailability"].method == "Markov chain, 6 states"


def test_a_loop_of_immediate_firings_is_summed_however_seldom_it_is_left(either_search):
    model = net(
        "a: 1, b: 0, c: 0",
        "{name: again, takes: [a], gives: [a], weight: 1e9}",
        "{takes: [a], gives: [b]}",
        "{takes: [a], gives: [c], weight: 3}",
        down_if="c",
    )
    assert value(model, "failures") == pytest.approx(0.75, rel=1e-12)
    assert value(model, "net.again:firings") == pytest.approx(2.5e8, rel=1e-7)


def test_a_long_row_of_markings_is_found_without_a_layer_for_each():
    up, down = "{takes: [a], gives: [b], rate: 1}", "{takes: [b], gives: [a], rate: 2}"
    found = simdep.solve(net("a: 30000, b: 0", up, down), measures=["net.b:steady_tokens"])
    assert found["net.b:steady_tokens"].value == pytest.approx(1)
    assert "30,001 states" in found["net.b:steady_tokens"].method


@pytest.mark.parametrize("guard", ["true", "up(fan)"])
def test_an_unbounded_net_is_refused_with_the_transitions_that_fill_it(guard):
    arrive = f"{{name: arrive, gives: [queue], rate: 1, if: {guard}}}"
    model = net("queue: 0", arrive, "{takes: [queue], rate: 2}", others="fan: {},")
    with pytest.raises(simdep.NoExactMethod, match=r'no bound: firing "arrive" .* "queue"'):
        value(model, "net.queue:steady_tokens")


@pytest.mark.parametrize(
    ("transitions", "words"),
    [
        (
            ["{name: x, takes: [a], gives: [b]}", "{name: y, takes: [b], gives: [a]}"],
            '"x", "y"',
        ),
        (["{name: x, gives: [b]}"], '"x" can fire for ever'),
        (["{name: x, gives: [b], rate: 9 - 10 * b}"], 'the rate of "x" is negative'),
        (["{name: x, sets: {a: a - 2}}"], '"x" leaves in a place are -1'),
    ],
)
def test_a_faulty_net_is_refused_as_a_run_would(transitions, words):
    with pytest.raises(simdep.ModelError, match=words):
        value(net("a: 1, b: 0", *transitions), "net.a:tokens")


@pytest.mark.parametrize("memory", ["restart", "resume"])
def test_a_general_timer_is_solved_on_a_grid(memory):
    """Work of 2 h is interrupted at the rate 0.5, for 1 h on average each time."""
    work = f"{{takes: [todo], if: up(power), after: 2, memory: {memory}}}"
    model = net("todo: 1", work, down_if="todo == 0", others="power: {mttf: 2, mttr: 1},")
    wanted = 3 * math.expm1(1) if memory == "restart" else 3
    assert value(model, "mttf", approximate=True) == pytest.approx(wanted, rel=1e-4)


def test_the_chain_agrees_with_simulation_where_nets_meet_other_rules():
    model = model_of("""
        horizon: 60
        demand: 5
        system: top
        components:
          fan:
            count: 2
            mttf: 20
            mttr: 5
            preventive:
              every: {dist: exponential, mean: 15}
              duration: {dist: exponential, mean: 2}
          alarm: {places: {a: 0}, down_if: down(motor) or down(fan.1)}
          motor:
            places: {cool: 2, hot: 0}
            transitions:
              - {name: trip, takes: [cool], gives: [hot], if: down(fans)}
              - {takes: [cool], gives: [hot], rate: 0.05, servers: all}
              - takes: [hot]
                gives: [cool]
                if: up(fans)
                after: {dist: erlang, stages: 2, mean: 4}
                memory: resume
            capacity: 3 * cool
            down_if: cool == 0
        blocks:
          fans: {standby: [fan], dormancy: 0.5}
          top: {series: [motor, alarm]}
    """)
    names = [
        "failures",
        "outages",
        "production",
        "alarm:failures",
        "motor.trip:firings",
        "motor.hot:tokens",
    ]
    run = simdep.simulate(model, measures=names, replications=20_000, seed=1, engine="compiled")
    plan = lower(model)
    for name in names:
        measure = parse_measure(name, plan)
        exact = ChainSolver(plan, nodes=[measure.holder(plan)[1]]).value(measure)
        assert abs(run[name].estimate - exact) < 4 * run[name].std_error, name


@pytest.mark.parametrize("measure", ["steady_unavailability", "unreliability", "mttf"])
def test_branches_find_a_rare_failure_of_a_net(measure):
    model = simdep.load(SHOP, parameters={"mttf": "1e6 h"})
    run = simdep.simulate(model, measures=[measure], precision="5%", max_time=20, seed=1, jobs=1)
    assert run.stop == "precision"
    assert abs(run[measure].estimate - value(model, measure)) < 4 * run[measure].std_error


def test_the_export_to_prism_has_the_tangible_markings():
    text = to_prism(lower(simdep.load(SHOP)))
    assert "s : [0..5] init 0;" in text
    assert "[] s=0 -> 0.05 : (s'=1);" in text
