"""The part of a plan that some answers depend on."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from simdep.exact.chain.net_rules import NetRules
from simdep.exact.chain.organisation import Organisation
from simdep.exact.chain.state import REPAIR, Condition, JobKey, Stage, State, side_of
from simdep.exact.chain.timers import OVER
from simdep.plan.capabilities import Consumer, unhandled
from simdep.plan.features import nodes_touched, touched
from simdep.plan.indices import Address
from simdep.plan.influences import bearing_on, is_contended, users
from simdep.plan.restrictions import blocks_between, restrictions_on
from simdep.plan.tables import Clock, Crew, Failure, Kind, Mode, Plan, Task, Unit
from simdep.plan.walks import above, can_hide, is_redundant, jobs_of, needs, parents, reachable


@dataclass(frozen=True, slots=True)
class Subjects:
    """What a chain is asked about."""

    nodes: tuple[int, ...] = ()
    crews: tuple[int, ...] = ()
    stocks: tuple[int, ...] = ()
    units: tuple[int, ...] = ()  # needed for what they cost, but not asked about one by one


def work_on(unit: Unit) -> list[Mode | Task]:
    return [job for job in jobs_of(unit) if isinstance(job, Task) or job.repair is not None]


def sides_of(unit: Unit) -> tuple[Mode, ...]:
    """List the terms of a unit's `Condition.sides`."""
    if unit.machine is None:
        return unit.modes if any(mode.carries is not None for mode in unit.modes) else ()
    moves = unit.machine.transitions
    return tuple(move.as_repair for move in moves) if any(move.is_job for move in moves) else ()


def price(plan: Plan, job: Mode | Task) -> float:
    """Return what is charged when a job starts."""
    return job.cost + (0.0 if job.stock is None else plan.stocks[job.stock].unit_cost)


def is_worn(unit: Unit) -> bool:
    """Say whether some work leaves a unit neither as good as new nor untouched."""
    repairs = (mode.restoration < 1 for mode in unit.modes if mode.repair is not None)
    return any(repairs) or any(task.preventive and 0 < task.restoration < 1 for task in unit.tasks)


def _has_fixed_end(plan: Plan, task: Task) -> bool:
    """Say whether a task that starts on its date ends a fixed time later, before the next."""
    every, duration = task.every, task.duration
    if task.clock is not Clock.CALENDAR or every is None or duration is None:
        return False
    if task.crew is not None:  # it must not pause
        crew = plan.crews[task.crew]
        if task.team or crew != Crew(
            crew.name, crew.size, work_cost=crew.work_cost, salary=crew.salary
        ):
            return False
    is_fixed = not any(law and law.is_random for law in (task.first, every, duration))
    return is_fixed and duration.longest < every.longest


def _callers(plan: Plan, resources: Sequence[Address]) -> set[int]:
    """Give the nodes for whose sake some crews and stocks are called on."""
    found = {unit for row in resources for unit in users(plan).get(row, ())}
    for feature in unhandled(plan, Consumer.INFLUENCES):
        if not touched(plan, feature).isdisjoint(resources):
            found |= nodes_touched(plan, feature)
    return found


