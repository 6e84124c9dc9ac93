"""How much flows, and what everything costs."""

import math
import random

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from simdep.plan.accounts import Account
from tests.engine.running import HOUR, alone


def plant(top, a="capacity: 60", b="capacity: 30", c="capacity: 20", more=""):
    """For the second half of the horizon, a is down."""
    return f"""
        horizon: 20
        demand: 100
        components: {{a: {{life: fixed(10), {a}}}, b: {{{b}}}, c: {{{c}}}}}
        blocks: {{top: {{{top}}}, {more}}}
        system: top
    """


@pytest.mark.parametrize(
    ("top", "before", "after"),
    [
        ("series: [a, b]", 30, 0),
        ("fails_if_any: [b, c]", 20, 20),
        ("parallel: [a, b]", 90, 30),
        ("parallel: [a, b, c]", 100, 50),
        ("need: 2, of: [a, b]", 90, 0),
        ("fails_if: 2, of: [a, b, c]", 100, 50),
        ("fails_in_order: [a, b]", 90, 30),
        ("fails_unless: a", 0, 100),
        ("standby: [a, b], dormancy: hot", 60, 30),
        ("standby: [a, b, c], dormancy: hot, running: 2, need: 1", 90, 50),
        ("network: {from: s, to: t, links: [[s, m, a], [s, m, c], [m, t, b]]}", 30, 20),
        ("network: {from: s, to: t, links: [[s, m, a], [s, m, c], [m, t]]}", 80, 20),
        ("network: {from: s, to: t, links: [[s, b], [b, t, a], [b, t, c]]}", 30, 20),
        ("network: {from: s, to: t, links: [[s, t], [s, t, a]]}", 100, 100),
    ],
)
def test_each_kind_of_block_carries_its_flow_up_to_the_demand(run, top, before, after):
    assert run(plant(top)).production() == pytest.approx((before + after) / 200)


def test_capacity_is_unlimited_unless_given(run):
    assert run(plant("parallel: [a, b]", a="")).production() == pytest.approx(0.65)


def test_a_spare_carries_nothing_during_its_takeover_outage(run):
    top = "standby: [a, b, c], dormancy: hot, running: 2, need: 1, takeover: {outage: 5}"
    assert run(plant(top)).production() == pytest.approx(0.9 / 2 + 0.3 / 4 + 0.5 / 4)


def test_a_train_carries_its_flow_once_it_is_in_service(run):
    model = plant("standby: [a, train], dormancy: cold", more="train: {parallel: [b, c]}")
    assert run(model).production() == pytest.approx(0.55)


def test_a_unit_carries_nothing_during_offline_work(run):
    model = plant("parallel: [b, c]", b="capacity: 30, preventive: {every: 15, duration: 5}")
    assert run(model).production() == pytest.approx(0.5 * 0.75 + 0.2 * 0.25)


def test_capacities_that_meet_the_demand_on_paper_leave_no_shortfall(run):
    model = plant("parallel: [b, c]", b="capacity: 0.7", c="capacity: 0.1").replace("100", "0.8")
    assert run(model).production() == 1


def test_any_node_can_be_asked_for_its_production(run):
    model = plant("parallel: [a, b]")
    result = run(model, producers=[run(model).node(name) for name in ("top", "a", "c")])
    assert result.accounts[Account.SHORTFALL][0] / HOUR == pytest.approx([8, 14, 16])


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_a_network_carries_scipys_maximum_flow(run, seed, directed):
    dice = random.Random(seed)
    pairs = [(0, 1), (1, 5)] + [dice.sample(range(6), 2) for _ in range(14)]
    sizes = [dice.randint(1, 9) for _ in pairs]
    room = np.zeros((6, 6), dtype=np.int32)
    for (tail, head), size in zip(pairs, sizes, strict=True):
        room[tail, head] += size
    flow = maximum_flow(csr_array(room if directed else room + room.T), 0, 5).flow_value
    pipes = {f"p{i}": {"capacity": size} for i, size in enumerate(sizes)}
    links = [[f"j{tail}", f"j{head}", f"p{i}"] for i, (tail, head) in enumerate(pairs)]
    network = f"{{from: j0, to: j5, links: {links}, directed: {str(directed).lower()}}}"
    blocks = f"{{top: {{network: {network}}}}}"
    result = run(f"{{horizon: 1, demand: 200, components: {pipes}, blocks: {blocks}, system: top}}")
    assert result.production() == pytest.approx(flow / 200)


