"""Costs and the work of crews, which add up over the independent parts."""

import math
from dataclasses import replace

from simdep.exact.answer import Answer
from simdep.exact.composing import Parts
from simdep.exact.identities import with_prices
from simdep.exact.nodes import NodeSolver, OnlyTheChain
from simdep.exact.parts import Need, Part, Span
from simdep.exact.parts.groups import OneRepairer
from simdep.exact.production import Production
from simdep.exact.refusal import NoExactMethod
from simdep.exact.splitting import Splitter
from simdep.plan.influences import users
from simdep.plan.tables import Plan

_DOWN = 1


def cost(splitter: Splitter, node: int, span: Span | None) -> Answer:
    """Give the expected cost over a span, or with none the long-run cost per time."""
    plan = splitter.plan
    if node != plan.system:
        return _work(splitter, _lone_units(splitter, node), span)
    groups = splitter.coupling.groups
    leaders = [unit for unit in range(len(plan.units)) if groups.leader(unit) == unit]
    terms = [(1.0, _work(splitter, leaders, span))]
    if plan.costs.downtime:
        terms.append((plan.costs.downtime, _downtime(NodeSolver(splitter, node), span)))
    if plan.shortfall_cost:
        terms.append((plan.shortfall_cost, _lost_production(splitter, span)))
    standing = _standing_costs(plan) * (span.length if span else 1.0)
    total = standing + math.fsum(price * answer.value for price, answer in terms)
    methods = dict.fromkeys(answer.method for _, answer in terms if answer.value)
    return Answer(total, " + ".join(methods) or terms[0][1].method)


def _standing_costs(plan: Plan) -> float:
    """Give the cost per time of the salaries, and of the stocks that no unit draws on."""
    used = users(plan)
    idle = [stock for index, stock in enumerate(plan.stocks) if ("stocks", index) not in used]
    for stock in idle:
        if stock.holding_cost and stock.lead_time and stock.reorder_at >= stock.initial:
            raise NoExactMethod(f'the stock "{stock.name}" grows though nothing draws on it')
    salaries = sum(crew.salary * crew.size for crew in plan.crews)
    return salaries + sum(stock.holding_cost * stock.initial for stock in idle)


def _lone_units(splitter: Splitter, node: int) -> list[int]:
    units = splitter.plan.units_beneath(node)
    for unit in units:
        if splitter.coupling.groups.reason(unit) is not None:
            raise NoExactMethod(splitter.unit(unit).obstacle(Need.COST))
    return list(units)


def _work(splitter: Splitter, leaders: list[int], span: Span | None) -> Answer:
    """Add up what the groups of some units spend."""
    need = Need.COST if span else Need.COST_RATE
    parts = Parts((p for p in map(splitter.unit, leaders) if p.plan.has_costs), need)
    if not parts.parts:
        return Answer(0.0, "closed form")
    if parts.are_chains and len(parts.parts[0].plan.units) == len(splitter.plan.units):
        raise OnlyTheChain(parts.parts[0].obstacle(need))

    def compute(fineness: int) -> float:
        if span is None:
            return math.fsum(parts.ask(lambda process: process.cost_rate()))
        return math.fsum(parts.ask(lambda process: process.cost(replace(span, fineness=fineness))))

    return Answer(parts.settled(compute), parts.method("sum over"))


def _downtime(system: NodeSolver, span: Span | None) -> Answer:
    if span is None:
        return system.share_in(_DOWN)
    return system.time_in(_DOWN, span.end, discount_rate=span.discount_rate)


def _lost_production(splitter: Splitter, span: Span | None) -> Answer:
    production = Production(splitter, splitter.plan.system, Need.COURSE if span else Need.LONG_RUN)
    return production.over(span, lost=True) if span else production.long_run(lost=True)


def worked(splitter: Splitter, crew: int, horizon: float | None) -> Answer:
    """Give a crew's time at work, or its rate: the cost, if nothing but that work had a price."""
    plan = splitter.plan
    if not plan.crews[crew].size:
        raise NoExactMethod(f'the crew "{plan.crews[crew].name}" has no members')
    priced = with_prices(plan, lambda _: 0.0)
    crews = (replace(row, work_cost=float(n == crew)) for n, row in enumerate(priced.crews))
    priced = replace(priced, crews=tuple(crews))
    return cost(splitter.of(priced), plan.system, None if horizon is None else Span(horizon))


def charging_preventive_jobs(plan: Plan, node: int) -> Plan:
    """Give the plan whose cost is the number of preventive jobs on the units beneath a node."""
    plan = with_prices(plan, lambda _: 0.0)
    units = list(plan.units)
    for index in plan.units_beneath(node):
        tasks = (replace(task, cost=float(task.preventive)) for task in units[index].tasks)
        units[index] = replace(units[index], tasks=tuple(tasks))
    return replace(plan, units=tuple(units))


def wait(splitter: Splitter, crew: int, *, long_run: bool) -> Answer:
    """Give a job's mean wait, for a crew that has no queue or is the one repairer of like units."""
    units = users(splitter.plan).get(("crews", crew))
    if not units:
        raise NoExactMethod(f'the crew "{splitter.plan.crews[crew].name}" has no work')
    need = Need.COST_RATE if long_run else Need.COST
    part: Part = splitter.unit(units[0])
    if long_run and isinstance(queue := part.process(need), OneRepairer):
        return Answer(queue.queue.wait, queue.method)
    if any(splitter.coupling.groups.reason(unit) is not None for unit in units):
        raise OnlyTheChain(part.obstacle(need))
    if not worked(splitter, crew, None if long_run else splitter.plan.horizon).value:
        raise NoExactMethod(f'the crew "{splitter.plan.crews[crew].name}" spends no time at work')
    return Answer(0.0, "closed form")
