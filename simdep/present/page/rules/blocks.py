"""How the system's state and flow follow from those of its units."""

import math
from collections import Counter

from simdep.plan.tables import Kind, Node, Plan, Standby
from simdep.plan.walks import can_hide
from simdep.present import numbers
from simdep.present.page.rules import phrases
from simdep.present.page.rules.phrases import Findings, case, duration, share

_SPEEDS = {0.0: "do not age", 1.0: "age as fast as in service"}
_KINDS = {
    Kind.NOT: "The block is down while its member is up.",
    Kind.NETWORK: "The network is up while a path of working links joins its two ends.",
}


def structure(plan: Plan) -> Findings:
    blocks = [
        node for node in plan.nodes if node.kind in (Kind.GATE, Kind.ORDER, Kind.STANDBY, *_KINDS)
    ]
    for node in blocks:
        count = len(node.members)
        if node.kind in _KINDS:
            yield _KINDS[node.kind], case(node.name)
        elif node.kind is Kind.ORDER:
            yield _priority(node), case(node.name)
        elif node.kind is Kind.GATE and node.need == count:
            yield "The block is up while all its members are.", case(node.name)
        elif node.kind is Kind.GATE:
            yield (
                "The block is up while enough of its members are. No changeover is needed.",
                case(node.name, f"{node.need:,} of {count:,}"),
            )
    for member, parents in Counter(m for node in blocks for m in node.members).items():
        if parents > 1:
            yield (
                "What several blocks list is one and the same thing, and is down for all at once.",
                case(plan.nodes[member].name),
            )


def _priority(gate: Node) -> str:
    rule = (
        "its first member is, if no other was down before it"
        if gate.first_alone
        else "all its members are, if they failed in the listed order"
    )
    tie = "out of order" if gate.exclusive else "in order"
    return f"The block is down while {rule}. Members that one event brings down count as {tie}."


def standby(plan: Plan) -> Findings:
    for block in plan.standbys:
        node = plan.nodes[block.node]
        beneath = [plan.units[unit] for member in block.units for unit in member]
        yield (
            "A standby block keeps its first members in service, and is up while enough of those "
            "are. When one is known to have failed, the spares are tried in listed order.",
            case(node.name, f"{block.running} of {len(node.members)} run", f"{node.need} needed"),
        )
        for unit in (unit for unit in beneath if unit.modes):
            speed = _SPEEDS.get(unit.dormancy, "")
            yield (
                f"In standby these {speed or 'age at a share of their speed in service'}.",
                case(unit.name, "" if speed else share(unit.dormancy)),
            )
        yield from _takeover(plan, block)
        modes = [mode for unit in beneath for mode in unit.modes]
        if can_hide(*modes):
            yield from _hidden(plan, block)
        if any(task.offline and task.duration for unit in beneath for task in unit.tasks):
            yield "A changeover for planned work never fails, and has no break.", case(node.name)
        yield from _return_to_service(plan, block)
    if any(block.level for block in plan.standbys):
        yield "The innermost block reacts first. One that is itself in standby wakes nothing.", ""


def _takeover(plan: Plan, block: Standby) -> Findings:
    name = plan.nodes[block.node].name
    if block.bumpless == 1:
        yield "A sound spare always takes over, with no break.", case(name)
    elif block.bumpless:
        yield (
            "A share of takeovers is bumpless: there is no break, and so no failure of the block.",
            case(name, share(block.bumpless)),
        )
    if block.fails:
        yield (
            "A spare may fail when it is called on. That is known, and the next is tried.",
            case(name, share(block.fails)),
        )
        for failures in block.strikes:
            order = dict.fromkeys(map(case, phrases.failures(plan, failures)))
            yield (
                "A failed start breaks one unit of the spare, which then needs its repair.",
                case(name, ", or else ".join(order)),
            )
    if block.outage and (bumped := 1 - block.fails - block.bumpless) > 0:
        yield (
            "A takeover may have an outage, during which the spare ages but does not count. "
            'The block\'s name with ".lost" stands for the block without these outages.',
            case(name, share(bumped), phrases.time(block.outage, plan)),
        )


def _hidden(plan: Plan, block: Standby) -> Findings:
    name = plan.nodes[block.node].name
    yield (
        "A spare that is down when it is called on is passed over, and its hidden failures "
        "become known.",
        case(name),
    )
    beneath = (plan.units[unit] for member in block.units for unit in member)
    if all(mode.coverage_in_service == 1 for unit in beneath for mode in unit.modes):
        return
    stuck = (
        "After a hidden failure in service nothing takes over. Once the block is down, it is known"
    )
    if block.manual:
        yield (
            f"{stuck}, and a spare is put in by hand.",
            case(name, phrases.time(block.manual, plan)),
        )
    else:
        yield f"{stuck}, but the member keeps its place until it is up again.", case(name)


def _return_to_service(plan: Plan, block: Standby) -> Findings:
    name = plan.nodes[block.node].name
    if block.failback:
        yield "A restored member takes its place back from one listed after it.", case(name)
    else:
        yield "A restored member fills an empty place, or else waits as a spare.", case(name)
    if block.rotate:
        yield (
            "At fixed times, the member longest in service hands over with no break.",
            case(name, f"every {duration(block.rotate, plan)}"),
        )


def production(plan: Plan) -> Findings:
    if plan.demand is None:
        return
    if not plan.demand_varies:
        demand = numbers.exact(plan.demand)
        yield f"Production is the share that is met of a demand of {demand}.", ""
    for unit in plan.units:
        if unit.net and unit.net.capacity:
            yield "What a net carries depends on its marking.", case(unit.name)
        elif math.isfinite(unit.capacity) and not unit.capacity_profile:
            yield (
                "A unit carries its capacity, or any amount if it has none. "
                "Nothing is carried by what is down or in standby.",
                case(unit.name, numbers.exact(unit.capacity)),
            )
    sharing = {flow.node for flow in plan.shared_flows}
    for number, node in enumerate(plan.nodes):
        if number in sharing and node.kind is not Kind.LOST:
            yield (
                "The block carries what its least cut does: a capacity that several of its "
                "members rest on counts once.",
                case(node.name),
            )
        elif node.in_series:
            yield "The block carries the least of its members' flows.", case(node.name)
        elif node.kind is Kind.NETWORK:
            yield "The network carries its maximum flow.", case(node.name)
        elif node.kind is Kind.NOT:
            yield "The block carries any amount while it is up.", case(node.name)
        elif node.kind in (Kind.GATE, Kind.ORDER, Kind.STANDBY):
            yield "The block carries the sum of its members' flows.", case(node.name)


def counting(plan: Plan) -> Findings:
    yield (
        "The system is judged after each event and all that it causes at once. Each change from "
        "up to down is an outage, however short.",
        case(plan.nodes[plan.system].name),
    )
    offline = any(task.offline and task.duration for _, task in phrases.tasks(plan))
    if offline or plan.shutdowns or any(block.rotate for block in plan.standbys):
        yield "An outage that planned work begins counts as downtime, but not as a failure.", ""
    else:
        yield "Every outage counts as a failure.", ""
    yield (
        "Within one instant, work ends first; then come failures, then tasks falling due, and "
        "last the start of new work.",
        "",
    )
    if plan.horizon is not None:
        yield "Events exactly at the horizon count. A year is 8,760 h.", ""
