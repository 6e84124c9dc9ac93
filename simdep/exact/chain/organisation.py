"""Tables for the teams, shutdowns and repairs of parts within a scope, and what is declined."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import LEAST_URGENT, Clock, Mode, Plan, Shutdown, Task
from simdep.plan.walks import Work, is_done, jobs_of, needs, time_of


class Organisation:
    """Crews that teams tie together keep one queue, under the first of them.

    A job on no unit has a key beyond the nodes'. All the repairs and orders of a stock share one.
    """

    def __init__(
        self, plan: Plan, nodes: Collection[int], crews: Collection[int], stocks: Collection[int]
    ) -> None:
        self.plan = plan
        self.units = [unit for unit in range(len(plan.units)) if unit in nodes]
        self.shutdowns = {n: each for n, each in enumerate(plan.shutdowns) if each.node in nodes}
        self.first_key = len(plan.nodes)
        others: dict[int, Work] = {self.first_key + n: s for n, s in self.shutdowns.items()}
        others |= {self.key_of(n): r for n in sorted(stocks) if (r := plan.stocks[n].repair)}
        own = [job for unit in self.units for job in jobs_of(plan.units[unit]) if is_done(job)]
        self.heads = _heads(plan, crews, [*own, *others.values()], list(others.values()))
        self.other_jobs = {key: self._as_repair(work) for key, work in others.items()}
        self.call_outs = {n: terms for n in sorted(crews) if (terms := plan.crews[n].call_out)}
        self.stopping, self.resting = (
            defaultdict[int, list[int]](list),
            defaultdict[int, list[int]](list),
        )
        for number, shutdown in self.shutdowns.items():
            self.stopping[shutdown.node].append(number)
            for unit in plan.units_beneath(shutdown.node):
                self.resting[unit].append(number)
        watched = [plan.crews[crew].works_while for crew in crews]
        watched += (node for each in self.shutdowns.values() for node in (each.node, each.trigger))
        self.watched = {node for node in watched if node is not None}
        self._served: dict[int, Mode | Task] = {}

    def key_of(self, stock: int) -> int:
        return self.first_key + len(self.plan.shutdowns) + stock

    def stock_of(self, key: float) -> int:
        """Give the stock that a key stands for, or a negative number."""
        return int(key) - self.key_of(0)

    def served(self, job: Mode | Task) -> Mode | Task:
        """Give a job with the head of its queue as its `crew`, and its whole `team`."""
        if job.crew not in self.heads:
            return job
        if id(job) not in self._served:
            self._served[id(job)] = replace(job, crew=self.heads[job.crew], team=needs(job))
        return self._served[id(job)]

    def _as_repair(self, work: Work) -> Mode:
        return Mode(
            "",
            repair=time_of(work),
            crew=None if work.crew is None else self.heads[work.crew],
            team=needs(work),
            priority=getattr(work, "priority", LEAST_URGENT),
            cost=work.cost,
        )

    def preempts(self, head: int) -> bool:
        return any(self.plan.crews[c].preempt for c, first in self.heads.items() if first == head)

    def require_markov(self, sides: Collection[int], interrupting: Collection[int]) -> None:
        for reason in self._obstacles(sides, interrupting):
            raise NoExactMethod(
                f'{reason}, which the Markov chain does not follow. Use "simdep run".'
            )

    def _obstacles(self, sides: Collection[int], interrupting: Collection[int]) -> Iterator[str]:
        plan = self.plan
        other_heads = {job.crew for job in self.other_jobs.values()}
        for number, head in self.heads.items():
            crew = plan.crews[number]
            if crew.call_out and crew.call_out.stays:
                yield f'"{crew.name}" is chartered for a fixed time'
            pauses = crew.shift or crew.works_while is not None
            if head in interrupting and (crew.travel or pauses or head in other_heads):
                yield f'"{crew.name}" has pre-emption beside travel, pauses or work on no unit'
        for job in self.other_jobs.values():
            for crew in (plan.crews[need.crew] for need in job.team):
                if crew.travel:
                    yield f'"{crew.name}" travels to work on no unit'
        if self.other_jobs and any(p.until_repaired or not p.work for p in plan.phases):
            yield "phases hold up, or wait for, shutdowns or the repair of parts"
        for unit in self.units:
            yield from self._obstacles_of_unit(unit, unit in sides)
        for shutdown in self.shutdowns.values():
            yield from self._obstacles_of_shutdown(shutdown, sides)

    def _obstacles_of_unit(self, index: int, has_sides: bool) -> Iterator[str]:
        unit = self.plan.units[index]
        for job in filter(is_done, jobs_of(unit)):
            travels = sum(self.plan.crews[need.crew].travel is not None for need in needs(job))
            if travels > 1:
                yield f'a team for "{unit.component}" has several times of travel'
            if travels and isinstance(job, Task) and job.defer:
                yield f'"{unit.component}" has work that may be deferred after travel'
            is_held = isinstance(job, Mode) and job.wait_for is not None
            if has_sides and unit.machine is None and (job.crew in self.heads or is_held):
                yield f'"{unit.component}" has partial failures beside teams or shutdowns'

    def _obstacles_of_shutdown(self, shutdown: Shutdown, sides: Collection[int]) -> Iterator[str]:
        plan, name = self.plan, f'the shutdown "{shutdown.name}"'
        if shutdown.opportunity:
            yield f'{name} counts the time to its "opportunity"'
        first, every = shutdown.first, shutdown.every
        if first and every and first.is_random and not every.is_random:
            yield f'{name} has a random "first" and a fixed "every"'
        if shutdown.node < len(plan.units) and plan.units[shutdown.node].tasks:
            yield f"{name} stops a unit that has tasks"
        for number in shutdown.restores:
            unit = plan.units[number]
            if number in sides:
                yield f'{name} restores "{unit.component}", with its partial failures'
            by_age = any(task.clock is Clock.AGE for task in unit.tasks)
            if by_age and any(mode.restoration < 1 for mode in unit.modes):
                yield f'{name} restores "{unit.component}", with imperfect repairs and age tasks'


def _heads(
    plan: Plan, crews: Collection[int], jobs: list[Work], others: list[Work]
) -> dict[int, int]:
    """Give the head of the queue of each crew that does more than one plain job to a member."""
    rows = ((number, plan.crews[number]) for number in crews)
    heads = {n: n for n, c in rows if c.travel or c.call_out or c.works_while is not None}
    for team in {*(job.team for job in jobs), *map(needs, others)}:
        old = {heads.setdefault(need.crew, need.crew) for need in team}
        heads = {crew: min(old) if head in old else head for crew, head in heads.items()}
    return heads


def has_fixed_end(shutdown: Shutdown) -> bool:
    """Say whether a shutdown's own work starts on fixed dates only, and ends before the next."""
    every, duration = shutdown.every, shutdown.duration
    if duration is None or shutdown.trigger is not None or shutdown.crew is not None:
        return False
    is_fixed = not any(law and law.is_random for law in (shutdown.first, every, duration))
    return is_fixed and (every is None or duration.longest < every.longest)
