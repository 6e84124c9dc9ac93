"""Each rule is stated where the model has its feature, and only there."""

from pathlib import Path

import pytest

import simdep
from simdep.plan.lowering import lower
from simdep.present.page.rules import rules_of

SCENARIOS = sorted((Path(__file__).parents[3] / "scenarios").glob("*.yaml"))
STANDBY = {"standby": ["pump"], "dormancy": "cold"}


def rules(pump=None, block=None, **top):
    model = simdep.Model(
        components={"pump": {"count": 2, "mttf": 100, "mttr": 5} | (pump or {})},
        blocks={"pumps": block or {"parallel": ["pump"]}},
        system="pumps",
        **top,
    )
    topics = rules_of(lower(model))
    return "\n".join(f"{rule.text} {rule.cases}" for each in topics.values() for rule in each)


MODES = {"modes": {"leak": {}, "jam": {"coverage": 0}}, "renews": "mode"}
GREASING = {"every": 9, "clock": "calendar", "restoration": 0, "reveals": False}
FLOOD = {"members": ["pump"], "life": {"dist": "fixed", "value": 9}, "mode": "jam"}


def crew(**keys):
    return {"pump": {"crew": "shop", "priority": 1}, "crews": {"shop": keys}}


@pytest.mark.parametrize(
    ("feature", "words"),
    [
        ({"when_down": "freeze"}, "no unit ages (when_down: freeze)"),
        ({"pump": {"age": 40}}, "given that age. pump (40 h)"),
        ({"pump": {"failed_at_start": 0.02}}, "it is a failure. pump (2%)"),
        ({"pump": {"coverage": 0.9}}, "reveals it. pump (known: 90%)"),
        ({"pump": {"mttr": None}}, "never repaired. pump"),
        ({"pump": {"delay": 2}}, "asks for anything. pump (2 h)"),
        ({"pump": {"restoration": 0}}, "as old as it was"),
        ({"pump": {"restoration": 0.4, "kijima": 1}}, "since the last work (Kijima type 1)"),
        ({"pump": {"modes": {"leak": {}, "jam": {}}}}, "pump (leak, jam)"),
        ({"pump": MODES}, "(renews: mode). pump (leak, jam)"),
        ({"pump": MODES}, "A repair leaves that mode as good as new. pump.leak; pump.jam"),
        ({"pump": MODES | {"preventive": {"every": 9, "modes": "leak"}}}, "known. pump.jam"),
        ({"pump": MODES | {"preventive": GREASING}}, "hidden (reveals: false). pump.jam"),
        ({"pump": {"preventive": GREASING, "inspection": {"every": 9}}}, "An inspection follows"),
        ({"pump": MODES, "common_causes": {"flood": FLOOD}}, "in the mode jam"),
        ({"pump": {"modes": {"leak": {}, "jam": {"failed_at_start": 0.1}}}}, "pump.jam (10%)"),
        (
            {"pump": MODES, "block": STANDBY | {"takeover": {"fails": 0.1, "strikes": "pump.jam"}}},
            "needs its repair. pumps (pump.jam)",
        ),
        ({"pump": {"inspection": {"every": 50, "detects": 0.8}}}, "pump (finds 80%)"),
        ({"pump": {"inspection": {"every": 50, "stagger": True}}}, "staggered"),
        ({"pump": {"preventive": {"every": 50, "duration": 2}}}, "but not as a failure"),
        ({"pump": {"preventive": {"every": 50, "clock": "calendar"}}}, "due by the calendar"),
        ({"pump": {"preventive": {"every": 50, "defer": True}}}, "redundant partner"),
        ({"pump": {"preventive": {"opportunity": 30}}}, "on its clock. pump (30 h)"),
        (crew(preempt=True), "A more urgent job interrupts"),
        (crew(shift={"from": "22:00", "to": "06:00"}), "shop (56 h a week)"),
        (crew(shift={"days": ["tue"], "at_end": "finish"}), "is finished. Time 0 is Monday"),
        (crew(salary="500/y"), "shop (500 a year)"),
        ({"pump": {"stock": "shelf"}, "stocks": {"shelf": {"initial": 3}}}, "never refilled"),
        ({"block": {"parallel": ["pump"], "load": {1: 3}}}, "pumps (3 with 1 up)"),
        ({"block": {"fails_in_order": ["pump"]}}, "in the listed order"),
        ({"block": STANDBY}, "In standby these do not age. pump"),
        ({"block": STANDBY | {"dormancy": 0.3}}, "speed in service. pump (30%)"),
        ({"block": STANDBY | {"takeover": {"fails": 0.01}}}, "is tried. pumps (1%)"),
        ({"block": STANDBY | {"takeover": {"bumpless": 0.9, "outage": 2}}}, "pumps (10%, 2 h)"),
        ({"block": STANDBY | {"takeover": {"manual": 3}}, "pump": {"coverage": 0}}, "by hand"),
        ({"block": STANDBY | {"failback": True}}, "takes its place back"),
        ({"block": STANDBY | {"rotate": "1 w"}}, "pumps (every 168 h)"),
        ({"common_causes": {"silt": {"members": ["pump"], "beta": 0.1}}}, "every 1,000 h"),
        ({"dependencies": [{"trigger": "pump.1", "fails": ["pump.2"]}]}, "pump.1 (100%: pump.2)"),
        ({"demand": 7, "pump": {"capacity": 4}}, "sum of its members' flows. pumps"),
        ({"costs": {"downtime": "80/h", "discount_rate": "4%/y"}}, "discounted at 4% a year"),
    ],
)
def test_a_feature_brings_its_rule(feature, words):
    assert words in rules(**feature)
    assert words not in rules()


def test_a_block_that_shares_a_capacity_does_not_carry_the_sum():
    topics = rules_of(lower(simdep.load(SCENARIOS[0].with_name("shared-header.yaml"))))
    (rule,) = (rule for rule in topics["Production and money"] if "station" in rule.cases)
    assert "counts once" in rule.text


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_when_down_always_comes_first(path):
    model = simdep.load(path)
    first = rules_of(lower(model))["Ageing and failure"][0]
    assert f"(when_down: {model.when_down or 'run'})" in first.text
