"""How units age and fail."""

from functools import cache, partial

from simdep.plan.net_faults import marked
from simdep.plan.tables import Machine, Plan
from simdep.present.page.rules import phrases
from simdep.present.page.rules.phrases import Findings, case, duration, share


def ageing(plan: Plan) -> Findings:
    if plan.freeze:
        yield (
            "While the system is down, no unit ages (when_down: freeze). A failure that is "
            "already due still happens, and work, calendars, shocks and state machines go on.",
            "",
        )
    else:
        yield "While the system is down, its sound units go on ageing (when_down: run).", ""
    time = cache(partial(phrases.time, plan=plan))
    for name, mode in phrases.modes(plan):
        if mode.life:
            yield (
                "A unit fails when its age reaches a life drawn from its distribution. "
                "It does not age while it is down.",
                case(name, time(mode.life)),
            )
        else:
            yield "These never fail by themselves.", case(name)
    for load in plan.loads:
        node = plan.nodes[load.node]
        speeds = (f"{f:g} with {up} up" for up, f in enumerate(load.factors) if f != 1)
        yield (
            "Members share a load: the number that are up sets their speed of ageing. "
            "A change of speed never redraws a life.",
            case(node.name, *speeds),
        )


def failure(plan: Plan) -> Findings:
    if not any(unit.age or unit.failed_at_start or unit.machine for unit in plan.units):
        yield "Every unit starts new and sound.", ""
    for unit in plan.units:
        if unit.age_law:
            yield (
                "These start with an age that is drawn for each unit and mission, and the first "
                "life is drawn given that age.",
                case(unit.name, phrases.time(unit.age_law, plan)),
            )
        elif unit.age:
            yield (
                "These start with an age, and the first life is drawn given that age.",
                case(unit.name, duration(unit.age, plan)),
            )
        if unit.failed_at_start:
            yield (
                "These may be failed at time 0. If that brings the system down, it is a failure.",
                case(
                    phrases.mode_name(unit, unit.modes[unit.start_mode]),
                    share(unit.failed_at_start),
                ),
            )
        if len(unit.modes) > 1:
            ages = (
                "Each has its own age, and keeps it while another is repaired (renews: mode)."
                if unit.renews_mode
                else "They share one age, which the repair of any of them restores (renews: unit)."
            )
            yield (
                "Failure modes compete: the shortest life decides, and no other mode can occur "
                f"while the unit is down. {ages}",
                case(unit.name, *(mode.name for mode in unit.modes)),
            )
    yield from _coverage(plan)


def _coverage(plan: Plan) -> Findings:
    covers = [(n, m.coverage_in_service, m.coverage_standby) for n, m in phrases.modes(plan)]
    partial_covers = [cover for cover in covers if cover[1:] != (1, 1)]
    if covers and not partial_covers:
        yield "Every failure is known at once.", ""
    for name, serving, waiting in partial_covers:
        both = f"{share(serving)} in service, {share(waiting)} in standby"
        yield (
            "Only a share of failures is known at once. The others are hidden: the unit is down, "
            "and nobody repairs it until maintenance or a standby block reveals it.",
            case(name, f"known: {share(serving) if serving == waiting else both}"),
        )


def machines(plan: Plan) -> Findings:
    for unit in plan.units:
        if (machine := unit.machine) is None:
            continue
        yield (
            "A state machine goes on at full speed in standby and while the system is down. "
            "It has no hidden failures.",
            case(unit.name, f"starts {machine.states[machine.start]}"),
        )
        yield from _shares_and_jobs(unit.name, machine, plan)
        if machine.step is None:
            yield (
                "The transitions out of a state race, and are drawn afresh on each entry.",
                case(unit.name),
            )
        else:
            yield (
                "Moves happen only at multiples of a step. The probability left over stays.",
                case(unit.name, duration(machine.step, plan)),
            )


def _shares_and_jobs(name: str, machine: Machine, plan: Plan) -> Findings:
    states = machine.states
    if shares := [f"{states[n]}: {share(s)}" for n, s in enumerate(machine.shares) if s < 1]:
        yield "In these states it is up, with a share of its capacity.", case(name, *shares)
    for move in machine.transitions:
        if move.is_job:
            yield (
                "These transitions are jobs, whose time starts with their work. The machine keeps "
                "its state meanwhile. If another transition wins, the job is dropped, and a cost "
                "that was charged stays so.",
                case(
                    name,
                    f"{states[move.source]} to {states[move.target]}",
                    "" if move.crew is None else plan.crews[move.crew].name,
                    "" if move.stock is None else f"a part from {plan.stocks[move.stock].name}",
                ),
            )


def partial_failures(plan: Plan) -> Findings:
    for name, mode in phrases.modes(plan):
        if mode.carries is not None:
            yield (
                "These failures are partial: the unit stays up with a share of its capacity, and "
                "its other modes go on. Each has its own job, and a unit's jobs are worked one at "
                "a time. "
                + (
                    "During the repair the unit is down, as for planned work."
                    if mode.offline
                    else "The unit keeps that share until the repair ends."
                ),
                case(name, share(mode.carries)),
            )


def nets(plan: Plan) -> Findings:
    for unit in plan.units:
        if (net := unit.net) is None:
            continue
        yield (
            "A net goes on at full speed in standby and while the system is down. It is judged "
            "only once no immediate transition is enabled, and each of its outages is a failure.",
            case(unit.name, f"starts with {marked(net, net.tokens)}"),
        )
        if any(transition.priority for transition in net.transitions):
            text = (
                "Of the immediate transitions that are enabled, the most urgent compete by weight."
            )
            yield text, case(unit.name)
        for transition in (each for each in net.transitions if each.after):
            kept = "keeps the time that is left" if transition.resumes else "starts its time again"
            yield (
                f"A timed transition that is disabled before it fires {kept}.",
                case(unit.name, transition.name),
            )
        if net.reads:
            yield (
                "A net answers a change in a node that it reads before the system is judged.",
                case(unit.name, *(plan.nodes[node].name for node in net.reads)),
            )


def dependence(plan: Plan) -> Findings:
    if len(plan.units) > 1 and not plan.common_causes:
        yield "No common cause makes units fail together.", ""
    for cause in plan.common_causes:
        imposed = zip(cause.members, cause.modes, strict=True)
        modes = dict.fromkeys(filter(None, (plan.units[u].modes[m].name for u, m in imposed)))
        yield (
            "A common cause recurs by the calendar, and fails all its members that are up as one "
            "event. A beta factor is taken out of the members' own failure rates, mode by mode.",
            case(
                cause.name,
                f"{len(cause.members)} units",
                f"every {phrases.time(cause.life, plan)}",
                f"in the mode {' or '.join(modes)}" if modes else "",
            ),
        )
    for dependency in plan.dependencies:
        imposed = zip(dependency.fails, dependency.modes, strict=True)
        struck = phrases.listed(phrases.failures(plan, imposed))
        yield (
            "When a trigger goes down, for any reason, one draw decides whether its dependent "
            "units fail. They then fail in turn, before anything else happens.",
            f"{plan.nodes[dependency.trigger].name} ({share(dependency.probability)}: {struck})",
        )


def restrictions(plan: Plan) -> Findings:
    for each in plan.restrictions:
        others = "all those before it are down" if each.ordered else "all the others are up"
        names = (plan.nodes[member].name for member in each.members)
        yield f"Each of these can fail only while {others}.", f"[{phrases.listed(names)}]"
    if plan.restrictions:
        yield (
            "A unit does not age while its failure is barred, and a common cause passes it over. "
            "A failure that a dependency or the start imposes waits until it is allowed.",
            "",
        )
