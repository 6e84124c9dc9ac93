"""The events that profiles need: a change of capacity, and a new stretch of shuffled ageing."""

from simdep.engine.rules.ageing import catch_up, set_dues
from simdep.engine.rules.basics import note, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.flows import mark_flow_stale
from simdep.engine.rules.observers import Schedule
from simdep.engine.rules.profiles import next_step_change, place_of, step_at, stretch_end
from simdep.engine.rules.world import World


def follow_schedule(world: World, schedule: Schedule) -> None:
    profile = schedule.profile
    step = step_at(world, profile, world.now)
    place = place_of(world, profile, step)
    for unit in schedule.units:
        if not schedule.of_ageing:
            note(world, Note.CAPACITY_CHANGES, unit.index, place)
            unit.capacity = profile.values[place]
            mark_flow_stale(world, unit.node)
            for aspect in unit.aspects:
                mark_flow_stale(world, aspect)
        elif unit.node.up:
            catch_up(world, unit)
            set_dues(world, unit)
    if schedule.of_ageing:
        set_timer(world, schedule.timer, stretch_end(world, profile, step))
    else:
        set_timer(world, schedule.timer, next_step_change(world, profile))
