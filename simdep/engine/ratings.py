"""What each node can carry when all is well, against which its losses are measured."""

import math

from simdep.engine.building import build_world
from simdep.plan.tables import Kind, Plan


def rated_flows(plan: Plan) -> tuple[float, ...]:
    rated = [unit.capacity for unit in plan.units]
    at_first = build_world(plan, ()).nodes
    for node, built in zip(plan.nodes[len(rated) :], at_first[len(rated) :], strict=True):
        flows = sorted((rated[member] for member in node.members), reverse=True)
        if node.kind is Kind.STANDBY:
            flows = flows[: plan.standbys[node.detail].running]
        if node.kind is Kind.NOT:
            rated.append(math.inf)
        elif (built.network or built.terms) and 0 < built.flow < math.inf:
            rated.append(built.flow)  # its members' flows do not simply add
        else:
            rated.append(min(flows) if node.in_series else sum(flows) if flows else math.inf)
    return tuple(rated)
