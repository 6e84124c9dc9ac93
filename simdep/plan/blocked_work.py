"""Warnings of work that can never start, and of supply that does less than it seems to."""

import math
from collections import Counter
from collections.abc import Iterator

from simdep.model.errors import KeyPath, Problem
from simdep.plan.access import longest_window
from simdep.plan.context import Context
from simdep.plan.laws import Family, Law
from simdep.plan.tables import Plan
from simdep.plan.walks import Work, above, all_work, is_done, jobs_of, needs, suppliers, time_of


def warn_of_blocked_work(plan: Plan, context: Context) -> None:
    of_crews = _short_crews, _short_windows, _uncalled_crews, _self_blocking_crews, _crews_as_berths
    for find in (*of_crews, _endless_shutdowns, _idle_supply):
        for problem in find(plan):
            context.warn(problem.message, *problem.path)


def _placed_work(plan: Plan) -> Iterator[tuple[KeyPath, Work]]:
    """List each kind of job once, with the part of the model that asks for it."""
    for unit in {unit.component: unit for unit in plan.units}.values():
        yield from ((("components", unit.component), j) for j in jobs_of(unit) if is_done(j))
    yield from ((("shutdowns", shutdown.name), shutdown) for shutdown in plan.shutdowns)
    yield from ((("stocks", s.name, "repair"), s.repair) for s in plan.stocks if s.repair)


def _short_crews(plan: Plan) -> Iterator[Problem]:
    for path, work in _placed_work(plan) if plan.crews else ():
        for number, members in work.team:
            if members > (crew := plan.crews[number]).size:
                yield Problem(
                    f'this work can never start: it needs {members:,} of "{crew.name}", which has '
                    f'{crew.size:,}. Raise its "size", or make the team smaller.',
                    path,
                )


def _short_windows(plan: Plan) -> Iterator[Problem]:
    for path, work in _placed_work(plan) if plan.crews else ():
        crews = tuple(plan.crews[need.crew] for need in needs(work))
        if not any(crew.works_if or crew.unbroken or (work.team and crew.shift) for crew in crews):
            continue
        names, window = " and ".join(f'"{crew.name}"' for crew in crews), longest_window(crews)
        laws = [time_of(work), max((crew.travel for crew in crews), key=_seldom_exceeded)]
        if not window:
            yield Problem(
                f"this work can never start: there is no time at which {names} can work. Check "
                "the shifts and the limits.",
                path,
            )
        elif any(crew.unbroken for crew in crews) and sum(map(_seldom_exceeded, laws)) > window:
            sure = not any(law and law.is_random for law in laws)
            yield Problem(
                f"this work {'can never' if sure else 'may never'} start: with its travel it "
                f"{'takes' if sure else 'can take'} longer than the longest window of {names}, "
                f"{window / plan.ticks:,.6g} {plan.time_unit}, and then waits for good. Shorten or "
                'bound its time, widen the limits, or remove "unbroken".',
                path,
            )


def _seldom_exceeded(law: Law | None) -> float:
    """Give a time that about one draw in a million passes, or none."""
    if law is None:
        return 0.0
    p, hazard, z = law.parameters, 13.8, 4.75
    match law.family:
        case Family.EXPONENTIAL:
            return p[0] * hazard
        case Family.WEIBULL:
            return p[2] + p[1] * math.pow(hazard, 1 / p[0])
        case Family.LOGNORMAL:
            return math.exp(p[0] + z * p[1])
        case Family.NORMAL:
            return p[0] + z * p[1]
        case Family.GAMMA:
            return p[1] * (p[0] + z * math.sqrt(p[0]) + (z * z - 1) / 3)
        case Family.MIXTURE | Family.FIRST_OF:
            return (max if law.family is Family.MIXTURE else min)(map(_seldom_exceeded, law.parts))
    return law.longest


