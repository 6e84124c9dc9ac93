"""The rules of Petri nets, on both engines."""

import pytest

from simdep.model import ModelError
from simdep.plan.accounts import Account
from tests.engine.running import HOUR, within_errors


def net(places, *transitions, down_if="false", horizon=10, others="", blocks="", system="net"):
    return f"""
        horizon: {horizon}
        system: {system}
        blocks: {{{blocks}}}
        components: {{{others}
          net: {{places: {{{places}}}, down_if: "{down_if}",
            transitions: [{", ".join(transitions)}]}}}}
    """


MAINS = "mains: {life: fixed(4), repair: fixed(2)},"
PICK_UP = "{name: pick_up, takes: [idle], gives: [feeding], if: down(mains)}"
HAND_BACK = "{name: hand_back, takes: [feeding], gives: [idle], if: up(mains)}"


def failures(found, name):
    names = [node.name for node in found.plan.nodes]
    return found.accounts[Account.FAILURES][0, names.index(name)]


def test_a_marking_that_takes_no_time_is_no_outage_and_resets_no_timer(run):
    test = "{name: test, takes: [armed], gives: [testing], after: 4}"
    rearm = "{name: rearm, takes: [testing], gives: [armed]}"
    drift = "{name: drift, takes: [armed], after: 8}"
    assert run(net("armed: 1, testing: 0", test, rearm, drift, down_if="armed == 0")).log() == [
        "4 net fires test",
        "4 net fires rearm",
        "8 net fires test",
        "8 net fires rearm",
        "8 net fires drift",
        "8 net down",
    ]


def test_timers_due_together_fire_in_listed_order_among_state_machines(run):
    machine = "{states: {x: up, y: up}, transitions: [{from: x, to: y, after: 3}]}"
    text = f"""
        horizon: 3
        system: net
        components:
          first: {machine}
          net:
            places: {{a: 1}}
            transitions: [{{name: z, after: 3}}, {{takes: [a], after: 3}}, {{takes: [a], after: 3}}]
          last: {machine}
    """
    wanted = ["3 first moves y", "3 net fires z", "3 net fires transition_2", "3 last moves y"]
    assert run(text).log() == wanted


@pytest.mark.parametrize(("memory", "times"), [("restart", []), ("resume", [11, 22])])
def test_a_disabled_timer_forgets_or_keeps_its_time(run, memory, times):
    timer = f"{{if: down(mains), after: 3, memory: {memory}}}"
    found = run(net("a: 0", timer, others=MAINS, horizon=22)).times("net", "fires")
    assert found == times


def test_a_net_answers_before_the_system_is_judged(run):
    keys = {"others": MAINS, "blocks": "top: {parallel: [mains, net]}", "system": "top"}
    found = run(net("idle: 1, feeding: 0", PICK_UP, HAND_BACK, down_if="feeding == 0", **keys))
    assert found.times("net", "up") == [4, 10]
    assert found.times("top", "down") == []


def test_a_net_sees_no_outage_that_a_takeover_or_another_net_prevents(run):
    text = f"""
        horizon: 5
        system: alarm
        components:
          alarm: {{places: {{a: 1}}, transitions: [{{takes: [a], if: down(top) or down(pair)}}]}}
          {MAINS[:-1]}
          spare: {{}}
          diesel:
            places: {{idle: 1, feeding: 0}}
            transitions: [{PICK_UP}]
            down_if: feeding == 0
        blocks:
          top: {{parallel: [mains, diesel]}}
          pair: {{standby: [mains, spare], dormancy: cold}}
    """
    assert run(text).log("fires") == ["4 diesel fires pick_up"]


def test_an_outage_that_answers_planned_work_is_a_failure(run):
    fan = "fan: {preventive: {every: 4, clock: calendar, duration: 1}},"
    blocks = "both: {series: [fan, net]}, lone: {series: [net]}"
    found = run(net("a: 0", down_if="down(fan)", others=fan, blocks=blocks, system="lone"))
    assert [failures(found, name) for name in ("fan", "net", "lone", "both")] == [0, 2, 2, 0]


def test_arcs_are_worked_out_before_the_firing_and_sets_together_after_it(run):
    move = "{takes: {a: a}, gives: {b: a + 1}, sets: {b: c, c: b}, if: a > 0}"
    found = run(net("a: 3, b: 1, c: 7", move, horizon=1))
    assert (found.accounts[Account.TOKEN_TIME][0] / HOUR).tolist() == [0, 7, 5]
    assert found.accounts[Account.FIRINGS][0].tolist() == [1]


def test_the_most_urgent_immediate_transitions_compete_by_weight(run):
    rivals = "{takes: [a], weight: 99}", "{takes: [a], priority: 2}"
    rivals += "{takes: [a], priority: 2, weight: 3}", "{takes: [a], priority: 1, unless: {a: 1}}"
    firings = run(net("a: 20", *rivals), 30).accounts[Account.FIRINGS]
    assert not firings[:, [0, 3]].any()
    assert within_errors(firings[:, 1], 5)


@pytest.mark.parametrize(("servers", "rate"), [(1, 1), (2, 2), ("all", 3), (9, 3), (0, 0)])
def test_servers_multiply_a_rate_as_far_as_the_tokens_allow(run, servers, rate):
    loop = f"{{takes: {{a: 2}}, gives: {{a: 2}}, rate: 1, servers: {servers}}}"
    assert within_errors(run(net("a: 7", loop), 20).accounts[Account.FIRINGS][:, 0], 10 * rate)


def test_the_flow_follows_the_marking(run):
    text = """
        horizon: 4
        demand: 100
        system: net
        components:
          net: {places: {a: 3}, transitions: [{takes: [a], after: 1}], capacity: 40 * a}
    """
    assert run(text).accounts[Account.SHORTFALL][0, 0] / HOUR == pytest.approx(0.2 + 0.6 + 1)


def test_tokens_and_timers_outlast_a_restart_of_the_clock(run):
    slow, quick = "{takes: [a], gives: [b], after: 9000}", "{takes: [b], gives: [a], after: 1 ms}"
    found = run(net("a: 1, b: 0", slow, quick, horizon=30_000))
    assert found.accounts[Account.TOKEN_TIME][0, 1] == 3
    assert found.accounts[Account.FIRINGS][0].tolist() == [3, 3]


@pytest.mark.parametrize(
    ("transitions", "words"),
    [
        (
            ["{name: x, takes: [a], gives: [b]}", "{name: y, takes: [b], gives: [a]}"],
            '"x", "y"',
        ),
        (["{name: x, after: 0}"], '"x" can fire for ever'),
        (["{name: x, gives: [b], rate: 9 - 10 * b}"], 'b = 1: the rate of "x" is negative'),
        (["{name: x, rate: 1 / b}"], 'the rate of "x" is undefined'),
        (["{name: x, sets: {a: a - 2}}"], '"x" leaves in a place are -1'),
        (["{name: x, gives: {b: a / 2}, after: 1}"], 'an arc of "x" is 0.5'),
    ],
)
def test_a_faulty_net_is_stopped_with_the_names_of_its_transitions(run, transitions, words):
    with pytest.raises(ModelError, match=words):
        run(net("a: 1, b: 0", *transitions)).log()


def test_a_net_goes_on_through_a_shutdown_of_itself(run):
    text = net("a: 1", "{takes: [a], after: 3}", "{gives: [a], after: 7}", down_if="a == 0")
    found = run(text + "    shutdowns: {stop: {first: 2, every: 99, duration: 3, restores: []}}")
    assert found.log("down", "up") == ["2 net down", "7 net up", "10 net down"]
