import pytest

from simdep.plan.laws import Family, Law
from simdep.plan.tables import LEAST_URGENT, Clock, Transition
from tests.support import plan_of, refusal_of

MACHINE = "states: {ok: up, bad: down}"
HALF = "{from: ok, to: bad, probability: 0.6}"


def text_of(keys, more=""):
    return (
        "{time_unit: ms, crews: {shop: {}}, stocks: {shelf: {initial: 1}},"
        f"components: {{a: {{{keys}}}}}, blocks: {{top: {{series: [a]}}}}, system: top, {more}}}"
    )


def unit_of(keys, more=""):
    return plan_of(text_of(keys, more)).units[0]


def mean(value):
    return Law(Family.EXPONENTIAL, (value,))


def test_a_rate_and_its_mean_give_the_same_life():
    assert unit_of("failure_rate: 3e-5/h").modes == unit_of("mttf: 1e5 h / 3").modes


@pytest.mark.parametrize("keys", ["", "failure_rate: 0", "mttf: .inf"])
def test_a_unit_may_never_fail(keys):
    assert unit_of(keys).modes[0].life is None


def test_a_delay_or_duration_of_0_is_none_but_an_instant_repair_is_a_repair():
    unit = unit_of("mttr: 0, delay: 0 h, inspection: {every: 1, duration: 0}")
    assert (unit.modes[0].delay, unit.tasks[0].duration) == (None, None)
    assert unit.modes[0].repair == Law(Family.FIXED, (0,))


def test_a_mode_takes_from_the_component_what_it_leaves_out():
    x, y = unit_of(
        "mttf: 5, mttr: 2, crew: shop, cost: 7, coverage: {standby: 0.5},"
        "modes: {x: {}, y: {failure_rate: 0.1, repair: null, cost: 0, coverage: 0.2}}"
    ).modes
    assert (x.life, x.repair, x.crew, x.cost) == (mean(5), mean(2), 0, 7)
    assert (y.life, y.repair, y.crew, y.cost) == (mean(10), None, 0, 0)
    assert [(m.coverage_in_service, m.coverage_standby) for m in (x, y)] == [(1, 0.5), (0.2, 0.2)]


def test_tasks_have_their_own_defaults_and_preventive_ones_come_first():
    tasks = unit_of(
        "crew: shop, priority: 1, cost: 3, restoration: 0, kijima: 1,"
        "inspection: {every: 1}, preventive: {every: 2}"
    ).tasks
    assert [(t.preventive, t.offline, t.clock) for t in tasks] == [
        (True, True, Clock.AGE),
        (False, False, Clock.CALENDAR),
    ]
    assert {(t.crew, t.priority, t.cost, t.restoration) for t in tasks} == {
        (None, LEAST_URGENT, 0, 1)
    }
    assert tasks[0].kijima == 1


def test_a_components_inspection_looks_for_the_modes_with_none_of_their_own():
    unit = unit_of("inspection: {every: 1}, modes: {x: {}, y: {inspection: {every: 9}}, z: {}}")
    assert [task.modes for task in unit.tasks] == [(0, 2), (1,)]


@pytest.mark.parametrize(("count", "phases"), [("count: 2,", [0.5, 1] * 2), ("", [0.5, 1])])
def test_stagger_runs_over_the_count_or_else_the_copies(count, phases):
    plan = plan_of(f"""
        components: {{a: {{{count} inspection: {{every: 1 y, stagger: true}}}}}}
        blocks: {{t: {{series: [a], count: 2}}}}
        system: t.1
    """)
    assert [unit.tasks[0].phase for unit in plan.units] == phases


def test_staggered_dates_that_are_whole_on_paper_are_whole():
    units = plan_of(text_of("count: 49, inspection: {every: 49, stagger: true}")).units
    tasks = [unit.tasks[0] for unit in units]
    assert [t.first.longest if t.first else 49 * t.phase for t in tasks] == list(range(1, 50))


def test_parameters_may_hold_words():
    unit = unit_of(
        "crew: $who, preventive: {every: 1, clock: $clock, offline: $off}",
        "parameters: {who: shop, clock: $other, other: calendar, off: false}",
    )
    assert (unit.modes[0].crew, unit.tasks[0].clock, unit.tasks[0].offline) == (
        0,
        Clock.CALENDAR,
        False,
    )


