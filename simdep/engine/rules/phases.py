"""The change from one phase to another."""

from simdep.engine.rules.accounts import update_job
from simdep.engine.rules.ageing import share_load
from simdep.engine.rules.basics import note, sample, set_timer
from simdep.engine.rules.blame import renew_blame
from simdep.engine.rules.books import Note
from simdep.engine.rules.clock import begin
from simdep.engine.rules.elements import NEVER, Cause
from simdep.engine.rules.flows import mark_flow_stale
from simdep.engine.rules.judging import conclude_any
from simdep.engine.rules.phase_accounts import account_phase, has_jobs
from simdep.engine.rules.phase_state import Phase, Phasing
from simdep.engine.rules.production import change_demand
from simdep.engine.rules.structure import change_use, evaluate, impose
from simdep.engine.rules.world import World
from simdep.plan.tables import CountsAs, Kind


def end_phase(world: World, phasing: Phasing) -> None:
    begin(world, world.anything_else)
    books, phase = world.books, phasing.current
    world.overtime = phase.until_repaired and not phasing.failed and has_jobs(world)
    at_horizon = len(books.offsets) == 0 and world.origin + world.now >= books.horizon
    if world.overtime or at_horizon:
        return
    enter_phase(world, phasing, phasing.phases[phase.on_failure if phasing.failed else phase.next])
    judge_phase(world, phasing)


def enter_phase(world: World, phasing: Phasing, phase: Phase) -> None:
    account_phase(world, phasing)
    if world.demand > 0.0:
        change_demand(world, phase.demand)
        mark_flow_stale(world, world.system)
    note(world, Note.PHASE_BEGINS, phase.index, 0)
    phasing.current = phase
    phasing.failed = False
    length = NEVER if phase.duration is None else sample(world, phase.duration, phase.durations)
    set_timer(world, phasing.timer, world.now + length)
    if world.work_barred == phase.work:
        for job in world.jobs:
            update_job(world, job)
        world.work_barred = not phase.work
    for speeds in phasing.speeds:
        share_load(world, speeds, phase.index)
    if len(phase.drives) > 0:
        redirect_use(world, phase)


def redirect_use(world: World, phase: Phase) -> None:
    """Put to use the spares that a phase's system counts on, and rest the others."""
    change_use(world, world.system, -1)
    for drive in phase.drives:
        node = drive.node
        node.drives = drive.members
        if node.standby is not None and node.kind == Kind.STANDBY:
            for seat in node.standby.seats:
                seat.driven = False
                for member in drive.members:
                    seat.driven = seat.driven or member is seat.member
    change_use(world, world.system, 1)


def judge_phase(world: World, phasing: Phasing) -> None:
    """Hold the system against what the phase needs."""
    system = world.system
    phasing.stopped = phasing.current.counts_as == CountsAs.DOWN
    world.cause = Cause.PLANNED if phasing.stopped else Cause.KNOWN
    if not system.up and world.books.mission:
        renew_blame(world, phasing.stopped)
    impose(world, system, evaluate(world, system), world.cause)
    conclude_any(world)
