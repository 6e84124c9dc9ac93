"""What a user's own SimPy process can see and do."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import simpy
from simpy.events import ProcessGenerator

from simdep.engine.processes.simulation import Simulation
from simdep.engine.rules import events
from simdep.engine.rules.shifts import follow_roster
from simdep.engine.rules.state import Crew, Failure, Node
from simdep.model.errors import ModelError, suggest
from simdep.plan.measures import find_node
from simdep.plan.tables import Plan


class Plant:
    """The simulated system, as handed to each of your processes in each replication."""

    def __init__(self, simulation: Simulation, plan: Plan, number: int) -> None:
        self._simulation = simulation
        self._plan = plan
        self._number = number
        self._awaited: list[tuple[Node, bool, simpy.Event]] = []
        simulation.watchers.append(self._wake)

    @property
    def env(self) -> simpy.Environment:
        """The SimPy environment. Its times are in the model's `time_unit`."""
        return self._simulation.env

    @cached_property
    def rng(self) -> np.random.Generator:
        """Random numbers that depend only on the seed, the replication and the process."""
        return np.random.default_rng([self._simulation.world.key, self._number])

    def is_up(self, node: str) -> bool:
        return self._node(node).up

    def until_down(self, node: str) -> simpy.Event:
        """An event for when the node is down, which may be at once."""
        return self._until(node, up=False)

    def until_up(self, node: str) -> simpy.Event:
        """An event for when the node is up, which may be at once."""
        return self._until(node, up=True)

    def fail(self, unit: str) -> None:
        """Fail a unit that is up, in its first mode or as in "pump.seal". Its coverage applies."""
        node = self._node(unit)
        if node.unit is None or node.unit.machine is not None:
            raise ModelError(
                f'"{unit}" cannot be made to fail. Name a unit with no "states" or "places".'
            )
        mode = self._plan.nodes[node.index].detail
        self._simulation.act(events.impose_failure, Failure(node.unit, mode))

    def stop_crew(self, crew: str) -> None:
        """Pause a crew's work, and let it start none, until each stop has been resumed."""
        self._add_stops(self._crew(crew), 1)

    def resume_crew(self, crew: str) -> None:
        if self._crew(crew).stops == 0:
            raise ModelError(f'the crew "{crew}" is not stopped. Call stop_crew first.')
        self._add_stops(self._crew(crew), -1)

    def _add_stops(self, crew: Crew, count: int) -> None:
        crew.stops += count
        self._simulation.act(follow_roster, crew)

    def _until(self, node: str, *, up: bool) -> simpy.Event:
        event = self.env.event()
        self._awaited.append((self._node(node), up, event))
        self._wake()
        return event

    def _wake(self) -> None:
        for node, up, event in self._awaited:
            if node.up == up:
                event.succeed()
        self._awaited = [entry for entry in self._awaited if not entry[-1].triggered]

    def _node(self, name: str) -> Node:
        return self._simulation.world.nodes[find_node(name, self._plan)]

    def _crew(self, name: str) -> Crew:
        names = [crew.name for crew in self._plan.crews]
        if name not in names:
            raise ModelError(f'there is no crew "{name}". {suggest(name, names)}')
        return self._simulation.world.crews[names.index(name)]


PlantProcess = Callable[[Plant], ProcessGenerator]
