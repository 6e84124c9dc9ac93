"""A Hypothesis strategy for models that draws on every key of the format.

Times are small whole numbers of hours, so that events often fall in the same instant.
"""

from hypothesis import strategies as st

hours = st.sampled_from([1, 2, 3, 4, 6, 12, 0.1])
chances = st.sampled_from([0, 0.3, 0.7, 1])
prices = st.sampled_from([1, 25])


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
crew_names = st.sampled_from(["fitters", "sparks"])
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
    {"size": st.sampled_from([1, 1, 2, 0]), "preempt": st.booleans()},
    optional={"shift": shifts, "work_cost": prices, "salary": prices},
)


@st.composite
def stocks(draw):
    stock = {"initial": draw(st.integers(0, 3))} | draw(some(unit_cost=prices, holding_cost=prices))
    if draw(st.integers(0, 3)) < 3:
        stock["lead_time"] = draw(durations)
        if draw(st.booleans()):
            stock |= {"reorder_at": draw(st.integers(0, 2)), "order": draw(st.integers(1, 3))}
    return stock


@st.composite
def tasks(draw, **keys):
    task = {"every": draw(st.one_of(long_hours, laws))}
    task |= draw(st.sampled_from([{}, {"first": 2}, {"first": 0}, {"stagger": True}]))
    work = some(
        duration=durations, offline=st.booleans(), crew=crew_names, priority=priorities, cost=prices
    )
    return task | draw(work) | draw(some(**keys))


inspections = tasks(detects=chances)
preventives = tasks(
    clock=st.sampled_from(["age", "calendar"]),
    restoration=restorations,
    stock=stock_names,
    opportunity=hours,
    defer=st.booleans(),
)


@st.composite
def failures(draw):
    keys = draw(
        st.one_of(
            st.fixed_dictionaries({"life": laws}),
            st.sampled_from([{"mttf": 10}, {"failure_rate": "$rate"}]),
        )
    )
    keys = keys | draw(
        st.one_of(
            st.fixed_dictionaries({"repair": laws}),
            st.sampled_from([{"mttr": 2}, {"repair": {"dist": "fixed", "value": 0}}, {}]),
        )
    )
    coverage = st.one_of(
        chances, st.fixed_dictionaries({"in_service": chances, "standby": chances})
    )
    return keys | draw(
        some(
            coverage=coverage,
            delay=durations,
            stock=stock_names,
            crew=crew_names,
            priority=priorities,
            cost=prices,
            restoration=restorations,
            kijima=st.sampled_from([1, 2]),
        )
    )


@st.composite
def machines(draw):
    moves = [{"from": a, "to": b} for a, b in [("a", "b"), ("b", "c"), ("c", "a"), ("b", "a")]]
    machine = {"states": {"a": "up", "b": "up", "c": "down"}, "start": draw(st.sampled_from("ac"))}
    if draw(st.booleans()):
        steps = [move | {"probability": 0.4} for move in moves]
        return machine | {"step": draw(hours), "transitions": steps}
    timing = st.one_of(st.just({"rate": 0.3}), st.fixed_dictionaries({"after": durations}))
    return machine | {"transitions": [move | draw(timing) for move in moves]}


@st.composite
def components(draw):
    component = draw(some(capacity=st.sampled_from([30, 60])))
    component["count"] = draw(st.integers(1, 3))
    kind = draw(st.sampled_from(["plain"] * 5 + ["modes", "machine"]))
    if kind == "machine":
        return component | draw(machines())
    if kind == "modes":
        own = draw(some(inspection=inspections))
        component["modes"] = {"a": draw(failures()), "b": draw(failures()) | own}
    else:
        component |= draw(failures())
    component |= draw(some(failed_at_start=st.just(0.3), age=st.just(1)))
    component["dormancy"] = draw(st.sampled_from(["hot", "cold", 0.1, 0.5]))
    component["inspection"] = draw(st.lists(inspections, max_size=2))
    component["preventive"] = draw(st.lists(preventives, max_size=2))
    if component["inspection"] and draw(st.booleans()):
        component["inspection"][0]["warning"] = draw(long_hours)
        component["preventive"].append({"clock": "condition", "duration": draw(hours)})
    return {key: value for key, value in component.items() if value != []}


@st.composite
def standbys(draw, members):
    running = draw(st.integers(1, max(len(members) - 1, 1)))
    block = {"standby": members, "running": running, "need": draw(st.integers(1, running))}
    takeover = draw(some(fails=st.just(0.3), manual=durations, outage=durations))
    if "outage" in takeover:
        takeover["bumpless"] = draw(st.sampled_from([0, 0.4]))
    options = draw(some(failback=st.booleans(), rotate=long_hours))
    return block | options | {"dormancy": "cold", "takeover": takeover}


@st.composite
def blocks(draw, nodes):
    members = draw(st.permutations(nodes))[: draw(st.integers(2, 4))]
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
        {"fails_unless": members[0]},
        {"network": network | {"directed": draw(st.booleans())}},
    ]
    return draw(st.one_of(standbys(members), st.sampled_from(plain)))


COPIED = {
    "components": {
        "twin": {"count": 2, "mttf": 15, "mttr": 3, "crew": "fitters", "dormancy": "hot"},
        "feed": {"mttf": 15, "mttr": 1, "dormancy": "hot"},
    },
    "blocks": {"bay": {"parallel": ["twin", "feed"], "count": 2, "shares": ["feed"]}},
}


@st.composite
def models(draw):
    """Draw a model as plain data. A few are not valid."""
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
        causes["design"] = {"members": ["bay.twin"], "beta": 0.2}
    for i in range(draw(st.integers(1, 4))):
        structure[f"b{i}"] = draw(blocks(nodes))
        nodes += [f"b{i}.lost"] * ("standby" in structure[f"b{i}"]) + [f"b{i}"]
    model = {
        "format": 1,
        "name": "Random",
        "description": "Drawn by Hypothesis",
        "time_unit": "h",
        "horizon": draw(st.sampled_from([60, 200])),
        "parameters": {"rate": "0.1/h"},
        "measures": ["downtime"],
        "when_down": draw(st.sampled_from(["run", "freeze"])),
        "crews": {"fitters": draw(crews), "sparks": draw(crews)},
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
        dependency = {"trigger": st.sampled_from(nodes), "fails": victims, "probability": chances}
        model["dependencies"] = draw(st.lists(st.fixed_dictionaries(dependency), max_size=2))
    if draw(st.booleans()):
        costs = some(downtime=prices, lost_production=prices, discount_rate=st.just("50%/y"))
        model |= {"demand": 90, "costs": draw(costs)}
    return model