def business(discount_rate=0):
    """The repair gets its part at 10 h and lasts from 12 h to 16 h; the next part comes at 15 h."""
    return f"""
        horizon: 20
        demand: 100
        costs: {{downtime: 7, lost_production: 50, discount_rate: {discount_rate}}}
        crews:
          fitters: {{size: 2, work_cost: 3, salary: 1, shift: {{from: "12:00", to: "20:00"}}}}
        stocks: {{shelf: {{initial: 2, lead_time: 5, unit_cost: 40, holding_cost: 0.5}}}}
        components:
          pump:
            life: fixed(10)
            repair: fixed(4)
            capacity: 80
            crew: fitters
            stock: shelf
            cost: 100
            inspection: {{every: 9, cost: 2}}
            preventive: {{every: 19, clock: calendar, cost: 30}}
        system: pump
    """


@pytest.mark.parametrize("rate", [0, 0.05])
def test_each_kind_of_cost_is_charged_and_discounted_when_it_arises(run, rate):
    def at(time):
        return math.exp(-rate * time)

    def over(start, end):
        return (at(start) - at(end)) / rate if rate else end - start

    assert run(business(rate)).costs() == pytest.approx(
        {
            "repair": 100 * at(12),
            "preventive": 30 * at(19),
            "inspection": 2 * (at(9) + at(18)),
            "parts": 40 * at(12),
            "labour": 3 * over(12, 16),
            "salary": 2 * over(0, 20),
            "holding": 0.5 * (2 * over(0, 20) - over(10, 15)),
            "downtime": 7 * over(10, 16),
            "lost_production": 50 * (0.2 * over(0, 20) + 0.8 * over(10, 16)),
        }
    )


def test_a_units_cost_is_that_of_the_work_on_it(run):
    assert run(business()).accounts[Account.COST_OF_WORK].tolist() == [[100 + 30 + 4 + 40 + 12]]


def test_discounting_leaves_production_and_the_long_run_alone(run):
    plain, discounted = run(business()), run(business(0.05))
    assert discounted.production() == plain.production()
    halves = discounted.engine.long_runs(0, np.zeros(1), 20 * HOUR, lambda: False).halves
    assert sum(half[Account.COST_BY_KIND] for half in halves) == pytest.approx(
        plain.accounts[Account.COST_BY_KIND]
    )


def test_work_that_never_starts_costs_nothing(run):
    assert run(alone("life: fixed(10), mttr: 1, delay: 25, cost: 9")).costs() == {}


def test_an_interrupted_job_is_charged_once_and_its_wait_is_not_paid_for(run):
    result = run("""
        horizon: 30
        crews: {fitters: {size: 1, preempt: true, work_cost: 2}}
        components:
          a: {life: fixed(20), repair: fixed(5), crew: fitters, cost: 100}
          b: {life: fixed(22), repair: fixed(1), crew: fitters, priority: 1}
        system: a
    """)
    assert result.costs() == pytest.approx({"repair": 100, "labour": 12})


def test_planned_downtime_costs_as_much_as_any(run):
    result = run(alone("preventive: {every: 20, duration: 3}", more="costs: {downtime: 5}"))
    assert result.costs() == pytest.approx({"downtime": 15})


def test_each_mode_has_its_own_cost(run):
    modes = "{cheap: {life: fixed(99)}, dear: {life: fixed(20), cost: 50}}"
    assert run(alone(f"mttr: 0, cost: 1, modes: {modes}")).costs() == {"repair": 50}
