import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from analytic.diagrams import (
    AtLeast,
    Course,
    Event,
    FaultTree,
    MinimalSets,
    Not,
    Severed,
    TooLargeError,
    importance,
)

seeded = settings(max_examples=60, derandomize=True, database=None, deadline=None)


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


@st.composite
def trees(draw, *, negations=True, most_states=3):
    sizes = draw(st.lists(st.integers(2, most_states), min_size=2, max_size=5))
    gates = [Event(v, (state,)) for v, size in enumerate(sizes) for state in range(1, size)]
    for _ in range(draw(st.integers(1, 6))):
        earlier = st.sampled_from(range(len(gates))[::-1])
        inputs = tuple(draw(st.lists(earlier, min_size=2, max_size=4, unique=True)))
        if negations and draw(st.integers(0, 4)) == 4:
            gates.append(Not(inputs[0]))
        else:
            gates.append(AtLeast(draw(st.integers(1, len(inputs))), inputs))
    return gates, sizes


def holds(gates, states):
    values = []
    for gate in gates:
        if isinstance(gate, Event):
            values.append(states[gate.variable] in gate.states)
        elif isinstance(gate, Not):
            values.append(not values[gate.input])
        else:
            values.append(sum(values[index] for index in gate.inputs) >= gate.count)
    return values[-1]


def table_of(gates, sizes):
    return {states: holds(gates, states) for states in itertools.product(*map(range, sizes))}


def courses_for(sizes):
    random = np.random.default_rng(1)
    return [
        Course(
            random.dirichlet(np.ones(size))[:, None],
            {move: random.random(1) for move in itertools.permutations(range(size), 2)},
        )
        for size in sizes
    ]


def chance(courses, states, without=None):
    return math.prod(courses[v].states[s, 0] for v, s in enumerate(states) if v != without)


def moved(states, variable, state):
    return (*states[:variable], state, *states[variable + 1 :])


def minimal(sets):
    return {one for one in sets if not any(other < one for other in sets)}


def cuts_of(table):
    faults = (states for states, is_down in table.items() if is_down)
    return minimal([frozenset((v, s) for v, s in enumerate(states) if s) for states in faults])


@seeded
@given(trees())
def test_probability_and_frequency_agree_with_the_truth_table(case):
    table, courses = table_of(*case), courses_for(case[1])
    rates = {True: 0.0, False: 0.0}
    for states, is_down in table.items():
        for variable, course in enumerate(courses):
            for (before, after), flow in course.flows.items():
                if before == states[variable] and table[moved(states, variable, after)] != is_down:
                    rates[is_down] += flow[0] * chance(courses, states, without=variable)
    top = FaultTree(case[0]).course(courses)
    assert top.down[0] == close(sum(chance(courses, s) for s in table if table[s]))
    assert top.up[0] == close(sum(chance(courses, s) for s in table if not table[s]))
    assert (top.failure_rate[0], top.repair_rate[0]) == close((rates[False], rates[True]))


@seeded
@given(trees())
def test_cut_sets_are_the_minimal_faults_most_probable_first(case):
    courses, expected = courses_for(case[1]), cuts_of(table_of(*case))
    cuts = MinimalSets(FaultTree(case[0]))
    listed = list(cuts.ranked(lambda item: courses[item[0]].states[item[1], 0]))
    chances = [math.prod(courses[v].states[s, 0] for v, s in cut) for cut in listed]
    assert set(map(frozenset, listed)) == expected
    assert cuts.count == len(listed) == len(expected)
    assert chances == close(sorted(chances, reverse=True))
    assert cuts.singles() == sorted(cut[0] for cut in listed if len(cut) == 1)


@seeded
@given(trees(negations=False, most_states=2))
def test_path_sets_are_the_minimal_ways_to_work(case):
    working = (states for states, is_down in table_of(*case).items() if not is_down)
    expected = minimal([frozenset((v, 1) for v, s in enumerate(up) if not s) for up in working])
    assert set(map(frozenset, MinimalSets(FaultTree(case[0]), paths=True).ranked())) == expected


