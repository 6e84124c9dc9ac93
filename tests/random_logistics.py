"""Hypothesis strategies that add teams, access, shutdowns and depots to a random model."""

from copy import deepcopy

from hypothesis import strategies as st

from tests.random_flows import profiles
from tests.random_models import (
    NOTE,
    chances,
    durations,
    hours,
    laws,
    long_hours,
    merged,
    prices,
    priorities,
    restorations,
    some,
)

teams = st.sampled_from([{"fitters": 1, "sparks": 1}, {"fitters": 2}, "sparks", "fitters"])
limits = merged(profiles(1, 1, 2, 3), st.sampled_from([{"at_most": 2}, {"at_least": 1.2}]))
weather = merged(
    st.fixed_dictionaries({"works_if": st.lists(limits, min_size=1, max_size=2)}),
    some(unbroken=st.booleans()),
)
call_outs = some(jobs=st.integers(1, 2), delay=durations, cost=prices, stays=long_hours)
part_repairs = merged(
    st.fixed_dictionaries({"time": durations}), some(share=chances, crew=teams, cost=prices)
)


def seldom(strategy):
    return st.one_of(st.just({}), st.just({}), strategy)


def seldom_key(key, strategy):
    return seldom(st.fixed_dictionaries({key: strategy}))


def shutdowns(nodes):
    triggers = merged(st.fixed_dictionaries({"trigger": nodes}), some(opportunity=hours))
    dates = merged(st.fixed_dictionaries({"every": laws}), some(first=hours, trigger=nodes))
    return merged(
        st.one_of(dates, triggers).map(NOTE.__or__),
        some(of=nodes, duration=durations, cost=prices, restoration=restorations),
        some(restores=st.lists(nodes, max_size=1)),
        seldom(st.fixed_dictionaries({"crew": teams, "priority": priorities})),
    )


@st.composite
def with_logistics(draw, models):
    model = deepcopy(draw(models))
    if draw(st.integers(0, 2)) == 0:
        return model
    own = {name: part for name, part in model["components"].items() if name.startswith("c")}
    blocks = [name for name in model["blocks"] if name != "bay"]
    nodes = st.sampled_from([*blocks, *(f"{name}.1" for name in own)])
    for crew in model["crews"].values():
        crew |= draw(seldom_key("travel", durations)) | draw(seldom_key("works_while", nodes))
        crew |= draw(seldom(weather)) | draw(seldom_key("call_out", call_outs))
        if "shift" in crew and crew["shift"]["from"] != "22:00":
            crew["shift"] |= draw(some(last_start=st.sampled_from(["04:00", "05:00"])))
    model["stocks"]["shelf"] |= draw(seldom(st.just({"from": "bin"})))
    for stock in model["stocks"].values():
        stock |= draw(seldom_key("repair", part_repairs))
    model["shutdowns"] = draw(some(stop=shutdowns(nodes), pause=shutdowns(nodes)))
    berth = draw(seldom(st.just({"berth": "sparks"})))
    model["blocks"][draw(st.sampled_from(list(model["blocks"])))] |= berth
    for component in own.values():
        repairs = [] if "states" in component else [component, *component.get("modes", {}).values()]
        tasks = [*component.get("inspection", ()), *component.get("preventive", ())]
        for job in (*repairs, *tasks, *component.get("transitions", ())):
            if "crew" in job:
                job["crew"] = draw(teams)
        for repair in repairs if "stop" in model["shutdowns"] else ():
            repair |= draw(seldom(st.just({"wait_for": "stop"})))
        for task in tasks:
            task |= draw(some(opportunity_of=nodes) if "opportunity" in task else st.just({}))
        for inspection in component.get("inspection", ()):
            inspection |= draw(some(defer=st.booleans()))
    return model
