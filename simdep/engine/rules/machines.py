"""State machines, in continuous and in discrete time."""

import math

from simdep.engine.rules.accounts import update_account, update_job
from simdep.engine.rules.basics import job_detail, note, on_paper, roll, sample, touch
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import NEVER, Cause
from simdep.engine.rules.failures import assign
from simdep.engine.rules.flows import set_share
from simdep.engine.rules.nets import fire_timed
from simdep.engine.rules.sampling import pick
from simdep.engine.rules.state import Job, Machine, Unit
from simdep.engine.rules.structure import impose
from simdep.engine.rules.world import World


def complete_move(world: World, unit: Unit, machine: Machine, job: Job) -> None:
    for way in machine.states[machine.state].job_moves:
        if way.job is job:
            machine.next_state = way.target
    move(world, unit, machine)


def move(world: World, unit: Unit, machine: Machine) -> None:
    if machine.net is not None:
        fire_timed(world, machine.net)
        return
    update_account(world, unit)
    left = machine.state
    for way in machine.states[left].job_moves:
        if way.job.work is not None:
            note(world, Note.DROPPED, unit.index, job_detail(way.job))
            update_job(world, way.job)
            assign(world, way.job, None, None)
    machine.state = machine.next_state
    set_share(world, unit, machine.states[machine.state].share)
    note(world, Note.MOVES, unit.index, machine.state)
    impose(world, unit.node, machine.states[machine.state].up, Cause.KNOWN)
    impose(world, unit.aspects[left], True, Cause.KNOWN)
    impose(world, unit.aspects[machine.state], False, Cause.KNOWN)
    choose_move(world, unit, machine)


def choose_move(world: World, unit: Unit, machine: Machine) -> None:
    state = machine.states[machine.state]
    unit.worn_at = world.now
    unit.due = NEVER
    for way in state.job_moves:
        update_job(world, way.job)
        assign(world, way.job, way.work, None)
    for number in range(len(state.delays)):
        due = world.now + sample(world, state.delays[number], unit.lives)
        if due < unit.due:
            unit.due = due
            machine.next_state = state.targets[number]
    if state.leaving > 0.0:
        # The number of steps until it leaves is geometric, so the steps between cost nothing.
        stays = 0.0
        if state.leaving < 1.0:
            stays = (math.log(roll(world, unit.lives)) / math.log1p(-state.leaving)) // 1.0
        unit.due = world.now + on_paper((stays + 1.0) * machine.step)
        if world.origin == 0.0:  # counting from time 0 keeps rounding from adding up
            unit.due = on_paper((unit.due / machine.step + 0.5) // 1.0 * machine.step)
        point = roll(world, unit.chances) * state.leaving
        machine.next_state = state.targets[pick(state.probabilities, point)]
    touch(world, unit)
