"""A crew as a SimPy resource."""

import simpy
from simpy.events import ProcessGenerator
from simpy.resources.resource import Request

from simdep.engine.processes.environment import Environment
from simdep.engine.rules import logistics
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.state import Crew, Job, Stage, Unit, World

Place = tuple[int, float, int]


class Claim(Request):
    """A job's request for a member of a crew."""

    def __init__(self, workshop: "Workshop", unit: Unit, job: Job, place: Place) -> None:
        self.unit = unit
        self.job = job
        self.key = place  # the resource sorts its queue by this
        self.began = self.ends = 0.0
        super().__init__(workshop)

    def bring_forward(self, shift: float) -> None:
        priority, joined, number = self.key
        self.key = priority, joined - shift, number
        self.began -= shift
        self.ends -= shift


class Workshop(simpy.PriorityResource):
    """Hands out members only when asked, because work starts after all else in an instant."""

    users: list[Claim]  # type: ignore[assignment]
    queue: list[Claim]

    def __init__(self, env: Environment, world: World, crew: Crew) -> None:
        super().__init__(env, capacity=max(crew.size, 1))
        self.env = env
        self.world = world
        self.crew = crew
        self.rostered = crew.on_shift
        self.stops = 0  # by users' processes
        self._asked = False
        self._back: simpy.Event | None = None  # awaited by paused work

    def start_next(self) -> bool:
        """Give a member to the first job that may have one, and tell whether there was any."""
        if not self.queue or not self.crew.on_shift or self.crew.size == 0:
            return False
        self._asked = True
        self._trigger_put(None)
        started, self._asked = not self._asked, False
        return started

    def _do_put(self, claim: Claim) -> bool:  # type: ignore[override]
        """Consider one claim, and tell SimPy whether to go on to the next."""
        if not self._asked:
            return False
        if not logistics.may_start(claim.unit, claim.job):
            return True
        if self.count == self.capacity and self.crew.preempt:
            least_urgent = max(self.users, key=lambda u: (u.job.priority, u.began, u.key))
            if least_urgent.job.priority > claim.job.priority:
                self.users.remove(least_urgent)
                self._interrupt(least_urgent, Stage.QUEUE)
        super()._do_put(claim)
        self._asked = not claim.triggered
        return False

    def work(self, claim: Claim, left: float) -> ProcessGenerator:
        """Work for a time, with any pauses. If pre-empted, return the time that is left."""
        world, unit = self.world, claim.unit
        while True:
            claim.began, claim.ends = world.now, world.now + left
            try:
                yield self.env.at(claim.ends, rank(Turn.WORK_ENDS, unit.index))
                return None
            except simpy.Interrupt as interrupt:
                if not isinstance(interrupt.cause, Stage):
                    raise
                left = claim.ends - world.now
                if interrupt.cause is Stage.QUEUE:
                    return left
            while self._back is not None:
                yield self._back
            logistics.resume_work(world, unit)

    def follow_roster(self) -> None:
        """Pause or resume the work in hand, after a change of shift or a stop."""
        logistics.set_shift(self.world, self.crew, self.rostered and not self.stops)
        paused = self.stops > 0 or not (self.rostered or self.crew.finish)
        if paused and self._back is None:
            self._back = self.env.event()
            for claim in self.users:
                if claim.unit.stage is Stage.WORK:
                    self._interrupt(claim, Stage.PAUSE)
        elif not paused and self._back is not None:
            self._back.succeed()
            self._back = None

    def _interrupt(self, claim: Claim, stage: Stage) -> None:
        assert claim.proc is not None
        logistics.stop_work(self.world, claim.unit, stage)
        claim.proc.interrupt(stage)