def _uncalled_crews(plan: Plan) -> Iterator[Problem]:
    if not any(crew.call_out for crew in plan.crews):
        return
    most = Counter(need.crew for work in all_work(plan) for need in needs(work))
    most.update(berth.crew for berth in plan.berths)
    benches = {need.crew for s in plan.stocks if s.repair for need in needs(s.repair)}
    for number, crew in enumerate(plan.crews):
        if crew.call_out and 0 < most[number] < crew.call_out.jobs and number not in benches:
            yield Problem(
                f"this crew is never called, since at most {most[number]:,} of its jobs can wait "
                "at once. Lower this.",
                ("crews", crew.name, "call_out", "jobs"),
            )


def _self_blocking_crews(plan: Plan) -> Iterator[Problem]:
    for number, crew in enumerate(plan.crews):
        if crew.works_while is None:
            continue
        for unit in (plan.units[index] for index in plan.units_beneath(crew.works_while)):
            if any(need.crew == number for job in jobs_of(unit) for need in needs(job)):
                yield Problem(
                    f'this depends on "{unit.component}", which the crew itself works on: once '
                    "that stops the crew, the work is never done. Give it another crew.",
                    ("crews", crew.name, "works_while"),
                )


def _crews_as_berths(plan: Plan) -> Iterator[Problem]:
    for number, blocks in Counter(berth.crew for berth in plan.berths).items():
        crew, nodes = plan.crews[number], (b.node for b in plan.berths if b.crew == number)
        units = (plan.units[unit] for node in nodes for unit in plan.units_beneath(node))
        wanted = (need for u in units for job in jobs_of(u) if is_done(job) for need in needs(job))
        if any(need.crew == number and blocks + need.members > crew.size for need in wanted):
            yield Problem(
                'this crew is a "berth" and also does the work beneath it, so that work waits for '
                "good once the blocks hold its members. Give the berth a crew of its own.",
                ("crews", crew.name),
            )


def _endless_shutdowns(plan: Plan) -> Iterator[Problem]:
    for number, shutdown in enumerate(plan.shutdowns):
        modes = (m for unit in plan.units for m in unit.modes if m.wait_for == number)
        repairers = {need.crew for mode in modes if is_done(mode) for need in needs(mode)}
        own = {need.crew for need in needs(shutdown) if shutdown.duration}
        stopped, path = {shutdown.node, *above(plan, shutdown.node)}, ("shutdowns", shutdown.name)
        for index in sorted(repairers | own):
            crew = plan.crews[index]
            if crew.works_while in stopped:
                yield Problem(
                    f'this may never end: it needs "{crew.name}", whose "works_while" depends on '
                    "what it stops. Give its work another crew.",
                    path,
                )
            elif index in repairers and crew.call_out and crew.call_out.jobs > 1:
                yield Problem(
                    f'this may never end: it lasts until "{crew.name}" has done its repairs, and '
                    f'that crew comes only for {crew.call_out.jobs:,} jobs. Lower "call_out.jobs", '
                    "or give those repairs another crew.",
                    path,
                )


def _idle_supply(plan: Plan) -> Iterator[Problem]:
    for number, stock in enumerate(plan.stocks):
        path, share = ("stocks", stock.name), stock.repair.share if stock.repair else 0.0
        if 0 < share < 1 and stock.lead_time is None:
            yield Problem(
                'scrapped parts are never replaced, so the stock runs out. Add "lead_time".', path
            )
        if share == 1 and stock.lead_time and stock.reorder_at < stock.initial:
            yield Problem(
                'every part is repaired, so none is ever ordered. Lower "repair.share", or remove '
                '"lead_time" and "from". Time in transit belongs in "repair.time".',
                path,
            )
        for priced in (plan.stocks[n] for n in suppliers(plan, number) if not stock.unit_cost):
            if priced.unit_cost:
                yield Problem(
                    f'a part is charged where it is used, so the "unit_cost" of "{priced.name}" '
                    'does not apply here. Give this stock a "unit_cost".',
                    path,
                )
