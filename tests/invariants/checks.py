"""What must hold of any model, with no reference value. Each check yields what it finds amiss."""

import json
import math
import random
from itertools import combinations

import numpy as np

from simdep.engine.compiled import CompiledEngine
from simdep.engine.interface import Cost
from simdep.exact.chain import ChainSolver
from simdep.exact.refusal import NoExactMethod
from simdep.exact.simplifying import stops_for_work
from simdep.exact.solver import answers
from simdep.model import Model
from simdep.plan.accounts import Account
from simdep.plan.lowering import lower
from simdep.plan.measures import parse_measure
from simdep.plan.tables import Kind
from tests.engine.running import never
from tests.invariants import rewritings

PAIRS, REPLICATIONS = 40, 600
MOST_ERRORS = 5.5  # a false alarm in 1,000 runs of 25,000 comparisons
MOST_STATES = 80
SOLVED = ("downtime", "failures", "unreliability", "mttf", "steady_failure_rate")


def plan_from(model):
    return lower(Model(**model))


def rewritten(model, rewriting, seed):
    """Give the plan before and after, and how they compare; or None if that says nothing."""
    other = json.loads(json.dumps(model))
    how = rewriting(other, random.Random(seed))
    if how is None:
        return None
    plans = plan_from(model), plan_from(other)
    warned = any("listed first" in warning for plan in plans for warning in plan.warnings)
    return None if warned and rewriting in rewritings.REORDERINGS else (*plans, how)


def figures(plan, replications):
    """Give by name what each replication adds up, with times as shares of the horizon."""
    accounts = CompiledEngine(plan, seed=1).missions(0, replications, never).accounts
    found = {"shortfall": accounts[Account.SHORTFALL].sum(axis=1) / plan.horizon}
    found["cost"] = accounts[Account.COST_BY_KIND].sum(axis=1)
    for name, number in {**{u.name: n for n, u in enumerate(plan.units)}, "": plan.system}.items():
        found[f"{name}:downtime"] = accounts[Account.DOWNTIME][:, number] / plan.horizon
        found[f"{name}:failures"] = accounts[Account.FAILURES][:, number]
        found[f"{name}:outages"] = accounts[Account.OUTAGES][:, number]
    for number, crew in enumerate(plan.crews):
        found[f"{crew.name}:waited"] = accounts[Account.WAITED][:, number] / plan.horizon
    return found


def simulated_differences(before, after, how):
    count = PAIRS if how == rewritings.PAIRED else REPLICATIONS
    old, new = figures(before, count), figures(after, count)
    for name, mine in old.items():
        theirs = new.get(name, new.get(rewritings.new_name(name), mine))
        if how == rewritings.PAIRED:
            agree = np.allclose(mine, theirs, rtol=1e-7, atol=1e-9)
        else:
            changes = theirs - mine
            # As if a few more replications had been far out, lest few vary.
            spread = math.sqrt(count * changes.var() + 2 * np.abs(changes).max() ** 2)
            agree = abs(changes.sum()) <= MOST_ERRORS * spread + 1e-6
        if not agree:
            yield f"{name}: {mine.mean():.6g}, then {theirs.mean():.6g} ({how})"


def has_small_chain(plan):
    chain = ChainSolver(plan, nodes=range(len(plan.units)), limit=MOST_STATES)
    try:
        chain.value(parse_measure(f"{plan.units[0].name}:point_availability", plan))
    except NoExactMethod:
        return False
    return True


def solved(plan, names):
    """Give in the model's time unit each value that some method gives."""
    measures = [parse_measure(name, plan) for name in names]
    found = answers(plan, measures)
    return {
        name: measure.in_time_unit(found[measure.name][0].value, plan)
        for name, measure in zip(names, measures, strict=True)
        if isinstance(found[measure.name], list)
    }


def solved_differences(before, after, old):
    """`old` is what `solved` gives before."""
    stretch = (after.horizon / after.ticks) / (before.horizon / before.ticks)
    for name, value in solved(after, list(old)).items():
        expected = old[name] * stretch ** {"downtime": 1, "mttf": 1, "steady_failure_rate": -1}.get(
            name, 0
        )
        if not math.isclose(value, expected, rel_tol=2e-6, abs_tol=1e-12):
            yield f"{name}: solved as {expected:.8g}, then {value:.8g}"


def system_measures(plan):
    return [*SOLVED, *["cost"] * plan.has_costs, *["production"] * (plan.demand is not None)]


def with_capacities(model, seed):
    """Make a plan in which capacities, and never the demand, limit the flow."""
    model, dice = json.loads(json.dumps(model)), random.Random(seed)
    for component in model["components"].values():
        component["capacity"] = dice.choice([10, 30, 70])
    return plan_from(model | {"demand": 1000})


def cuts(plan):
    """List the sets of up to three units through which all of the system's flow must pass."""
    if any("upper bound" in warning for warning in plan.warnings):
        return
    for size in (1, 2, 3):
        for cut in combinations(range(len(plan.units)), size):
            passes = [unit not in cut for unit in range(len(plan.units))]
            for node in plan.nodes[len(passes) :]:
                passes.append(_passes(plan, node, passes))
            if not passes[plan.system]:
                yield cut


