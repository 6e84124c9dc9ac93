"""What is drawn from each buffer, and what refills it.

Flow is drawn one route at a time. A route takes in every member of a series, and the first member
of a redundant block that makes the best offer. It counts a node once, however often it meets it.
"""

import math

from simdep.engine.rules.flows import counts
from simdep.engine.rules.networks import find_path
from simdep.engine.rules.production import ON_PAPER
from simdep.engine.rules.state import Network
from simdep.engine.rules.storage import Buffer, Offer, Supply
from simdep.engine.rules.world import World


def share_out(world: World, demand: float) -> float:
    """Serve the system and then the buffers. Tell what no route could be found for."""
    top, wanted = world.supply_of[world.system.index], min(demand, world.system.flow)
    phasing = world.phasing
    if phasing is not None:
        supplier = phasing.current.supplier
        if supplier is not None:
            top = world.supply_of[supplier.index]
    left = 0.0
    for sparing in (False, True):
        for supply in world.supplies:
            supply.room = supply.node.flow
        for buffer in world.buffers:
            buffer.rate = 0.0
        if top is not None:
            left = draw_on(world, top, wanted, None, sparing)
        if left == 0.0:
            break
    for buffer in world.refill_order:
        if buffer.level < buffer.size:
            draw_on(world, buffer.source, buffer.fastest, buffer, False)
    return left


def draw_on(world: World, top: Supply, wanted: float, into: Buffer | None, sparing: bool) -> float:
    """Draw a flow from a node, and tell what is left of it.

    With `sparing`, branches that have a store come last for a capacity that they share with others.
    """
    while wanted > ON_PAPER * world.demand:
        make_offers(world, sparing)
        if top.offer == Offer.NOTHING:
            return wanted
        amount = min(wanted, choose_route(world, top))
        if into is not None and amount == math.inf:
            fill_at_once(world, into)
            amount = wanted = 0.0
        for supply in world.supplies:
            supply.room -= amount * supply.on_route
            supply.on_route = False
        for buffer in world.buffers:
            buffer.rate -= amount * buffer.drained
            buffer.drained = False
        if into is not None:
            into.rate += amount
        wanted -= amount
    return 0.0


def fill_at_once(world: World, into: Buffer) -> None:
    volume = into.size - into.level
    for buffer in world.buffers:
        if buffer.drained:
            volume = min(volume, buffer.level)
    into.level = into.size if volume == into.size - into.level else into.level + volume
    for buffer in world.buffers:
        if buffer.drained:
            buffer.level -= volume
            if buffer.level == 0.0:
                buffer.rate = -math.inf  # so that it empties now, whatever flows into it


def make_offers(world: World, sparing: bool) -> None:
    for supply in world.supplies:
        node, offer = supply.node, Offer.NOTHING
        if len(supply.members) == 0:
            if supply.room > ON_PAPER * world.demand:
                offer = Offer.DIRECT
        elif node.network is not None:
            for worse in (Offer.STORED, Offer.DIRECT):
                if has_path(world, node.network, worse):
                    offer = worse
        else:
            offer = best_member(supply).offer
            if node.holding and (sparing or offer == Offer.NOTHING):
                offer = Offer.STORED
        supply.offer = offer if node.up else Offer.NOTHING


def best_member(supply: Supply) -> Supply:
    """Find the member that decides a block's offer: in a series, the worst."""
    node, chosen, found = supply.node, supply.members[0], False
    for number in range(len(supply.members)):
        member = supply.members[number]
        if node.standby is not None and not counts(node.standby.seats[number], node):
            continue
        beats = member.offer < chosen.offer if node.in_series else member.offer > chosen.offer
        if beats or not found:
            chosen, found = member, True
    return chosen


def choose_route(world: World, top: Supply) -> float:
    """Mark a route down from a node, and tell how much it can carry."""
    top.on_route, room = True, math.inf
    for number in range(len(world.supplies) - 1, -1, -1):
        supply = world.supplies[number]
        if not supply.on_route:
            continue
        if len(supply.members) == 0:
            room = min(room, supply.room)
        elif supply.node.network is not None:
            mark_path(world, supply.node.network, supply.offer)
        elif supply.node.in_series:
            for member in supply.members:
                member.on_route = True
        elif supply.buffer is not None and supply.members[0].offer == Offer.NOTHING:
            supply.buffer.drained = True
        else:
            best_member(supply).on_route = True
    return room


def has_path(world: World, network: Network, least: Offer) -> bool:
    for arc in network.arcs:
        arc.room = 1.0 * arc.forward
        if arc.node is not None:
            supply = world.supply_of[arc.node.index]
            if supply is None or supply.offer < least:
                arc.room = 0.0
    return find_path(network)


def mark_path(world: World, network: Network, least: Offer) -> None:
    has_path(world, network, least)
    step = network.sink.reached_by
    while step is not None:
        if step.node is not None:
            supply = world.supply_of[step.node.index]
            if supply is not None:
                supply.on_route = True
        step = step.tail.reached_by
