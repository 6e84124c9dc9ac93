"""How units grow old, and how work makes them younger."""

import math

from simdep.engine.rules.basics import on_paper, roll, sample, touch
from simdep.engine.rules.hazard import life_left
from simdep.engine.rules.records import hot
from simdep.engine.rules.state import NEVER, Job, Load, Task, Unit, World
from simdep.plan.tables import Clock


@hot
def catch_up(world: World, unit: Unit) -> None:
    """Bring a unit's wear up to now."""
    if unit.due <= world.now:
        unit.wear = unit.life  # a failure that is due must survive rounding
    elif unit.speed > 0.0:
        unit.wear += on_paper((world.now - unit.worn_at) * unit.speed)
    unit.worn_at = world.now


@hot
def time_after(world: World, wear: float, speed: float) -> float:
    """Tell when this much more wear will have been gained."""
    if speed == 1.0:
        return world.now + max(wear, 0.0)
    if wear <= 0.0:
        return world.now
    if speed == 0.0:
        return NEVER
    return max(on_paper(world.now + wear / speed), world.now)


@hot
def set_dues(world: World, unit: Unit) -> None:
    """Work out when a unit that has caught up will fail, and when its age tasks fall due."""
    if unit.node.up:
        unit.speed = 0.0 if world.frozen else unit.pace
        unit.due = time_after(world, unit.life - unit.wear, unit.speed)
    else:
        unit.speed = 0.0
        unit.due = NEVER
    if len(unit.tasks) > 0:
        set_age_tasks(world, unit)
    touch(world, unit)


def set_age_tasks(world: World, unit: Unit) -> None:
    # An age task that is held back here is overdue when the unit is next up and free of work.
    free = unit.node.up and unit.job is None
    for task in unit.tasks:
        if task.clock == Clock.AGE:
            left = task.counts_from + task.interval - unit.wear
            task.due = time_after(world, left, unit.speed) if free else NEVER


def change_pace(world: World, unit: Unit) -> None:
    """Follow a change of duty, of load or of the system's freeze."""
    if unit.machine is not None:
        return
    unit.pace = 1.0 if unit.node.drivers > 0 else unit.dormancy
    for load in unit.loads:
        unit.pace *= load.factor
    if unit.node.up and unit.speed != (0.0 if world.frozen else unit.pace):
        catch_up(world, unit)
        set_dues(world, unit)


def share_load(world: World, load: Load, members_up: int) -> None:
    if load.factor != load.factors[members_up]:
        load.factor = load.factors[members_up]
        for unit in load.units:
            change_pace(world, unit)


@hot
def draw_life(world: World, unit: Unit) -> None:
    """Let the modes compete, each conditional on the unit's age."""
    unit.life = NEVER
    for mode in unit.modes:
        if mode.life is not None:
            if unit.age == 0.0:
                life = sample(world, mode.life, unit.lives)
            else:
                exposure = -math.log(roll(world, unit.lives))
                life = on_paper(life_left(mode.life, unit.age, exposure))
            if life < unit.life:
                unit.life = life
                unit.mode = mode.index


@hot
def restore(world: World, unit: Unit, job: Job) -> None:
    """Take age off a unit that has caught up, by Kijima's rules."""
    if job.restoration == 1.0:
        unit.age = 0.0
    elif job.kijima == 1:
        unit.age += on_paper((1.0 - job.restoration) * unit.wear)
    else:
        unit.age = on_paper((1.0 - job.restoration) * (unit.age + unit.wear))
    if len(unit.tasks) > 0:
        carry_counts(world, unit, renewed=job.restoration == 1.0)
    unit.wear = 0.0


def carry_counts(world: World, unit: Unit, renewed: bool) -> None:
    """Keep what the tasks have counted across work that sets the wear back to 0."""
    for task in unit.tasks:
        if task.clock != Clock.CALENDAR:
            if renewed:
                restart_count(world, task)
            task.counts_from -= unit.wear


def restart_count(world: World, task: Task) -> None:
    task.counts_from = task.unit.wear
    task.interval = NEVER if task.every is None else sample(world, task.every, task.intervals)