def _passes(plan, node, passes):
    if node.kind is not Kind.NETWORK:
        members = [passes[member] for member in node.members]
        return node.kind is Kind.NOT or (all if node.in_series else any)(members)
    network = plan.networks[node.detail]
    links = [(k.tail, k.head) for k in network.links if k.node is None or passes[k.node]]
    links += [] if network.directed else [link[::-1] for link in links]
    reached = {network.source}
    for _ in links:
        reached |= {head for tail, head in links if tail in reached}
    return network.sink in reached


def excess_flows(plan, production, availabilities):
    """Compare the share of the demand that was met with what each cut could carry."""
    used = {plan.system, *(member for node in plan.nodes for member in node.members)}
    # One mode or state is up, and carries, while the unit is down in another.
    parts = (plan.nodes[n] for n in used if plan.nodes[n].kind in (Kind.MODE, Kind.STATE))
    in_parts = {node.members[0] for node in parts}
    for cut in cuts(plan):
        room = sum(
            plan.units[u].capacity * (1 if u in in_parts else availabilities[u]) for u in cut
        )
        if np.any(production * plan.demand > room + 1e-5):
            yield f"more flows than {[plan.units[unit].name for unit in cut]} can carry"


def simulated_excess(plan):
    accounts = CompiledEngine(plan, seed=1).missions(0, PAIRS, never).accounts
    production = 1 - accounts[Account.SHORTFALL][:, 0] / plan.horizon
    return excess_flows(plan, production, 1 - accounts[Account.DOWNTIME].T / plan.horizon)


def solved_excess(plan):
    names = ["production", *(f"{unit.name}:availability" for unit in plan.units)]
    values = solved(plan, names)
    if len(values) == len(names):
        production, *availabilities = values.values()
        yield from excess_flows(plan, production, availabilities)


def by_mode(plan):
    """List each quantity of a unit that must be the sum of its modes', with their nodes."""
    for number, unit in enumerate(plan.units):
        if any(mode.carries is not None for mode in unit.modes):
            continue  # a partial failure is not among its unit's
        nodes = enumerate(plan.nodes)
        if modes := [
            n for n, node in nodes if node.kind is Kind.MODE and node.members[0] == number
        ]:
            yield "failures", number, modes
            if not stops_for_work(unit):
                yield "downtime", number, modes


def unequal(sums):
    for name, (whole, parts) in sums.items():
        if not np.allclose(whole, parts, rtol=2e-6, atol=1e-6):
            yield f"{name}: {np.mean(whole):.8g}, but its parts make {np.mean(parts):.8g}"


def simulated_sums(plan):
    accounts, sums = CompiledEngine(plan, seed=1).missions(0, PAIRS, never).accounts, {}
    for quantity, unit, modes in by_mode(plan):
        columns = accounts[Account[quantity.upper()]]
        sums[f"{plan.units[unit].name}:{quantity}"] = (
            columns[:, unit],
            columns[:, modes].sum(axis=1),
        )
    if plan.has_costs and not plan.costs.discount_rate:
        priced = {
            Cost.DOWNTIME: plan.costs.downtime * accounts[Account.DOWNTIME][:, plan.system],
            Cost.LOST_PRODUCTION: plan.costs.lost_production
            * accounts[Account.SHORTFALL].sum(axis=1),
            Cost.LABOUR: accounts[Account.WORKED] @ [crew.work_cost for crew in plan.crews],
            Cost.SALARY: sum(crew.salary * crew.size for crew in plan.crews) * plan.horizon,
        }
        sums |= {
            kind.name: (accounts[Account.COST_BY_KIND][:, kind], cost)
            for kind, cost in priced.items()
        }
    return unequal(sums)


def solved_sums(model):
    """Failures and downtime by mode; and, with nothing held or discounted, cost by unit."""
    stocks = {name: stock | {"holding_cost": 0} for name, stock in model["stocks"].items()}
    plan = plan_from(
        model | {"stocks": stocks, "demand": 80, "costs": {"downtime": 4, "lost_production": 6}}
    )
    hours = plan.horizon / plan.ticks

    def total(quantity, nodes):
        names = [f"{plan.nodes[node].name}:{quantity}" for node in nodes]
        values = solved(plan, names)
        return sum(values.values()) if len(values) == len(names) else math.nan

    system, sums = [plan.system], {}
    downtime = total("downtime", system)
    sums["horizon"] = hours, downtime + hours * total("availability", system)
    for quantity, unit, modes in by_mode(plan):
        sums[f"{plan.units[unit].name}:{quantity}"] = (
            total(quantity, [unit]),
            total(quantity, modes),
        )
    if plan.system >= len(plan.units):
        salaries = sum(crew.salary * crew.size for crew in plan.crews) * plan.horizon
        losses = 4 * downtime + 6 * hours * (1 - total("production", system))
        sums["cost"] = (
            total("cost", system),
            total("cost", range(len(plan.units))) + salaries + losses,
        )
    return unequal({name: pair for name, pair in sums.items() if not np.isnan(pair).any()})
