"""Teams, access, berths, shutdowns, and the repair and supply of parts."""

import math

from simdep.plan.tables import DAY, Crew, Limit, Plan
from simdep.plan.walks import Work, jobs_of
from simdep.present import numbers
from simdep.present.page.rules import phrases
from simdep.present.page.rules.phrases import Findings, case, duration, share, time

_TEAM = (
    "A team is taken all at once, and nobody is held while it waits, so smaller jobs pass it. "
    "Its work pauses, keeping its people, while any of its crews must."
)


def crews(plan: Plan) -> Findings:
    for unit in plan.units:
        for job in jobs_of(unit):
            if job.team:
                yield _TEAM, case(unit.name, phrases.team(job, plan))
    others: list[tuple[str, Work]] = [(s.name, s.repair) for s in plan.stocks if s.repair]
    others += ((shutdown.name, shutdown) for shutdown in plan.shutdowns)
    for name, work in others:
        if work.team:
            yield _TEAM, case(name, phrases.team(work, plan))
    for crew in plan.crews:
        yield from _access(crew, plan)
        yield from _call_out(crew, plan)
    for berth in plan.berths:
        yield (
            "Work beneath a block starts only while the block holds a berth, which it keeps until "
            "no job is ready or in hand.",
            case(plan.nodes[berth.node].name, plan.crews[berth.crew].name),
        )


def _access(crew: Crew, plan: Plan) -> Findings:
    if crew.travel:
        yield (
            "A job holds its people for a time of travel before its work starts. This counts as "
            "time worked, and a unit that is up runs meanwhile.",
            case(crew.name, time(crew.travel, plan)),
        )
    if crew.last_start:
        hours, minutes = divmod(round(sum(crew.last_start) % DAY / 60_000), 60)
        yield "No job is begun after a time of day.", case(crew.name, f"{hours:02}:{minutes:02}")
    if crew.works_while is not None:
        yield (
            "While a node is down, the crew starts nothing and its work pauses.",
            case(crew.name, plan.nodes[crew.works_while].name),
        )
    if crew.works_if:
        yield (
            "While a profile is outside its limits, the crew starts nothing and its work pauses.",
            case(crew.name, *map(_limits, crew.works_if)),
        )
    if crew.unbroken:
        yield (
            "A job starts only if its travel and work fit before the shift or the weather window "
            "ends. Both their times and the weather are known in advance.",
            case(crew.name),
        )


def _limits(limit: Limit) -> str:
    bounds = {"at least": limit.at_least, "at most": limit.at_most}
    return " and ".join(f"{w} {numbers.exact(v)}" for w, v in bounds.items() if math.isfinite(v))


def _call_out(crew: Crew, plan: Plan) -> Findings:
    if (terms := crew.call_out) is None:
        return
    delay = f"after {time(terms.delay, plan)}" if terms.delay else "at once"
    yield (
        "The crew is away until so many jobs are in its queue. It then comes, in any weather.",
        case(crew.name, f"{terms.jobs:,} job{'s' * (terms.jobs != 1)}", delay),
    )
    if terms.stays is None:
        yield "A crew that was called leaves when it has no job left.", case(crew.name)
    else:
        yield (
            "A chartered crew stays for a set time, and then only to finish its work in hand.",
            case(crew.name, duration(terms.stays, plan)),
        )


def stocks(plan: Plan) -> Findings:
    for stock in plan.stocks:
        if repair := stock.repair:
            yield (
                "A share of the failed parts is repaired in place of an order, and goes back on "
                "the shelf as good as new.",
                case(
                    stock.name,
                    share(repair.share),
                    time(repair.duration, plan),
                    phrases.team(repair, plan),
                ),
            )
        if stock.supplier is not None:
            yield (
                "Each part ordered is a request at another stock. Its lead time starts when that "
                "stock gives it.",
                case(stock.name, f"from {plan.stocks[stock.supplier].name}"),
            )


def shutdowns(plan: Plan) -> Findings:
    for each in plan.shutdowns:
        yield (
            "A shutdown takes a node down, as planned work, and nothing beneath it ages. One that "
            "falls due during another of its name is skipped.",
            case(
                each.name,
                f"of {plan.nodes[each.node].name}",
                f"every {time(each.every, plan)}" if each.every else "",
                f"first after {time(each.first, plan)}" if each.first else "",
                f"for {time(each.duration, plan)}" if each.duration else "",
            ),
        )
        if each.trigger is not None:
            yield (
                "A node's failure begins a shutdown, if so long has passed since the last.",
                case(each.name, plan.nodes[each.trigger].name, duration(each.opportunity, plan)),
            )
        if each.crew is not None:
            waits = "The plant runs while a shutdown waits for its crew."
            yield waits, case(each.name, phrases.team(each, plan))
        for unit in each.restores:
            if each.restoration == 1:
                text = "A shutdown leaves a unit as good as new, even one that has failed."
                yield text, case(plan.units[unit].name, each.name)
            else:
                text = "A shutdown removes a share of a unit's age. One that has failed stays so."
                yield text, case(plan.units[unit].name, each.name, share(each.restoration))
    for name, mode in phrases.modes(plan):
        if mode.repair and mode.wait_for is not None:
            yield (
                "A repair is held until a shutdown is on, which then lasts until it is done.",
                case(name, plan.shutdowns[mode.wait_for].name),
            )


def money(plan: Plan) -> Findings:
    fees = {
        "Each call-out has a fee.": [(c.name, c.call_out.cost) for c in plan.crews if c.call_out],
        "Each repair of a part has a cost, charged when it starts.": [
            (stock.name, stock.repair.cost) for stock in plan.stocks if stock.repair
        ],
        "Each shutdown has a cost, charged when it starts.": [
            (shutdown.name, shutdown.cost) for shutdown in plan.shutdowns
        ],
    }
    for text, priced in fees.items():
        yield from ((text, case(name, numbers.exact(cost))) for name, cost in priced if cost)
