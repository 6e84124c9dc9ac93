"""Buffers, and blocks that freeze or restart."""

from simdep.plan.tables import Plan
from simdep.present import numbers
from simdep.present.page.rules.phrases import Findings, case, duration, share, time


def restarts(plan: Plan) -> Findings:
    for node in plan.nodes:
        if node.restart:
            yield (
                "The block stays down for a restart after its members would have it up, and "
                "begins again if they fail meanwhile. It is all one outage.",
                case(node.name, time(node.restart, plan)),
            )
        if node.freeze:
            yield "Nothing beneath the block ages while it is down.", case(node.name)


def buffers(plan: Plan) -> Findings:
    for node in plan.nodes:
        if row := node.buffer:
            size = f"size {numbers.exact(row.size / plan.ticks)}"
            refill = f"at least {duration(row.refill, plan)} to refill" if row.refill else ""
            yield (
                "A buffer is up while its supply is, or while it is not empty. It gives whatever "
                "is drawn until it is empty, and refills from what more its supply can give.",
                case(node.name, size, f"{share(row.start)} full at first", refill),
            )
    if plan.buffers:
        flow = "the demand, or as much as it can get" if plan.demand else "a flow of 1"
        yield (
            f"The system draws {flow}. A redundant block draws first what needs no buffer. "
            "Units age whether or not anything flows.",
            "",
        )
