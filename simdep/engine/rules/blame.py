"""Which causes the system's downtime is put down to.

An outage is shared equally by the units that began it, for as long as they hold the system down.
It then passes to the next that went down. This is settled only when an instant is over, so that
the order of its events does not matter.
"""

from simdep.engine.rules.elements import NEVER, Cause
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import Node
from simdep.engine.rules.tallying import add_amount
from simdep.engine.rules.world import World


@hot
def event_cause(world: World) -> int:
    """Number the event under way as `Missions.blame` does."""
    return 2 * world.culprit + (world.cause == Cause.PLANNED)


@hot
def note_fall(world: World, node: Node, cause: int) -> None:
    """Remember what brought down a unit, a mode or a state."""
    node.fell_by = cause
    if not node.listed:
        node.listed = True
        world.fallen.append(node)


@hot
def note_return(world: World, node: Node) -> None:
    """Look at the blame again if a node that has come up may have held the system down."""
    if len(world.blamed) > 0:
        if node.blamed:
            account_blame(world)
            release_holder(world, node)
        elif node.unit is None:
            world.blame_stale = True


def note_stop(world: World, block: Node) -> None:
    """Let a block that a shutdown holds down take the blame as a unit does, for that long."""
    if block.shutdowns > 0:
        if not block.blamed:
            note_fall(world, block, event_cause(world))
    elif block.blamed:
        account_blame(world)
        release_holder(world, block)
    world.blame_stale = len(world.blamed) > 0


def begin_blame(world: World) -> None:
    """Blame the event that began an outage, in case no unit is found to hold the system down."""
    world.blamed.append(event_cause(world))
    world.blamed_for = 0.0
    world.blame_stale = True


def renew_blame(world: World, planned: bool) -> None:
    """Look at the blame again, since an outage goes on into another phase."""
    world.blame_stale = True
    if planned:
        end_blame(world)
        world.blamed.append(event_cause(world))


def end_blame(world: World) -> None:
    account_blame(world)
    for node in world.holders:
        if node.blamed:
            release_holder(world, node)
    world.holders.clear()
    world.blamed.clear()
    world.blame_stale = False


@hot
def account_blame(world: World) -> None:
    length = world.now - world.system.down_since
    span, world.blamed_for = length - world.blamed_for, length
    if world.holding > 0:
        world.blame_share += span / world.holding
    elif span > 0.0:
        for cause in world.blamed:
            add_amount(world.books.blame, cause, span / len(world.blamed))


@hot
def release_holder(world: World, node: Node) -> None:
    add_amount(world.books.blame, node.fell_by, world.blame_share)
    node.blamed = False
    world.holding -= 1
    if world.holding == 0:
        world.blame_stale = True


def settle_blame(world: World) -> None:
    """Decide who is blamed from now on. The last event of this instant has been handled."""
    account_blame(world)
    for node in world.holders:
        if node.blamed and not holds_system_down(world, node):
            release_holder(world, node)
    world.blame_stale = False
    if world.holding > 0:
        return
    world.holders.clear()
    find_holders(world, world.system.down_since)
    if len(world.holders) == 0 and world.phasing is not None:
        find_holders(world, -NEVER)  # a phase may find it down
    world.holding, world.blame_share = len(world.holders), 0.0
    if world.holding > 0:
        world.blamed.clear()
    for node in world.holders:
        node.blamed = True
        world.blamed.append(node.fell_by)


def find_holders(world: World, since: float) -> None:
    """Of the units that hold the system down, list the first to have fallen since a time."""
    fallen, earliest = world.fallen, NEVER
    for number in range(len(fallen) - 1, -1, -1):
        node = fallen[number]
        if node.up or (node.unit is None and node.shutdowns == 0):
            node.listed = False
            fallen[number] = fallen[len(fallen) - 1]
            fallen.pop()
        elif since <= node.down_since <= earliest and holds_system_down(world, node):
            if node.down_since < earliest:
                earliest = node.down_since
                world.holders.clear()
            world.holders.append(node)


def holds_system_down(world: World, node: Node) -> bool:
    """Tell whether a chain of blocks that are down leads from a node to the system."""
    top = world.system
    if world.phasing is not None:
        needed = world.phasing.current.needs
        if needed is None:
            return False
        top = needed
    while len(node.parents) == 1 and not node.up and node is not top:
        node = node.parents[0]
    if node.up or node is top:
        return not node.up
    world.climbed.append(node)
    for block in world.climbed:
        for parent in block.parents:
            if not parent.up and not parent.climbed:
                parent.climbed = True
                world.climbed.append(parent)
    found = top.climbed
    for block in world.climbed:
        block.climbed = False
    world.climbed.clear()
    return found
