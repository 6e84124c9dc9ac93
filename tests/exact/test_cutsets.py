import math

import pytest

from simdep.exact.cutsets import cut_sets
from simdep.exact.importance import importances
from simdep.exact.refusal import NoExactMethod
from tests.support import plan_of

CHANCES = "a: {failed_at_start: 0.1}, b: {failed_at_start: 0.2}, c: {failed_at_start: 0.01}"
RATES = "a: {mttf: 100}, b: {mttf: 100}, c: {mttf: 100}"
PAIR_AND_ONE = "pair: {parallel: [a, b]}, top: {series: [pair, c]}"


def model(components, blocks, more=""):
    return plan_of(
        f"format: 1\nhorizon: 10\ncomponents: {{{components}}}\nblocks: {{{blocks}}}\n"
        f"system: top\n{more}"
    )


def names(sets):
    return [" ".join(one.events) for one in sets]


def chances(sets):
    return [one.probability for one in sets]


def test_cut_and_path_sets_are_listed_by_probability():
    found = cut_sets(model(CHANCES, PAIR_AND_ONE))
    assert names(found.cut_sets) == ["a b", "c"]
    assert chances(found.cut_sets) == pytest.approx([0.02, 0.01])
    assert names(found.path_sets) == ["a c", "b c"]
    assert chances(found.path_sets) == pytest.approx([0.891, 0.792])
    assert (found.count, found.path_count, found.single_points) == (2, 2, ("c",))
    assert (found.basis, found.notes) == ("horizon", ())


def test_sets_are_counted_without_being_listed():
    plan = model("u: {count: 3, mttf: 9}", "one: {series: [u], count: 60}, top: {parallel: [one]}")
    found = cut_sets(plan, most=4)
    assert (found.count, len(found.cut_sets), found.path_count) == (3**60, 4, 60)


def test_the_long_run_can_be_chosen():
    plan = model("a: {mttf: 90, mttr: 10}", "top: {series: [a]}")
    assert chances(cut_sets(plan).cut_sets) == pytest.approx([-0.1 * math.expm1(-10 / 9)])
    found = cut_sets(plan, long_run=True)
    assert (found.basis, chances(found.cut_sets)) == ("long run", pytest.approx([0.1]))


def test_with_no_probabilities_sets_are_listed_by_size_and_importance_is_refused():
    worn = "life: {dist: weibull, shape: 2, scale: 9}, mttr: 1, restoration: 0.5"
    plan = model(f"a: {{{worn}}}, b: {{mttf: 1}}, c: {{mttf: 1e9}}", PAIR_AND_ONE)
    found = cut_sets(plan)
    assert (found.basis, names(found.cut_sets)) == (None, ["c", "a b"])
    assert chances(found.cut_sets) == [None, None]
    with pytest.raises(NoExactMethod, match='unavailability of "a"'):
        importances(plan)


def test_two_modes_of_one_unit_are_never_in_one_cut_set():
    unit = "u: {count: 2, modes: {open: {mttf: 100}, shut: {mttf: 100}}}"
    gates = "x: {series: [u.open]}, y: {series: [u.shut]}, top: {parallel: [x, y]}"
    found = cut_sets(model(unit, gates))
    assert sorted(names(found.cut_sets)) == ["u.1.open u.2.shut", "u.1.shut u.2.open"]
    assert chances(found.cut_sets) == pytest.approx([math.expm1(-0.2) ** 2 / 4] * 2)


def test_the_states_of_a_machine_are_events():
    machine = (
        "m: {states: {ok: up, lost: down}, start: ok, transitions: [{from: ok, to: lost, rate: 1}]}"
    )
    found = cut_sets(model(f"{machine}, a: {{mttf: 9}}", "top: {parallel: [m.lost, a]}"))
    assert names(found.cut_sets) == ["m.lost a"]
    assert chances(found.cut_sets) == pytest.approx([math.expm1(-10) * math.expm1(-10 / 9)])


def test_a_common_cause_is_a_single_point_of_failure():
    plan = model(RATES, PAIR_AND_ONE, "common_causes: {design: {members: [a, b], beta: 0.1}}")
    found = cut_sets(plan)
    assert names(found.cut_sets) == ["c", "design", "a b"]
    assert chances(found.cut_sets)[1:] == pytest.approx(
        [-math.expm1(-0.01), math.expm1(-0.09) ** 2]
    )


def test_a_trigger_stands_in_for_its_dependants():
    plan = model(RATES, "top: {parallel: [a, b]}", "dependencies: [{trigger: c, fails: [a, b]}]")
    assert names(cut_sets(plan).cut_sets) == ["c", "a b"]


def test_fails_unless_leaves_out_working_units_and_path_sets():
    plan = model(CHANCES, "n: {fails_unless: c}, top: {fails_if_all: [a, b, n]}")
    found = cut_sets(plan)
    assert (names(found.cut_sets), found.path_count) == (["a b"], None)
    rows = {row.event: row for row in importances(plan).events}
    assert (rows["c"].birnbaum, rows["c"].fussell_vesely) == (pytest.approx(-0.02), None)


@pytest.mark.parametrize(
    ("block", "words"),
    [("standby: [a, b], dormancy: cold", "standby block"), ("fails_in_order: [a, b]", "order")],
)
def test_a_block_with_a_memory_counts_as_a_gate_and_says_so(block, words):
    found = cut_sets(model(RATES, f"top: {{{block}}}"))
    assert names(found.cut_sets) == ["a b"]
    assert words in found.notes[0]


def test_a_shared_crew_is_named_as_left_out():
    unit = "u: {count: 2, mttf: 10, mttr: 10, crew: shop}"
    plan = model(unit, "top: {parallel: [u]}", "crews: {shop: {size: 1}}")
    found = cut_sets(plan, long_run=True)
    assert chances(found.cut_sets) == pytest.approx([0.6**2])
    assert 'the crew "shop"' in found.notes[0]


def test_a_shared_spare_is_refused():
    blocks = "x: {standby: [a, c], dormancy: cold}, y: {standby: [b, c], dormancy: cold}"
    with pytest.raises(NoExactMethod, match='"c" is a spare of several'):
        cut_sets(model(RATES, f"{blocks}, top: {{series: [x, y]}}"))


def test_importance_follows_the_formulas():
    found = importances(model(CHANCES, PAIR_AND_ONE))
    top, row = 0.0298, next(row for row in found.events if row.event == "a")
    assert found.unavailability == pytest.approx(top)
    assert found.events[-1].event == "c"
    assert (row.birnbaum, row.criticality) == pytest.approx((0.198, 0.0198 / top))
    assert row.fussell_vesely == pytest.approx(0.02 / top)
    assert (row.achievement_worth, row.reduction_worth) == pytest.approx((0.208 / top, top / 0.01))
