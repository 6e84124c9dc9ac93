"""What each phase of a mission needs and allows."""

from simdep.plan.tables import CountsAs, Phase, Plan
from simdep.present import numbers
from simdep.present.page.rules import phrases
from simdep.present.page.rules.phrases import Findings, case


def phases(plan: Plan) -> Findings:
    for phase in plan.phases:
        length = phrases.time(phase.duration, plan) if phase.duration else "for ever"
        yield (
            "Phases follow one another, and ages, failures and work carry over. If the system was "
            "up and a new phase finds it down, it fails then. No phase begins at the horizon.",
            case(phase.name, length, f"then {plan.phases[phase.next].name}"),
        )
        yield _need(phase, plan)
        if plan.demand is not None:
            peak = "up to " * (phase.demand_profile is not None)
            yield "Each has its own demand.", case(phase.name, peak + numbers.exact(phase.demand))
        yield from _policies(phase, plan)


def _need(phase: Phase, plan: Plan) -> tuple[str, str]:
    if phase.needs is not None:
        text = "The system is up while the node that the phase needs is, which also decides which "
        return text + "spares are in standby.", case(phase.name, plan.nodes[phase.needs].name)
    if phase.counts_as is CountsAs.UP:
        return "In these the system is not needed, and counts as up.", case(phase.name)
    return "These are planned outages: downtime, but no failure.", case(phase.name)


def _policies(phase: Phase, plan: Plan) -> Findings:
    speeds = dict.fromkeys(f"{plan.units[u].component}: {factor:g}" for u, factor in phase.speeds)
    if speeds:
        yield (
            "In these, some units age at another speed. The rest age as usual, needed or not.",
            case(phase.name, phrases.listed(speeds)),
        )
    if not phase.work:
        yield "No work starts in these, though work in hand goes on.", case(phase.name)
    if phase.until_repaired:
        yield "After their duration, these last until no job is left.", case(phase.name)
    if phase.on_failure is not None:
        yield (
            "A system failure ends these at once, and counts in them.",
            case(phase.name, f"then {plan.phases[phase.on_failure].name}"),
        )
