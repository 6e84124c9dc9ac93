"""Who serves in a standby block. The steps are those of docs/reference/rules.md."""

from simdep.engine.interface import Takeover
from simdep.engine.rules.basics import note, on_paper, sample, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import NEVER, Cause, Health
from simdep.engine.rules.failures import can_be_struck, reveal, strike
from simdep.engine.rules.flows import counts, mark_flow_stale
from simdep.engine.rules.order import Turn
from simdep.engine.rules.state import Seat, Standby
from simdep.engine.rules.structure import change_use, evaluate, impose, unsettle
from simdep.engine.rules.tilting import toss
from simdep.engine.rules.world import World


def settle(world: World) -> None:
    while react(world) or fill(world) or fail_back(world):
        pass
    for standby in world.unsettled:
        standby.unsettled = False
    world.unsettled.clear()


def react(world: World) -> bool:
    """Let the innermost block that has lost a member deal with that."""
    chosen = None
    for standby in world.unsettled:
        if must_react(standby) and (chosen is None or is_inside(standby, chosen)):
            chosen = standby
    if chosen is None:
        return False
    for seat in chosen.seats:
        if seat.serving and not seat.member.up and not seat.stuck:
            seat.stuck = seat.member.cause == Cause.HIDDEN
            if not seat.stuck:
                seat.leaving = True
                leave(world, seat)
    replace_leavers(world, chosen, manual=False)
    if lacks_members(chosen):
        free_stuck_members(world, chosen)
    return True


def lacks_members(standby: Standby) -> bool:
    """Tell whether a block is down for want of members, and not only for a shutdown or restart."""
    node = standby.node
    if node.stops == 0:
        return not node.up
    counting = 0
    for seat in standby.seats:
        counting += counts(seat, node)
    return counting < node.need


def is_inside(standby: Standby, other: Standby) -> bool:
    if standby.level != other.level:
        return standby.level < other.level
    return standby.index < other.index


def must_react(standby: Standby) -> bool:
    must = False
    for seat in standby.seats:
        if seat.member.up:
            seat.stuck = False
        elif seat.serving and not seat.stuck:
            must = True
        elif seat.serving and lacks_members(standby):
            must = must or standby.manual is not None or hides_failure(seat)
    return must


def hides_failure(seat: Seat) -> bool:
    hidden = 0
    for unit in seat.units:
        hidden += unit.health == Health.HIDDEN
        for own in unit.mode_ages:
            hidden += own.health == Health.HIDDEN
    return hidden > 0


def expose(world: World, seat: Seat) -> None:
    for unit in seat.units:
        reveal(world, unit)


def free_stuck_members(world: World, standby: Standby) -> None:
    for seat in standby.seats:
        if seat.stuck:
            expose(world, seat)
            if standby.manual is not None:
                seat.leaving = True
                leave(world, seat)
    replace_leavers(world, standby, manual=True)


def replace_leavers(world: World, standby: Standby, manual: bool) -> None:
    for seat in standby.seats:
        if seat.leaving:
            planned = seat.member.cause == Cause.PLANNED and not manual
            outcome = try_spares(world, standby, planned, manual)
            standby.takeovers[outcome] += 1.0
    for seat in standby.seats:
        seat.leaving = False


def try_spares(world: World, standby: Standby, planned: bool, manual: bool) -> Takeover:
    for seat in standby.seats:
        if seat.member.taken or seat.leaving:
            continue
        if not seat.member.up:
            expose(world, seat)
            continue
        if planned:
            serve(world, seat, NEVER)
            return Takeover.PLANNED
        luck = toss(world, standby.chances, standby.fails, standby.fails + standby.bumpless)
        if luck < standby.fails:
            standby.takeovers[Takeover.FAILED] += 1.0
            fail_on_demand(world, seat)
            continue
        outage = standby.manual if manual else standby.outage
        if outage is None or (not manual and luck < standby.fails + standby.bumpless):
            serve(world, seat, NEVER)
            return Takeover.BUMPLESS
        serve(world, seat, world.now + sample(world, outage, standby.outages))
        return Takeover.MANUAL if manual else Takeover.BUMPED
    return Takeover.NO_SPARE


