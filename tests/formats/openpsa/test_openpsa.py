import contextlib
import itertools
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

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


@pytest.mark.parametrize(
    ("heights", "expected", "taken"),
    [((0.1, 0.5), 0.4, "The standard's is taken"), ((1, 3), 0.2, "SCRAM's is taken")],
)
def test_a_histogram_is_the_standards_unless_that_gives_no_probability(heights, expected, taken):
    text = with_event(tag("histogram", 0, tag("bin", 0.1, heights[0]), tag("bin", 0.4, heights[1])))
    assert probability(text) == pytest.approx(expected)
    assert taken in lower(model_of(text)).warnings[-1]


def _periodically_tested(rate, in_test, mu, every, first, fails, lasts, x, detects, bad, time):
    """Follow the states working, hidden, in repair, and the first two under test."""

    def after(chances, span):
        rates = np.zeros((5, 5))
        rates[0, 1], rates[3, 4], rates[2, :2] = rate, in_test, (mu * (1 - bad), mu * bad)
        return chances @ expm((rates - np.diag(rates.sum(axis=1))) * span)

    p = after(np.eye(5)[0], first)
    for start in np.arange(first, time, every):
        p = np.array([0, 0, p[2], p[0] * (1 - fails), p[1] + p[0] * fails])
        p = after(p, min(lasts, time - start))
        if time > start + lasts:
            p = np.array([p[0] + p[3], p[1] + p[4] * (1 - detects), p[2] + p[4] * detects, 0, 0])
            p = after(p, min(every, time - start) - lasts)
    return 1 - p[0] - x * p[3]


@pytest.mark.parametrize(
    "numbers",
    [
        (7e-4, 6e-4, 4e-4, 120, 4740, 0.01, 20, 1, 0.9, 0.01),
        (1e-4, 2e-3, 1e-3, 2000, 0, 0.1, 800, 0, 0.7, 0.2),
        (0, 2e-3, 1e-3, 2000, 100, 0, 2000, 1, 0.7, 0),
        (1e-4, 0, 1e-3, 2000, 100, 0.1, 0, 1, 1, 0),
        (1e-4, 1e-4, 1e-3, 2000, 500, 0, 100, 1, 0.7, 0),
        (1e-4, 0, 1e-3, 2000, 700, 0, 60, 0, 0.7, 0),
    ],
)
def test_the_full_periodic_test(numbers):
    text = with_event(tag("periodic-test", *numbers, TIME))
    assert probability(text) == pytest.approx(_periodically_tested(*numbers, 8760), rel=1e-6)


def group_file(model, factors, total=0.1, formula="and"):
    members = [named("basic-event", name) for name in "pqr"]
    inside = tag("members", *members), tag("distribution", total), tag("factors", *factors)
    return file_of(
        tag(formula, *members),
        tag("define-CCF-group", *inside, model=model).replace(" model", ' name="g" model'),
    )


@pytest.mark.parametrize("total", [0.1, tag("exponential", -math.log(0.9) / 8760, TIME)])
@pytest.mark.parametrize(
    ("model", "factors", "shares"),
    [
        ("beta-factor", [tag("factor", 0.2, level=3)], (0.8, 0, 0.2)),
        ("MGL", [tag("factor", 0.3, level=3), tag("factor", 0.2, level=2)], (0.8, 0.07, 0.06)),
        ("MGL", [tag("factor", 0.2)], (0.8, 0.1, 0)),
        ("alpha-factor", [tag("factor", a) for a in (0.8, 0.15, 0.05)], (0.64, 0.12, 0.12)),
        ("phi-factor", [tag("factor", a) for a in (0.8, 0.15, 0.05)], (0.8, 0.15, 0.05)),
    ],
)
def test_a_common_cause_group_shares_out_the_probability(model, factors, shares, total):
    one, two, three = (1 - 0.1 * share for share in shares)
    # By inclusion and exclusion, from the chances that 1, 2 and 3 given members all work.
    expected = 1 - three * (3 * one * two**2 - 3 * one**2 * two**3 + one**3 * two**3)
    assert probability(group_file(model, factors, total)) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("model", "factors", "message"),
    [
        ("beta", [tag("factor", 0.1)], 'no model "beta"'),
        ("beta-factor", [tag("factor", 0.1)] * 2, "at most 1"),
        ("MGL", [tag("factor", 0.1, level=3)], "one of the levels 2"),
        ("MGL", [tag("factor", 2)], "from 0 to 1"),
        ("alpha-factor", [tag("factor", 0)], "only zeros"),
    ],
)
def test_unsound_factors_are_refused(model, factors, message):
    with pytest.raises(simdep.ModelError, match=message):
        model_of(group_file(model, factors))


def spread(folder, data):
    (folder / "parts").mkdir()
    gate = named("define-gate", "top", tag("and", named("event", "a"), named("event", "b")))
    files = {
        "main.xml": tag(
            "opsa-mef", tag("include", file="parts/tree.xml"), tag("include", file="parts/data.xml")
        ),
        "parts/tree.xml": tag("opsa-mef", gate, tag("xi:include", href="data.xml")),
        "parts/data.xml": tag("opsa-mef", named("define-basic-event", "a", 0.5), "\n", data),
        "parts/number.xml": tag("float", value=0.25),
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    return simdep.load(folder / "main.xml")


def test_included_files_are_read_once_and_never_overwritten(tmp_path):
    model = spread(tmp_path, named("define-basic-event", "b", tag("include", file="number.xml")))
    solution = simdep.solve(model, measures=["point_unavailability"])
    assert solution["point_unavailability"].value == pytest.approx(0.125)
    with pytest.raises(simdep.ModelError, match="read from this file"):
        simdep.simulate(model, out=tmp_path / "parts/number.xml")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (named("define-basic-event", "b", 1.5), "not a probability"),
        (named("define-basic-event", "top", 0.5), "also defined on line 1 of .*tree.xml"),
        (tag("include", file="../main.xml"), "include itself"),
        (tag("include", file="absent.xml"), "finds no file"),
        (tag("xi:include", href="number.xml", parse="text"), "not read"),
        ("<and>", "not valid XML"),
    ],
)
def test_a_fault_in_an_included_file_is_placed_there(tmp_path, data, message):
    with pytest.raises(simdep.ModelError, match=f"data.xml:2: .*{message}"):
        lower(spread(tmp_path, data))


def test_one_of_several_top_gates_is_chosen_by_a_parameter():
    model = model_of(file_of(named("event", "a"), named("define-gate", "z", named("event", "b"))))
    assert "2 top gates" in lower(model).warnings[0]
    plan = lower(model.with_settings(parameters={"top": "z"}))
    assert plan.nodes[plan.system].name == "z"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_event(0.1, "\n", named("define-CCF-group", "g")), "takes 3 elements"),
        (with_event(0.1, "\n", named("define-event-tree", "e")), "<define-event-tree>"),
        (with_event("\n" + tag("switch", 1)), "<switch>"),
        (with_event("\n" + tag("div", 1, 0)), "no finite value"),
        (with_event("\n" + tag("pow", 9, tag("pow", 9, 9))), "no finite value"),
        (with_event("\n" + tag("mul", 0.5, tag("exponential", 1, TIME))), "varies"),
        (with_event("\n" + tag("periodic-test", *[0.5] * 9, TIME)), "takes 4 or 5 or 11"),
        (with_event("\n" + tag("periodic-test", *[2] * 10, TIME)), "takes probabilities"),
        (with_event("\n" + tag("histogram", 1, tag("bin", 1, 0.5))), "bounds rise"),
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
