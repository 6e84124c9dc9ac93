"""Which causes lost production is put down to.

A shortfall is passed down from the system to whatever limits the flow at that time. In a series,
that is the member that carries least, and ties share equally. In a redundant block, the members
share by what each lacks of its rated flow. Nothing depends on the order in which units are listed.
"""

from simdep.engine.interface import Loss
from simdep.engine.rules.books import LossLedger
from simdep.engine.rules.elements import NEVER, Health, Stage
from simdep.engine.rules.state import Job, ModeAge, Node, Unit
from simdep.engine.rules.world import World
from simdep.plan.tables import Kind

LOSSES = len(Loss)
_TRIFLE = 1e-12


def share_loss(world: World, wanted: float, flow: float, amount: float) -> None:
    """Share out what is lost while the system gives this flow, and nothing changes."""
    ledger, system = world.books.losses, world.system
    phasing = world.phasing
    if phasing is not None:
        supplier = phasing.current.supplier
        if supplier is None or phasing.stopped:
            enter_loss(ledger, system, Loss.PLANNED, amount)
            return
        system = supplier
    beyond = max(wanted - max(ledger.rated[system.index], flow), 0.0) / (wanted - flow)
    for buffer in world.buffers:
        beyond *= not buffer.node.holding  # it might have made that up
    enter_loss(ledger, system, Loss.CAPACITY, amount * beyond)
    ledger.passed[system.index] = amount * (1.0 - beyond)
    for index in range(system.index, -1, -1):  # members come before their blocks
        part = ledger.passed[index]
        if part > 0.0:
            ledger.passed[index] = 0.0
            node = world.nodes[index]
            if node.shutdowns > 0:
                enter_loss(ledger, node, Loss.PLANNED, part)
            elif node.unit is not None:
                blame_unit(ledger, node.unit, wanted, part)
            else:
                blame_block(world, node, wanted, part)


def enter_loss(ledger: LossLedger, node: Node, kind: Loss, amount: float) -> None:
    ledger.amounts[node.index * LOSSES + kind] += amount


def blame_block(world: World, block: Node, wanted: float, amount: float) -> None:
    ledger, standby = world.books.losses, block.standby
    if block.stoppage is not None and block.stoppage.timer.due < NEVER:
        blame_trip(world, block, Loss.RESTART, amount)
        return
    if standby is not None and standby.lost.up and not block.up:
        blame_trip(world, block, Loss.CHANGEOVER, amount)
        return
    total = 0.0
    for number in range(len(block.members)):
        total += lack(ledger, block, number, wanted)
    if total > 0.0:
        for number in range(len(block.members)):
            part = amount * lack(ledger, block, number, wanted) / total
            ledger.passed[block.members[number].index] += part
    else:
        enter_loss(ledger, block, Loss.CAPACITY if standby is None else Loss.CHANGEOVER, amount)


def lack(ledger: LossLedger, block: Node, number: int, wanted: float) -> float:
    """Weigh a member's part in what its block fails to carry."""
    member = block.members[number]
    rated = min(ledger.rated[member.index], wanted)
    if not member.up:
        return 1.0 if block.in_series else max(rated, _TRIFLE * wanted)
    if not block.up or block.kind == Kind.NOT:
        return 0.0
    if block.in_series:
        return 1.0 if member.flow <= block.flow * (1.0 + _TRIFLE) else 0.0
    if block.standby is not None and not block.standby.seats[number].serving:
        return 0.0
    return rated - member.flow if member.flow < rated * (1.0 - _TRIFLE) else 0.0


def blame_trip(world: World, block: Node, kind: Loss, amount: float) -> None:
    """Pass a loss to the modes or units whose fall began a block's outage, though they be up."""
    ledger = world.books.losses
    ledger.traced[block.index] = amount
    for index in range(block.index, -1, -1):
        part, node = ledger.traced[index], world.nodes[index]
        if part == 0.0:
            continue
        ledger.traced[index] = 0.0
        count = 0
        for member in node.members:
            count += fell_with(member, block)
        if node.unit is not None:
            for aspect in node.unit.aspects:
                node = aspect if fell_with(aspect, block) else node
        if node.unit is not None or count == 0:
            enter_loss(ledger, node, kind, part)
        else:
            for member in node.members:
                ledger.traced[member.index] += part / count * fell_with(member, block)


def fell_with(node: Node, block: Node) -> bool:
    return node.outages > 0.0 and node.down_since == block.down_since


def blame_unit(ledger: LossLedger, unit: Unit, wanted: float, amount: float) -> None:
    rated = min(ledger.rated[unit.index], wanted)
    if unit.capacity < rated:  # by its profile, which no repair would mend
        part = amount * (rated - unit.capacity) / (rated - unit.node.flow)
        enter_loss(ledger, unit.node, Loss.CAPACITY, part)
        amount -= part
        if amount < _TRIFLE * part:
            return
    if unit.offline:
        enter_loss(ledger, unit.node, Loss.PLANNED, amount)
    elif unit.machine is not None:
        furthest = unit.job
        for job in unit.jobs:
            if job.work is not None and (furthest.work is None or job.stage > furthest.stage):
                furthest = job
        node = unit.aspects[unit.machine.state] if unit.machine.net is None else unit.node
        enter_loss(ledger, node, waits_for(furthest), amount)
    elif unit.health != Health.WORKING:
        blame_mode(ledger, unit, unit.mode, unit.health, unit.job, amount)
    else:
        blame_partial_failures(ledger, unit, amount)


def blame_partial_failures(ledger: LossLedger, unit: Unit, amount: float) -> None:
    count = 0
    for own in unit.mode_ages:
        count += is_limiting(unit, own)
    if count == 0:
        enter_loss(ledger, unit.node, Loss.CAPACITY, amount)
    for own in unit.mode_ages:
        job = own.job
        if job is not None and is_limiting(unit, own):
            blame_mode(ledger, unit, own.mode.index, own.health, job, amount / count)


def is_limiting(unit: Unit, own: ModeAge) -> bool:
    if unit.dismantled > 0:
        return own.dismantled
    return own.health != Health.WORKING and own.carries == unit.share


def blame_mode(
    ledger: LossLedger, unit: Unit, mode: int, health: Health, job: Job, amount: float
) -> None:
    node = unit.aspects[mode] if len(unit.aspects) > 0 else unit.node
    enter_loss(ledger, node, Loss.HIDDEN if health == Health.HIDDEN else waits_for(job), amount)


def waits_for(job: Job) -> Loss:
    if job.work is None:
        return Loss.FAILED
    if job.stage == Stage.WORK:
        return Loss.REPAIR
    if job.stage == Stage.DELAY or job.stage == Stage.HELD:
        return Loss.DELAY
    return Loss.PART if job.stage == Stage.PART else Loss.CREW


def write_losses(world: World) -> None:
    amounts = world.books.losses.amounts
    for index in range(len(amounts)):
        world.books.rows.append(amounts[index])
        amounts[index] = 0.0