def fail_on_demand(world: World, seat: Seat) -> None:
    for failure in seat.strikes:
        if can_be_struck(failure.unit):
            strike(world, failure.unit, failure.mode, known=True)
            return


def fill(world: World) -> bool:
    """Give an empty place, in the first block that can fill one, to its first free member."""
    chosen = None
    for standby in world.unsettled:
        if standby.serving < standby.running and comes_before(standby, chosen):
            for seat in standby.seats:
                if seat.member.up and not seat.member.taken:
                    chosen = seat
                    break
    if chosen is not None:
        serve(world, chosen, NEVER)
    return chosen is not None


def comes_before(standby: Standby, seat: Seat | None) -> bool:
    return seat is None or standby.index < seat.standby.index


def fail_back(world: World) -> bool:
    """Let a member that has just come up displace one that is listed after it."""
    chosen = displaced = None
    for standby in world.unsettled:
        if standby.failback and comes_before(standby, chosen):
            returned = None
            for seat in standby.seats:
                member = seat.member
                if returned is not None and seat.serving:
                    chosen = returned
                    displaced = seat
                elif returned is None and member.up and not (member.judged_up or member.taken):
                    returned = seat
    if chosen is None or displaced is None:
        return False
    hand_over(world, displaced, chosen)
    return True


def rotate(world: World, standby: Standby) -> None:
    """Let the longest-serving member hand over to the next spare that is up."""
    seats = standby.seats
    longest = -1
    for number in range(len(seats)):
        if seats[number].serving and (longest < 0 or seats[number].since < seats[longest].since):
            longest = number
    if longest < 0:
        return
    for step in range(1, len(seats)):
        seat = seats[(longest + step) % len(seats)]
        if not seat.member.taken:
            if seat.member.up:
                standby.takeovers[Takeover.PLANNED] += 1.0
                hand_over(world, seats[longest], seat)
                return
            expose(world, seat)


def hand_over(world: World, old: Seat, new: Seat) -> None:
    serve(world, new, NEVER)
    leave(world, old)


def serve(world: World, seat: Seat, ready_at: float) -> None:
    what = Note.TAKES_OVER if ready_at == NEVER else Note.TAKES_OVER_WITH_OUTAGE
    note(world, what, seat.standby.node.index, seat.member.index)
    seat.since = world.now
    reseat(world, seat, 1, ready_at)


def leave(world: World, seat: Seat) -> None:
    note(world, Note.LEAVES_SERVICE, seat.standby.node.index, seat.member.index)
    seat.stuck = False
    for other in seat.member.seats:
        unsettle(world, other.standby)
    reseat(world, seat, -1, NEVER)


def reseat(world: World, seat: Seat, step: int, ready_at: float) -> None:
    standby = seat.standby
    seat.serving = seat.member.taken = step > 0
    standby.serving += step
    if seat.driven and standby.node.drivers > 0:
        change_use(world, seat.member, step)
    set_outage(world, seat, ready_at)


def set_outage(world: World, seat: Seat, ready_at: float) -> None:
    standby = seat.standby
    if seat.ready_at != ready_at:
        seat.ready_at = ready_at
        time_standby(world, standby)
    impose(world, standby.node, evaluate(world, standby.node), world.cause)
    impose(world, standby.lost, evaluate(world, standby.lost), world.cause)
    mark_flow_stale(world, standby.node)
    mark_flow_stale(world, standby.lost)


def next_ready(standby: Standby) -> Seat:
    """Find the member whose takeover outage ends first; any, if none has one."""
    first = standby.seats[0]
    for seat in standby.seats:
        if seat.ready_at < first.ready_at:
            first = seat
    return first


def time_standby(world: World, standby: Standby) -> None:
    ready_at = next_ready(standby).ready_at
    rotation = standby.began_at + on_paper((standby.rotations + 1) * standby.rotate)
    standby.timer.turn = Turn.OUTAGE_ENDS if ready_at <= rotation else Turn.ROTATION
    set_timer(world, standby.timer, min(ready_at, rotation))
