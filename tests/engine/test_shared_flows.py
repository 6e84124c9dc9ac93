"""A node carries no more than its capacity in all, however many branches list it."""

import itertools

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from simdep.engine.processes import ProcessEngine
from simdep.model import Model
from simdep.plan.accounts import Account
from simdep.plan.lowering import lower
from tests.engine.running import Run, never

TRAINS = """
horizon: 10
demand: 200
components:
  pump: {capacity: 100}
  header: {capacity: 120}
blocks:
  train: {series: [pump, header], count: 3, shares: [header]}
  top: TOP
system: top
"""


@pytest.mark.parametrize(
    ("top", "flow"),
    [
        ("{parallel: [train]}", 120),
        ("{need: 2, of: [train]}", 120),
        ("{standby: [train], running: 2, dormancy: cold}", 120),
        ("{standby: [train], dormancy: cold}", 100),
        ("{parallel: [train.1, train.2, train.3.pump]}", 200),
    ],
)
def test_trains_share_the_capacity_of_their_header(run, top, flow):
    result = run(TRAINS.replace("TOP", top))
    assert result.production() == pytest.approx(flow / 200)
    assert not result.plan.warnings


def test_the_flow_follows_a_shared_block_that_limits_no_train_alone(run):
    model = """
    horizon: 10
    demand: 200
    components:
      pump: {capacity: 100}
      main: {capacity: 130}
      booster: {capacity: 50, life: fixed(5)}
    blocks:
      feed: {parallel: [main, booster]}
      train: {series: [pump, feed], count: 2, shares: [feed]}
      top: {parallel: [train]}
    system: top
    """
    assert run(model).production() == pytest.approx((180 + 130) / 400)


def test_hundreds_of_trains_on_several_headers_need_no_warning():
    result = Run(
        ProcessEngine,
        """
        horizon: 1
        demand: 10000
        components: {well: {capacity: 3}, manifold: {capacity: 50}, riser: {capacity: 900}}
        blocks:
          line: {series: [well, manifold, riser], count: 20, shares: [manifold, riser]}
          cluster: {parallel: [line], count: 30, shares: [riser]}
          field: {parallel: [cluster]}
        system: field
        """,
    )
    assert result.production() == pytest.approx(0.09)
    assert not result.plan.warnings


@pytest.mark.parametrize(
    "blocks",
    [
        "x: {series: [a, b]}, y: {series: [b, c]}, z: {series: [a, c]}, top: {parallel: [x, y, z]}",
        "top: {network: {from: i, to: o, links: [[i, m, a], [m, o, b], [i, o, a]]}}",
        "x: {network: {from: i, to: o, links: [[i, o, a], [i, o, b]]}}, top: {parallel: [x, a]}",
    ],
)
def test_a_flow_that_may_be_only_a_bound_is_named(blocks):
    units = "a: {capacity: 1}, b: {capacity: 1}, c: {capacity: 1}"
    model = f"{{demand: 5, components: {{{units}}}, blocks: {{{blocks}}}, system: top}}"
    (warning,) = Run(ProcessEngine, model).plan.warnings
    assert "upper bound" in warning
    assert '"network"' in warning
    assert any(f'capacity of "{unit}"' in warning for unit in "abc")


@st.composite
def diagrams(draw):
    capacities = draw(st.lists(st.integers(1, 9), min_size=5, max_size=5))
    units = {f"u{n}": {"capacity": capacity} for n, capacity in enumerate(capacities)}
    for unit in units.values():
        unit["failed_at_start"] = draw(st.sampled_from([0, 0, 0, 1]))
    blocks = {}
    for number in range(draw(st.integers(3, 6))):
        names = st.sampled_from([*reversed(blocks), *units])
        members = draw(st.lists(names, min_size=2, max_size=3, unique=True))
        blocks[f"b{number}"] = {draw(st.sampled_from(["parallel", "series"])): members}
    return units, blocks | {"top": {"parallel": list(blocks)[-2:]}}


def routes(name, blocks):
    """List the sets of units that can carry a flow between them."""
    if name not in blocks:
        return {frozenset([name])}
    ((kind, members),) = blocks[name].items()
    each = [routes(member, blocks) for member in members]
    if kind == "parallel":
        return set().union(*each)
    return {frozenset().union(*chosen) for chosen in itertools.product(*each)}


@seed(1)
@settings(max_examples=150, database=None, deadline=None)
@given(diagrams())
def test_the_flow_is_the_most_that_routes_can_carry_unless_it_is_called_a_bound(diagram):
    units, blocks = diagram
    plan = lower(Model(horizon=1, demand=100, components=units, blocks=blocks, system="top"))
    shortfall = ProcessEngine(plan, seed=1).missions(0, 1, never).accounts[Account.SHORTFALL][0, 0]
    flow = 100 * (1 - shortfall / plan.horizon)
    ways = list(routes("top", blocks))
    limits = [unit["capacity"] * (1 - unit["failed_at_start"]) for unit in units.values()]
    most = -linprog([-1] * len(ways), [[n in way for way in ways] for n in units], limits).fun
    assert flow >= most - 1e-9
    assert plan.warnings or flow == pytest.approx(most, abs=1e-9)
