"""What must hold in a model that cannot be solved: bounds, and laws of conservation.

A price changes nothing that happens, so a plan with other prices counts other things in its cost.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from simdep.exact.laws import is_exponential, is_instant, mean
from simdep.exact.parts.units import has_life, life_of
from simdep.exact.simplifying import has_planned_outages, in_series
from simdep.plan.accounts import Account
from simdep.plan.definitions import DEFINITIONS, Form
from simdep.plan.features import Feature, features_of
from simdep.plan.influences import users
from simdep.plan.measures import Measure
from simdep.plan.tables import Costs, Kind, Machine, Mode, Plan, Task
from simdep.plan.walks import jobs, standby_units, struck_units

_PROVED_FOR = """
    BASIC DISTRIBUTIONS MODES MODE_AGES INITIAL_AGE FAILED_AT_START HIDDEN_FAILURES DELAY
    IMPERFECT_WORK TASKS PREVENTIVE ON_CONDITION OPPORTUNITY DEFER MACHINE DISCRETE_TIME CREW
    PREEMPTION SHIFTS STOCK NEGATION ORDER NETWORK STANDBY TAKEOVER ROTATION LOAD_SHARING
    COMMON_CAUSE DEPENDENCY FREEZE CAPACITY DEMAND SHARED_CAPACITY WORK_COSTS OTHER_COSTS
"""
_OF_STATE = (Account.DOWNTIME, Account.DOWN)
_FIRST_FAILURE = (Account.FAILED, Account.FIRST_FAILURE)
_PRODUCTION = {"production": "availability", "steady_production": "steady_availability"}


def hold_for(plan: Plan) -> bool:
    """Say whether the reasoning here allows for every feature of a plan."""
    return features_of(plan) <= {Feature[name] for name in _PROVED_FOR.split()}


def bounding(plan: Plan, measure: Measure) -> Iterator[tuple[Measure, bool]]:
    """Give the measures of members that bound that of a block, and whether from below.

    A series is down whenever a member is, and a parallel block only while every member is.
    """
    quantity = _PRODUCTION.get(measure.quantity, measure.quantity)
    definition = DEFINITIONS[quantity]
    account, is_loss = definition.account, definition.form is Form.PLAIN
    is_of_state = account in _OF_STATE and definition.is_linear
    if measure.copies or not (is_of_state or account in _FIRST_FAILURE):
        return
    node = plan.nodes[measure.subject]
    members = [m for m in in_series(plan, measure.subject) if m != measure.subject]
    if account in _FIRST_FAILURE:
        # A member may fail while the series is stopped for work, which is then no failure of it.
        if has_planned_outages(plan, measure.subject):
            return
        from_below = is_loss and account is Account.FAILED
    elif not members and node.kind is Kind.GATE and node.need == 1 and quantity == measure.quantity:
        members, from_below = list(node.members), not is_loss
    else:
        from_below = is_loss
    for member in members:
        yield Measure(f"{plan.nodes[member].name}:{quantity}", quantity, member), from_below


def mean_lives(plan: Plan) -> dict[int, float]:
    """Give the mean time up between failures of each unit for which that is its mean life."""
    others = standby_units(plan) | {unit for load in plan.loads for unit in load.units}
    others |= struck_units(plan)
    lives = {}
    for index, unit in enumerate(plan.units):
        if plan.freeze or index in others or not has_life(unit):
            continue
        is_constant = all(mode.life is None or is_exponential(mode.life) for mode in unit.modes)
        is_renewed = not (unit.renews_mode or any(task.preventive for task in unit.tasks)) and all(
            mode.restoration == 1 for mode in unit.modes
        )
        if (is_constant or is_renewed) and all(mode.repair for mode in unit.modes):
            lives[index] = life_of(unit).mean()
    return lives


def charging_work(plan: Plan, crew: int) -> Plan | None:
    """Give the plan whose cost is the mean work that a crew's jobs need, if all are finished."""
    own = [job for job in jobs(plan) if job.crew == crew]
    may_be_dropped = (
        isinstance(j, Task) and not (j.offline or is_instant(j.duration)) for j in own
    )
    if (
        any(may_be_dropped)
        or _has_side_jobs(plan)
        or not any(map(_mean_work, own))
        or not plan.crews[crew].size
    ):
        return None
    return with_prices(plan, lambda job: _mean_work(job) if job.crew == crew else 0.0)


def charging_parts(plan: Plan, stock: int) -> Plan | None:
    """Give the plan whose cost rate is a stock's parts on hand and, by Little's law, on order."""
    terms = plan.stocks[stock]
    if terms.lead_time is None or ("stocks", stock) not in users(plan) or _has_side_jobs(plan):
        return None
    plan = with_prices(plan, lambda job: mean(terms.lead_time) if job.stock == stock else 0.0)
    stocks = (replace(s, holding_cost=float(n == stock)) for n, s in enumerate(plan.stocks))
    return replace(plan, stocks=tuple(stocks))


def _has_side_jobs(plan: Plan) -> bool:
    """Say whether there are repairs that other events can drop."""
    return not features_of(plan).isdisjoint((Feature.PARTIAL_FAILURES, Feature.TRANSITION_JOBS))


def _mean_work(job: Mode | Task) -> float:
    return mean(job.repair if isinstance(job, Mode) else job.duration)


def with_prices(plan: Plan, price: Callable[[Mode | Task], float]) -> Plan:
    """Give a plan in which nothing costs anything but the start of a job."""
    units = (
        replace(
            unit,
            modes=tuple(replace(mode, cost=price(mode)) for mode in unit.modes),
            tasks=tuple(replace(task, cost=price(task)) for task in unit.tasks),
            machine=unit.machine and _with_priced_moves(unit.machine, price),
        )
        for unit in plan.units
    )
    return replace(
        plan,
        units=tuple(units),
        crews=tuple(replace(crew, salary=0.0, work_cost=0.0) for crew in plan.crews),
        stocks=tuple(replace(stock, unit_cost=0.0, holding_cost=0.0) for stock in plan.stocks),
        costs=Costs(),
    )


def _with_priced_moves(machine: Machine, price: Callable[[Mode | Task], float]) -> Machine:
    moves = (replace(m, cost=price(m.as_repair)) if m.is_job else m for m in machine.transitions)
    return replace(machine, transitions=tuple(moves))
