"""Hypothesis strategies for models. `models` draws on every key of the format.

Times are small whole numbers of hours, so that events often fall in the same instant.
"""

from hypothesis import strategies as st

from simdep.model import Report
from tests.random_phases import phases
from tests.random_restrictions import restrictions

hours = st.sampled_from([1, 2, 3, 4, 6, 12, 0.1])
chances = st.sampled_from([0, 0.3, 0.7, 1])
prices = st.sampled_from([1, 25])
NOTE = {"description": "Drawn by Hypothesis"}


def law(name, **keys):
    return st.fixed_dictionaries({"dist": st.just(name), **keys})


def some(**keys):
    return st.fixed_dictionaries({}, optional=keys)


long_hours = st.sampled_from([2, 4, 6, 12, 20])
simple_laws = st.one_of(
    law("fixed", value=long_hours),
    law("exponential", mean=long_hours),
    law("exponential", rate=st.just("0.2/h")),
    law("weibull", shape=st.sampled_from([0.7, 2.5]), scale=long_hours, location=hours),
    law("weibull", shape=st.just(2), mean=long_hours),
    law("lognormal", mean=long_hours, sd=hours),
    law("lognormal", mu=st.just(1), sigma=st.just(0.5)),
    law("normal", mean=long_hours, sd=hours),
    law("gamma", shape=st.sampled_from([0.6, 3.5]), scale=long_hours),
    law("gamma", shape=st.just(2), mean=long_hours),
    law("erlang", stages=st.just(2), mean=long_hours),
    law("uniform", low=st.just(1), high=long_hours),
    law("triangular", low=st.just(0), mode=st.just(1), high=long_hours),
    law("empirical", values=st.lists(long_hours, min_size=1, max_size=3)),
)
two_laws = st.lists(simple_laws, min_size=2, max_size=2)
laws = st.one_of(
    law("fixed", value=long_hours),
    simple_laws,
    simple_laws,
    law("mixture", of=two_laws, weights=st.just([0.25, 0.75])),
    law("first_of", of=two_laws),
)
durations = st.one_of(hours, laws)
crew_names = st.sampled_from(["fitters", "fitters", "sparks"])
stock_names = st.sampled_from(["shelf", "bin"])
priorities = st.integers(1, 3)
restorations = st.sampled_from([0, 0.5, 1])

shifts = st.fixed_dictionaries(
    {
        "days": st.lists(st.sampled_from(["mon", "tue", "wed", "sun"]), unique=True),
        "from": st.sampled_from(["00:00", "04:00", "22:00"]),
        "to": st.sampled_from(["00:00", "06:00", "16:00"]),
        "at_end": st.sampled_from(["pause", "finish"]),
    }
)
crews = st.fixed_dictionaries(
    {"size": st.sampled_from([1, 1, 1, 2, 2, 0]), "preempt": st.sampled_from([True, True, False])},
    optional={"shift": shifts, "work_cost": prices, "salary": prices},
)


@st.composite
def stocks(draw):
    stock = NOTE | {"initial": draw(st.integers(0, 3)), "price": 5}
    stock |= draw(some(unit_cost=prices, holding_cost=prices))
    if draw(st.integers(0, 3)) < 3:
        stock["lead_time"] = draw(durations)
        if draw(st.booleans()):
            stock |= {"reorder_at": draw(st.integers(0, 2)), "order": draw(st.integers(1, 3))}
    return stock


def merged(*parts):
    return st.tuples(*parts).map(lambda drawn: {k: v for keys in drawn for k, v in keys.items()})