def test_a_machine_keeps_only_the_transitions_that_can_move_it():
    stay, never = "{from: ok, to: ok, probability: 0.4}", "{from: bad, to: ok, rate: 0}"
    discrete = unit_of(f"{MACHINE}, start: bad, step: 2, transitions: [{stay}, {HALF}]").machine
    assert (discrete.up, discrete.start, discrete.step) == ((True, False), 1, 2)
    assert discrete.transitions == (Transition(0, 1, None, 0.6),)
    unit = unit_of(f"{MACHINE}, transitions: [{never}, {{from: ok, to: bad, rate: 0.5}}]")
    assert (unit.modes, unit.machine.transitions) == ((), (Transition(0, 1, mean(2), 0),))


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ("mttf: 1, failure_rate: 1", "not both"),
        ("mttf: 0", "above 0"),
        ("repair: 4 h", 'Use "mttr"'),
        ("kijima: 3", "1 or 2"),
        ("stock: shelve", 'Did you mean "shelf"'),
        ("age: 6, life: {dist: uniform, low: 1, high: 5}", "longest possible life"),
        ("delay: {dist: exponential, rate: 0}", "endless"),
        ("inspection: {}", '"every" is missing'),
        ("inspection: [{every: 1}, {every: 0}]", "inspection[1].every: this is always 0"),
        ("inspection: {every: 1, first: 1, stagger: true}", "Keep one"),
        ("inspection: {every: 1, warning: 1}", "nothing acts on this warning"),
        ("inspection: {every: 1}, modes: {x: {inspection: {every: 2}}}", "looks for nothing"),
        ("preventive: {cost: 1}", "nothing starts"),
        ("preventive: {clock: condition}", "nothing starts"),
        ("preventive: {clock: condition, every: 1}", "started by a warning"),
        ("preventive: [{clock: condition}, {clock: condition}]", "at most one"),
        ("preventive: {opportunity: 1, first: 1}", 'without "every"'),
        ("preventive: {opportunity: 1, stagger: true}", 'no "every" to stagger'),
        ("step: 1", 'without "states"'),
        (f"{MACHINE}, mttr: 1", "does not apply to a state machine"),
        (f"{MACHINE}, start: okay", 'Did you mean "ok"'),
        (f"{MACHINE}, transitions: [{HALF}]", 'Add "step"'),
        (f"{MACHINE}, step: 1, transitions: [{{from: ok, to: bad, rate: 1}}]", '"probability"'),
        (f"{MACHINE}, step: 1, transitions: [{HALF}, {HALF}]", "sum to 1.2"),
    ],
)
def test_a_faulty_component_is_refused(keys, reason):
    assert reason in refusal_of(text_of(keys))


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ("capacity: 5", 'no "demand"'),
        ("mttf: 1, crew: shop", "never repaired"),
        ("mttr: 1, priority: 1", 'no "crew"'),
        ("dormancy: cold", "no standby block"),
        ("mttf: 1, modes: {x: {mttf: 2}}", "not used"),
        ("inspection: [{every: 1 mo}, {every: 1 y}]", "inspection[1]: this task is always skipped"),
        (
            "life: {dist: mixture, weights: [0.5, 0.4], of: [&f {dist: fixed, value: 1}, *f]}",
            "sum to 0.9",
        ),
    ],
)
def test_a_likely_mistake_gets_a_warning(keys, note):
    (warning,) = plan_of(text_of(keys)).warnings
    assert note in warning


@pytest.mark.parametrize(
    "keys",
    [
        "inspection: [{every: 1 mo}, {every: 1 y, first: 1 d}]",
        "inspection: [{every: 1 y}, {every: 1 mo}]",
        "inspection: {every: 1 y}, preventive: {every: 1 y, clock: calendar}",
        "age: 5, life: {dist: fixed, value: 5}",
        "preventive: {clock: condition, opportunity: 1}",
    ],
)
def test_a_plausible_component_gets_no_warning(keys):
    assert plan_of(text_of(keys)).warnings == ()
