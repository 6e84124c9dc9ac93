"""Every method must agree with the chain of the whole model, wherever both apply."""

import json
import math

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from simdep.exact.chain import ChainSolver
from simdep.exact.refusal import NoExactMethod
from simdep.exact.solver import answers
from simdep.model import ModelError
from simdep.plan.accounts import Subject
from simdep.plan.definitions import DEFINITIONS
from simdep.plan.measures import parse_measure
from tests.support import plan_of

NODE_MEASURES = [name for name, kind in DEFINITIONS.items() if kind.of is Subject.NODE]


def timed(*means):
    return st.builds(
        lambda mean, stages: {"dist": "erlang", "stages": stages, "mean": mean},
        st.sampled_from(means),
        st.sampled_from([1, 1, 1, 2]),
    )


@st.composite
def components(draw):
    def sometimes(one_in):
        return draw(st.integers(1, one_in)) == one_in

    if sometimes(10):
        moves = [("ok", "worn", 0.02), ("worn", "broken", 0.05), ("broken", "ok", 0.2)]
        return {
            "states": {"ok": "up", "worn": "up", "broken": "down"},
            "start": "ok",
            "transitions": [{"from": a, "to": b, "rate": rate} for a, b, rate in moves],
        }
    unit = {"capacity": draw(st.sampled_from([30, 50, 100]))}
    if sometimes(3):
        unit["modes"] = {"open": {"life": draw(timed(90, 300))}, "shut": {"mttf": 200}}
        unit["renews"] = draw(st.sampled_from(["mode", "unit"]))
    elif not sometimes(10):
        unit["life"] = draw(timed(50, 120, 4000))
    if sometimes(5):
        unit.get("modes", {}).get("shut", unit)["failed_at_start"] = 0.1
    if not sometimes(3):
        unit |= {"repair": draw(timed(2, 15)), "cost": 7}
        extras = {
            "crew": st.sampled_from(["fitters", "sparks"]),
            "delay": timed(3),
            "stock": st.just("shelf"),
            "coverage": st.sampled_from([0, 0.8]),
            "inspection": st.sampled_from(
                [{"every": 40}, {"every": {"dist": "exponential", "mean": 30}}]
            ),
            "preventive": st.fixed_dictionaries(
                {"every": st.just(60), "clock": st.just("calendar")},
                optional={
                    "duration": timed(1),
                    "restoration": st.just(0),
                    "reveals": st.just(False),
                }
                | ({"modes": st.just("open")} if unit.get("renews") == "mode" else {}),
            ),
        }
        for key, values in extras.items():
            if sometimes(2 if key == "crew" else 8):
                unit[key] = draw(values)
    return unit


@st.composite
def blocks(draw, nodes):
    members = draw(st.lists(st.sampled_from(nodes), min_size=2, max_size=3, unique=True))
    first, second, third = members[0], members[1], members[-1]
    links = [["s", "m", first], ["m", "t", second], ["s", "t", third]]
    plain = [{"series": members}, {"parallel": members}, {"need": 2, "of": members}]
    others = [
        {"network": {"from": "s", "to": "t", "links": links}},
        {"fails_unless": first},
        {"fails_in_order": members},
        {"parallel": members, "load": {"1": 2}},
        {"standby": members, "dormancy": "hot"},
        {"standby": members, "dormancy": "cold", "takeover": {"fails": 0.1}},
        {"standby": members, "dormancy": "cold", "takeover": {"fails": 0.1, "strikes": "b"}},
    ]
    return draw(st.sampled_from(plain * 3 + others))


@st.composite
def models(draw):
    units = {name: draw(components()) for name in "abcd"[: draw(st.integers(2, 4))]}
    nodes, made = list(units), {}
    for name, unit in units.items():
        nodes += [f"{name}.{part}" for part in (*unit.get("modes", ()), *unit.get("states", ()))]
    for name in "xyz"[: draw(st.integers(1, 3))]:
        made[name] = draw(blocks(nodes))
        nodes = [name, name, *nodes]
    model = {
        "format": 1,
        "horizon": 100,
        "demand": 80,
        "costs": {"downtime": 3, "lost_production": 2, "discount_rate": 0.004},
        "crews": {
            "fitters": {"size": draw(st.integers(0, 2)), "work_cost": 2, "salary": 1},
            "sparks": {"size": draw(st.sampled_from([1, 4])), "work_cost": 5},
        },
        "stocks": {"shelf": {"initial": 1, "lead_time": {"dist": "exponential", "mean": 9}}},
        "components": units,
        "blocks": made,
        "system": nodes[0],
    }
    victim = "b.shut" if "modes" in units["b"] else "b"
    coupling = [
        {"when_down": "freeze"},
        {"common_causes": {"fire": {"members": ["a", victim], "life": draw(timed(400))}}},
        {"dependencies": [{"trigger": "a", "fails": [victim], "probability": 0.5}]},
    ]
    return model | draw(st.sampled_from([{}] * 6 + coupling))


def compare_with_chain(plan, limit):
    """Check each answer that is not the whole chain's, and return the methods that were checked."""
    names = [*NODE_MEASURES, "a:cost", "a:unavailability", "x:mttf", "x:mdt"]
    names += [f"sparks:{name}" for name, kind in DEFINITIONS.items() if kind.of is Subject.CREW]
    checked = []
    for measure in (parse_measure(name, plan) for name in names):
        subject, of_node = (measure.subject,), measure.definition.of is Subject.NODE
        nodes, crews = (subject, ()) if of_node else ((), subject)
        try:
            expected = ChainSolver(plan, nodes=nodes, crews=crews, limit=limit).value(measure)
        except NoExactMethod:
            continue
        best = answers(plan, [measure])[measure.name][0]
        wanted = pytest.approx(expected, rel=1e-6, abs=0, nan_ok=math.isnan(expected))
        assert best.value == wanted, (measure.name, best.method)
        checked.append(best.method)
    return checked


@settings(
    max_examples=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(models())
def test_independent_parts_give_what_the_whole_chain_gives(model):
    try:
        plan = plan_of(json.dumps(model))
    except ModelError:
        return
    compare_with_chain(plan, limit=60)
