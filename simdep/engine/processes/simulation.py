"""One replication as SimPy processes: one for each thing that waits."""

from collections.abc import Callable
from typing import TypeVar

import simpy
from simpy.events import ProcessGenerator

from simdep.engine.processes.crews import Claim, Workshop
from simdep.engine.processes.environment import SETTLED, Alarm, Environment
from simdep.engine.processes.stores import Store
from simdep.engine.rules import events, logistics
from simdep.engine.rules.clock import move_origin
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.standby import next_ready
from simdep.engine.rules.state import NEVER, CommonCause, Job, Standby, Unit, World
from simdep.engine.rules.tasks import next_task

Subject = TypeVar("Subject")


class Simulation:
    def __init__(self, world: World, ticks: float) -> None:
        self.world = world
        self.env = env = Environment(world, ticks)
        self.workshops = [Workshop(env, world, crew) for crew in world.crews]
        self.stores = [Store(env, world, stock, self.follow_up) for stock in world.stocks]
        self.watchers: list[Callable[[], None]] = []  # called after each event
        self._alarms: dict[Unit | Standby, list[Alarm]] = {}
        self._jobs: dict[Unit, simpy.Process] = {}
        self._work_waits = env.event()

        env.process(self.foreman())
        for unit in world.units:
            env.process(self.life(unit))
            if unit.tasks:
                env.process(self.maintenance(unit))
        for standby in world.standbys:
            env.process(self.takeover_outages(standby))
            if standby.rotate < NEVER:
                env.process(self.rotations(standby))
        for cause in world.common_causes:
            env.process(self.shocks(cause))
        for workshop in self.workshops:
            if workshop.crew.changes:
                env.process(self.shifts(workshop))
        self.follow_up()

    def life(self, unit: Unit) -> ProcessGenerator:
        """Fail whenever age reaches life, which duty, load and work all move."""
        alarm = self._alarm(unit, Turn.FAILURE, lambda: unit.due)
        while True:
            yield from alarm.wait()
            self.act(events.reach_life, unit)

    def maintenance(self, unit: Unit) -> ProcessGenerator:
        alarm = self._alarm(unit, Turn.TASK, lambda: next_task(unit).due)
        while True:
            yield from alarm.wait()
            self.act(events.reach_task, unit)

    def job(self, unit: Unit, job: Job) -> ProcessGenerator:
        """See a repair or a task through: delay, part, crew, work. An interrupt drops it."""
        world = self.world
        store = None if job.stock is None else self.stores[job.stock.index]
        workshop = self.workshops[job.crew.index]
        part = left = None
        try:
            if job.delay is not None:
                end = logistics.begin_delay(world, unit, job)
                yield self.env.at(end, rank(Turn.DELAY_ENDS, unit.index))
                self.act(events.end_delay, unit)
            if store is not None:
                yield (part := store.request(unit))
            place = (job.priority, logistics.join_queue(world, unit, job.crew), unit.index)
            self._call_foreman()
            while True:
                with (claim := Claim(workshop, unit, job, place)):
                    yield claim
                    part = None  # it is used now
                    left = yield from workshop.work(claim, self._take_up(unit, job, left))
                if left is None:
                    break
                place = claim.key
        except simpy.Interrupt:
            if store is not None and part is not None:
                store.withdraw(part)
            return
        del self._jobs[unit]
        events.end_work(world, unit, job)
        self.follow_up()

    def foreman(self) -> ProcessGenerator:
        """Once all else in an instant has happened, start the work that can start."""
        while True:
            yield self._work_waits
            yield self.env.at(self.world.now, rank(Turn.WORK_STARTS, 0))
            while any(workshop.start_next() for workshop in self.workshops):
                yield self.env.at(self.world.now, SETTLED)
            self._work_waits = self.env.event()

    def shifts(self, workshop: Workshop) -> ProcessGenerator:
        crew = workshop.crew
        while True:
            yield self.env.at(logistics.next_change(crew), rank(Turn.SHIFT, crew.index))
            self.act(events.change_shift, crew)
            workshop.rostered = not workshop.rostered
            workshop.follow_roster()

    def takeover_outages(self, standby: Standby) -> ProcessGenerator:
        alarm = self._alarm(standby, Turn.OUTAGE_ENDS, lambda: next_ready(standby).ready_at)
        while True:
            yield from alarm.wait()
            self.act(events.end_outage, standby)

    def rotations(self, standby: Standby) -> ProcessGenerator:
        while True:
            yield self.env.at(events.next_rotation(standby), rank(Turn.ROTATION, standby.index))
            self.act(events.reach_rotation, standby)

    def shocks(self, cause: CommonCause) -> ProcessGenerator:
        while True:
            yield self.env.at(events.next_shock(self.world, cause), rank(Turn.SHOCK, cause.index))
            self.act(events.shock, cause)

    def act(self, event: Callable[[World, Subject], None], subject: Subject) -> None:
        event(self.world, subject)
        self.follow_up()

    def follow_up(self) -> None:
        """Pass on to the processes what the rules have changed."""
        world = self.world
        for unit in world.reassigned:
            unit.new_jobs -= 1
            if unit.new_jobs == 0:
                self._replace_job(unit)
        world.reassigned.clear()
        touched: list[Unit | Standby] = [*world.touched, *world.touched_standbys]
        for subject in touched:
            subject.touched = False
            for alarm in self._alarms.get(subject, ()):
                alarm.check()
        world.touched.clear()
        world.touched_standbys.clear()
        if any(workshop.queue for workshop in self.workshops):
            self._call_foreman()
        for watcher in self.watchers:
            watcher()

    def restart_clock(self, time: float) -> float:
        """Move the origin to just before a time, and tell by how much."""
        shift = move_origin(self.world, time)
        self.env.bring_forward(shift)
        for alarms in self._alarms.values():
            for alarm in alarms:
                alarm.set_for -= shift
        for workshop in self.workshops:
            for claim in (*workshop.queue, *workshop.users):
                claim.bring_forward(shift)
        return shift

    def _take_up(self, unit: Unit, job: Job, left: float | None) -> float:
        """Start or resume work, and tell how much there is to do."""
        if left is None:
            left = events.start_work(self.world, unit, job)
            self.follow_up()
        else:
            logistics.resume_work(self.world, unit)
        return left

    def _replace_job(self, unit: Unit) -> None:
        if unit in self._jobs:
            self._jobs.pop(unit).interrupt()
        if unit.job is not None:
            self._jobs[unit] = self.env.process(self.job(unit, unit.job))

    def _call_foreman(self) -> None:
        if not self._work_waits.triggered:
            self._work_waits.succeed()

    def _alarm(self, subject: Unit | Standby, turn: Turn, due: Callable[[], float]) -> Alarm:
        alarm = Alarm(self.env, rank(turn, subject.index), due)
        self._alarms.setdefault(subject, []).append(alarm)
        return alarm
