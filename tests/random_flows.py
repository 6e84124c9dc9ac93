"""Hypothesis strategies that add profiles, buffers and restarts to a random model."""

from hypothesis import strategies as st

from tests.random_models import durations, hours, merged, some


def profiles(*values):
    listed = st.lists(st.sampled_from(values), min_size=4, max_size=4).filter(any)
    return merged(
        st.fixed_dictionaries({"values": listed}),
        some(scale=st.just(0.7)),
        st.one_of(
            st.fixed_dictionaries({"step": hours}, optional={"repeat": st.booleans()}),
            st.just({"step": 3, "shuffle": 6, "source": "weather"}),
        ),
    )


stoppages = some(freeze=st.booleans(), restart=durations)
buffers = merged(
    st.sampled_from([{"size": 200}, {"holds": 1}, {"holds": 4}]),
    some(start=st.sampled_from([0, 0.5]), refill=hours),
    stoppages,
)


@st.composite
def with_buffers(draw, model):
    """Store what the system gives, and draw on that beside or after a second buffer."""
    source = draw(st.sampled_from([model["system"], "c0.1", "tank"]))
    both = ["tank", "store"]
    links = [["in", "out", name] for name in both]
    tops = [
        *({kind: both} for kind in ("series", "parallel")),
        {"standby": both, "dormancy": 0.5},
        {"network": {"from": "in", "to": "out", "links": links}},
    ]
    blocks = {
        "tank": {"buffer": model["system"]} | draw(buffers),
        "store": {"buffer": source} | draw(buffers),
        "outlet": draw(st.sampled_from(tops)),
    }
    return model | {"blocks": model["blocks"] | blocks, "system": "outlet"}


@st.composite
def with_flows(draw, models):
    model = draw(models)
    if draw(st.booleans()):
        return model
    components = {}
    for name, component in model["components"].items():
        components[name] = component | draw(some(capacity=profiles(0, 30, 60, 100)))
        if "states" not in component:
            components[name] |= draw(some(ages=st.one_of(profiles(0, 0.5, 1, 2), st.just(0.5))))
    blocks = {name: block | draw(stoppages) for name, block in model["blocks"].items()}
    model = model | {"components": components, "blocks": blocks}
    if draw(st.booleans()):
        model = draw(with_buffers(model))
    if "demand" in model:
        model["costs"] = model["costs"] | draw(some(lost_volume=st.just(2)))
        model |= draw(some(demand=profiles(0, 30, 60, 90)))
    return model
