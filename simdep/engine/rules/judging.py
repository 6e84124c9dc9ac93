"""What follows every event: takeovers, the verdict on each node, and dependent failures."""

from simdep.engine.rules.accounts import account_system, follow_outage
from simdep.engine.rules.ageing import change_pace
from simdep.engine.rules.basics import note, set_timer
from simdep.engine.rules.blame import note_return
from simdep.engine.rules.books import Note
from simdep.engine.rules.buffers import review_buffers
from simdep.engine.rules.elements import Cause
from simdep.engine.rules.failures import can_be_struck, fail_now, is_covered
from simdep.engine.rules.flows import mark_flow_stale, update_flows
from simdep.engine.rules.nets import follow_nets
from simdep.engine.rules.phase_accounts import judge_in_phase
from simdep.engine.rules.production import follow_production
from simdep.engine.rules.records import hot
from simdep.engine.rules.restarts import follow_stoppage, review_restarts
from simdep.engine.rules.restrictions import follow_restrictions, hold, is_released
from simdep.engine.rules.shutdowns import call_shutdown
from simdep.engine.rules.standby import settle
from simdep.engine.rules.state import Dependency, Node, Restraint, Unit
from simdep.engine.rules.tasks import take_opportunity
from simdep.engine.rules.tilting import toss
from simdep.engine.rules.world import World


@hot
def conclude(world: World) -> None:
    review(world)
    if world.triggered > 0 or len(world.restraints) > 0:
        cascade(world)


def conclude_any(world: World) -> None:
    """Do as `conclude`, in places too rarely passed to be worth a copy of its code."""
    conclude(world)


@hot
def review(world: World) -> None:
    if len(world.unsettled) > 0:
        settle(world)
    if len(world.places) > 0:
        review_nets(world)
    if world.demand > 0.0:
        review_flows(world)
    if world.system.up != world.system.judged_up:
        judge_system(world)
    for node in world.changed:
        node.changed = False
        if node.up != node.judged_up:
            judge(world, node)
    world.changed.clear()
    if len(world.stopped) > 0:
        review_restarts(world)


def review_nets(world: World) -> None:
    if not follow_nets(world) or world.cause != Cause.PLANNED:
        return
    # A net that answers planned work fails all the same, and so do the blocks that it takes.
    world.cause = Cause.KNOWN
    for node in world.changed:
        is_plain = node.unit is not None and node.unit.machine is None
        if node.judged_up and not node.up and node.cause == Cause.KNOWN and not is_plain:
            if node is world.system:
                judge_system(world)
            judge(world, node)
    world.cause = Cause.PLANNED


def review_flows(world: World) -> None:
    for node in world.changed:
        mark_flow_stale(world, node)
    update_flows(world)
    if len(world.buffers) > 0:
        review_buffers(world)
    follow_production(world)


@hot
def judge(world: World, node: Node) -> None:
    node.judged_up = node.up
    note(world, Note.UP if node.up else Note.DOWN, node.index, -1)
    if node.stoppage is not None:
        follow_stoppage(world, node.stoppage)
    if node.watched:
        tell_watchers(world, node)
    if node.up:
        node.downtime += world.now - node.down_since
        note_return(world, node)
        return
    node.down_since = world.now
    node.outages += 1.0
    if world.cause != Cause.PLANNED:
        node.failures += 1.0
        if node is world.target:
            world.first_failure = min(world.first_failure, world.origin + world.now)
    for dependency in node.dependencies:
        world.triggered += not dependency.triggered
        dependency.triggered = True


def tell_watchers(world: World, node: Node) -> None:
    for roster in world.rosters:
        if roster.works_while is node:
            set_timer(world, roster.crew.timer, world.now)
    if node.up or world.cause == Cause.PLANNED:
        return
    take_opportunity(world, node.opportunities)
    for shutdown in world.shutdowns:
        if shutdown.trigger is node and world.now - shutdown.ended_at >= shutdown.opportunity:
            call_shutdown(world, shutdown)


def judge_system(world: World) -> None:
    up = world.system.up
    account_system(world)
    if world.phasing is not None:
        judge_in_phase(world, world.phasing)
    if world.books.mission:
        follow_outage(world)
    if world.freeze:
        world.frozen = not up
        for unit in world.units:
            change_pace(world, unit)
    if not up and world.cause != Cause.PLANNED:
        take_opportunity(world, world.opportunities)


def cascade(world: World) -> None:
    while world.triggered > 0 or release_next(world):
        for dependency in world.dependencies:
            if dependency.triggered:
                dependency.triggered = False
                world.triggered -= 1
                fail_dependents(world, dependency)
                break
    follow_restrictions(world)


def fail_dependents(world: World, dependency: Dependency) -> None:
    if toss(world, dependency.chances, dependency.probability, 1.0) < dependency.probability:
        for failure in dependency.failures:
            unit, mode = failure.unit, failure.mode
            if can_be_struck(unit):
                known = is_covered(world, unit, mode)
                if unit.restraint is None:
                    fail_in_turn(world, unit, mode, known)
                else:
                    hold(unit.restraint, mode, known, waits=True)
                    release(world, unit.restraint)


def release_next(world: World) -> bool:
    released = False
    for restraint in world.restraints:
        released = released or release(world, restraint)
    return released


def release(world: World, restraint: Restraint) -> bool:
    """Let the failure that a restriction has held happen, if it is allowed."""
    if not is_released(restraint):
        return False
    mode = restraint.mode
    restraint.mode = -1
    fail_in_turn(world, restraint.unit, mode, restraint.known)
    return True


def fail_in_turn(world: World, unit: Unit, mode: int, known: bool) -> None:
    """Fail a unit as an event of its own."""
    world.events += 1
    world.culprit = unit.index
    world.cause = Cause.KNOWN
    fail_now(world, unit, mode, known)
    review(world)
