"""Blocks that freeze what is beneath them while they are down, or take time to start again."""

from simdep.engine.rules.ageing import share_load
from simdep.engine.rules.basics import note, sample, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.elements import NEVER, Cause
from simdep.engine.rules.state import Node, Stoppage
from simdep.engine.rules.structure import impose, members_allow
from simdep.engine.rules.world import World


def follow_stoppage(world: World, stoppage: Stoppage) -> None:
    """Its block has been judged to have gone down, or to have come up."""
    share_load(world, stoppage.freeze, stoppage.node.up)
    if stoppage.restart is not None and not (stoppage.node.up or stoppage.listed):
        stoppage.listed = True
        world.stopped.append(stoppage)


def review_restarts(world: World) -> None:
    stopped = world.stopped
    for number in range(len(stopped) - 1, -1, -1):
        stoppage = stopped[number]
        node, timer = stoppage.node, stoppage.timer
        if node.up:
            stoppage.listed = False
            stopped[number] = stopped[len(stopped) - 1]
            stopped.pop()
        elif node.shutdowns > 0 or not members_allow(world, node):
            node.stops += not stoppage.needs_restart
            stoppage.needs_restart = True
            if timer.due < NEVER:
                set_timer(world, timer, NEVER)
        elif stoppage.needs_restart and timer.due == NEVER and stoppage.restart is not None:
            note(world, Note.RESTARTS, node.index, -1)
            set_timer(world, timer, world.now + sample(world, stoppage.restart, stoppage.durations))


def end_restart(world: World, block: Node) -> None:
    begin(world, world.anything_else)
    if block.stoppage is not None:
        block.stoppage.needs_restart = False
    block.stops -= 1
    impose(world, block, True, Cause.KNOWN)
