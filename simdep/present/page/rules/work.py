"""How units are repaired and maintained, by whom, with what, and at what cost."""

from collections.abc import Callable
from functools import cache, partial

from simdep.engine.interface import YEAR
from simdep.plan.clashes import follows
from simdep.plan.laws import Law
from simdep.plan.tables import LEAST_URGENT, Clock, Mode, Plan, Task, Unit
from simdep.plan.walks import all_work, can_hide, jobs, needs, share_on_shift
from simdep.present import numbers
from simdep.present.page.rules import phrases
from simdep.present.page.rules.phrases import Findings, case, duration, share

_CLOCKS = {
    Clock.CALENDAR: "Preventive work falls due by the calendar, whatever the unit's history.",
    Clock.AGE: "Preventive work falls due by age: the ageing since the unit was last as good as "
    "new, or last had this work.",
    Clock.CONDITION: "Preventive work falls due when an inspection sees a failure coming.",
}


def repair(plan: Plan) -> Findings:
    time = cache(partial(phrases.time, plan=plan))
    for unit, mode in ((each, mode) for each in plan.units for mode in each.modes):
        name = phrases.mode_name(unit, mode)
        if mode.repair is None:
            yield "These are never repaired.", case(name)
            continue
        yield "A known failure is repaired. The time is hands-on.", case(name, time(mode.repair))
        if mode.delay:
            yield "A delay comes before a repair asks for anything.", case(name, time(mode.delay))
        if mode.stock is not None:
            stock = plan.stocks[mode.stock].name
            yield "A repair waits for a part before it asks for a repairer.", case(name, stock)
        if mode.crew is None:
            yield "A repairer is always at hand.", case(name)
        elif not mode.team:
            yield "A repair waits for one member of a crew.", case(name, plan.crews[mode.crew].name)
        yield _restoration("A repair", name, mode, "that mode" if unit.renews_mode else "the unit")


def _restoration(work: str, name: str, job: Mode | Task, subject: str) -> tuple[str, str]:
    restoration, kijima = job.restoration, job.kijima
    if restoration == 1:
        return f"{work} leaves {subject} as good as new.", case(name)
    if restoration == 0:
        return f"{work} leaves {subject} as old as it was.", case(name)
    age = "the age gained since the last work" if kijima == 1 else f"the age of {subject}"
    return (
        f"{work} removes only a share of {age} (Kijima type {kijima}). "
        "The next life is drawn given the age that is left.",
        case(name, share(restoration)),
    )


def crews(plan: Plan) -> Findings:
    urgent = (job for job in (*jobs(plan), *plan.shutdowns) if job.priority != LEAST_URGENT)
    ranked = {need.crew for job in urgent for need in needs(job)}
    in_teams = {need.crew for job in all_work(plan) for need in job.team}
    for number, crew in enumerate(plan.crews):
        order = "by priority, and then " if number in ranked else ""
        each = "" if number in in_teams else ", one member to a job"
        yield (
            f"A crew takes its jobs {order}in order of arrival{each}.",
            case(crew.name, f"size {crew.size:,}"),
        )
        if number in ranked and crew.preempt:
            yield (
                "A more urgent job interrupts the least urgent one in hand, "
                "which keeps its place and its remaining work.",
                case(crew.name),
            )
        elif number in ranked:
            yield "A job in hand is not interrupted for a more urgent one.", case(crew.name)
        if crew.shift is None:
            always = not (crew.call_out or crew.works_if) and crew.works_while is None
            yield (
                f"The crew {'works round the clock' if always else 'has no shifts'}.",
                case(crew.name),
            )
            continue
        ending = "is finished" if crew.shift.finish else "pauses until the next shift"
        yield (
            f"No work starts off shift, and a job in hand {ending}. Time 0 is Monday 00:00.",
            case(crew.name, f"{numbers.exact(share_on_shift(crew) * 7 * 24)} h a week"),
        )


def stocks(plan: Plan) -> Findings:
    for stock in plan.stocks:
        yield "Parts go first come, first served.", case(stock.name, f"{stock.initial:,} at first")
        if stock.lead_time is None:
            if stock.repair is None:
                yield "The stock is never refilled.", case(stock.name)
            continue
        yield (
            "Parts are ordered for as long as those on hand and on order, less the jobs waiting, "
            "are at or below a level. Each order has a lead time of its own.",
            case(
                stock.name,
                f"level {stock.reorder_at:,}",
                f"{stock.order:,} to an order",
                phrases.time(stock.lead_time, plan),
            ),
        )


def maintenance(plan: Plan) -> Findings:
    time = cache(partial(phrases.time, plan=plan))
    for unit, task in phrases.tasks(plan):
        yield from (_preventive if task.preventive else _inspection)(plan, unit, task, time)
    for unit, task in phrases.tasks(plan):
        yield from _any_task(plan, unit, task, time)


def _timetable(task: Task, time: Callable[[Law], str]) -> tuple[str, ...]:
    return (
        f"every {time(task.every)}" if task.every else "",
        f"first after {time(task.first)}" if task.first else "",
    )


def _inspection(plan: Plan, unit: Unit, task: Task, time: Callable[[Law], str]) -> Findings:
    some = [unit.modes[m].name for m in task.modes] if len(task.modes) < len(unit.modes) else []
    yield (
        "Inspections fall due by the calendar, whatever the unit's history. "
        "A hidden failure that one finds becomes known at its end.",
        case(unit.name, *_timetable(task, time), f"for {' and '.join(some)}" if some else ""),
    )
    if task.detects < 1:
        yield (
            "An inspection may miss what is there. The next has the same chance of finding it.",
            case(unit.name, f"finds {share(task.detects)}"),
        )
    if task.warning is not None:
        yield (
            "An inspection also sees a failure that is coming within so much more ageing.",
            case(unit.name, duration(task.warning, plan)),
        )


