from collections import Counter
from pathlib import Path

import pytest

import simdep
from simdep.plan.lowering import lower
from simdep.present.plots.spells import History, State, spells
from tests.present.plots.looking import assert_legible, drawn, key, rows, words
from tests.support import model_of

PAIR = """
horizon: 30 h
crews: {shop: {size: 1}}
components:
  duty: {life: {dist: fixed, value: 10}, repair: {dist: fixed, value: 5}, delay: 2 h, crew: shop}
  spare: {life: {dist: fixed, value: 4}, repair: {dist: fixed, value: 3}, crew: shop}
blocks: {pair: {standby: [duty, spare], dormancy: cold}}
system: pair
"""


def spans(ax, row):
    """Give the start and end of each bar in a row."""
    boxes = [path.get_extents() for bars in ax.collections for path in bars.get_paths()]
    return sorted((b.x0, b.x1) for b in boxes if b.y0 < row < b.y1 and b.height > 0.69)


def test_the_timeline_follows_units_crew_and_system():
    trace = simdep.trace(model_of(PAIR), seed=1, engine="simpy")
    ax = drawn(trace, end=22)
    assert rows(ax) == ["System: pair", "duty", "spare", "shop (crew of 1)"]
    assert spans(ax, 0) == [(0, 14), (14, 17), (17, 22)]
    assert spans(ax, 1) == [(0, 10), (10, 12), (12, 17), (17, 22)]
    assert spans(ax, 2) == [(0, 10), (10, 14), (14, 17), (17, 20), (20, 22)]
    assert key(ax)[:5] == ["Up", "In standby", "Failed, waiting", "Under repair", "Down"]
    assert (ax.get_xlim(), ax.get_xlabel()) == ((0, 22), "Time (h)")


def test_a_window_takes_durations_and_must_lie_in_the_mission():
    trace = simdep.trace(model_of(PAIR), seed=1, engine="simpy")
    assert drawn(trace, start="90 min", end="1 d").get_xlim() == (1.5, 24)
    for window in ({"end": 31}, {"start": 5, "end": 5}):
        with pytest.raises(simdep.ModelError, match="within 0 to 30 h"):
            trace.plot(**window)


@pytest.mark.parametrize(
    "name", ["pumping-station", "locomotive", "safety-function", "brakes-serviced"]
)
def test_the_spells_add_up_to_the_accounts_of_the_engine(name):
    model = simdep.load(Path(__file__).parents[3] / "scenarios" / f"{name}.yaml")
    plan = lower(model)
    history = History(plan, simdep.trace(model, seed=2))
    result = simdep.simulate(model, measures=["downtime"], replications=1, seed=2, rare="off")
    accounts = result.to_frame("unit_downtime").itertuples()
    for changes, account in zip(history.units, accounts, strict=True):
        time = Counter()
        for since, until, state in spells(changes, 0, result.horizon):
            time[state] += until - since
        assert time[State.HIDDEN] == pytest.approx(account.hidden)
        assert time[State.REPAIR] == pytest.approx(account.work)
        assert time[State.UP] + time[State.STANDBY] == pytest.approx(result.horizon - account.total)
    for crew, counts in zip(plan.crews, history.at_work, strict=True):
        assert all(0 <= count <= crew.size for _, count in counts)


def test_of_200_units_those_longest_down_are_drawn():
    model = model_of("""
        horizon: 100 h
        components:
          sound: {count: 199, mttf: 1e9 h}
          cooling_water_booster_pump_motor_bearing: {life: {dist: fixed, value: 50}}
        blocks: {all: {series: [sound, cooling_water_booster_pump_motor_bearing]}}
        system: all
    """)
    ax = drawn(simdep.trace(model, seed=1, engine="simpy"))
    assert rows(ax)[-1].startswith("cooling_water")
    assert f"Of 200 units, these {len(rows(ax)) - 1}" in words(ax)
    assert_legible(ax)


def test_a_buffer_has_a_row_of_its_own():
    text = PAIR.replace("{standby: [duty, spare], dormancy: cold}", "{buffer: duty, holds: 3}")
    ax = drawn(simdep.trace(model_of(text), seed=1, engine="simpy"), end=22)
    assert rows(ax)[3] == "pair (buffer)"
    assert spans(ax, 3)[:3] == [(0, 10), (10, 13), (13, 19)]
