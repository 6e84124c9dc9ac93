"""Users' own SimPy processes."""

import pytest
import simpy

from simdep.engine.interface import StoppedError
from simdep.engine.processes import ProcessEngine
from simdep.model import ModelError
from tests.engine.running import Run, alone

MODEL = """
horizon: 30
crews: {fitters: {size: 1, %s}}
components:
  pump: {life: fixed(20), repair: fixed(4), crew: fitters}
  valve: {repair: fixed(1), crew: fitters}
  switch: {repair: fixed(1), coverage: 0, modes: {stuck: {}, loose: {}}}
  weather: {states: {fair: up}, start: fair, transitions: []}
blocks: {top: {series: [pump, valve]}}
system: top
"""


def run_with(*processes, model=MODEL % "", **options):
    return Run(ProcessEngine, model, processes=processes, **options)


def script(*steps):
    """Make a process of steps, each a time, the name of a method of the plant, and its argument."""

    def process(plant):
        for time, method, argument in steps:
            if time > plant.env.now:
                yield plant.env.timeout(time - plant.env.now)
            getattr(plant, method)(argument)

    return process


def storm(start, end):
    return script((start, "stop_crew", "fitters"), (end, "resume_crew", "fitters"))


@pytest.mark.parametrize("time", [0, 5])
def test_a_process_can_fail_a_unit(time):
    result = run_with(script((time, "fail", "valve")))
    assert result.spells("top") == [(time, time + 1), (20, 24)]
    assert result.blame() == {"valve": 1, "pump": 4}


@pytest.mark.parametrize(("name", "mode"), [("switch", "stuck"), ("switch.loose", "loose")])
def test_an_imposed_failure_takes_the_named_or_first_mode_and_its_coverage(name, mode):
    assert run_with(script((5, "fail", name))).log("fails hidden") == [
        f"5 switch fails hidden {mode}"
    ]


def test_failing_a_unit_that_is_down_does_nothing():
    assert run_with(script((21, "fail", "pump"))).spells("pump") == [(20, 24)]


def test_a_failure_at_the_horizon_counts():
    assert run_with(script((30, "fail", "valve"))).failures("valve") == 1


def test_a_stopped_crew_starts_no_work():
    result = run_with(storm(18, 23))
    assert (result.spells("pump"), result.why_down("pump")) == (
        [(20, 27)],
        {"off_shift": 3, "work": 4},
    )


def test_a_stopped_crew_pauses_its_work_and_takes_it_up_where_it_left_off():
    result = run_with(storm(21, 24))
    assert (result.spells("pump"), result.crew()[0]) == ([(20, 27)], 4)


def test_a_crew_is_stopped_until_every_stop_has_been_resumed():
    assert run_with(storm(21, 23), storm(22, 25)).spells("pump") == [(20, 28)]


def test_a_storm_that_follows_another_at_once_loses_no_work():
    stop, resume = "stop_crew", "resume_crew"
    steps = [(21, stop), (21, resume), (21, stop), (23, resume), (23, stop), (24, resume)]
    result = run_with(script(*((*step, "fitters") for step in steps)))
    assert result.spells("pump") == [(20, 27)]


def test_a_storm_can_stop_the_crew_and_fail_the_unit_that_it_is_inspecting():
    keys = "repair: fixed(1), crew: fitters, inspection: {every: 20, duration: 5, crew: fitters}"
    steps = (21, "stop_crew", "fitters"), (21, "fail", "unit"), (23, "resume_crew", "fitters")
    result = run_with(script(*steps), model=alone(keys, more="crews: {fitters: {size: 1}}"))
    assert result.why_down("unit") == {"off_shift": 2, "work": 1}
    assert "21 unit work stops repair" not in result.log()


@pytest.mark.parametrize(("at_end", "end"), [("pause", 28), ("finish", 26)])
def test_a_stop_that_ends_off_shift_leaves_the_roster_in_charge(at_end, end):
    shift = f'shift: {{from: "01:00", to: "22:00", at_end: {at_end}}}'
    assert run_with(storm(21, 23), model=MODEL % shift).spells("pump") == [(20, end)]


def test_a_process_can_wait_for_a_node_to_go_down_and_come_up():
    seen = []

    def watcher(plant):
        for wait in (plant.until_up, plant.until_down, plant.until_down, plant.until_up):
            yield wait("top")
            seen.append((plant.env.now, plant.is_up("top")))

    run_with(watcher).log()
    assert seen == [(0, True), (20, False), (20, False), (24, True)]


def test_a_process_sees_a_failure_with_an_instant_repair():
    seen = []

    def watcher(plant):
        while True:
            yield plant.until_down("unit")
            seen.append(plant.env.now)
            yield plant.until_up("unit")

    run_with(watcher, model=alone("life: fixed(10), mttr: 0")).log()
    assert seen == [10, 20, 30]


def test_simpys_own_events_and_resources_work_in_the_models_time_unit():
    seen = []

    def visitor(env, door):
        with door.request() as turn:
            yield turn
            yield env.timeout(0.1)
            seen.append(env.now)

    def visitors(plant):
        door = simpy.Resource(plant.env)
        yield plant.env.all_of([plant.env.process(visitor(plant.env, door)) for _ in range(3)])
        yield plant.until_down("unit") | plant.env.timeout(5)
        seen.append(plant.env.now)

    run_with(visitors, model=alone("life: fixed(48 h)", more="time_unit: d")).log()
    assert seen == pytest.approx([0.1, 0.2, 0.3, 2])


def test_random_numbers_depend_on_the_seed_the_replication_and_the_process():
    def draws(seed):
        seen = []

        def gambler(plant):
            seen.append(plant.rng.random())
            yield plant.env.timeout(1)

        run_with(gambler, gambler, replications=2, seed=seed).failures()
        return seen

    assert draws(1) == draws(1)
    assert len({*draws(1), *draws(2)}) == 8


def test_a_process_that_only_looks_changes_nothing():
    def watcher(plant):
        while True:
            yield plant.env.timeout(plant.rng.exponential(1))

    model = alone("mttf: 3, mttr: 1")
    assert run_with(watcher, model=model).trace == run_with(model=model).trace


@pytest.mark.parametrize(
    ("method", "argument", "message"),
    [
        ("fail", "pmup", 'no node "pmup".*"pump"'),
        ("fail", "top", "cannot be made to fail"),
        ("fail", "weather", "cannot be made to fail"),
        ("stop_crew", "fiters", 'no crew "fiters".*"fitters"'),
        ("resume_crew", "fitters", "is not stopped"),
    ],
)
def test_a_mistaken_call_says_what_is_wrong(method, argument, message):
    with pytest.raises(ModelError, match=message):
        run_with(script((1, method, argument))).log()


def test_a_function_that_never_yields_is_refused():
    with pytest.raises(ModelError, match=r"processes\[0\] is no SimPy process"):
        run_with(lambda plant: None).log()


def test_an_error_in_a_process_reaches_the_caller():
    def broken(plant):
        yield plant.env.timeout(1)
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        run_with(broken).log()


def test_a_process_that_spins_in_one_instant_can_be_stopped():
    def spinner(plant):
        while True:
            yield plant.until_up("top")

    answers = iter([False, False, True])
    with pytest.raises(StoppedError):
        run_with(spinner).engine.missions(0, 1, lambda: next(answers))
