"""Hypothesis strategies that add profiles to a random model."""

from hypothesis import strategies as st

from tests.random_models import hours, merged, some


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
    model = model | {"components": components}
    if "demand" in model:
        model["costs"] = model["costs"] | draw(some(lost_volume=st.just(2)))
        model |= draw(some(demand=profiles(0, 30, 60, 90)))
    return model
