"""A plan's maintenance organisation, added to a world: teams, rosters, shutdowns and depots."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from simdep.engine.interface import Cost
from simdep.engine.rules import elements, state
from simdep.engine.rules.elements import NEVER, Purpose
from simdep.engine.rules.order import Turn
from simdep.engine.rules.organisation import (
    Access,
    Berth,
    Calendar,
    CallOut,
    Period,
    Restoration,
    Roster,
    Shutdown,
)
from simdep.engine.rules.sampling import Sampler, sampler_of
from simdep.engine.rules.streams import Stream, fingerprint
from simdep.plan import access, tables
from simdep.plan.access import calendars
from simdep.plan.indices import references
from simdep.plan.laws import Family, Law
from simdep.plan.resources import most_held
from simdep.plan.tables import DAY, LEAST_URGENT, Need, Plan
from simdep.plan.walks import all_work, needs, suppliers

NO_TIME = Sampler(Family.FIXED)


def stream(name: str, purpose: str) -> Stream:
    return Stream(fingerprint(f"{name}:{purpose}"))


def share_queues(plan: Plan, crews: list[state.Crew]) -> None:
    """Mark the organised crews, and give one queue to all that teams tie together."""
    groups = [{number} for number in range(len(plan.crews))]
    organised = {berth.crew for berth in plan.berths}
    for team in {work.team for work in all_work(plan)} if plan.crews else ():
        joined = {number for need in team for number in groups[need.crew]}
        organised |= joined
        for number in joined:
            groups[number] = joined
    for number, row in enumerate(plan.crews):
        plain = tables.Crew(row.name, row.size, row.preempt, row.shift, row.work_cost, row.salary)
        if number in organised or row != plain:
            crew, first = crews[number], crews[min(groups[number])]
            crew.organised = crew.interrupts = True
            crew.queue, crew.in_hand = first.queue, first.in_hand
            crew.first_in_queue = crew is first
            crew.preempts_any = any(plan.crews[other].preempt for other in groups[number])
            crew.changes = ()  # its calendars take their place


def team_of(wanted: tuple[Need, ...], crews: list[state.Crew]) -> tuple[state.Need, ...]:
    return tuple(state.Need(crews[crew], members) for crew, members in wanted or [Need(-1, 1)])


def _sampler(law: Law | None) -> Sampler | None:
    return None if law is None else sampler_of(law)


@dataclass
class Organiser:
    """Makes the records that refer to a world's finished nodes, units, crews and stocks."""

    plan: Plan
    nodes: list[state.Node]
    units: list[state.Unit]
    crews: list[state.Crew]
    stocks: list[state.Stock]
    jobs: list[state.Job]  # to which it adds its own
    timer: Callable[[Turn, int], elements.Timer]

    def rosters(self) -> tuple[Roster, ...]:
        return tuple(map(self._roster, self.plan.crews, self.crews))

    def shutdowns(self) -> tuple[Shutdown, ...]:
        return tuple(self._shutdown(*numbered) for numbered in enumerate(self.plan.shutdowns))

    def berths(self) -> tuple[Berth, ...]:
        rows = self.plan.berths
        for index in sorted(range(len(rows)), key=lambda number: -rows[number].node):
            for unit in self.plan.units_beneath(rows[index].node):
                self.units[unit].berths += (index,)
        return tuple(self._berth(*numbered) for numbered in enumerate(rows))

    def watched(self, berths: tuple[Berth, ...]) -> tuple[Berth, ...]:
        def may_wait(unit: state.Unit | None) -> bool:
            return unit is not None and (
                len(unit.berths) > 1 or any(task.work.defer for task in unit.tasks)
            )

        return tuple(berth for berth in berths if any(may_wait(job.unit) for job in berth.jobs))

    def link_opportunities(self) -> tuple[state.Task, ...]:
        """Tell each node of the tasks that its failure brings on, and list the system's."""
        of_system = []
        for row, unit in zip(self.plan.units, self.units, strict=True):
            for given, task in zip(row.tasks, unit.tasks, strict=True):
                if node := self._watch(given.opportunity_of):
                    node.opportunities += (task,)
                elif given.opportunity is not None:
                    of_system.append(task)
        return tuple(of_system)

    def link_stocks(self) -> None:
        plan, sizes = self.plan, self._most_on_order()
        for number, (row, stock) in enumerate(zip(plan.stocks, self.stocks, strict=True)):
            stock.supplier = None if row.supplier is None else self.stocks[row.supplier]
            if row.repair is not None:
                repair, stock.repaired_share = row.repair, row.repair.share
                stock.repair = self._work(Cost.REPAIR, needs(repair), repair.duration, repair.cost)
            durations = stream(row.name, "repair of a part")
            for _ in range(sizes[number]):
                job = state.Job(-1, durations, durations, purpose=Purpose.PART, owner=number)
                stock.idle_jobs.append(self._listed(job) if row.repair else job)
            stock.idle_jobs.reverse()

    def _most_on_order(self) -> Counter[int]:
        """Bound the parts that each stock can have under repair, or wait for from another."""
        plan, sizes = self.plan, Counter[int]()
        tracked = [n for n, row in enumerate(plan.stocks) if row.repair or row.supplier is not None]
        named = (address for unit in plan.units if tracked for address in references(unit))
        requests = Counter(index for table, index in named if table == "stocks")
        for number in sorted(tracked, key=lambda n: -len(list(suppliers(plan, n)))):
            row = plan.stocks[number]
            sizes[number] = most_held(row) + requests[number]
            if row.supplier is not None:
                requests[row.supplier] += sizes[number]
        return sizes

    def _listed(self, job: state.Job) -> state.Job:
        job.index = len(self.jobs)
        job.timer = self.timer(Turn.WORK_ENDS, job.index)
        self.jobs.append(job)
        return job

    def _job(self, name: str, purpose: Purpose, owner: int) -> state.Job:
        durations = stream(name, purpose.name)
        return self._listed(state.Job(-1, durations, durations, purpose=purpose, owner=owner))

    def _work(
        self,
        kind: Cost,
        wanted: tuple[Need, ...],
        duration: Law | None,
        cost: float = 0.0,
        priority: int = LEAST_URGENT,
    ) -> state.Work:
        team = team_of(wanted, self.crews)
        return state.Work(
            kind=kind,
            crew=team[0].crew,
            team=team,
            priority=priority if wanted else LEAST_URGENT,
            duration=_sampler(duration) or NO_TIME,
            delay=None,
            stock=None,
            cost=cost,
            restoration=1.0,
            kijima=2,
            modes=(),
        )

    def _watch(self, node: int | None) -> state.Node | None:
        if node is None:
            return None
        self.nodes[node].watched = True
        return self.nodes[node]

    def _roster(self, row: tables.Crew, crew: state.Crew) -> Roster:
        call_out = None
        if terms := row.call_out:
            call_out = CallOut(
                jobs=terms.jobs,
                delay=_sampler(terms.delay) or NO_TIME,
                cost=terms.cost,
                stays=terms.stays or NEVER,
                salary=row.salary * row.size,
                delays=stream(row.name, "call-out"),
                timer=self.timer(Turn.CALL_OUT, crew.index),
            )
            crew.here, crew.engaged, crew.salary = False, False, 0.0
        return Roster(
            crew=crew,
            partners=tuple(other for other in self.crews if other.queue is crew.queue),
            calendars=tuple(map(_calendar, calendars(row))) if crew.organised else (),
            works_while=self._watch(row.works_while),
            has_weather=row.works_while is not None or bool(row.works_if),
            unbroken=row.unbroken,
            opens=row.last_start.opens if row.last_start else 0.0,
            lasts=row.last_start.lasts if row.last_start else 2 * DAY,
            travel=_sampler(row.travel),
            travels=stream(row.name, "travel"),
            call_out=call_out,
            changes_at=0.0 if crew.organised else NEVER,
        )

    def _shutdown(self, index: int, row: tables.Shutdown) -> Shutdown:
        plan = self.plan
        work = self._work(Cost.PREVENTIVE, needs(row), row.duration, row.cost, row.priority)
        restorations = []
        for number in row.restores:
            modes = plan.units[number].modes
            flags, kijima = (True,) * len(modes), modes[0].kijima
            own = replace(work, restoration=row.restoration, kijima=kijima, modes=flags)
            restorations.append(Restoration(self.units[number], own))
        held = {n for n, unit in enumerate(plan.units) if ("shutdowns", index) in references(unit)}
        return Shutdown(
            index=index,
            node=self.nodes[row.node],
            units=tuple(self.units[unit] for unit in plan.units_beneath(row.node)),
            every=_sampler(row.every),
            first=_sampler(row.first),
            trigger=self._watch(row.trigger),
            opportunity=row.opportunity,
            work=work,
            restorations=tuple(restorations),
            job=self._job(row.name, Purpose.SHUTDOWN, index),
            intervals=stream(row.name, "shutdown interval"),
            calendar=self.timer(Turn.SHUTDOWN, index),
            end=self.timer(Turn.SHUTDOWN_ENDS, index),
            repairs=self._jobs_on(held),
        )

    def _berth(self, index: int, row: tables.Berth) -> Berth:
        units = self.plan.units_beneath(row.node)
        work = self._work(Cost.REPAIR, (Need(row.crew, 1),), Law(Family.FIXED, (math.inf,)))
        job = self._job(self.plan.nodes[row.node].name, Purpose.BERTH, index)
        return Berth(work, job, self.timer(Turn.BERTH, index), self._jobs_on(set(units)))

    def _jobs_on(self, units: set[int]) -> tuple[state.Job, ...]:
        further = (job for job in self.jobs[len(self.units) :] if job.unit)
        own = (self.jobs[unit] for unit in sorted(units))
        return (*own, *(job for job in further if job.unit and job.unit.index in units))


def _calendar(row: access.Calendar) -> Calendar:
    periods = tuple(Period(*period) for period in row.periods)
    otherwise = Access.FINISH if row.finish else Access.NONE
    return Calendar(
        periods, row.length, fingerprint(f"{row.source}:shuffle"), otherwise, periods[0]
    )
