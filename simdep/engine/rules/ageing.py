"""How units grow old, and how work makes them younger."""

import math

from simdep.engine.rules.basics import on_paper, roll, sample, touch
from simdep.engine.rules.elements import NEVER, Health, InitialAge
from simdep.engine.rules.hazard import life_left
from simdep.engine.rules.profiles import integral_since, time_to_reach
from simdep.engine.rules.records import hot
from simdep.engine.rules.sampling import Sampler
from simdep.engine.rules.state import Load, ModeAge, Task, Unit, Work
from simdep.engine.rules.streams import Stream
from simdep.engine.rules.world import World
from simdep.plan.tables import Clock


@hot
def catch_up(world: World, unit: Unit) -> None:
    """Bring a unit's wear up to now."""
    if unit.due <= world.now:
        unit.wear = unit.life  # a failure that is due must survive rounding
    elif unit.speed > 0.0:
        span = world.now - unit.worn_at
        if unit.ages is not None:
            span = integral_since(world, unit.ages, unit.worn_at)
        unit.wear += on_paper(span * unit.speed)
    unit.worn_at = world.now


@hot
def time_after(world: World, unit: Unit, wear: float) -> float:
    """Tell when a unit will have gained this much more wear."""
    if unit.speed == 1.0 and unit.ages is None:
        return world.now + max(wear, 0.0)
    return time_after_at_speed(world, unit, wear)


def time_after_at_speed(world: World, unit: Unit, wear: float) -> float:
    if wear <= 0.0:
        return world.now
    if unit.speed == 0.0:
        return NEVER
    span = wear / unit.speed
    if unit.ages is not None:
        span = time_to_reach(world, unit.ages, span)
    return max(on_paper(world.now + span), world.now)


@hot
def set_dues(world: World, unit: Unit) -> None:
    """Work out when a unit that has caught up will fail, and when its age tasks fall due."""
    if unit.node.up:
        unit.speed = 0.0 if world.frozen else unit.pace
        unit.due = NEVER if unit.barred else time_after(world, unit, unit.life - unit.wear)
    else:
        unit.speed = 0.0
        unit.due = NEVER
    if len(unit.tasks) > 0:
        set_age_tasks(world, unit)
    touch(world, unit)


def has_work(unit: Unit) -> bool:
    found = unit.job.work is not None
    for job in unit.jobs:
        found = found or job.work is not None
    return found


def set_age_tasks(world: World, unit: Unit) -> None:
    # An age task that is held back here is overdue when the unit is next up and free of work.
    free = unit.node.up and not has_work(unit)
    for task in unit.tasks:
        if task.clock == Clock.AGE:
            left = task.counts_from + task.interval - unit.wear
            task.due = time_after(world, unit, left) if free else NEVER


def change_pace(world: World, unit: Unit) -> None:
    """Follow a change of duty, of load or of the system's freeze."""
    if unit.machine is not None:
        return
    unit.pace = 1.0 if unit.node.drivers > 0 else unit.dormancy
    for load in unit.loads:
        unit.pace *= load.factor
    if unit.stops > 0 or unit.barred:
        unit.pace = 0.0
    if unit.node.up and unit.speed != (0.0 if world.frozen else unit.pace):
        catch_up(world, unit)
        set_dues(world, unit)


def share_load(world: World, load: Load, members_up: int) -> None:
    if load.factor != load.factors[members_up]:
        load.factor = load.factors[members_up]
        for unit in load.units:
            change_pace(world, unit)


def draw_age(world: World, unit: Unit, initial: InitialAge) -> None:
    unit.age = sample(world, initial.law, initial.draws)
    for own in unit.mode_ages:
        own.age = unit.age
        own.renewed_at = -unit.age


@hot
def draw_life(world: World, unit: Unit) -> None:
    """Let the modes compete, each conditional on the unit's age."""
    if len(unit.mode_ages) > 0:
        choose_mode(unit)
        return
    unit.life = NEVER
    for mode in unit.modes:
        if mode.life is not None:
            life = life_from(world, mode.life, unit.age, unit.lives)
            if life < unit.life:
                unit.life = life
                unit.mode = mode.index


@hot
def life_from(world: World, law: Sampler, age: float, lives: Stream) -> float:
    if age == 0.0:
        return sample(world, law, lives)
    return on_paper(life_left(law, age, -math.log(roll(world, lives))))


def choose_mode(unit: Unit) -> None:
    unit.life = NEVER
    for own in unit.mode_ages:
        if own.life < unit.life and own.health == Health.WORKING:
            unit.life = own.life
            unit.mode = own.mode.index


def draw_mode_life(world: World, own: ModeAge) -> None:
    if own.health != Health.WORKING:
        own.life = own.restored_at
    elif own.mode.life is None:
        own.life = NEVER
    else:
        own.life = own.restored_at + life_from(world, own.mode.life, own.age, own.lives)


@hot
def restore(world: World, unit: Unit, work: Work) -> None:
    """Take age off a unit that has caught up."""
    if len(unit.mode_ages) > 0:
        restore_modes(world, unit, work)
    else:
        unit.age = age_after(work, unit.age, unit.wear)
    if len(unit.tasks) > 0:
        carry_counts(world, unit, work)
    unit.wear = 0.0


@hot
def age_after(work: Work, age: float, gained: float) -> float:
    """Give the age that work leaves, by Kijima's rules."""
    if work.restoration == 1.0:
        return 0.0
    if work.kijima == 1:
        return age + on_paper((1.0 - work.restoration) * gained)
    return on_paper((1.0 - work.restoration) * (age + gained))


def restore_modes(world: World, unit: Unit, work: Work) -> None:
    for own in unit.mode_ages:
        own.life -= unit.wear
        own.restored_at -= unit.wear
        own.renewed_at -= unit.wear
        if work.modes[own.mode.index]:
            aged_until = 0.0 if own.health == Health.WORKING else own.life
            own.age = age_after(work, own.age, aged_until - own.restored_at)
            own.restored_at = 0.0
            if work.restoration == 1.0:
                own.renewed_at = 0.0
            draw_mode_life(world, own)


def carry_counts(world: World, unit: Unit, work: Work) -> None:
    """Keep what the tasks have counted across work that sets the wear back to 0."""
    for task in unit.tasks:
        if task.clock != Clock.CALENDAR:
            task.counts_from -= unit.wear
            if work.restoration == 1.0:
                follow_renewal(world, task, work)


def follow_renewal(world: World, task: Task, work: Work) -> None:
    """Let a task count from the last renewal of the oldest of its modes."""
    oldest, concerned = 0.0, len(task.unit.mode_ages) == 0
    for own in task.unit.mode_ages:
        if task.work.modes[own.mode.index]:
            oldest = min(oldest, own.renewed_at)
            concerned = concerned or work.modes[own.mode.index]
    if concerned and (oldest == 0.0 or oldest > task.counts_from):
        restart_count(world, task, oldest)


def restart_count(world: World, task: Task, wear: float) -> None:
    task.counts_from = wear
    task.interval = NEVER if task.every is None else sample(world, task.every, task.intervals)
