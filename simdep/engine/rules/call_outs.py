"""Crews that are away until they are called."""

import math

from simdep.engine.interface import Cost
from simdep.engine.rules.accounts import account_salary, charge, update_team_jobs
from simdep.engine.rules.basics import note, sample, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.elements import NEVER
from simdep.engine.rules.organisation import CallOut, Presence, Roster
from simdep.engine.rules.rosters import bring_up_to_date, is_busy
from simdep.engine.rules.world import World


def must_move(roster: Roster, call_out: CallOut) -> bool:
    """Tell whether a crew that waits for no time of its own is to be called, or to leave."""
    if call_out.presence == Presence.AWAY:
        return roster.waiting >= call_out.jobs
    if call_out.presence == Presence.HERE:
        return not is_busy(roster)
    return roster.crew.free == roster.crew.size


def review_call_out(world: World, roster: Roster) -> None:
    """Have a crew called or sent away, if that is still due once all else in this instant is."""
    call_out = roster.call_out
    if call_out is not None and call_out.timer.due == NEVER and must_move(roster, call_out):
        set_timer(world, call_out.timer, world.now)


def reach_call_out(world: World, roster: Roster) -> None:
    crew, call_out = roster.crew, roster.call_out
    if call_out is None:
        return
    begin(world, world.anything_else)
    update_team_jobs(world, crew)
    world.events += bring_up_to_date(world, roster)
    account_salary(world, call_out, crew)
    if call_out.presence == Presence.COMING:
        note(world, Note.ARRIVES, crew.index, 0)
        call_out.presence = Presence.HERE
        set_timer(world, call_out.timer, world.now + call_out.stays)
    elif call_out.presence == Presence.HERE and call_out.stays < NEVER:
        call_out.presence = Presence.LEAVING
    elif must_move(roster, call_out):
        if call_out.presence == Presence.AWAY:
            call(world, roster, call_out)
        else:
            note(world, Note.LEAVES, crew.index, 0)
            call_out.presence = Presence.AWAY
    crew.here = call_out.presence == Presence.HERE or call_out.presence == Presence.LEAVING
    crew.engaged = call_out.presence == Presence.HERE
    review_call_out(world, roster)


def call(world: World, roster: Roster, call_out: CallOut) -> None:
    note(world, Note.CALLED, roster.crew.index, 0)
    roster.crew.call_outs += 1.0
    discount = math.exp(-world.books.discount_rate * (world.origin + world.now))
    charge(world, None, Cost.LABOUR, call_out.cost * discount)
    call_out.presence = Presence.COMING
    set_timer(world, call_out.timer, world.now + sample(world, call_out.delay, call_out.delays))
