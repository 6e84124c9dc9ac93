"""One replication as SimPy processes: one for each thing that waits."""

from collections.abc import Callable
from typing import TypeVar

from simpy.events import ProcessGenerator

from simdep.engine.processes.environment import SETTLED, Alarm, Environment
from simdep.engine.rules import events, jobs
from simdep.engine.rules.clock import move_origin
from simdep.engine.rules.elements import Timer
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.state import Job, Unit
from simdep.engine.rules.tasks import next_task
from simdep.engine.rules.world import World

Subject = TypeVar("Subject")


class Simulation:
    def __init__(self, world: World, ticks: float) -> None:
        self.world = world
        self.env = env = Environment(world, ticks)
        self.watchers: list[Callable[[], None]] = []  # called after each event
        self._alarms: dict[Unit | Timer, list[Alarm]] = {}
        self._work_waits = env.event()

        env.process(self.foreman())
        for unit in world.units:
            env.process(self.life(unit))
            env.process(self.job(unit, unit.job))
            if unit.tasks:
                env.process(self.maintenance(unit))
        for timer in world.timers:
            env.process(self.timer(timer))
        self.follow_up()

    def life(self, unit: Unit) -> ProcessGenerator:
        """Fail whenever age reaches life, which duty, load and work all move."""
        alarm = self._alarm(unit, lambda: (unit.due, rank(Turn.FAILURE, unit.index)))
        while True:
            yield from alarm.wait()
            self.act(events.reach_life, unit)

    def maintenance(self, unit: Unit) -> ProcessGenerator:
        """Call for each inspection and preventive task as it falls due."""
        alarm = self._alarm(unit, lambda: (next_task(unit).due, rank(Turn.TASK, unit.index)))
        while True:
            yield from alarm.wait()
            self.act(events.reach_task, unit)

    def job(self, unit: Unit, job: Job) -> ProcessGenerator:
        """Wait out each delay and each piece of work. A pause or a more urgent job interrupts."""
        alarm = self._alarm(unit, lambda: (job.due, rank(jobs.turn_of(job), job.index)))
        while True:
            yield from alarm.wait()
            self.act(jobs.reach_job, job)

    def timer(self, timer: Timer) -> ProcessGenerator:
        """Wait for a crew's shifts, a stock's deliveries, a block's changeovers, or shocks."""
        alarm = self._alarm(timer, lambda: (timer.due, rank(timer.turn, timer.slot)))
        while True:
            yield from alarm.wait()
            self.act(events.reach_timer, timer)

    def foreman(self) -> ProcessGenerator:
        """Once all else in an instant has happened, start the work that can start."""
        while True:
            yield self._work_waits
            yield self.env.at(self.world.now, rank(Turn.WORK_STARTS, 0))
            while jobs.start_next(self.world):
                self.follow_up()
                yield self.env.at(self.world.now, SETTLED)
            self._work_waits = self.env.event()

    def act(self, event: Callable[[World, Subject], None], subject: Subject) -> None:
        event(self.world, subject)
        self.follow_up()

    def follow_up(self) -> None:
        """Pass on to the processes what the rules have changed."""
        world = self.world
        jobs.dispatch(world)
        for unit in world.touched:
            unit.touched = False
            self._check(unit)
        for timer in world.moved:
            timer.moved = False
            self._check(timer)
        world.touched.clear()
        world.moved.clear()
        if world.queued and not self._work_waits.triggered:
            self._work_waits.succeed()
        for watcher in self.watchers:
            watcher()

    def restart_clock(self, time: float) -> float:
        """Move the origin to just before a time, and tell by how much."""
        shift = move_origin(self.world, time)
        self.env.bring_forward(shift)
        for alarms in self._alarms.values():
            for alarm in alarms:
                alarm.bring_forward(shift)
        return shift

    def _alarm(self, subject: Unit | Timer, due: Callable[[], tuple[float, int]]) -> Alarm:
        alarm = Alarm(self.env, due)
        self._alarms.setdefault(subject, []).append(alarm)
        return alarm

    def _check(self, subject: Unit | Timer) -> None:
        for alarm in self._alarms.get(subject, ()):
            alarm.check()
