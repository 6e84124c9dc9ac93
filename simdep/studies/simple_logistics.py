"""The textbook's view of a maintenance organisation, as changes to a plan."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from simdep.plan.influences import users
from simdep.plan.laws import Law
from simdep.plan.resources import most_held
from simdep.plan.tables import Crew, Plan, Unit
from simdep.plan.walks import is_done, jobs_of, needs, suppliers


def members_wanted(plan: Plan) -> Counter[int]:
    """Give the size of each crew at which no job would wait for another."""
    wanted = Counter(berth.crew for berth in plan.berths)
    for unit in plan.units:
        most = Counter[int]()
        for job in filter(is_done, jobs_of(unit)):
            most |= Counter(dict(needs(job)))
        wanted += most
    for shutdown in plan.shutdowns:
        wanted += Counter(dict(needs(shutdown)))
    for number, stock in enumerate(plan.stocks):
        served = [n for n in range(len(plan.stocks)) if number in suppliers(plan, n)]
        for crew, members in needs(stock.repair) if stock.repair else ():
            parts = sum(most_held(plan.stocks[n]) for n in served)
            wanted[crew] += members * (parts + len(users(plan).get(("stocks", number), ())))
    return wanted


def cost_of_part(plan: Plan, stock: int) -> float:
    """Give the mean cost of one request: the part's price, and the fees for its repair."""
    cost, share = plan.stocks[stock].unit_cost, 1.0
    for number in suppliers(plan, stock):
        if repair := plan.stocks[number].repair:
            cost += share * repair.share * repair.cost
            share *= 1 - repair.share
    return cost


def with_crews(plan: Plan, change: Callable[[Crew], Crew]) -> Plan:
    """Change the crews that have any work."""
    wanted = members_wanted(plan)
    crews = (change(crew) if wanted[n] else crew for n, crew in enumerate(plan.crews))
    return replace(plan, crews=tuple(crews))


def with_times(plan: Plan, change: Callable[[Law | None], Law | None]) -> Plan:
    """Change the times of travel, call-outs, shutdowns and the repair of parts."""

    def timed(crew: Crew) -> Crew:
        terms = crew.call_out and replace(crew.call_out, delay=change(crew.call_out.delay))
        return replace(crew, travel=change(crew.travel), call_out=terms)

    stocks = list(plan.stocks)
    for number, stock in enumerate(stocks):
        if repair := stock.repair:
            duration = change(repair.duration) or repair.duration
            stocks[number] = replace(stock, repair=replace(repair, duration=duration))
    shutdowns = (replace(each, duration=change(each.duration)) for each in plan.shutdowns)
    return replace(with_crews(plan, timed), stocks=tuple(stocks), shutdowns=tuple(shutdowns))


def no_teams(plan: Plan) -> Plan:
    def alone(unit: Unit) -> Unit:
        if not any(job.team for job in jobs_of(unit)):
            return unit
        if machine := unit.machine:
            moves = tuple(replace(move, team=()) for move in machine.transitions)
            return replace(unit, machine=replace(machine, transitions=moves))
        modes = tuple(replace(mode, team=()) for mode in unit.modes)
        return replace(unit, modes=modes, tasks=tuple(replace(t, team=()) for t in unit.tasks))

    stocks = (replace(s, repair=s.repair and replace(s.repair, team=())) for s in plan.stocks)
    return replace(
        plan,
        units=tuple(map(alone, plan.units)),
        stocks=tuple(stocks),
        shutdowns=tuple(replace(shutdown, team=()) for shutdown in plan.shutdowns),
    )


def no_travel(plan: Plan) -> Plan:
    return with_crews(plan, lambda crew: replace(crew, travel=None))


def no_weather(plan: Plan) -> Plan:
    def sheltered(crew: Crew) -> Crew:
        unbroken = crew.unbroken and crew.shift is not None
        return replace(crew, works_while=None, works_if=(), unbroken=unbroken)

    return with_crews(plan, sheltered)


def no_call_outs(plan: Plan) -> Plan:
    return with_crews(plan, lambda crew: replace(crew, call_out=None))
