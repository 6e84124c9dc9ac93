from pathlib import Path

import pytest

import simdep
from tests.support import model_of

SCENARIOS = sorted((Path(__file__).parents[2] / "scenarios").glob("*.yaml"))
DAYS = "crews: {c: {shift: {days: [mon, tue, wed, thu, fri], from: 08:00, to: 16:00}}}"
FLEET = "blocks: {s: {parallel: [a]}}"
WEARING = "a: {count: 30, life: {dist: weibull, shape: 4, scale: 100}, mttr: 5, crew: c"


def warnings_of(components, rest=""):
    return simdep.check(model_of(f"components: {{{components}}}\n{rest}\nsystem: s"))


@pytest.mark.parametrize(
    ("components", "rest", "note"),
    [
        ("s: {}, a: {count: 2}", "", "model.yaml:1: components.a: this is not used"),
        ("s: {}, a: {}", "blocks: {b: {series: [a]}}", "components.a: this is not used"),
        ("a: {count: 2}", "blocks: {s: {series: [a.1]}}", '"a.2" is not used'),
        ("s: {}", "crews: {c: {}}", "crews.c: no work uses this"),
        ("s: {}", "stocks: {k: {initial: 1}}", "stocks.k: no work uses this"),
        ("s: {}", "parameters: {p: 1}", 'nothing refers to "$p"'),
        ("s: {mttf: 9, mttr: 1, coverage: 0.9}", "", "nothing will ever find it"),
        ("s: {mttf: 9, mttr: 1, coverage: 0, inspection: {every: 1, detects: 0}}", "", "ever find"),
        (
            "s: {mttf: 9, mttr: 1, coverage: 0, modes: {x: {inspection: {every: 1}}, y: {}}}",
            "",
            "components.s.modes.y: a failure can stay hidden",
        ),
        ("s: {mttf: 9, coverage: 0, preventive: {every: 5, clock: age}}", "", "ever find"),
        ("s: {mttr: 1, modes: {x: {mttf: 9}, y: {}}}", "", "modes.y: this mode never occurs"),
        (
            "s: {mttr: 1, modes: {x: {mttf: 9}, y: {coverage: 0, failed_at_start: 0.1}}}",
            "",
            "modes.y: a failure can stay hidden",
        ),
        ("s: {mttf: 8, mttr: 1 y}", "", "repair (8760 h) is longer than the mean life (8 h)"),
        (
            "a: {count: 4, mttf: 90, mttr: 10, crew: c}",
            f"{DAYS}\n{FLEET}",
            "67.2 h a week, and it has 40 h",
        ),
        ("s: {inspection: {every: 1 d, duration: 7 h, crew: c}}", DAYS, "49 h a week"),
        (WEARING + "}", f"crews: {{c: {{}}}}\n{FLEET}", "overloaded"),
        ("s: {mttf: 9, mttr: 1, crew: c}", "crews: {c: {size: 0}}", "it has 0 h"),
    ],
)
def test_a_likely_mistake_gets_one_warning(components, rest, note):
    (warning,) = warnings_of(components, rest)
    assert note in warning


@pytest.mark.parametrize(
    ("components", "rest"),
    [
        ("s: {}, a: {}", "dependencies: [{trigger: a, fails: [s]}]"),
        ("s: {}, a: {}", "measures: ['a:mttf']"),
        ("s: {mttf: 9, coverage: 0, preventive: {every: 1, clock: calendar}}", ""),
        ("a: {count: 2, mttf: 9, coverage: 0}", "blocks: {s: {standby: [a], dormancy: 1}}"),
        ("a: {count: 2, mttf: 90, mttr: 10, crew: c}", f"{DAYS}\n{FLEET}"),
        (
            "a: {count: 4, mttf: 90, mttr: 10, crew: c}",
            DAYS + "\nblocks: {s: {standby: [a], dormancy: cold}}",
        ),
        (WEARING + ", preventive: {every: 30}}", f"crews: {{c: {{}}}}\n{FLEET}"),
    ],
)
def test_what_only_looks_like_a_mistake_gets_none(components, rest):
    assert warnings_of(components, rest) == ()


def test_many_mistakes_of_a_kind_are_counted():
    warnings = warnings_of(", ".join(f"{name}: {{}}" for name in ("s", *range(30))))
    assert warnings[20:] == ("and 10 more like the last.",)


def test_no_scenario_gets_a_warning():
    assert [warning for path in SCENARIOS for warning in simdep.check(simdep.load(path))] == []


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("mttf: 9 y, mttr: 8 h, inspection: {every: 1 y}", "has nothing to find"),
        ("mttr: 8 h", "never fails"),
        ("mttf: 9 y, coverage: 0, inspection: {every: 1 y}", "is never repaired"),
    ],
)
def test_a_key_left_out_that_leaves_work_idle(keys, words):
    (warning,) = simdep.check(model_of(f"{{components: {{valve: {{{keys}}}}}, system: valve}}"))
    assert words in warning


def test_a_full_stop_in_place_of_a_measures_colon_is_pointed_out():
    model = model_of("{components: {valve: {mttf: 1 y}}, system: valve}")
    with pytest.raises(simdep.ModelError, match='Did you mean "valve:mttf"'):
        simdep.solve(model, measures=["valve.mttf"])


PLANT = """
    horizon: {horizon}
    time_unit: {unit}
    demand: {demand}
    parameters: {{every: {every}}}
    crews: {{shop: {{salary: {salary}}}}}
    stocks: {{kits: {{initial: 1, lead_time: {lead}, unit_cost: 900, holding_cost: {holding}}}}}
    components:
      pump:
        count: 3
        mttf: 4 y
        mttr: 8 h
        capacity: 50
        crew: shop
        stock: kits
        preventive: {{every: $every}}
    blocks: {{pumps: {{{pumps}}}, {more}}}
    system: pumps
"""
SOUND = {
    "horizon": "20 y", "unit": "h", "demand": 150, "every": "6 mo", "salary": "60000/y",
    "lead": "6 d", "holding": "90/y", "pumps": "parallel: [pump]", "more": "",
}  # fmt: skip


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"more": "spare: {series: [pump]}"}, "blocks.spare: this is not used"),
        ({"salary": 60000}, "crews.shop.salary: a bare number is per h, so this is 525,600,000 a"),
        ({"holding": 90}, 'Write its unit, such as "90/y"'),
        ({"every": 6}, "preventive.every: a bare number is in h, so this is 6 h"),
        ({"every": 4380, "unit": "y"}, "4380 y, which is beyond the horizon"),
        ({"lead": 6}, "stocks.kits.lead_time: a bare number"),
        ({"horizon": 20}, '"20 y"'),
        ({"demand": 200}, "150 of 200 with every unit up, so production cannot pass 75.0%"),
        ({"pumps": "standby: [pump], need: 2, dormancy: cold"}, "100 of 150"),
    ],
)
def test_a_mistake_in_a_plant_gets_one_warning(changes, note):
    (warning,) = simdep.check(model_of(PLANT.format(**SOUND | changes)))
    assert note in warning


@pytest.mark.parametrize(
    "changes",
    [{}, {"salary": 45}, {"every": 4380}, {"every": "6 h"}, {"salary": 60000, "unit": "y"}],
)
def test_a_plausible_plant_gets_none(changes):
    assert simdep.check(model_of(PLANT.format(**SOUND | changes))) == ()


def test_an_unused_component_names_its_unused_block():
    (warning,) = warnings_of("s: {}, a: {}", "blocks: {b: {series: [a]}}")
    assert 'nor on its block "b"' in warning
