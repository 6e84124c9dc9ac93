import contextlib
import functools
import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import simdep
from simdep.formats.galileo import draft_galileo
from simdep.plan.lowering import lower

SEEDED = settings(derandomize=True, database=None, deadline=None)
TREE = """toplevel "Top"; // a comment
"Top" or "Order" Vote "Spare" "Dep"; /* and
another */ "Order" pand A B;  Vote 2of3 C D E;
"Spare" wsp F G;  "Dep" pdep=.5 A C D;
A lambda=500e-3; B lambda=1 phases=2; C shape=2 rate=3; D mean=1 stddev=.5;
E prob=0.1; F lambda=1 repair=2; G lambda=1 dorm=0.5;
"""


def model_of(text):
    return draft_galileo(text, "t.dft").build()


def solved(text, measure="mttf"):
    model = model_of("toplevel T; " + text).with_settings(horizon=1)
    return simdep.solve(model, measures=[measure])[measure].value


@pytest.mark.parametrize(
    ("text", "mttf"),
    [
        ("T and A B; A lambda=1; B lambda=1;", 1.5),
        ("T or A B A; A lambda=1; B lambda=3;", 0.25),
        ("T vot2 A B C; A lambda=1; B lambda=1; C lambda=1;", 5 / 6),
        ("T csp A B; A lambda=1; B lambda=1 dorm=0;", 2),
        ("T csp A B; A lambda=1; B lambda=1;", 1.5),
        ("T hsp A B; A lambda=1; B lambda=1 dorm=0.5;", 1 / 1.5 + 1),
        ("T or A; A lambda=2 phases=3;", 1.5),
        ("T or A; A shape=2 rate=3;", 3 * math.gamma(1.5)),
        ("T or A; A mean=1 stddev=0.5;", math.exp(1.125)),
        ("T or A B; A prob=0.25; B lambda=1;", 0.75),
        ("T or A D; D fdep B A; A lambda=1; B lambda=1;", 0.5),
        ("T and A B; D pdep=0.5 C A B; A lambda=1; B lambda=1; C prob=1;", 0.75),
        ("T and A B S; S seq A B; A lambda=1; B lambda=2;", 1.5),
        ("T or A; S seq B T; A prob=1; B lambda=2;", 0.5),
        ("T or A B; M mutex B C; A lambda=1; B lambda=1; C lambda=2;", 1 / 4 + 1 / 2),
        ("T or P B; P por A B; A lambda=1; B lambda=3;", 0.25),
        ("T and A B; A lambda=1 repair=5; B lambda=1 repair=5;", 4),
    ],
)
def test_each_element_means_what_storm_takes_it_for(text, mttf):
    assert solved(text) == pytest.approx(mttf, rel=1e-8)


@pytest.mark.parametrize("gate", ["pand", "por"])
@pytest.mark.parametrize(
    ("ending", "mttf"),
    [("", 0.5), ("-incl", 0.5), ("-inc", 0.5), ("<=", 0.5), ("-excl", math.inf), ("<", math.inf)],
)
def test_a_tie_is_in_order_unless_the_gate_is_exclusive(gate, ending, mttf):
    assert solved(f"T {gate}{ending} A O; O or A; A lambda=2;") == pytest.approx(mttf)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("T wsp A B; A lambda=1; B lambda=1;", '"dorm" is missing'),
        ("T csp A B; A lambda=1; B lambda=1 dorm=1;", "not the gate's"),
        ("T pand A B; A lambda=1 repair=1; B lambda=1;", "tools differ on repair"),
        ("T pand A B; D fdep C A B; A lambda=1; B lambda=1; C lambda=1;", "listed order"),
        ("T wsp A S; S or B C; D fdep B A; A prob=0; B lambda=1 dorm=0; C prob=0;", "outlive"),
        ("T wsp A S; S por B C; R seq C A; A prob=0; B prob=0; C lambda=1 dorm=0;", "outlive"),
        ("T por< A O; O or A; A lambda=1;", "as inclusive"),
        ("T or A B; M mutex A B; A prob=0.5; B prob=0.5;", "leaves the order open"),
        ("T or B; S seq A B; A lambda=1; B lambda=1 phases=2;", "does not age"),
        ('T or "a.b"; "a.b" lambda=1;', '"a.b" is called "a_b"'),
    ],
)
def test_a_reading_on_which_tools_differ_is_noted(text, note):
    (warning,) = lower(model_of("toplevel T; " + text)).warnings
    assert note in warning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T xor A A;", '"xor"'),
        ("T or A; S seq A A;", "listed twice"),
        ("T or A; S mutex; ", "no inputs"),
        ("T or A; S seq T A; D fdep S A;", "as its trigger"),
        ("T lambda=1 interval=2;", '"interval"'),
        ("T lambda=1 cov=0.5;", '"cov"'),
        ("param x;", '"param"'),
        ("T lambda=x;", "takes a number"),
        ("T lambda=-1;", "not a rate"),
        ("T or B;", '"B" is not defined'),
        ("T or T;", "cycle"),
        ("T 2of3 A A;", "needs 3 inputs"),
        ("T or A B lambda=1;", '";" missing'),
        ("A lambda=2;", "also defined on line 1"),
        ("T or A; D fdep A T;", "only events"),
        ('T or "A;', "does not end"),
    ],
)
def test_what_is_not_read_is_refused_by_name_and_line(text, message):
    with pytest.raises(simdep.ModelError, match=f"2: .*{message}"):
        lower(model_of(f"toplevel T; A lambda=1;\n{text}"))


