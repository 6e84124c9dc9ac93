"""A Hypothesis strategy for the sequences and mutual exclusions of a random model."""

from hypothesis import strategies as st

_LISTS = "series parallel of fails_if_any fails_if_all fails_in_order fails_if_first standby"


@st.composite
def restrictions(draw, units, nodes, blocks):
    held = list(units)
    if draw(st.integers(0, 2)) or any("fails" in b.get("takeover", ()) for b in blocks.values()):
        return []
    for name, block in blocks.items():
        members = [member for key in _LISTS.split() for member in block.get(key, ())]
        if members and set(members) <= set(held):
            held.append(name)
    some = st.lists(st.sampled_from(held), min_size=min(2, len(held)), max_size=3, unique=True)
    sequence = list(dict.fromkeys([draw(st.sampled_from(nodes)), *draw(some)]))
    both = [{"seq": sequence, "description": "Text"}, {"mutex": draw(some)}]
    return draw(st.sampled_from([both, both[:1], both[1:]]))
