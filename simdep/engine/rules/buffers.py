"""How the levels of buffers change between events, and when one becomes empty or full."""

from simdep.engine.rules.basics import note, on_paper, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.draws import share_out
from simdep.engine.rules.elements import NEVER, Cause
from simdep.engine.rules.flows import mark_flow_stale, update_flows
from simdep.engine.rules.production import ON_PAPER
from simdep.engine.rules.profiles import next_step_change, step_at, value_in
from simdep.engine.rules.state import Node
from simdep.engine.rules.storage import Buffer
from simdep.engine.rules.structure import evaluate, impose
from simdep.engine.rules.world import World


def account_buffer(world: World, buffer: Buffer) -> None:
    span = world.now - buffer.accounted_at
    if span > 0.0:
        buffer.time_empty += span * (not buffer.node.holding)
        buffer.time_full += span * buffer.full
        buffer.level = min(max(buffer.level + buffer.rate * span, 0.0), buffer.size)
    if buffer.timer.due <= world.now:
        reach_limit(buffer)
    buffer.accounted_at = world.now


def reach_limit(buffer: Buffer) -> None:
    """An event that is due must survive rounding."""
    buffer.level = buffer.size if buffer.rate > 0.0 else 0.0


def review_buffers(world: World) -> None:
    """Set the rates that hold until the next event. The flows are up to date."""
    at_rest = len(world.wanted.values) > 1
    for buffer in world.buffers:
        account_buffer(world, buffer)
        at_rest = at_rest and buffer.level == buffer.size
    # Full buffers that the highest demand would leave alone need no event for its steps.
    at_rest = at_rest and share_out(world, world.wanted.highest) == 0.0
    for buffer in world.buffers:
        at_rest = at_rest and buffer.rate == 0.0
    if not at_rest:
        set_rates(world)
    for buffer in world.buffers:
        time_buffer(world, buffer)
    due = NEVER
    if not at_rest and world.system.up and len(world.wanted.values) > 1:
        due = next_step_change(world, world.wanted)
    if world.demand_timer is not None and world.demand_timer.due != due:
        set_timer(world, world.demand_timer, due)


def set_rates(world: World) -> None:
    demand = value_in(world, world.wanted, step_at(world, world.wanted, world.now))
    while True:
        left = share_out(world, demand)
        for buffer in world.buffers:
            if abs(buffer.rate) < ON_PAPER * world.demand:
                buffer.rate = 0.0
            if not buffer.node.holding and (buffer.rate > 0.0 or buffer.level > 0.0):
                buffer.node.holding = True
                mark_flow_stale(world, buffer.node)
        if len(world.stale_flows) == 0:
            break
        update_flows(world)
    if left > 0.0:  # so that no more is delivered than is drawn
        world.system.flow = min(demand, world.system.flow) - left
        mark_flow_stale(world, world.system)


def time_buffer(world: World, buffer: Buffer) -> None:
    node, rate, due = buffer.node, buffer.rate, NEVER
    full, trend = buffer.level == buffer.size and rate >= 0.0, int(rate > 0.0) - int(rate < 0.0)
    if full and not buffer.full:
        note(world, Note.FULL, node.index, -1)
    if trend != buffer.trend and trend != 0:
        note(world, Note.FILLS if trend > 0 else Note.DRAINS, node.index, -1)
    buffer.full, buffer.trend = full, trend
    if rate != 0.0:
        span = ((buffer.size if rate > 0.0 else 0.0) - buffer.level) / rate
        due = max(on_paper(world.now + span), world.now)
    elif node.holding and buffer.level == 0.0:
        due = world.now
    if due != buffer.timer.due:
        set_timer(world, buffer.timer, due)


def reach_level(world: World, buffer: Buffer) -> None:
    """A buffer becomes empty or full."""
    node = buffer.node
    begin(world, -1 - node.index)  # by which an error names it, if time stands still
    world.culprit = world.anything_else
    account_buffer(world, buffer)
    reach_limit(buffer)
    if buffer.level == 0.0:
        note(world, Note.EMPTY, node.index, -1)
        node.holding = False
        mark_flow_stale(world, node)
        if not buffer.source.node.up:
            stopper = what_stops(buffer.source.node)
            if stopper.unit is not None or stopper.shutdowns > 0:
                world.culprit = stopper.fell_by // 2
            if stopper.cause == Cause.PLANNED or stopper.shutdowns > 0:
                world.cause = Cause.PLANNED
            impose(world, node, evaluate(world, node), stopper.cause)


def what_stops(node: Node) -> Node:
    """Find what holds a node down: in a series the first to have fallen, or else the last."""
    while node.unit is None and node.shutdowns == 0:
        found, sign = node, -1 if node.in_series else 1
        for member in node.members:
            if not member.up and (found is node or sign * (member.fell_in - found.fell_in) > 0):
                found = member
        if found is node:
            break
        node = found
    return node
