import contextlib
import itertools
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simdep
from simdep.formats.openpsa import draft_openpsa
from simdep.model import limits
from simdep.plan.lowering import lower

SEEDED = settings(derandomize=True, database=None, deadline=None)
CHANCES = {"a": 0.1, "b": 0.25, "c": 0.6}
TIME = "<system-mission-time/>"


def tag(name, *inside, **attributes):
    parts = (f'<float value="{p}"/>' if isinstance(p, int | float) else p for p in inside)
    given = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{given}>{''.join(parts)}</{name}>"


def named(kind, name, *inside):
    return f'<{kind} name="{name}">' + tag("x", *inside)[3:-4] + f"</{kind}>"


def file_of(formula, *more):
    events = (named("define-basic-event", name, chance) for name, chance in CHANCES.items())
    house = named("define-house-event", "on", tag("constant", value="true"))
    tree = named("define-fault-tree", "tree", named("define-gate", "top", formula), *more)
    return tag("opsa-mef", tree, tag("model-data", *events, house))


def with_event(expression, *more):
    return file_of(named("event", "x"), named("define-basic-event", "x", expression), *more)


def model_of(text):
    return draft_openpsa(text, "t.xml").build()


def probability(text):
    (found,) = simdep.solve(model_of(text), measures=["point_unavailability"]).measures.values()
    return found.value


CONNECTIVES = {
    "and": all,
    "or": any,
    "nand": lambda truths: not all(truths),
    "nor": lambda truths: not any(truths),
    "xor": lambda truths: truths[0] != truths[1],
    "iff": lambda truths: truths[0] == truths[1],
    "imply": lambda truths: truths[1] or not truths[0],
}
FORMULAS = st.recursive(
    st.sampled_from([*CHANCES, "on"]),
    lambda inner: (
        st.tuples(st.sampled_from(list(CONNECTIVES)), inner, inner)
        | st.tuples(st.just("not"), inner)
    ),
    max_leaves=6,
)


def as_xml(formula):
    if isinstance(formula, str):
        return named("event", formula)
    return tag(formula[0], *map(as_xml, formula[1:]))


def holds(formula, truths):
    if isinstance(formula, str):
        return truths.get(formula, True)
    inputs = [holds(part, truths) for part in formula[1:]]
    return CONNECTIVES.get(formula[0], CONNECTIVES["nor"])(inputs)


@settings(SEEDED, max_examples=60)
@given(FORMULAS)
def test_any_formula_agrees_with_its_truth_table(formula):
    rows = (dict(zip(CHANCES, r, strict=True)) for r in itertools.product((False, True), repeat=3))
    expected = sum(
        math.prod(p if row[name] else 1 - p for name, p in CHANCES.items())
        for row in rows
        if holds(formula, row)
    )
    assert probability(file_of(as_xml(formula))) == pytest.approx(expected, abs=1e-12)


def test_votes_count_their_inputs():
    inputs = [named("basic-event", name) for name in CHANCES]
    assert probability(file_of(tag("atleast", *inputs, min=2))) == pytest.approx(0.205)
    assert probability(file_of(tag("cardinality", *inputs, min=1, max=2))) == pytest.approx(0.715)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (tag("exponential", 1e-4, TIME), -math.expm1(-0.876)),
        (tag("exponential", 1e-4, 100), -math.expm1(-0.01)),
        (tag("exponential", 1e-4, tag("div", TIME, 2)), -math.expm1(-0.438)),
        (tag("Weibull", 9000, 2, 760, TIME), -math.expm1(-((8 / 9) ** 2))),
        (tag("GLM", 0.2, 1e-4, 3e-4, TIME), 0.25 - 0.05 * math.exp(-4e-4 * 8760)),
        (tag("periodic-test", 1e-4, 1000, 500, TIME), -math.expm1(-0.026)),
        (tag("periodic-test", 1e-4, 4380, 4380, TIME), -math.expm1(-0.438)),
        (tag("sub", 1, tag("mul", 0.5, tag("pow", 0.5, 2))), 0.875),
        (tag("ite", tag("lt", 1, 2), 0.3, 0.4), 0.3),
        (tag("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (tag("beta-deviate", 1, 3), 0.25),
        (tag("histogram", 0, tag("bin", 0.2, 3), tag("bin", 0.4, 1)), 0.15),
        (named("parameter", "p"), 0.125),
    ],
    ids=lambda value: str(value)[:18],
)
def test_an_event_has_its_probability_at_the_mission_time(expression, expected):
    text = with_event(expression, named("define-parameter", "p", 0.125))
    assert probability(text) == pytest.approx(expected, rel=1e-8)


def test_one_of_several_top_gates_is_chosen_by_a_parameter():
    model = model_of(file_of(named("event", "a"), named("define-gate", "z", named("event", "b"))))
    assert "2 top gates" in lower(model).warnings[0]
    plan = lower(model.with_settings(parameters={"top": "z"}))
    assert plan.nodes[plan.system].name == "z"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_event(0.1, "\n", named("define-CCF-group", "g")), '<define-CCF-group> "g" is not'),
        (with_event(0.1, "\n", named("define-event-tree", "e")), "<define-event-tree>"),
        (with_event("\n" + tag("switch", 1)), "<switch>"),
        (with_event("\n" + tag("div", 1, 0)), "no finite value"),
        (with_event("\n" + tag("pow", 9, tag("pow", 9, 9))), "no finite value"),
        (with_event("\n" + tag("mul", 0.5, tag("exponential", 1, TIME))), "varies"),
        (with_event("\n" + tag("periodic-test", *[0.5] * 10, TIME)), "takes 4 or 5"),
        (file_of("\n" + named("gate", "tpo")), 'Did you mean "top"'),
        (file_of("\n" + named("gate", "a")), "defined as a basic-event"),
        ("\n" + file_of(named("gate", "top")), "cycle"),
        ("\n" + with_event(1.5), "not a probability"),
        ('<!DOCTYPE x [\n<!ENTITY e "e">]><opsa-mef>&e;</opsa-mef>', "entities"),
        ("<opsa-mef>\n" + "<and>" * 100, "past the limit"),
        ("\n<html/>", "not an Open-PSA model"),
        ("<opsa-mef>\n</and>", "not valid XML"),
    ],
    ids=lambda value: value[-18:],
)
def test_what_is_not_read_is_refused_by_name_and_line(text, message):
    with pytest.raises(simdep.ModelError, match=f"2: .*{message}"):
        lower(model_of(text))


SAMPLE = file_of(
    tag(
        "or", tag("atleast", named("event", "x"), named("event", "a"), min=2), named("event", "on")
    ),
    named("define-parameter", "p", tag("mul", 2, tag("uniform-deviate", 0, 1))),
    named("define-basic-event", "x", tag("GLM", 0, named("parameter", "p"), 1, TIME)),
)
WORDS = sorted(set(re.findall(r"[\w.-]+", SAMPLE)))
OTHERS = "not xor cardinality Weibull periodic-test histogram bin ite log gate tree.x 1e999 -1"


@settings(SEEDED, max_examples=200)
@given(st.sampled_from(WORDS), st.sampled_from(WORDS + OTHERS.split()) | st.text(max_size=2))
def test_any_file_gives_a_plan_or_a_model_error(word, other):
    text = re.sub(rf"(?<![\w.-]){re.escape(word)}(?![\w.-])", lambda _: other, SAMPLE)
    with contextlib.suppress(simdep.ModelError):
        assert lower(model_of(text)).units


def test_too_many_elements_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "XML_ELEMENTS", 5)
    with pytest.raises(simdep.ModelError, match="at most 5 elements"):
        model_of(SAMPLE)
