"""Runs batches of SimPy replications."""

from collections.abc import Generator, Sequence

import numpy as np

from simdep.engine.batches import BatchEngine, Filled
from simdep.engine.building import build_world
from simdep.engine.interface import Stop, StoppedError
from simdep.engine.net_building import fault_in_net
from simdep.engine.processes.plant import Plant, PlantProcess
from simdep.engine.processes.simulation import Simulation
from simdep.engine.rules import events
from simdep.engine.rules.books import Books
from simdep.engine.rules.clock import TimeStoppedError, set_clock
from simdep.engine.rules.net_state import NetError
from simdep.engine.rules.readings import mark_time, read, runs_to
from simdep.engine.rules.records import Snapshot
from simdep.engine.rules.world import World
from simdep.model.errors import ModelError
from simdep.plan.tables import Plan

STEPS_BETWEEN_STOPS = 2000


class ProcessEngine(BatchEngine):
    name = "simpy"

    def __init__(
        self,
        plan: Plan,
        *,
        seed: int,
        producers: Sequence[int] = (),
        processes: Sequence[PlantProcess] = (),
    ) -> None:
        super().__init__(plan, seed=seed, producers=producers)
        self.processes = tuple(processes)

    def run(self, books: Books, first: int, count: int, stop: Stop) -> Filled:
        world = build_world(self.plan, self.producers)
        for crew in world.crews:
            crew.interrupts |= bool(self.processes)  # they may stop it
        pristine = Snapshot(world)
        handled = 0
        for number in range(count):
            pristine.restore()
            try:
                events.start(world, books, self.seed_bits, first + number)
                self._replicate(world, number, stop)
            except (TimeStoppedError, NetError):
                error = self.time_stopped(world.culprit, world.origin + world.now)
                raise fault_in_net(self.plan, world, getattr) or error from None
            handled += world.events
        return Filled.of(books, np.array, handled)

    def _replicate(self, world: World, number: int, stop: Stop) -> None:
        simulation = self._begin(world)
        env = simulation.env
        steps = instant_began = 0
        for mark in range(len(world.books.marks)):
            end = mark_time(world.books, number, mark)
            while (time := env.peek()) <= runs_to(world, end - world.origin):
                if time > world.now:
                    instant_began = steps
                if steps % STEPS_BETWEEN_STOPS == 0:
                    if stop():
                        raise StoppedError(number, world.origin + world.now)
                    if steps - instant_began > 50 * world.most_ties:
                        raise self.time_stopped(world.anything_else, world.origin + world.now)
                steps += 1
                if time > world.clock_range:
                    time -= simulation.restart_clock(time)
                set_clock(world, time)
                env.step()
            set_clock(world, end - world.origin)
            read(world, mark)

    def _begin(self, world: World) -> Simulation:
        simulation = Simulation(world, self.plan.ticks)
        for number, process in enumerate(self.processes):
            generator = process(Plant(simulation, self.plan, number))
            if not isinstance(generator, Generator):
                raise ModelError(
                    f"processes[{number}] is no SimPy process. Write a function that takes the "
                    'plant and waits with "yield", such as "yield plant.env.timeout(10)".'
                )
            simulation.env.process(generator)
        return simulation
