"""On any model the two engines do the very same, and their accounts add up."""

from collections import Counter
from dataclasses import astuple

import numpy as np
from hypothesis import HealthCheck, Phase, given, seed, settings

from simdep.engine.building import build_world
from simdep.engine.compiled import CompiledEngine
from simdep.engine.compiled.agenda import build_agenda
from simdep.engine.interface import Cost, Downtime, Takeover
from simdep.engine.processes import ProcessEngine
from simdep.engine.rules.books import Note
from simdep.model import Model, ModelError
from simdep.plan.accounts import Account
from simdep.plan.features import Feature, features_of
from simdep.plan.lowering import lower
from simdep.plan.tables import Kind
from tests.engine.keys import EVERY_KEY, values_by_key
from tests.engine.running import HOUR, never
from tests.random_flows import with_flows
from tests.random_logistics import with_logistics
from tests.random_models import models, plain_models
from tests.random_nets import with_nets

LEAST_ROUNDS, MOST_ROUNDS = 2, 20
REPLICATIONS = 20  # on the compiled engine, whose accounts are then added up
EVERYTHING = {
    *EVERY_KEY,
    *Feature,
    *(note.name.lower().replace("_", " ") for note in Note),
    *(f"takeover {outcome.name}" for outcome in Takeover),
    *(f"downtime {why.name}" for why in Downtime),
}


ON_NO_UNIT = {Feature.SHUTDOWN, Feature.PART_REPAIR, Feature.CALL_OUT, Feature.BERTH}


def assert_close(a, b):
    np.testing.assert_allclose(a, b, rtol=1e-9, atol=1e-3)


def assert_same(a, b):
    for mine, theirs in zip(a, b, strict=True):
        if isinstance(mine, tuple):
            assert_same(mine, theirs)
        elif isinstance(mine, dict):
            assert_same(mine.values(), theirs.values())
        else:
            np.testing.assert_array_equal(mine, theirs)


def outcome(engine):
    """Give a trace and all the accounts, or the reason why there are none."""
    try:
        missions = engine.missions(0, 2, never)
        long_runs = engine.long_runs(2, np.array([7 * HOUR]), 24 * HOUR, never)
        failed = np.flatnonzero(missions.accounts[Account.FAILURES][0]).tolist()
        firsts = [engine.first_failures(0, 1, node, never) for node in failed[:1] + failed[-1:]]
        return engine.trace(1), tuple(map(astuple, (missions, long_runs, *firsts)))
    except ModelError as error:
        return str(error), ()


def check_downtime(plan, missions):
    accounts, system = missions.accounts, plan.system
    assert (missions.unit_downtime >= 0).all()
    assert_close(
        missions.unit_downtime.sum(axis=1),
        accounts[Account.DOWNTIME].sum(axis=0)[: len(plan.units)],
    )
    for parts in (missions.blame, missions.step_downtime):
        assert_close(parts.total.sum(), accounts[Account.DOWNTIME][:, system].sum())
    assert (missions.step_downtime.most <= plan.horizon / 100 * (1 + 1e-9)).all()
    assert (accounts[Account.DOWNTIME] <= plan.horizon * (1 + 1e-12)).all()
    assert (accounts[Account.FAILURES] <= accounts[Account.OUTAGES]).all()
    assert (
        (missions.first_failure <= plan.horizon) == (accounts[Account.FAILURES][:, system] > 0)
    ).all()
    assert missions.down_at[-1] == accounts[Account.DOWN][:, system].sum()
    for standby in plan.standbys:
        assert (
            accounts[Account.DOWNTIME][:, standby.lost]
            <= accounts[Account.DOWNTIME][:, standby.node] + 1e-3
        ).all()


def check_profile(plan, missions):
    accounts = missions.accounts
    totals = {account: each.sum(axis=1) for account, each in missions.profile.items()}
    assert_close(totals.get(Account.DOWNTIME, 0), accounts[Account.DOWNTIME][:, plan.system])
    assert_close(totals.get(Account.FAILURES, 0), accounts[Account.FAILURES][:, plan.system])
    assert_close(totals.get(Account.SHORTFALL, 0), accounts[Account.SHORTFALL].sum(axis=1))
    assert_close(totals.get(Account.COST, 0), accounts[Account.COST_BY_KIND].sum(axis=1))
    if plan.demand is not None and not plan.demand_varies:
        assert (
            accounts[Account.SHORTFALL][:, 0] >= accounts[Account.DOWNTIME][:, plan.system] - 1e-3
        ).all()