@settings(SEEDED, max_examples=200)
@given(
    st.integers(0, len(TREE)),
    st.integers(0, 8),
    st.text(max_size=2) | st.sampled_from([*'";=/*\n -0', " Top ", " Dep ", " fdep ", "1e999"]),
)
def test_any_text_gives_a_plan_or_a_model_error(place, length, insert):
    with contextlib.suppress(simdep.ModelError):
        assert lower(model_of(TREE[:place] + insert + TREE[place + length :])).units


@st.composite
def trees(draw):
    """Two spare gates that share modules, which may hold gates, and a dependency."""
    gates, events = {}, {}

    def module(depth):
        kind = draw(
            st.sampled_from(["event", "event", "and", "or", "pand", "wsp"][: 2 + 4 * depth])
        )
        if kind == "event":
            rates = draw(st.sampled_from([1, 2])), draw(st.sampled_from([0, 0.5, 1]))
            events[name := f"E{len(events)}"] = rates
        else:
            children = [module(0), module(0)]
            gates[name := f"G{len(gates)}"] = (kind, children)
        return name

    spares = [module(1) for _ in range(draw(st.integers(1, 2)))]
    gates["L"] = ("wsp", [module(0), *spares])
    gates["R"] = ("wsp", [module(1), *draw(st.permutations(spares))])
    gates["T"] = (draw(st.sampled_from(["and", "or"])), ["L", "R"])
    trigger, dependent = draw(st.permutations(list(events)))[:2]
    return gates, events, (trigger, dependent, draw(st.sampled_from([0, 0.5, 1])))


def mttf_by_enumeration(gates, events, dependency):
    """Follow every order of failures, by the rules of Galileo alone."""

    def after(failed, using, event):
        failed, using = [*failed, event], dict(using)
        for name, (kind, children) in gates.items():  # each comes after its children
            down = [child for child in failed if child in children]
            if kind == "wsp" and using[name] in failed:
                free = (c for c in children if c not in failed and c not in using.values())
                using[name] = next(free, None)
            rules = {"or": down, "and": len(down) == len(children), "pand": down == children}
            if name not in failed and rules.get(kind, using.get(name) is None):
                failed.append(name)
        return tuple(failed), tuple(using.items())

    def awake(name, using):
        kind, children = gates.get(name, ("event", []))
        below = [using[name]] if kind == "wsp" else children
        return {name}.union(*(awake(child, using) for child in below if child))

    def outcomes(failed, using, event):
        trigger, dependent, chance = dependency
        state = after(failed, using, event)
        if event != trigger or dependent in failed:
            return [(1, state)]
        return [(1 - chance, state), (chance, after(*state, dependent))]

    @functools.cache
    def time_left(failed, using, woken):
        if "T" in failed:
            return 0
        active = woken | awake("T", dict(using))  # what has woken stays awake
        rates = {
            name: rate * (1 if name in active else dormancy)
            for name, (rate, dormancy) in events.items()
            if name not in failed and (name in active or dormancy)
        }
        later = sum(
            rate * chance * time_left(canonical(state[0]), state[1], active)
            for event, rate in rates.items()
            for chance, state in outcomes(failed, using, event)
            if chance
        )
        return (1 + later) / sum(rates.values()) if rates else math.inf

    def canonical(failed):
        ordered = [c for kind, children in gates.values() if kind == "pand" for c in children]
        return (*(f for f in failed if f in ordered), *sorted(set(failed).difference(ordered)))

    return time_left(
        (), tuple((n, c[0]) for n, (kind, c) in gates.items() if kind == "wsp"), frozenset()
    )


@settings(SEEDED, max_examples=25)
@given(trees())
def test_shared_and_nested_spares_agree_with_an_enumeration(tree):
    gates, events, (trigger, dependent, chance) = tree
    text = "".join(f"{name} {kind} {' '.join(inputs)};" for name, (kind, inputs) in gates.items())
    text += "".join(f"{name} lambda={rate} dorm={dorm};" for name, (rate, dorm) in events.items())
    text += f"D pdep={chance} {trigger} {dependent};"
    assume(not any("outlive" in note for note in lower(model_of("toplevel T;" + text)).warnings))
    assert solved(text) == pytest.approx(mttf_by_enumeration(*tree), rel=1e-8)
