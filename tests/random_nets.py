"""Hypothesis strategies that add Petri nets to a random model."""

from hypothesis import strategies as st

from tests.random_models import durations, merged, priorities, some


def nets(nodes):
    """Tokens go round three places. Only a timed transition leads back, so time advances."""
    node = st.sampled_from(nodes)
    guards = st.one_of(
        node.map("down({})".format),
        node.map("up({}) or a > b".format),
        st.sampled_from(["not c == 2", "1 <= a + b < 3", "max(a, b) ^ 2 / 2 != 2"]),
    )
    rated = merged(
        st.fixed_dictionaries({"rate": st.sampled_from(["0.2/h", "$rate * (1 + b) ^ 0.5"])}),
        some(servers=st.sampled_from([2, "all"])),
    )
    timers = merged(st.fixed_dictionaries({"after": durations}), some(memory=st.just("resume")))
    immediate = some(weight=st.sampled_from([3, "floor(a / 2) + 1"]), priority=priorities)
    extras = some(**{"if": guards, "unless": st.sampled_from([["c"], {"b": 2}])})
    onward = [
        {"takes": ["a"], "gives": ["b"]},
        {"takes": ["b"], "gives": ["c"]},
        {"takes": {"a": "max(a - 1, 1)"}, "gives": {"c": "max(a - 1, 1)"}},
        {"takes": ["b"], "sets": {"b": 0, "c": "c + b + 1"}},
    ]
    steps = merged(st.sampled_from(onward), st.one_of(rated, timers, immediate), extras)
    back = merged(st.just({"name": "back", "takes": ["c"], "gives": ["a"]}), rated)
    return st.fixed_dictionaries(
        {
            "count": st.integers(1, 2),
            "places": st.sampled_from([{"a": 3, "b": 0, "c": 0}, {"a": 0, "b": 1, "c": 1}]),
            "transitions": st.tuples(st.lists(steps, min_size=2, max_size=4), back).map(
                lambda drawn: [*drawn[0], drawn[1]]
            ),
            "down_if": st.one_of(st.sampled_from(["a == 0", "c > 1 and b < 2"]), guards),
        },
        optional={"capacity": st.sampled_from([50, "30 * a + 10"])},
    )


@st.composite
def with_nets(draw, models):
    """Sometimes put two nets beside the system. They read other nodes, and one the other."""
    model = draw(models)
    if "system" not in model or draw(st.integers(0, 2)):
        return model
    read = [model["system"], "c0.1"]
    added = {"net": draw(nets(read)), "follower": draw(nets([*read, "net.1", "with_net"]))}
    block = {draw(st.sampled_from(["series", "parallel", "standby"])): [read[0], "net", "follower"]}
    if "standby" in block:
        block = {"standby": ["net", "follower"], "dormancy": "hot"}
    return model | {
        "components": model["components"] | added,
        "blocks": model["blocks"] | {"with_net": block},
        "system": "with_net",
    }