def check_resources(plan, accounts):
    sizes = np.array([crew.size for crew in plan.crews])
    assert (accounts[Account.WORKED] <= sizes * plan.horizon * (1 + 1e-12)).all()
    assert (accounts[Account.STOCK_OUTS] <= accounts[Account.REQUESTS]).all()
    if plan.has_costs:
        work = [Cost.REPAIR, Cost.PREVENTIVE, Cost.INSPECTION, Cost.PARTS, Cost.LABOUR]
        on_units = accounts[Account.COST_OF_WORK].sum(axis=1)
        others = accounts[Account.COST_BY_KIND][:, work].sum(axis=1) - on_units
        assert_close(np.minimum(others, 0) if features_of(plan) & ON_NO_UNIT else others, 0)
    duty = accounts[Account.ON_DUTY]
    assert (duty <= sizes * plan.horizon * (1 + 1e-12)).all()
    pausing = [not (plan.berths or (crew.shift and crew.shift.finish)) for crew in plan.crews]
    assert (accounts[Account.WORKED] <= duty + 1e-3)[:, pausing].all()


def check_breakdown(engine, accounts):
    """The missions are the same again, and their parts add up."""
    breakdowns = engine.breakdowns(0, REPLICATIONS, never)
    for account in (Account.FAILURES, Account.WORKED, Account.REQUESTS, Account.SHORTFALL):
        assert_close(breakdowns.yearly[account].sum(axis=1), accounts[account])
    assert (breakdowns.losses >= 0).all()
    assert_close(breakdowns.losses.sum(axis=(1, 2)), accounts[Account.SHORTFALL].sum(axis=1))


def check_survival(engine, plan, accounts):
    """Missions that end at a node's first failure find the failures that whole ones do."""
    for node in {0, len(plan.nodes) // 2, plan.system}:
        times = engine.first_failures(0, REPLICATIONS, node, never, plan.horizon).times
        assert (np.isfinite(times) == (accounts[Account.FAILURES][:, node] > 0)).all()


def check_trace(plan, trace, accounts):
    """The trace, read on its own, gives each node's downtime and no member two places."""
    assert [event.time for event in trace] == sorted(event.time for event in trace)
    for index, node in enumerate(plan.nodes):
        if node.kind not in (Kind.MODE, Kind.STATE):
            changes = [e for e in trace if e.subject == node.name and e.event in ("down", "up")]
            assert [e.event for e in changes] == (["down", "up"] * len(changes))[: len(changes)]
            spells = np.diff([e.time for e in changes] + [plan.horizon])[::2]
            assert_close(spells.sum(), accounts[Account.DOWNTIME][1, index])
    places = Counter(
        plan.nodes[member].name
        for standby in plan.standbys
        for member, starts in zip(plan.nodes[standby.node].members, standby.starts, strict=True)
        if starts
    )
    for event in trace:
        places[event.subject] += event.event.startswith("takes over")
        places[event.subject] -= event.event == "leaves service"
        assert places[event.subject] in (0, 1)


def examine(keys):
    """Check one model, and tell what it was seen to use and to do."""
    model = Model(**keys)
    plan = lower(model)
    compiled = CompiledEngine(plan, seed=1)
    trace, figures = outcome(compiled)
    simpy_trace, simpy_figures = outcome(ProcessEngine(plan, seed=1))
    assert trace == simpy_trace
    assert_same(figures, simpy_figures)
    try:
        missions = compiled.missions(0, REPLICATIONS, never)
    except ModelError:
        return {"time stops"}
    check_downtime(plan, missions)
    check_profile(plan, missions)
    check_resources(plan, missions.accounts)
    check_breakdown(compiled, missions.accounts)
    check_survival(compiled, plan, missions.accounts)
    check_trace(plan, compiled.trace(1), missions.accounts)
    plain = build_agenda(plan, build_world(plan, ())).plain
    return {
        *features_of(plan),
        *(key for _, _, path in values_by_key(model) for key in path),
        *(event.event for event in compiled.trace(1)),
        "short cut" if plain else "no short cut",
        *("group" for each in plain if each and each.group.members),
        *(
            f"takeover {t.name}"
            for t in Takeover
            if missions.accounts[Account.TAKEOVERS][:, t :: len(Takeover)].any()
        ),
        *(f"downtime {why.name}" for why in Downtime if missions.unit_downtime[:, why].any()),
    }


def examine_some(strategy, number, seen):
    @seed(number)
    @settings(
        max_examples=50,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],  # shrinking a model takes minutes
    )
    @given(strategy)
    def examine_each(keys):
        seen.update(examine(keys))

    examine_each()


def test_the_engines_agree_and_add_up_on_plain_models():
    seen = Counter()
    for number in range(LEAST_ROUNDS):
        examine_some(plain_models(), number, seen)
    assert seen["short cut"] > seen["no short cut"] / 2
    assert seen["group"] > seen["short cut"] / 5


def test_the_engines_agree_and_add_up_on_models_that_reach_every_key_and_event():
    seen = set()
    # Each release of Hypothesis draws other models, so go on until all has been reached.
    for number in range(MOST_ROUNDS):
        examine_some(with_nets(with_logistics(with_flows(models()))), number, seen)
        if number + 1 >= LEAST_ROUNDS and seen >= EVERYTHING:
            break
    assert not EVERYTHING - seen
