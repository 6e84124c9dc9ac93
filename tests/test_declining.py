"""What each consumer does with a feature that it does not handle. Here that is mostly the delay."""

import dataclasses
import math
from dataclasses import replace

import pytest

import simdep
from simdep.engine.building import build_world
from simdep.engine.compiled.agenda import build_agenda
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.observations import scale_of
from simdep.estimate.estimators.proofs import prove
from simdep.exact.approximation import approximations
from simdep.exact.chain import lumping
from simdep.exact.chain.scope import Scope, Subjects
from simdep.exact.chain.state import NEW, State
from simdep.exact.chain.symmetry import find_twins
from simdep.exact.coupling import Coupling
from simdep.exact.cutsets import cut_sets
from simdep.exact.extraction import Extractor, likeness, likeness_of_unit
from simdep.exact.importance import importances
from simdep.exact.prism import to_prism
from simdep.exact.refusal import NoExactMethod
from simdep.exact.simplifying import permanent_nodes, simplified, until_first_failure
from simdep.exact.solver import answers
from simdep.plan.accounts import Account
from simdep.plan.capabilities import STANCES, Consumer, Stance
from simdep.plan.features import Feature
from simdep.plan.measures import parse_measure
from simdep.plan.tables import CrewIndex, NodeIndex, Unit
from simdep.present.page.rules import rules_of
from tests.support import model_of, plan_of

PLANT = """
    horizon: 100
    system: plant
    crews: {idle: {}, fitters: {size: 9}}
    components:
      fan: {count: 2, mttf: 100, mttr: 5}
      pump: {count: 2, mttf: 100, mttr: 5, delay: {dist: exponential, mean: 2}, crew: fitters}
      frame: {}
    blocks:
      fans: {parallel: [fan]}
      pumps: {parallel: [pump]}
      plant: {series: [fans, pumps, frame]}
"""
HAS_DELAY = '"pump" has a logistic delay'
# Each is known to the tests below.
CONSUMERS = """INFLUENCES PARTS FORMULAS CHAIN LUMPING NUMERICAL CUT_SETS PRISM SIMPLIFYING PROOFS
    TIME_SCALES RARE_EVENTS SHORT_CUTS IDLE_SHIFTS REPORT AUDIT"""


@pytest.fixture
def unknown_to(monkeypatch):
    def forget(*consumers, feature=Feature.DELAY, text=PLANT):
        for consumer in consumers:
            monkeypatch.setitem(STANCES[feature], consumer, Stance.NO)
        return plan_of(text)

    return forget


def solved(plan, name):
    found = answers(plan, [parse_measure(name, plan)])[name]
    return found if isinstance(found, NoExactMethod) else found[0]


def test_every_consumer_is_tried_here():
    assert [consumer.name for consumer in Consumer] == CONSUMERS.split()


def test_all_that_an_unknown_feature_touches_is_tied_together(unknown_to):
    assert Coupling(plan_of(PLANT)).groups.members(2) == [2]
    plan = unknown_to(Consumer.INFLUENCES)
    groups = Coupling(plan).groups
    assert (groups.members(0), groups.members(2)) == ([0], [2, 3])
    assert Scope(plan, Subjects((2,))).units == [2, 3]


@pytest.mark.parametrize("consumer", [Consumer.PARTS, Consumer.FORMULAS])
def test_the_chain_stands_in_for_parts_and_formulas(unknown_to, consumer):
    before = solved(plan_of(PLANT), "steady_unavailability")
    after = solved(unknown_to(consumer), "steady_unavailability")
    assert "Markov" not in before.method
    assert "Markov" in after.method
    assert after.value == pytest.approx(before.value, rel=1e-9)


def test_the_chain_refuses_only_what_the_feature_bears_on(unknown_to):
    plan = unknown_to(Consumer.PARTS, Consumer.CHAIN)
    assert f"{HAS_DELAY}, which a Markov chain cannot hold" in str(solved(plan, "mttf"))
    assert solved(plan, "fans:steady_unavailability").value == pytest.approx(1 / 21**2)


def test_the_cost_of_the_system_is_refused_if_the_feature_is_anywhere(unknown_to):
    text = PLANT.replace("system: plant", "system: fans\n    costs: {downtime: 1}")
    plan = unknown_to(Consumer.PARTS, Consumer.CHAIN, text=text)
    assert solved(plan, "downtime").value > 0
    assert HAS_DELAY in str(solved(plan, "cost"))


def test_like_units_with_the_feature_are_not_lumped(unknown_to):
    def twins(plan):
        return [each.copies for each in find_twins(Scope(plan, Subjects((plan.system,))), ())]

    assert twins(plan_of(PLANT)) == [[[0], [1]], [[2], [3]]]
    assert twins(unknown_to(Consumer.LUMPING)) == [[[0], [1]]]


def test_the_numerical_solver_refuses(unknown_to):
    text = PLANT.replace("{dist: exponential, mean: 2}", "2").replace("size: 9", "size: 1")
    plan = unknown_to(Consumer.NUMERICAL, text=text)
    [(_, outcome)] = approximations(plan, [parse_measure("steady_unavailability", plan)], 5.0)
    assert f"{HAS_DELAY}, which the numerical solver does not follow" in str(outcome)


@pytest.mark.parametrize(
    ("consumer", "ask"),
    [(Consumer.CUT_SETS, cut_sets), (Consumer.CUT_SETS, importances), (Consumer.PRISM, to_prism)],
)
def test_fault_trees_and_the_export_refuse(unknown_to, consumer, ask):
    ask(plan_of(PLANT))
    with pytest.raises(NoExactMethod, match=HAS_DELAY):
        ask(unknown_to(consumer))