@seeded
@given(trees(negations=False))
def test_importance_follows_its_definitions(case):
    table, courses = table_of(*case), courses_for(case[1])
    top = sum(chance(courses, states) for states in table if table[states])
    cuts = cuts_of(table)
    for (variable, state), found in importance(FaultTree(case[0]), courses).items() if top else ():
        with_it, without = (
            sum(chance(courses, s) for s in table if table[moved(s, variable, forced)])
            for forced in (state, 0)
        )
        own = [cut for cut in cuts if (variable, state) in cut]
        union = sum(chance(courses, s) for s in table if any(c <= set(enumerate(s)) for c in own))
        share = courses[variable].states[state, 0] / top
        assert found.birnbaum == pytest.approx(with_it - without, abs=1e-12)
        assert found.criticality == close(found.birnbaum * share)
        assert found.fussell_vesely == close(union / top)
        assert found.achievement_worth == close(with_it / top)
        assert found.reduction_worth == close(top / without if without else math.inf)


def test_a_tiny_birnbaum_importance_survives_beside_a_large_probability():
    gates = [Event(0), Event(1), Event(2), AtLeast(1, (0, 2)), AtLeast(1, (1, 2))]
    courses = [Course.of(1, 1e-25, 1.0), Course.of(1, 1e-25), Course.of(0.5, 0.5)]
    tree = FaultTree([*gates, AtLeast(2, (3, 4))])
    assert importance(tree, courses)[0, 1].birnbaum == close(0.5e-25)
    assert tree.course(courses).failure_rate == close(0.5e-25)


def test_bridge_network_has_the_classical_reliability_and_cuts():
    links = ((0, 1, 0), (0, 2, 1), (1, 2, 2), (1, 3, 3), (2, 3, 4))
    tree = FaultTree([*map(Event, range(5)), Severed((None,) * 4, links, 0, 3)])
    r = 0.9
    assert tree.course([Course.of(r, 0.1)] * 5).up == close(
        2 * r**2 + 2 * r**3 - 5 * r**4 + 2 * r**5
    )
    assert [len(cut) for cut in MinimalSets(tree).ranked()] == [2, 2, 3, 3]


@seeded
@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=5, max_size=10),
    st.booleans(),
)
def test_a_network_is_severed_just_when_a_search_finds_no_path(ends, directed):
    links = tuple((a, b, place % 7 if place != 3 else None) for place, (a, b) in enumerate(ends))
    network = Severed((6, None, 5, None, None), ((0, 1, 0), *links), 0, 4, directed=directed)
    courses, expected = courses_for([2] * 7), 0.0
    for states in itertools.product((0, 1), repeat=7):
        out = {gate for gate, state in enumerate(states) if state}
        arcs = [(a, b) for a, b, gate in network.links if gate not in out]
        arcs += [] if directed else [(b, a) for a, b in arcs]
        reached = set() if 6 in out else {0}
        for _ in range(4):
            reached |= {b for a, b in arcs if a in reached and network.junctions[b] not in out}
        expected += chance(courses, states) * (4 in reached)
    assert FaultTree([*map(Event, range(7)), network]).course(courses).up == close(expected)


def test_a_one_way_link_and_a_failing_junction_are_respected():
    network = Severed((None, 2, None), ((0, 1, 0), (1, 2, None), (2, 0, 1)), 0, 2, directed=True)
    assert MinimalSets(FaultTree([*map(Event, range(3)), network])).singles() == [(0, 1), (2, 1)]


def test_a_vote_of_a_thousand_is_binomial_whether_or_not_the_inputs_are_alike():
    tree = FaultTree([*map(Event, range(1000)), AtLeast(60, tuple(range(1000)))])
    alike = tree.course([Course.of(0.99, 0.01, 2.0, 3.0)] * 1000)
    apart = tree.course([Course.of(0.99, 0.01, 2.0, 3.0) for _ in range(1000)])
    assert alike.down == close(special.bdtrc(59, 1000, 0.01))
    assert (apart.down[0], apart.failure_rate[0]) == close((alike.down[0], alike.failure_rate[0]))
    assert MinimalSets(tree).count == math.comb(1000, 60)


def test_a_deep_tree_needs_no_recursion():
    gates = [Event(0)]
    for variable in range(1, 3000):
        gates += [Event(variable), AtLeast(1, (len(gates) - 1, len(gates)))]
    assert FaultTree(gates).course([Course.of(1, 1e-20)] * 3000).down == close(3e-17)


def test_a_diagram_beyond_the_limit_is_refused():
    tree = FaultTree([*map(Event, range(3000)), AtLeast(1500, tuple(range(3000)))])
    with pytest.raises(TooLargeError):
        MinimalSets(tree)


def test_a_gate_must_take_its_inputs_from_earlier_ones():
    with pytest.raises(ValueError, match="earlier gates"):
        FaultTree([Event(0), AtLeast(1, (0, 1))])
