"""A SimPy environment with exact times and a stated order within each instant."""

from collections.abc import Callable
from heapq import heapify, heappush

import simpy
from simpy.events import NORMAL, EventPriority, ProcessGenerator

from simdep.engine.rules.basics import on_paper
from simdep.engine.rules.elements import NEVER
from simdep.engine.rules.world import World

SETTLED = NORMAL + 1
"""The rank at which interrupts and users' processes have had their say, but no other event has."""


class Appointment(simpy.Event):
    """Like a timeout, but for a time and a rank, so that no rounding can move it."""

    def __init__(self, env: simpy.Environment) -> None:
        super().__init__(env)
        self._ok = True
        self._value = None


class Environment(simpy.Environment):
    """Counts ticks inside, while `now` and `timeout` speak the model's unit of time."""

    def __init__(self, world: World, ticks: float) -> None:
        super().__init__()
        self._world = world
        self._ticks = ticks
        self._sweep_at = 64

    @property
    def now(self) -> float:
        return (self._world.origin + self._world.now) / self._ticks

    def schedule(
        self, event: simpy.Event, priority: EventPriority = NORMAL, delay: float = 0
    ) -> None:
        self._push(self._world.now + on_paper(delay * self._ticks), priority, event)

    def at(self, time: float, rank: int) -> simpy.Event:
        if time == NEVER:
            return self.event()
        if len(self._queue) > self._sweep_at:
            self._sweep()
        appointment = Appointment(self)
        self._push(time, rank, appointment)
        return appointment

    def bring_forward(self, shift: float) -> None:
        self._queue[:] = [(entry[0] - shift, *entry[1:]) for entry in self._queue]

    def _push(self, time: float, rank: int, event: simpy.Event) -> None:
        heappush(self._queue, (time, EventPriority(rank), next(self._eid), event))

    def _sweep(self) -> None:
        """Forget appointments that nobody waits for, such as the failures of replaced units."""
        self._queue[:] = [
            entry
            for entry in self._queue
            if entry[-1].callbacks or not isinstance(entry[-1], Appointment)
        ]
        heapify(self._queue)
        self._sweep_at = 64 + 2 * len(self._queue)


class Alarm:
    """A due time and rank that the rules may move while a process waits for it."""

    def __init__(self, env: Environment, due: Callable[[], tuple[float, int]]) -> None:
        self._env = env
        self._due = due
        self._set_for = NEVER, 0
        self._sleeper: simpy.Process | None = None

    def wait(self) -> ProcessGenerator:
        self._sleeper = self._env.active_process
        while self._sleeper is not None:
            self._set_for = self._due()
            try:
                yield self._env.at(*self._set_for)
                self._sleeper = None
            except simpy.Interrupt:
                continue

    def check(self) -> None:
        due = self._due()
        if (
            self._sleeper is not None
            and due != self._set_for
            and min(due, self._set_for)[0] < NEVER
        ):
            self._sleeper.interrupt()

    def bring_forward(self, shift: float) -> None:
        self._set_for = self._set_for[0] - shift, self._set_for[1]