def test_the_plan_is_not_simplified(unknown_to):
    text = PLANT.replace("size: 9", "size: 0") + "    when_down: freeze"

    def findings(plan):
        cut_short = until_first_failure(plan, plan.system)
        return [simplified(plan) != plan, cut_short != plan, bool(permanent_nodes(plan))]

    assert all(findings(plan_of(text)))
    assert not any(findings(unknown_to(Consumer.SIMPLIFYING, text=text)))


def test_nothing_is_proved(unknown_to):
    def proofs(plan):
        context = RunContext(plan, 1, (), extended=False)
        return [prove(parse_measure(name, plan), context) for name in ("cost", "frame:mttf")]

    assert all(proofs(plan_of(PLANT)))
    assert proofs(unknown_to(Consumer.PROOFS)) == [None, None]


def test_no_run_is_taken_to_be_certain(unknown_to):
    text = "{system: a, components: {a: {life: FIXED, repair: FIXED, delay: 1}}}"
    text = text.replace("FIXED", "{dist: fixed, value: 3}")
    assert RunContext(plan_of(text), 1, (), extended=False).certain
    assert not RunContext(unknown_to(Consumer.PROOFS, text=text), 1, (), extended=False).certain


def test_an_unseen_outage_may_last_throughout(unknown_to):
    def stake(plan):
        return scale_of(RunContext(plan, 1, (), extended=False), 1e12, Account.DOWNTIME, [0]).stake

    assert stake(plan_of(PLANT)) < 1e12
    assert stake(unknown_to(Consumer.TIME_SCALES)) == 1e12


def test_a_long_run_warns_of_its_warm_up(unknown_to):
    unknown_to(Consumer.TIME_SCALES)
    result = simdep.simulate(model_of(PLANT), measures=["mdt"], replications=8, jobs=1)
    assert any(f"{HAS_DELAY}, for which the warm-up" in warning for warning in result.warnings)


def test_rare_events_are_simulated_plainly(unknown_to):
    def run(rare):
        options = {"measures": ["unavailability"], "replications": 200, "seed": 1, "jobs": 1}
        return simdep.simulate(model_of(PLANT), rare=rare, **options)

    unknown_to(Consumer.RARE_EVENTS)
    asked = run("on")
    assert asked["unavailability"].estimate == run("off")["unavailability"].estimate
    assert any(f"{HAS_DELAY}, which rare-event methods" in warning for warning in asked.warnings)


def test_only_the_units_with_the_feature_lose_their_short_cuts(unknown_to):
    def agenda(plan):
        built = build_agenda(plan, build_world(plan, ()))
        return [each.unit.index for each in built.plain if each], built.passes_idle_shifts

    text = PLANT.replace("delay: {dist: exponential, mean: 2}", "age: 1")
    assert agenda(plan_of(text)) == ([0, 1, 2, 3], True)
    consumers = Consumer.SHORT_CUTS, Consumer.IDLE_SHIFTS
    assert agenda(unknown_to(*consumers, feature=Feature.INITIAL_AGE, text=text)) == ([0, 1], False)


def test_the_report_says_what_it_leaves_out(unknown_to):
    assert "Not described here" not in rules_of(plan_of(PLANT))
    [rule] = rules_of(unknown_to(Consumer.REPORT))["Not described here"]
    assert rule.cases == HAS_DELAY


def test_the_audit_says_what_the_textbook_model_keeps(unknown_to):
    unknown_to(Consumer.AUDIT)
    audit = simdep.audit(model_of(PLANT), measures=["availability"], replications=20, jobs=1)
    assert f"{HAS_DELAY}, which no assumption here takes away." in audit.warnings


@dataclasses.dataclass(frozen=True)
class NewUnit(Unit):
    helpers: tuple[CrewIndex, ...] = ()
    watches: NodeIndex | None = None
    speed: float = 1.0


def with_new_fields(**fields):
    plan = plan_of(PLANT)
    old = {each.name: getattr(plan.units[3], each.name) for each in dataclasses.fields(Unit)}
    return replace(plan, units=(*plan.units[:3], NewUnit(**old, **fields), plan.units[4]))


def test_extraction_renumbers_a_new_index_and_takes_its_row_along():
    small, _ = Extractor(with_new_fields(helpers=(1,), watches=2)).extract([2, 3], 3)
    assert (small.units[1].helpers, small.units[1].watches) == ((0,), 0)
    small, _ = Extractor(with_new_fields(helpers=(0,))).extract([3], 3)
    assert [crew.name for crew in small.crews] == ["idle", "fitters"]
    with pytest.raises(KeyError):
        Extractor(with_new_fields(watches=0)).extract([3], 3)


def test_parts_that_differ_in_a_new_field_are_not_alike():
    slow, fast = with_new_fields(speed=1.0), with_new_fields(speed=math.pi)
    assert likeness(slow) != likeness(fast)
    assert likeness_of_unit(slow.units[3]) != likeness_of_unit(fast.units[3])


def test_states_that_differ_in_a_new_field_are_not_merged(monkeypatch):
    @dataclasses.dataclass
    class NewState(State):
        called: frozenset[int] = frozenset()

    monkeypatch.setattr(lumping, "State", NewState)
    plan = plan_of(PLANT)
    scope = Scope(plan, Subjects((plan.system,)))
    conditions = dict.fromkeys(scope.units, NEW)
    states = [NewState(conditions, called=frozenset(units)) for units in ([], [0], [1])]
    with pytest.raises(lumping.OrderMatters):
        lumping.Lumping(scope, ()).key(states[1])
    apart = lumping.Lumping(scope, {twins.make for twins in find_twins(scope, ())})
    assert len({apart.key(state) for state in states}) == 3
