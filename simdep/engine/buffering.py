"""A plan's buffers, restarts and frozen blocks turned into those of a world."""

import math
from collections.abc import Sequence

from simdep.engine.rules import state
from simdep.engine.rules.order import Turn
from simdep.engine.rules.sampling import sampler_of
from simdep.engine.rules.storage import Buffer, Supply
from simdep.engine.rules.streams import Stream, fingerprint
from simdep.engine.scheduling import NewTimer
from simdep.plan.buffers import carriers, drawn_through, refill_order
from simdep.plan.tables import Plan


class Storage:
    def __init__(self, plan: Plan, nodes: Sequence[state.Node], new_timer: NewTimer) -> None:
        opened = drawn_through(plan)
        ends = {member for index in opened for member in carriers(plan, index)}
        self.supplies: dict[int, Supply] = {}  # members first
        for index in sorted(opened | ends):
            members = carriers(plan, index) if index in opened else ()
            self.supplies[index] = Supply(nodes[index], tuple(self.supplies[m] for m in members))
        self.supply_of = tuple(map(self.supplies.get, range(len(nodes)))) if opened else ()
        buffers = {}
        for number, index in enumerate(plan.buffers):
            row, supply = plan.nodes[index].buffer, self.supplies[index]
            assert row is not None
            buffers[index] = supply.buffer = Buffer(
                node=supply.node,
                source=supply.members[0],
                size=row.size,
                fastest=row.size / row.refill if row.refill else math.inf,
                level=row.start * row.size,
                full=row.start == 1,
                timer=new_timer(Turn.LEVEL, number),
            )
            supply.node.holding = supply.buffer.level > 0
        self.buffers = tuple(buffers.values())
        self.refill_order = tuple(buffers[index] for index in refill_order(plan))
        self.demand_timer = new_timer(Turn.DEMAND, 0) if buffers else None


def add_stoppages(
    plan: Plan, nodes: Sequence[state.Node], units: Sequence[state.Unit], new_timer: NewTimer
) -> list[state.Stoppage]:
    stoppages = []
    for row, node in zip(plan.nodes, nodes, strict=True):
        if row.freeze or row.restart:
            frozen = tuple(units[n] for n in plan.units_beneath(node.index)) if row.freeze else ()
            node.stoppage = state.Stoppage(
                node=node,
                freeze=state.Load((0.0, 1.0), frozen, 1.0),
                restart=sampler_of(row.restart) if row.restart else None,
                durations=Stream(fingerprint(f"{row.name}:restart")),
                timer=new_timer(Turn.RESTART_ENDS, node.index),
            )
            for unit in frozen:
                unit.loads += (node.stoppage.freeze,)
            stoppages.append(node.stoppage)
    return stoppages