def _preventive(plan: Plan, unit: Unit, task: Task, time: Callable[[Law], str]) -> Findings:
    if task.every or task.first or task.clock is Clock.CONDITION:
        yield _CLOCKS[task.clock], case(unit.name, *_timetable(task, time))
    if task.opportunity is not None and task.opportunity_of is not None:
        yield (
            "A node's failure starts preventive work, if so much has been counted on its clock.",
            case(
                unit.name,
                case(plan.nodes[task.opportunity_of].name),
                duration(task.opportunity, plan),
            ),
        )
    elif task.opportunity is not None:
        yield (
            "A system failure starts preventive work, if so much has been counted on its clock.",
            case(unit.name, duration(task.opportunity, plan)),
        )
    yield from _effects(unit, task)


def _effects(unit: Unit, task: Task) -> Findings:
    is_whole = len(task.modes) == len(unit.modes)
    if is_whole:
        yield _restoration("Preventive work", unit.name, task, "the unit")
    for number, mode in enumerate(unit.modes):
        name = phrases.mode_name(unit, mode)
        if not is_whole and number in task.modes:
            yield _restoration("Preventive work", name, task, "that mode")
        if not can_hide(mode):
            continue
        if task.restoration == 1 and number in task.modes:
            yield "Preventive work clears a hidden failure.", case(name)
        elif task.reveals:
            yield "Preventive work makes a hidden failure known.", case(name)
        else:
            yield "Preventive work leaves a hidden failure hidden (reveals: false).", case(name)
    if unit.renews_mode and task.clock is Clock.AGE:
        yield "Work by age counts the age of the oldest mode that it restores.", case(unit.name)


def _any_task(plan: Plan, unit: Unit, task: Task, time: Callable[[Law], str]) -> Findings:
    work = "Preventive work" if task.preventive else "An inspection"
    if task.duration is None:
        yield f"{work} takes no time.", case(unit.name)
    else:
        state = "takes the unit down, pauses included" if task.offline else "leaves the unit up"
        yield f"{work} {state}.", case(unit.name, time(task.duration))
    if task.defer:
        yield (
            f"{work} does not start while a redundant partner is known to be down.",
            case(unit.name),
        )
    if task.phase != 1:
        yield "Like units have their first task at staggered times.", case(unit.name)
    if task.crew is not None or task.stock is not None:
        yield (
            "A task waits for its part or crew as a repair does. The unit runs meanwhile.",
            case(
                unit.name,
                "" if task.stock is None else plan.stocks[task.stock].name,
                phrases.team(task, plan),
            ),
        )
    yield (
        "A task is skipped if it falls due while the unit is known to be failed or has other "
        "work that it does not follow, and a known failure drops it.",
        "",
    )
    if task.clock is Clock.AGE and task.every:
        yield (
            "Work by age that was skipped or dropped falls due again as soon as the unit is up "
            "and free, unless it was renewed.",
            case(unit.name),
        )
    if len(unit.tasks) > 1:
        yield (
            "Tasks that fall due together come in listed order, preventive ones first.",
            case(unit.name),
        )
    if any(follows(task, other, unit) for other in unit.tasks):
        yield (
            f"{work} follows other work that does not do its job, as soon as the unit is free.",
            case(unit.name),
        )


def money(plan: Plan) -> Findings:
    def yearly(rate: float) -> str:
        return f"{numbers.exact(rate * YEAR)} a year"

    def by_the_unit(rate: float) -> str:
        return f"{numbers.exact(rate * plan.ticks)} per {plan.time_unit}"

    charged = "The cost of a job, and of its part, is charged when the work first starts."
    for name, mode in phrases.modes(plan):
        if mode.cost:
            yield charged, case(name, f"repair {numbers.exact(mode.cost)}")
    for unit, task in phrases.tasks(plan):
        if task.cost:
            kind = "preventive" if task.preventive else "inspection"
            yield charged, case(unit.name, f"{kind} {numbers.exact(task.cost)}")
    for stock in plan.stocks:
        if stock.unit_cost:
            yield charged, case(stock.name, f"part {numbers.exact(stock.unit_cost)}")
        if stock.holding_cost:
            yield (
                "Each part costs while on the shelf.",
                case(stock.name, yearly(stock.holding_cost)),
            )
    for crew in plan.crews:
        if crew.work_cost:
            yield "Labour costs while a member works.", case(crew.name, by_the_unit(crew.work_cost))
        if crew.salary:
            when = "while the crew is here" if crew.call_out else "working or not"
            yield f"Each member is paid, {when}.", case(crew.name, yearly(crew.salary))
    costs = plan.costs
    if costs.downtime:
        yield f"Downtime, planned or not, costs {by_the_unit(costs.downtime)}.", ""
    if costs.lost_volume:
        price = numbers.exact(float(f"{costs.lost_volume * plan.ticks:.12g}"))
        yield f"Each unit of volume that is not delivered costs {price}.", ""
    if costs.lost_production:
        rate = by_the_unit(costs.lost_production)
        yield f"Delivering nothing costs {rate}, and a shortfall costs in proportion.", ""
    if costs.discount_rate:
        rate = f"{numbers.exact(100 * costs.discount_rate * YEAR)}% a year"
        yield f"The cost over the horizon is discounted at {rate}, continuously.", ""
