"""Hypothesis strategies for the phases of a random model."""

from hypothesis import strategies as st

NAMES = ["p0", "p1", "p2"]
DEMANDS = [0, 50, {"values": [20, 100], "step": 5}]


@st.composite
def phases(draw, nodes, durations):
    """Draw phases for a model that has these nodes, of which the last is a block."""
    names, some_node = st.sampled_from(NAMES), st.sampled_from(nodes)
    needs = st.one_of(
        st.fixed_dictionaries({"system": some_node}),
        st.sampled_from([{}, {"counts_as": "up"}, {"counts_as": "down"}]),
    )
    options = {
        "description": st.just("Drawn by Hypothesis"),
        "demand": st.sampled_from(DEMANDS),
        "ages": st.fixed_dictionaries({nodes[-1]: st.sampled_from([0, 0.5, 3])}),
        "next": names,
        "on_failure": names,
    }
    work = st.sampled_from([{}, {"work": False}, {"until": "repaired"}])
    usual = st.fixed_dictionaries({"duration": durations}, optional=options)
    return {name: draw(usual) | draw(needs) | draw(work) for name in NAMES}
