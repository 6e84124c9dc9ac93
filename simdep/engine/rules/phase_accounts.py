"""What the system's outages and failures mean for the phase that they fall in."""

from simdep.engine.rules.basics import set_timer
from simdep.engine.rules.elements import Cause
from simdep.engine.rules.phase_state import Phasing
from simdep.engine.rules.world import World
from simdep.plan.accounts import Account


def account_phase(world: World, phasing: Phasing) -> None:
    span, phase = world.now - phasing.accounted_at, phasing.current
    phase.time += span
    if not world.system.judged_up:
        phase.downtime += span
    phasing.accounted_at = world.now


def judge_in_phase(world: World, phasing: Phasing) -> None:
    """Follow a change of the system, which is about to be judged."""
    account_phase(world, phasing)
    if world.system.up or world.cause == Cause.PLANNED:
        return
    phase = phasing.current
    phase.failures += 1.0
    if world.system.failures == 0.0:
        phase.failed_first = 1.0
    if phase.on_failure >= 0:
        phasing.failed = True
        set_timer(world, phasing.timer, world.now)


def phase_balance(world: World, phasing: Phasing, account: Account, number: int) -> float:
    account_phase(world, phasing)
    phase = phasing.phases[number]
    if account == Account.PHASE_TIME:
        return phase.time
    if account == Account.PHASE_DOWNTIME:
        return phase.downtime
    return phase.failures if account == Account.PHASE_FAILURES else phase.failed_first


def end_if_repaired(world: World) -> None:
    """Let a phase that has outlasted its duration end, if no job is left."""
    phasing = world.phasing
    if phasing is not None and not has_jobs(world):
        set_timer(world, phasing.timer, world.now)


def has_jobs(world: World) -> bool:
    found = False
    for job in world.jobs:
        found = found or job.work is not None
    for shutdown in world.shutdowns:
        found = found or shutdown.on  # it ends only after its last job has
    return found
