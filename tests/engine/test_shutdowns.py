"""Shutdowns, the repairs that wait for them, and the repair and supply of parts."""

import pytest

from simdep.plan.accounts import Account
from tests.engine.running import HOUR


def plant(shutdown, a, b="", more="", block=""):
    return f"""
        horizon: 40
        shutdowns: {{stop: {{{shutdown}}}}}
        components: {{a: {{{a}}}, b: {{{b}}}}}
        blocks: {{plant: {{parallel: [a, b], {block}}}}}
        system: plant
        {more}
    """


def test_a_shutdown_is_a_planned_outage_in_which_nothing_ages(run):
    result = run(plant("every: 15, duration: 4, cost: 7, restores: []", "life: fixed(20)"))
    assert (result.spells("plant"), result.failures()) == ([(15, 19), (30, 34)], 0)
    assert result.times("a", "fails") == [24]
    assert (result.costs(), result.blame()) == ({"preventive": 14}, {"stop planned": 8})


def test_a_renewal_drops_the_repair_of_a_failed_unit_and_frees_its_crew(run):
    unit = "life: fixed(18), repair: fixed(9), crew: men"
    result = run(plant("first: 20, duration: 3", unit, more="crews: {men: {}}"))
    assert (result.log("dropped"), result.spells("a")) == (["23 a dropped repair"], [(18, 23)])
    assert result.crew()[0] == 5


def test_a_partial_restoration_takes_off_age_and_leaves_a_failed_unit_failed(run):
    result = run(plant("first: 20, restoration: 0.5", "life: fixed(25)", "life: fixed(5)"))
    assert (result.spells("a"), result.spells("b")) == ([(35, None)], [(5, None)])
    assert result.outages() == 1


def test_one_that_falls_due_during_another_is_skipped(run):
    assert run(plant("every: 10, duration: 12", "")).times("stop", "skipped") == [20, 40]


def test_the_plant_runs_while_a_shutdown_waits_for_its_crew(run):
    unit = "life: fixed(19), repair: fixed(3), crew: men"
    result = run(plant("first: 20, duration: 2, crew: men", unit, more="crews: {men: {}}"))
    assert result.spells("plant") == [(22, 24)]


def test_a_trigger_needs_its_opportunity(run):
    result = run(plant("trigger: a, opportunity: 12, duration: 1", "life: fixed(7), mttr: 0"))
    assert result.spells("plant") == [(14, 15), (29, 30)]


def test_a_held_repair_prolongs_the_shutdown_even_while_it_lacks_its_part(run):
    unit = "life: fixed(18), repair: fixed(2), wait_for: stop, stock: bin"
    stocks = "stocks: {bin: {initial: 0, lead_time: 7}}"
    result = run(plant("first: 20, duration: 1, restores: []", unit, more=stocks))
    assert result.spells("plant") == [(20, 27)]


def test_a_held_repair_joins_its_queue_only_when_the_shutdown_is_on(run):
    unit = "life: fixed(22), repair: fixed(2), wait_for: stop, crew: men"
    result = run(plant("every: 15, restores: []", unit, more="crews: {men: {}}"))
    assert (result.spells("plant"), result.crew()) == ([(30, 32)], (2, 0, 1))
    assert result.why_down("a") == {"shutdown": 8, "work": 2}


def test_a_unit_can_be_stopped_alone(run):
    result = run(plant("of: a, first: 5, duration: 3, restores: []", "life: fixed(30)"))
    assert result.spells("a") == [(5, 8), (33, None)]
    assert result.why_down("a") == {"planned": 3, "no_repair": 7}


def test_a_restart_follows_a_shutdown(run):
    assert run(plant("first: 5, duration: 3", "", block="restart: 2")).spells("plant") == [(5, 10)]


def test_a_renewal_ends_a_partial_failure(run):
    unit = "life: fixed(25), repair: fixed(1), delay: 99, carries: 0.5, capacity: 10"
    result = run(plant("first: 30", unit, "capacity: 0", more="demand: 10"))
    assert result.production() == pytest.approx(1 - 0.5 * 5 / 40)


def fleet(stocks, keys="life: fixed(20), repair: fixed(0)", horizon=39):
    return f"""
        horizon: {horizon}
        crews: {{bench: {{}}}}
        stocks: {{{stocks}}}
        components: {{a: {{count: 3, {keys}, stock: site}}}}
        system: a.1
    """


def test_each_request_sends_a_part_to_the_bench_in_place_of_an_order(run):
    result = run(fleet("site: {initial: 1, lead_time: 1, repair: {time: 4, crew: bench, cost: 5}}"))
    assert (result.times("site", "delivery"), result.log("order")) == ([24, 28, 32], [])
    assert (result.crew(), result.costs()) == ((12, 4 + 8, 3), {"repair": 15})
    assert result.accounts[Account.BACKORDERS][0, 0] == (4 + 8) * HOUR


def test_each_part_of_an_order_leaves_the_depot_when_that_has_it(run):
    site = "site: {initial: 3, from: depot, lead_time: 2, reorder_at: 0, order: 3}"
    result = run(fleet(f"{site}, depot: {{initial: 1, lead_time: 5}}"))
    assert result.times("site", "delivery") == [22, 27, 27]
    assert result.accounts[Account.STOCK_OUTS][0].tolist() == [0, 2]


def test_stocks_draw_on_each_other_to_any_depth_with_no_lead_time(run):
    chain = "site: {initial: 0, from: hub}, hub: {initial: 0, from: depot}, depot: {initial: 2}"
    result = run(fleet(chain))
    assert [result.downtime(f"a.{n}") for n in (1, 2, 3)] == [0, 0, 19]


def test_a_withdrawn_request_adds_no_part_to_the_pool(run):
    keys = (
        "life: fixed(3), mttr: 0, restoration: 1, preventive: {every: 2, stock: site, crew: bench}"
    )
    model = fleet("site: {initial: 1, repair: {time: 1}}", keys, horizon=300)
    result = run(model.replace("bench: {}", "bench: {size: 0}"))
    assert result.stock()[0] > 100
    assert len(result.times("site", "delivery")) <= len(result.log("fails")) + 3


def test_the_system_restarts_after_a_shutdown_in_any_phase(run):
    phases = "phases: {summer: {duration: 20}, winter: {duration: 20}}"
    assert run(plant("first: 22, duration: 3", "", more=phases, block="restart: 2")).downtime() == 5


def test_a_shutdown_costs_no_downtime_in_a_phase_that_counts_as_up(run):
    phases = "phases: {season: {duration: 20}, idle: {duration: 20, counts_as: up}}"
    result = run(plant("first: 22, duration: 3", "", more=phases))
    assert (result.spells("plant"), result.downtime()) == ([(22, 25)], 0)


def test_a_phase_that_waits_for_repairs_outlasts_the_shutdown(run):
    phases = "phases: {season: {duration: 30}, idle: {duration: 1, counts_as: up, until: repaired}}"
    result = run(plant("first: 30, duration: 3, of: plant", "", more=phases))
    assert (result.times("season", "phase begins"), result.outages()) == ([0, 33], 0)


def test_stopping_a_standby_block_reveals_no_hidden_failure(run):
    result = run("""
        horizon: 20
        shutdowns: {stop: {first: 10, duration: 1, restores: []}}
        components: {a: {life: fixed(8), coverage: 0, repair: fixed(3)}, b: {}, c: {}}
        blocks: {fans: {standby: [a, b, c], running: 2, need: 1, dormancy: hot, restart: 1}}
        system: fans
    """)
    assert (result.spells("a"), result.spells("fans")) == ([(8, None)], [(10, 12)])
