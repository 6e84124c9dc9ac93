"""State machines, in continuous and in discrete time."""

import math

from simdep.engine.rules.accounts import update_account
from simdep.engine.rules.basics import note, on_paper, roll, sample, touch
from simdep.engine.rules.books import Note
from simdep.engine.rules.sampling import pick
from simdep.engine.rules.state import NEVER, Cause, Machine, Unit
from simdep.engine.rules.structure import impose
from simdep.engine.rules.world import World


def move(world: World, unit: Unit, machine: Machine) -> None:
    update_account(world, unit)
    left = machine.state
    machine.state = machine.next_state
    note(world, Note.MOVES, unit.index, machine.state)
    impose(world, unit.node, machine.states[machine.state].up, Cause.KNOWN)
    impose(world, unit.aspects[left], True, Cause.KNOWN)
    impose(world, unit.aspects[machine.state], False, Cause.KNOWN)
    choose_move(world, unit, machine)


def choose_move(world: World, unit: Unit, machine: Machine) -> None:
    state = machine.states[machine.state]
    unit.worn_at = world.now
    unit.due = NEVER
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