crew_calls = st.one_of(
    st.fixed_dictionaries({"crew": crew_names, "priority": priorities}),
    some(crew=crew_names, priority=priorities),
)
tasks = merged(
    st.fixed_dictionaries({"every": st.one_of(long_hours, laws)}),
    st.sampled_from([{}, {"first": 2}, {"first": 0}, {"stagger": True}]),
    some(duration=durations, offline=st.booleans(), cost=prices),
    crew_calls,
)
inspections = merged(tasks, some(detects=chances))
preventives = merged(
    tasks,
    some(clock=st.sampled_from(["age", "calendar"]), restoration=restorations, stock=stock_names),
    some(opportunity=hours, defer=st.booleans(), reveals=st.booleans()),
)
lives = st.one_of(
    st.fixed_dictionaries({"life": laws}),
    st.sampled_from([{"mttf": 10}, {"failure_rate": "$rate"}]),
)
repairs = st.one_of(
    st.fixed_dictionaries({"repair": laws}),
    st.sampled_from([{"mttr": 2}, {"mttr": 2}, {"repair": {"dist": "fixed", "value": 0}}, {}]),
)
coverages = st.one_of(
    st.sampled_from([0.5, 1, 0]), st.fixed_dictionaries({"in_service": chances, "standby": chances})
)
failures = merged(
    lives,
    repairs,
    crew_calls,
    st.one_of(st.fixed_dictionaries({"coverage": coverages}), st.just({})),
    some(delay=durations, stock=stock_names, cost=prices),
    some(restoration=restorations, kijima=st.sampled_from([1, 2])),
)


@st.composite
def machines(draw):
    moves = [{"from": a, "to": b} for a, b in [("a", "b"), ("b", "c"), ("c", "a"), ("b", "a")]]
    machine = {"states": {"a": "up", "b": "up", "c": "down"}, "start": draw(st.sampled_from("ac"))}
    machine["states"]["b"] = draw(st.sampled_from(["up", "50%"]))
    if draw(st.booleans()):
        steps = [move | {"probability": 0.4} for move in moves]
        return machine | {"step": draw(hours), "transitions": steps}
    timing = st.one_of(st.just({"rate": 0.3}), st.fixed_dictionaries({"after": durations}))
    needs = st.one_of(st.just({}), merged(crew_calls, some(stock=stock_names, cost=prices)))
    return machine | {"transitions": [move | draw(timing) | draw(needs) for move in moves]}


partial = st.sampled_from([{}, {}, {"carries": 0.5}, {"carries": 0.2, "offline": False}])


@st.composite
def components(draw):
    component = NOTE | draw(some(capacity=st.sampled_from([30, 60])))
    component["count"] = draw(st.sampled_from([2, 3, 1]))
    kind = draw(st.sampled_from(["plain"] * 4 + ["modes", "modes", "machine"]))
    if kind == "machine":
        return component | draw(machines())
    if kind == "modes":
        own = draw(some(inspection=inspections))
        component["modes"] = {"a": NOTE | draw(failures), "b": draw(failures) | own}
        component["renews"] = draw(st.sampled_from(["mode", "unit"]))
        for mode in component["modes"].values() if component["renews"] == "mode" else ():
            mode |= draw(partial)
    else:
        component |= draw(failures) | draw(partial)
    component |= draw(some(age=st.sampled_from([1, {"dist": "uniform", "low": 0, "high": 1}])))
    starter = component["modes"]["b"] if kind == "modes" and draw(st.booleans()) else component
    starter |= draw(some(failed_at_start=st.just(0.3)))
    component["dormancy"] = draw(st.sampled_from(["hot", "cold", 0.1, 0.5]))
    component["inspection"] = draw(st.lists(inspections, max_size=2))
    component["preventive"] = draw(st.lists(preventives, max_size=2))
    if component.get("renews") == "mode":
        restored = some(modes=st.sampled_from([["a"], "b"]))
        component["preventive"] = [task | draw(restored) for task in component["preventive"]]
    if component["inspection"] and draw(st.booleans()):
        component["inspection"][0]["warning"] = draw(long_hours)
        component["preventive"].append({"clock": "condition", "duration": draw(hours)})
    return {key: value for key, value in component.items() if value != []}


takeovers = merged(
    st.one_of(st.fixed_dictionaries({"manual": durations}), st.just({})),
    st.one_of(
        st.fixed_dictionaries({"outage": durations}, optional={"bumpless": st.just(0.4)}),
        st.just({}),
    ),
    some(fails=st.just(0.3)),
)