class Scope:
    """The nodes, crews and stocks that bear on the subjects, with tables for looking them up."""

    def __init__(self, plan: Plan, subjects: Subjects, *, keeps_ages: bool = False) -> None:
        self.plan, self.subjects = plan, subjects
        self.keeps_ages = keeps_ages  # its timers have ages, for the numerical solver
        self.beneath = cache(plan.units_beneath)
        self.parents = parents(plan)  # in the whole plan
        self.blocks_of: dict[int, list[int]] = defaultdict(list)  # the standby blocks of a member
        for block, standby in enumerate(plan.standbys):
            for member in plan.nodes[standby.node].members:
                self.blocks_of[member].append(block)
        resources = [("crews", crew) for crew in subjects.crews]
        resources += (("stocks", stock) for stock in subjects.stocks)
        asked = (*subjects.nodes, *subjects.units, *_callers(plan, resources))
        self.nodes = bearing_on(plan, asked)
        self.units = sorted(node for node in self.nodes if node < len(plan.units))
        resources += (row for row, units in users(plan).items() if self.nodes.intersection(units))
        for feature in unhandled(plan, Consumer.INFLUENCES):
            rows = touched(plan, feature)
            if not (
                rows.isdisjoint(resources) and self.nodes.isdisjoint(nodes_touched(plan, feature))
            ):
                resources += (row for row in rows if row[0] != "nodes")
        self.crews = {index for table, index in resources if table == "crews"}
        self.stocks = {index for table, index in resources if table == "stocks"}
        self.rows: set[Address] = {*resources, *(("nodes", node) for node in self.nodes)}
        self.rows |= {("phases", number) for number in range(len(plan.phases))}
        self.sides = {unit: each for unit in self.units if (each := sides_of(plan.units[unit]))}
        self.organisation = Organisation(plan, self.nodes, self.crews, self.stocks)
        self.last_key = self.organisation.key_of(len(plan.stocks))
        self._index_rules()
        self._index_structure()
        self._index_lines()

    def _index_rules(self) -> None:
        plan, nodes = self.plan, self.nodes
        self.standbys = [b for b, standby in enumerate(plan.standbys) if standby.node in nodes]
        self.innermost_first = sorted(self.standbys, key=lambda b: plan.standbys[b].level)
        self.loads = [load for load in plan.loads if load.node in nodes]
        self.restarts = [node for node in sorted(nodes) if plan.nodes[node].restart]
        self.frozen = {node: self.beneath(node) for node in nodes if plan.nodes[node].freeze}
        self.shared_flows = {flow.node: flow.terms for flow in plan.shared_flows}
        self.shocks = {
            index: members
            for index, cause in enumerate(plan.common_causes)
            if (members := self._within(cause.members, cause.modes))
        }
        self.dependencies = [
            (dependency, victims)
            for dependency in plan.dependencies
            if (victims := self._within(dependency.fails, dependency.modes))
        ]
        # For each unit that restrictions can hold back: those, and the blocks on the way to them.
        self.held = {
            unit: (restrictions, blocks_between(plan, unit))
            for unit, restrictions in restrictions_on(plan).items()
            if unit in nodes
        }
        tasks = [(unit, task) for unit in self.units for task in plan.units[unit].tasks]
        self.opportunists = [unit for unit, task in tasks if task.opportunity is not None]
        # The tasks whose ends are dates. A grid follows their ages instead.
        self.timetabled = {
            (unit, number)
            for unit in (() if self.keeps_ages else self.units)
            for number, task in enumerate(plan.units[unit].tasks)
            if _has_fixed_end(plan, task)
        }
        self.partners = {unit: self._partners(unit) for unit, task in tasks if task.defer}
        nets = sorted((net.level, unit) for unit in self.units if (net := plan.units[unit].net))
        self.nets = {unit: NetRules(plan, unit) for _, unit in nets}  # in the order of answering
        self.watched = set(self.subjects.nodes)
        # The nodes that something other than their parents looks at.
        self.singled_out = self.watched | {d.trigger for d, _ in self.dependencies}
        self.singled_out |= {plan.system} & nodes | self.organisation.watched
        self.singled_out |= {m for each in plan.restrictions for m in each.members} & nodes
        self.singled_out.update(*(rules.net.reads for rules in self.nets.values()))
        self.payers: dict[int, list[int]] = defaultdict(list)
        for node in self.watched:
            for unit in self.units if node == plan.system else self.beneath(node):
                self.payers[unit].append(node)

    def _within(self, units: Iterable[int], modes: Iterable[int]) -> list[Failure]:
        return [each for each in map(Failure, units, modes) if each.unit in self.nodes]

    def _partners(self, unit: int) -> list[int]:
        """List the other members of the redundant blocks above a unit."""
        higher = above(self.plan, unit)
        blocks = [self.plan.nodes[index] for index in higher]
        members = {m for block in blocks if is_redundant(block) for m in block.members}
        return sorted(members - higher - {unit})

    def _index_structure(self) -> None:
        plan = self.plan
        self.members = {node: frozenset(plan.nodes[node].members) for node in self.nodes}
        self.dependants = {n: [p for p in self.parents[n] if p in self.nodes] for n in self.nodes}
        self.orders = sorted(n for n in self.nodes if plan.nodes[n].kind is Kind.ORDER)
        self.timed_outages = {block for block in self.standbys if self._outages_matter(block)}
        for standby in (plan.standbys[block] for block in self.standbys):
            if standby.lost in self.nodes:
                for member in self.members[standby.node]:
                    self.dependants[member].append(standby.lost)
        spares = (member for b in self.standbys for member in self.members[plan.standbys[b].node])
        sleepers = reachable(spares, self.members.__getitem__)
        self.wakers = self._wakers(sleepers, {})
        self.wakers_in = {
            number: self._wakers(sleepers, dict(phase.drives))
            for number, phase in enumerate(plan.phases)
            if phase.drives
        }

    def _wakers(
        self, sleepers: set[int], drives: dict[int, tuple[int, ...]]
    ) -> dict[int, list[int]]:
        """List for each node that can be in standby, parents first, those that can wake it."""
        nodes = self.plan.nodes
        return {
            node: [p for p in self.parents[node] if node in drives.get(p, nodes[p].drives)]
            for node in sorted(sleepers, reverse=True)
            if not nodes[node].root
        }

    def _outages_matter(self, block: int) -> bool:
        """Say whether anything can tell a bumped takeover from a bumpless one."""
        standby = self.plan.standbys[block]
        if standby.node in self.singled_out or set(self.dependants[standby.node]) - {standby.lost}:
            return True
        hides = any(can_hide(*self.plan.units[unit].modes) for unit in self.beneath(standby.node))
        return hides and self.plan.nodes[standby.node].need < standby.running

    def _index_lines(self) -> None:
        jobs = [job for unit in self.units for job in work_on(self.plan.units[unit])]
        heads = self.organisation.heads
        offline = {job.crew for job in jobs if isinstance(job, Task) and job.offline}
        beside = {unit: work_on(self.plan.units[unit]) for unit in self.sides}
        # One unit's several jobs can meet at a crew, and any of them can be dropped.
        shared = {job.crew for own in beside.values() for job in own}
        self.torn = {
            unit
            for unit, own in beside.items()
            if self.plan.units[unit].machine is None and len({j.crew for j in own} - {None}) > 1
        }
        self.manned = [crew for crew in sorted(self.crews) if self.plan.crews[crew].size]
        # The crews for which the order of the queue can make a difference.
        contended = {c for c in self.manned if is_contended(self.plan, c) or c in shared}
        self.ordered = [c for c in self.manned if c in contended or c in offline]
        # The stocks for which the order of requests can: parts are delivered, or put back.
        returned = {job.stock for job in jobs if isinstance(job, Task)}
        returned |= {job.stock for own in beside.values() for job in own}
        returned |= {s for s in self.stocks if self.plan.stocks[s].repair or self.plan.shutdowns}
        self.refilled = [s for s in self.stocks if self.plan.stocks[s].lead_time or s in returned]
        # For each crew that interrupts jobs, the priority that is safe from it.
        self.most_urgent = {
            crew: min(job.priority for job in jobs if job.crew == crew)
            for crew in self.manned
            if self.plan.crews[crew].preempt and crew in contended and crew not in heads
        }
        for head in sorted(set(heads.values())):
            self.manned, self.ordered = (sorted({*c, head}) for c in (self.manned, self.ordered))
            served = [*jobs, *self.organisation.other_jobs.values()]
            priorities = {
                job.priority
                for job in served
                if job.crew is not None and heads.get(job.crew) == head
            }
            if len(priorities) > 1 and self.organisation.preempts(head):
                self.most_urgent[head] = min(priorities)

    def job_in(self, state: State, key: JobKey) -> Mode | Task:
        """Return the terms of any job, on a unit or not."""
        if key >= self.organisation.first_key:
            return self.organisation.other_jobs[int(key)]
        return self.job(key, state.of(key))

    def job(self, key: JobKey, condition: Condition) -> Mode | Task:
        """Return the terms of the job that a unit, or one of its sides, has."""
        job = self._listed_job(key, condition)
        return self.organisation.served(job) if self.organisation.heads else job

    def _listed_job(self, key: JobKey, condition: Condition) -> Mode | Task:
        if key != (unit := int(key)):
            return self.sides[unit][side_of(key)]
        if condition.job == REPAIR:
            assert condition.fault is not None
            return self.plan.units[unit].modes[condition.fault]
        assert condition.job is not None
        return self.plan.units[unit].tasks[condition.job]

    def is_interruptible(self, job: Mode | Task) -> bool:
        return job.crew in self.most_urgent and job.priority > self.most_urgent[job.crew]

    def is_in_line(self, unit: int, condition: Condition) -> bool:
        """Say whether a unit holds a place in some order that sets it apart from its like."""
        if condition.sides:
            return any(self._is_in_line(*job) for job in condition.jobs(unit))
        return self._is_in_line(unit, condition)

    def _is_in_line(self, key: JobKey, condition: Condition) -> bool:
        if condition.stage is Stage.QUEUE:
            return self.job(key, condition).crew in self.ordered
        if condition.stage is Stage.WORK:
            return self.is_interruptible(self.job(key, condition))
        return condition.stage is Stage.PART and self.job(key, condition).stock in self.refilled

    def is_paused(self, state: State, crew: int) -> bool:
        terms = self.plan.crews[crew]
        ends = crew in state.off_shift and terms.shift is not None and not terms.shift.finish
        return ends or terms.works_while in state.down

    def is_held_up(self, state: State, job: Mode | Task) -> bool:
        return any(self.is_paused(state, need.crew) for need in needs(job))

    def is_on_duty(self, state: State, crew: int) -> bool:
        is_off = crew in state.off_shift or self.plan.crews[crew].works_while in state.down
        return not is_off and state.calls.get(crew, OVER) is OVER

    def is_resting(self, state: State, unit: int) -> bool:
        return any(state.stops[n].stopped for n in self.organisation.resting.get(unit, ()))


def with_every_cost(scope: Scope) -> Subjects:
    """Add to a scope's subjects what the system pays for without depending on it."""
    plan, subjects = scope.plan, scope.subjects
    unknown = nodes_touched(
        plan, *unhandled(plan, Consumer.CHAIN), *unhandled(plan, Consumer.INFLUENCES)
    )  # any of it may cost

    def may_cost(index: int) -> bool:
        return index in unknown or any(
            price(plan, job) or (job.crew is not None and plan.crews[job.crew].work_cost)
            for job in work_on(plan.units[index])
        )

    units = tuple(u for u in range(len(plan.units)) if u not in scope.nodes and may_cost(u))
    held = {index for index, stock in enumerate(plan.stocks) if stock.holding_cost} - scope.stocks
    return replace(subjects, units=units, stocks=(*subjects.stocks, *sorted(held)))
