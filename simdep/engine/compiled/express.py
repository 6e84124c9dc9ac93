"""A short cut for the commonest events: a plain unit fails or returns, and no block changes.

It leaves everything as the general rules would, which the comparison with SimPy checks. Whatever is
more than that (a queue, a tie, a block that goes down) is left to them.
"""

from simdep.engine.compiled.agenda import Agenda, Plain
from simdep.engine.compiled.forecasts import take_forecast
from simdep.engine.compiled.tree import SLOT_MASK, first_rank, first_time, is_tied, replace_first
from simdep.engine.interface import Downtime
from simdep.engine.rules.accounts import DOWNTIME_KINDS
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import NEVER, Health, Stage, World


def run_plain(agenda: Agenda, end: float, most_events: int) -> None:
    """Handle events up to a time, for as long as they are plain and no job waits."""
    world, tree = agenda.world, agenda.tree
    while world.now < first_time(tree) <= end and world.events < most_events:
        time, slot = first_time(tree), first_rank(tree) & SLOT_MASK
        plain = agenda.plain[slot]
        if plain is None or plain.node is world.target:
            return
        block = plain.block
        if first_rank(tree) >> 32 == Turn.FAILURE:
            if block.members_up == block.need or plain.workshop.free == 0 or is_tied(tree, slot):
                return
            due = time + take_forecast(world, plain.repairs)
            replace_first(tree, due, rank(Turn.WORK_ENDS, slot))
            fail_plain(world, plain, time, due)
        else:
            if block.members_up + 1 == block.need:
                return
            life = take_forecast(world, plain.lives)
            replace_first(tree, time + life, rank(Turn.FAILURE, slot))
            return_plain(world, plain, time, life)
        world.events += 1
        world.ties = 1


@hot
def fail_plain(world: World, plain: Plain, now: float, due: float) -> None:
    unit, node, ticket = plain.unit, plain.node, plain.ticket
    world.now = unit.worn_at = unit.accounted_at = node.down_since = now
    unit.wear = unit.life
    unit.speed = 0.0
    unit.due = NEVER
    unit.health = Health.FAILED
    unit.job = ticket.job = plain.job
    unit.stage = ticket.stage = Stage.WORK
    ticket.due = due
    node.up = node.told_up = node.judged_up = False
    node.failures += 1.0
    node.outages += 1.0
    plain.block.members_up -= 1
    plain.workshop.free -= 1
    plain.crew.jobs += 1.0


@hot
def return_plain(world: World, plain: Plain, now: float, life: float) -> None:
    unit, node, ticket = plain.unit, plain.node, plain.ticket
    worked = now - unit.accounted_at
    world.books.unit_downtime[unit.index * DOWNTIME_KINDS + Downtime.WORK] += worked
    plain.crew.worked += worked
    node.downtime += now - node.down_since
    world.now = unit.worn_at = unit.accounted_at = now
    unit.age = unit.wear = 0.0
    unit.life = life
    unit.speed = 1.0
    unit.due = now + life
    unit.health = Health.WORKING
    unit.job = ticket.job = None
    ticket.due = NEVER
    node.up = node.told_up = node.judged_up = True
    plain.block.members_up += 1
    plain.workshop.free += 1