@st.composite
def standbys(draw, members, machine_nodes):
    running = draw(st.integers(1, max(len(members) - 1, 1)))
    block = {"standby": members, "running": running, "need": draw(st.integers(1, running))}
    takeover = dict(draw(takeovers))
    if machine_nodes.intersection(members):
        takeover.pop("fails", None)  # a state machine cannot fail on demand
    units = [member for member in members if member.startswith("c")]
    if "fails" in takeover and units and draw(st.booleans()):
        takeover["strikes"] = units[-1]
    options = draw(some(failback=st.booleans(), rotate=long_hours))
    return block | options | {"dormancy": "cold", "takeover": takeover}


@st.composite
def gates(draw, members):
    k = draw(st.integers(1, len(members)))
    ends = [("in", "mid"), ("mid", "out"), ("in", "out"), ("out", "mid")]
    links = [[*pair, member] for pair, member in zip(ends, members, strict=False)]
    network = {"from": "in", "to": "out", "links": [["in", "x"], ["mid", "out"], *links]}
    plain = [
        {"series": members},
        {"parallel": members},
        {"parallel": members, "load": {1: 2.5}},
        {"need": k, "of": members, "load": {k: 3}},
        {"fails_if": k, "of": members},
        {"fails_if_any": members},
        {"fails_if_all": members},
        {"fails_in_order": members},
        {"fails_in_order": members, "exclusive": True},
        {"fails_if_first": members, "exclusive": draw(st.booleans())},
        {"fails_unless": members[0]},
        {"network": network | {"directed": draw(st.booleans())}},
    ]
    return draw(st.sampled_from(plain))


@st.composite
def blocks(draw, nodes, machine_nodes):
    """Draw blocks that often contain the one before, or share a spare with it."""
    drawn, members = {}, []
    for name in ["b0", "b1", "b2", "b3"][: draw(st.sampled_from([2, 3, 4, 1]))]:
        kin = draw(st.sampled_from([nodes[-1:], members[-1:], []])) if drawn else []
        others = [node for node in draw(st.permutations(nodes)) if node not in kin]
        members = draw(st.permutations(others[: draw(st.integers(2, 4)) - len(kin)] + kin))
        drawn[name] = NOTE | draw(st.one_of(standbys(members, machine_nodes), gates(members)))
        nodes = nodes + [f"{name}.lost"] * ("standby" in drawn[name]) + [name]
        if machine_nodes.intersection(members):
            machine_nodes |= {name, f"{name}.lost"}
    return drawn


COPIED = {
    "components": {
        "twin": {"count": 2, "mttf": 15, "mttr": 3, "crew": "fitters", "dormancy": "hot"},
        "feed": {"mttf": 15, "mttr": 1, "dormancy": "hot", "capacity": 40},
    },
    "blocks": {"bay": {"parallel": ["twin", "feed"], "count": 2, "shares": ["feed"]}},
}


@st.composite
def models(draw):
    """Draw a valid model as plain data. In a few, time stops advancing."""
    parts = {f"c{i}": draw(components()) for i in range(draw(st.integers(1, 3)))}
    names = {c: [f"{c}.{i + 1}" for i in range(parts[c]["count"])] for c in parts}
    units = [name for c in parts if "states" not in parts[c] for name in names[c]]
    nodes = [name for c in parts for name in names[c]]
    nodes += [f"{names[c][0]}.b" for c in parts if parts[c].keys() & {"modes", "states"}]
    structure, causes = {}, {}
    if len(nodes) < 2 or draw(st.booleans()):
        parts |= COPIED["components"]
        structure |= COPIED["blocks"]
        nodes += ["bay.1", "bay.2"]
        causes["design"] = NOTE | {"members": ["bay.twin"], "beta": 0.2}
    machine_nodes = {node for node in nodes if "states" in parts.get(node.split(".")[0], ())}
    structure |= draw(blocks(nodes, machine_nodes))
    nodes += [name for name in structure if name != "bay"]
    model = NOTE | {
        "format": 1,
        "name": "Random",
        "time_unit": "h",
        "horizon": draw(st.sampled_from([60, 200])),
        "parameters": {"rate": "0.1/h"},
        "measures": ["downtime"],
        "report": dict.fromkeys(Report.model_fields, "Random"),
        "when_down": draw(st.sampled_from(["run", "freeze"])),
        "crews": {"fitters": NOTE | draw(crews), "sparks": draw(crews)},
        "stocks": {"shelf": draw(stocks()), "bin": draw(stocks())},
        "components": parts,
        "blocks": structure,
        "common_causes": causes,
        "system": nodes[-1],
    }
    if units:
        victims = st.lists(st.sampled_from(units), min_size=1, max_size=3, unique=True)
        if draw(st.booleans()):
            causes["flood"] = {"members": draw(victims), "life": draw(laws)}
            if any("modes" in parts[unit.split(".")[0]] for unit in causes["flood"]["members"]):
                causes["flood"] |= draw(some(mode=st.just("b")))
        dependency = {"trigger": st.sampled_from(nodes), "fails": victims, "probability": chances}
        dependencies = merged(st.just(NOTE), st.fixed_dictionaries(dependency))
        model["dependencies"] = draw(st.lists(dependencies, max_size=2))
        model["restrictions"] = draw(restrictions(units, nodes, structure))
    if draw(st.booleans()):
        costs = some(downtime=prices, lost_production=prices, discount_rate=st.just("50%/y"))
        model |= {"demand": 90, "costs": draw(costs)}
    if draw(st.integers(0, 3)) == 1:
        model["phases"] = draw(phases(nodes, durations))
    return model


TWISTS = [
    {"coverage": 0.5, "inspection": {"every": 6}},
    {"coverage": 0.9},
    {"delay": 1},
    {"stock": "shelf"},
    {"cost": 25},
    {"restoration": 0.5},
    {"age": 1},
    {"failed_at_start": 0.5},
    {"priority": 1},
    {"modes": {"a": {}}},
    {"preventive": {"every": 6, "duration": 1, "defer": True, "opportunity": 2, "crew": "fitters"}},
]
SETTINGS = [
    {"when_down": "freeze"},
    {"demand": 90},
    {"demand": 50},
    {"demand": {"values": [20, 50, 70], "step": 3}, "costs": {"lost_volume": 1}},
    {"costs": {"downtime": 25, "discount_rate": 0.01}},
    {"common_causes": {"flood": {"members": ["a"], "life": {"dist": "fixed", "value": 12}}}},
    {"dependencies": [{"trigger": "left", "fails": ["b"], "probability": 0.7}]},
    {"dependencies": [{"trigger": "a.1", "fails": ["b.1"]}]},
    {"system": "left"},
    {"system": "a.1"},
]


def at_most_one_of(options):
    return st.one_of(st.just({}), st.sampled_from(options))


plain_components = merged(
    st.fixed_dictionaries({"count": st.integers(2, 4), "life": laws}),
    repairs,
    st.sampled_from([{"crew": "fitters", "capacity": 30}, {}]),
    at_most_one_of(TWISTS),
)
plain_crews = merged(
    st.fixed_dictionaries({"size": st.sampled_from([8, 2, 1, 5])}),
    at_most_one_of([{"preempt": True}, {"work_cost": 1}, {"salary": 1}, {"shift": {"days": []}}]),
)


@st.composite
def plain_models(draw):
    """Draw a model of simple units under gates, with few twists: the kind that has short cuts."""
    sides = [{"need": 2, "of": ["b"]}, {"series": ["b"]}, {"parallel": ["b"], "load": {1: 2}}]
    tops = (
        gates(["left", "right"])
        if draw(st.integers(0, 5)) < 5
        else standbys(["left", "right"], set())
    )
    return {
        "horizon": 100,
        "crews": {"fitters": draw(plain_crews)},
        "stocks": {"shelf": {"initial": 1, "lead_time": 2}},
        "components": {"a": draw(plain_components), "b": draw(plain_components)},
        "blocks": {
            "left": {"need": draw(st.integers(1, 2)), "of": ["a"]},
            "right": draw(st.sampled_from([*sides, {"parallel": ["a.1", "b"]}])),
            "top": draw(tops),
        },
        "system": "top",
    } | draw(at_most_one_of(SETTINGS))
