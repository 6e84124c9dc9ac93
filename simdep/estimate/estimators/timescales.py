"""Rough time scales of a plan: how long it remembers its start, and how long an outage can be.

They only set warm-ups and allowances, so each errs on the long side.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from simdep.estimate.estimators.durations import (
    TIME_SCALES_IN_WARM_UP,
    machine_memory,
    mean,
    reach,
    state_stays,
    steady_moves,
    variance_of,
)
from simdep.estimate.estimators.net_scales import net_memory, net_pace, with_rough_machines
from simdep.plan.access import longest_closure
from simdep.plan.buffers import rated_flow
from simdep.plan.laws import Family, Law
from simdep.plan.resources import most_held
from simdep.plan.tables import WEEK, Clock, Crew, Mode, Plan, Shutdown, Task, Unit
from simdep.plan.walks import (
    can_hide,
    finders,
    jobs,
    jobs_of,
    mean_speed,
    needs,
    profiles,
    renewals,
    share_on_shift,
    speeds_by_phase,
    suppliers,
    time_of,
)

_HOUR = 3_600_000.0
_EVENTS_IN_WARM_UP = 50  # at least, so that a replication is worth starting
_MOST_CYCLES = 1e4  # that a nearly regular cycle is given to forget its phase
_MOST_WANDERING = 10  # times that a level may take to cross its buffer, for going to and fro
_LEAST_CHANCE = 1e-15  # keeps a warm-up finite; no run would reach its end


def _mean_over_phases(plan: Plan, factors: Sequence[float]) -> float:
    lengths = [mean(phase.duration) for phase in plan.phases]
    return float(np.average(factors, weights=lengths if any(lengths) else None))


def _share_at_work(plan: Plan) -> float:
    """Give the share of the time in which work goes on, or else 1 if a phase waits for it."""
    if not plan.phases or any(phase.until_repaired for phase in plan.phases):
        return 1.0
    return _mean_over_phases(plan, [phase.work for phase in plan.phases])


def _least_activity(plan: Plan) -> float:
    """Give the most that phases slow down work or ageing, as a factor."""
    speeds = (_mean_over_phases(plan, each) for each in set(speeds_by_phase(plan).values()))
    return min(filter(None, (1.0, _share_at_work(plan), *speeds)))


class TimeScales:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan = with_rough_machines(plan)
        self._service_shares = self._shares_of_service()
        self._round = sum(reach(phase.duration) for phase in plan.phases)  # through all phases
        work: defaultdict[int | None, list[tuple[float, Law | None]]] = defaultdict(list)
        self._requests: defaultdict[int, list[float]] = defaultdict(list)
        self._imposed = _imposed_rates(plan)
        for index, unit in enumerate(plan.units):
            for job in jobs_of(unit):
                rate = _job_rate(job) * (mean_speed(unit) if isinstance(job, Mode) else 1.0)
                for need in needs(job):
                    work[need.crew].append((rate * need.members, time_of(job)))
                for stock in suppliers(plan, job.stock):
                    self._requests[stock].append(rate or self._prompted_rate(index, job))
        for berth in plan.berths:
            held = [job for n in plan.units_beneath(berth.node) for job in jobs_of(plan.units[n])]
            work[berth.crew] += ((_job_rate(job), time_of(job)) for job in held)
        for shutdown in plan.shutdowns:
            for need in needs(shutdown):
                work[need.crew].append((_rate(shutdown.every) * need.members, shutdown.duration))
        for number, row in enumerate(plan.stocks):
            if repair := row.repair:
                rates = (*self._requests[number], *[0.0] * most_held(row))
                for crew, members in needs(repair):
                    work[crew] += ((each * members, repair.duration) for each in rates)
        self._queues = [
            _queue(crew, work[index]) + self._absence(crew, work[index])
            for index, crew in enumerate(plan.crews)
        ]
        self.event_rate = sum(self._event_rates())
        self._outages = [self._outage(unit) for unit in plan.units]

    def warm_up(self) -> float:
        """Give a time after which the plan has forgotten how it started."""
        slowest, rate = max(self._memories(), default=0.0), self.event_rate
        if self._plan.phases:
            slowest = self._round + slowest / _least_activity(self._plan)
        return max(TIME_SCALES_IN_WARM_UP * slowest, _EVENTS_IN_WARM_UP / rate if rate else _HOUR)

    def slow_machine(self) -> str | None:
        """Name a state machine that makes very many moves before it forgets its state."""
        for unit in self._plan.units:
            memory = machine_memory(unit.machine) if unit.machine else 0.0
            if (
                unit.machine
                and memory
                and memory * steady_moves(unit.machine, memory) > _MOST_CYCLES
            ):
                return unit.name
        return None

    def outage(self, units: Iterable[int]) -> float:
        """Give the longest that one of these units is likely to stay down; infinite for good."""
        plan = self._plan
        stops = (reach(law) for block in plan.standbys for law in (block.outage, block.manual))
        longest = max([*stops, *(self._outages[unit] for unit in units)], default=0.0)
        longest += sum(self._queues[crew] for crew in {berth.crew for berth in plan.berths})
        for number, shutdown in enumerate(plan.shutdowns):
            held = [job for job in jobs(plan) if isinstance(job, Mode) and job.wait_for == number]
            repairs = (self._waits(replace(m, wait_for=None)) + reach(m.repair) for m in held)
            crews = sum(self._queues[need.crew] for need in needs(shutdown))
            longest = max(longest, reach(shutdown.duration) + crews + max(repairs, default=0.0))
        longest += self._restarts
        if any(phase.duration is None for phase in plan.phases):
            return math.inf
        return self._round + longest / _share_at_work(plan) if _share_at_work(plan) else math.inf

    def _absence(self, crew: Crew, work: list[tuple[float, Law | None]]) -> float:
        """Give the time for which the weather, or the wait for a call, may keep a crew away."""
        plan, time = self._plan, longest_closure(crew)
        if crew.works_while is not None:
            for unit in (plan.units[n] for n in plan.units_beneath(crew.works_while)):
                lengths = (reach(law) for m in unit.modes for law in (m.life, m.repair, m.delay))
                time += machine_memory(unit.machine) if unit.machine else sum(lengths)
                time += net_memory(unit)
        if terms := crew.call_out:
            rates = sorted((rate for rate, _ in work if rate), reverse=True)
            gathering = (terms.jobs - 1) / sum(rates[terms.jobs - 1 :] or rates) if rates else 0.0
            time += reach(terms.delay) + (terms.stays or 0.0) + gathering
        return time

    def _cycle(self, shutdown: Shutdown) -> float:
        """Give the time from the start of one shutdown to the end of the next."""
        plan, gaps = self._plan, [reach(shutdown.every) or math.inf]
        if shutdown.trigger is not None:
            rate = _slowest_rate(plan, plan.units_beneath(shutdown.trigger), self._imposed)
            gaps.append(shutdown.opportunity + 1 / rate if rate else math.inf)
        gap = gaps[0] if shutdown.every else min(gaps)
        return max(gap if math.isfinite(gap) else 0.0, reach(shutdown.first)) + reach(
            shutdown.duration
        )

    def _supply(self, stock: int) -> float:
        """Give the time in which a part that is taken is replaced; infinite if some never are."""
        time = 0.0
        for row in (self._plan.stocks[number] for number in suppliers(self._plan, stock)):
            if repair := row.repair:
                time += reach(repair.duration) + sum(self._queues[n.crew] for n in needs(repair))
                if repair.share == 1:
                    break
            time += math.inf if row.lead_time is None else reach(row.lead_time)
        return time

    @cached_property
    def _restarts(self) -> float:
        """Give the time that restarts can add to an outage, some of which begin again."""
        plan, times = self._plan, list[float]()
        for index, node in enumerate(plan.nodes):
            own = reach(node.restart)
            if own and not node.freeze:
                own *= math.exp(min(own * self._failure_rate(index), 5.0))
            times.append(own + max((times[member] for member in node.members), default=0.0))
        return max(times)

    def _failure_rate(self, node: int) -> float:
        units = (self._plan.units[unit] for unit in self._plan.units_beneath(node))
        return sum(_rate(mode.life) for unit in units for mode in unit.modes)

    def _buffer_memory(self, index: int) -> float:
        """A level is forgotten once the buffer has filled, or outages have emptied it."""
        plan, node = self._plan, self._plan.nodes[index]
        assert node.buffer is not None
        size, flow = node.buffer.size, plan.demand or 1.0
        surplus = rated_flow(plan, node.members[0]) - flow
        filling = max(size / surplus if surplus > 0 else math.inf, node.buffer.refill)
        outages = (self._outages[unit] for unit in plan.units_beneath(index))
        outage = max(filter(math.isfinite, outages), default=0.0)
        if not (down := min(self._failure_rate(index) * outage, 1.0)):
            return max(size / flow, filling if math.isfinite(filling) else 0.0)
        wandering = min(max(size / flow / outage, 1.0), _MOST_WANDERING)
        return max(size / flow, wandering * min(filling, size / flow / down))

    def _prompted_rate(self, index: int, job: Mode | Task) -> float:
        """Give the rate of a job that has no life or interval of its own to start it."""
        plan = self._plan
        if isinstance(job, Mode):
            modes = plan.units[index].modes  # none, if the job is a state machine's
            return self._imposed[index][modes.index(job)] if modes else 0.0
        prompts = (index,) if job.opportunity is None else plan.units_beneath(plan.system)
        rate = _slowest_rate(plan, prompts, self._imposed)
        return min(rate, 1 / job.opportunity) if job.opportunity else rate

    def _event_rates(self) -> Iterator[float]:
        yield from map(_job_rate, jobs(self._plan))
        yield from (_rate(shutdown.every) for shutdown in self._plan.shutdowns)
        yield from (_rate(cause.life) for cause in self._plan.common_causes)
        if self._round:
            yield len(self._plan.phases) / self._round
        yield from (1 / block.rotate for block in self._plan.standbys if block.rotate)
        for unit in self._plan.units:
            if unit.machine and (slowest := machine_memory(unit.machine)):
                yield max(1 / slowest, steady_moves(unit.machine, slowest))
            elif unit.net:
                yield net_pace(unit)

    def _memories(self) -> Iterator[float]:
        """Yield the time that each part of the plan takes to forget its past."""
        plan = self._plan
        yield from self._queues
        yield self._restarts
        yield from map(self._buffer_memory, plan.buffers)
        for shutdown in plan.shutdowns:  # imperfect ones leave an age that settles slowly
            yield self._cycle(shutdown) / shutdown.restoration
        # So that a window opens at a uniform phase, or after the last change.
        yield from (profile.period / 3 for profile in profiles(plan))
        for cause in plan.common_causes:
            lasting = (
                u in self._service_shares or math.isinf(self._outages[u]) for u in cause.members
            )
            if cause.life.family is not Family.EXPONENTIAL or any(lasting):
                yield reach(cause.life)
        for block in plan.standbys:
            members = len(block.units)
            yield max(members * (block.rotate or 0.0), reach(block.outage), reach(block.manual))
        for index, stock in enumerate(plan.stocks):
            if rate := sum(self._requests[index]):
                drain = (stock.initial + stock.order + stock.order**2 / 20) / rate
                supply = self._supply(index)
                scrapped = 1 - stock.repair.share if stock.repair else 1.0
                yield supply + drain if math.isfinite(supply) else drain / (scrapped or 1.0)
        for index, unit in enumerate(plan.units):
            if unit.machine:
                yield machine_memory(unit.machine)
            if unit.net:
                yield max([net_memory(unit), *(reach(move.after) for move in unit.net.transitions)])
            for task in unit.tasks:
                speed = (mean_speed(unit) or 1.0) if task.clock is Clock.AGE else 1.0
                yield max(
                    reach(task.every) / speed, reach(task.first) / speed, reach(task.duration)
                )
            for mode in unit.modes:
                yield reach(mode.delay) + reach(mode.repair)
                yield self._life_memory(index, mode) / (mean_speed(unit) or 1.0)
                if math.isfinite(hidden := hiding(self._plan, unit, mode)):
                    yield hidden

    def _outage(self, unit: Unit) -> float:
        if unit.net:  # it may pass through many markings while it is down
            return _net_outage(unit)
        if unit.machine:
            stays = zip(state_stays(unit.machine), unit.machine.up, strict=True)
            longest = max((stay for stay, up in stays if not up), default=0.0)
            return longest + max(map(self._waits, jobs_of(unit)), default=0.0)
        times = [0.0]
        for mode in unit.modes:
            work = math.inf if mode.repair is None else reach(mode.repair)
            times.append(
                hiding(self._plan, unit, mode) + reach(mode.delay) + self._waits(mode) + work
            )
        times += (reach(task.duration) + self._waits(task) for task in unit.tasks if task.offline)
        return max(times)

    def _waits(self, job: Mode | Task) -> float:
        wait = 0.0
        for crew, members in needs(job):
            wait += self._queues[crew] if self._plan.crews[crew].size >= members else math.inf
        if job.stock is not None:
            wait += self._supply(job.stock)
        if isinstance(job, Mode) and job.wait_for is not None:
            wait += self._cycle(self._plan.shutdowns[job.wait_for])
        return wait

    def _life_memory(self, index: int, mode: Mode) -> float:
        unit = self._plan.units[index]
        if mode.life is None:
            struck = self._imposed[index][unit.modes.index(mode)]
            awaited = struck and math.isinf(self._outages[index])
            return 1 / (struck * self._share_for_good(index, mode)) if awaited else 0.0
        share = self._service_shares.get(index)
        speed = self._slowest_load * (1.0 if share is None else max(unit.dormancy, share))
        if math.isinf(self._outages[index]):  # the unit may stay down, so its failure is awaited
            life = max(reach(mode.life), _prolonged_life(self._plan, unit, mode))
            for_good = self._share_for_good(index, mode)
            return max(life / for_good, self._ageing_memory(unit, mode)) / speed
        if mode.life.family is Family.EXPONENTIAL:  # no age to forget, but perhaps a role
            renews = any(task.clock is Clock.AGE and task.every for task in unit.tasks)
            return 0.0 if share is None and not renews else mean(mode.life)
        return self._ageing_memory(unit, mode) / speed

    def _share_for_good(self, index: int, mode: Mode) -> float:
        """Give the share of its failures that are the last, for a unit that may stay down."""
        hidden = 1 - mode.coverage_in_service
        return hidden if index not in self._service_shares and 0 < hidden < 1 else 1.0

    def _ageing_memory(self, unit: Unit, mode: Mode) -> float:
        life = mean(mode.life)
        tasks = renewals(unit, mode)
        if dates := [reach(task.every) for task in tasks if task.clock is Clock.CALENDAR]:
            return min(reach(mode.life), *dates)
        memory = reach(mode.life) / (mode.restoration or 1.0)
        if len(self._plan.units) == 1 or life == 0:  # the random start takes care of one phase
            return memory
        # Units that start together drift apart by the spread of each cycle.
        variance = variance_of(mode.life) + variance_of(mode.repair) + variance_of(mode.delay)
        if variance <= 1e-12 * life**2:
            return memory
        memory = max(memory, life * min(life**2 / variance / (2 * math.pi**2), _MOST_CYCLES))
        # Under replacement by age only a failure shifts the phase; take the life as Weibull.
        age = min((mean(task.every) for task in tasks), default=life)
        if 0 < age < life:
            early = (age / life) ** max(life / math.sqrt(variance), 1.0)
            memory = max(memory, age / max(early, 1 / _MOST_CYCLES))
        return memory

    @cached_property
    def _slowest_load(self) -> float:
        return min([1.0, *(f for load in self._plan.loads for f in load.factors if f > 0)])

    def _shares_of_service(self) -> dict[int, float]:
        """Give each unit beneath a standby block the share of the time that it serves."""
        shares: dict[int, float] = {}
        for block in self._plan.standbys:
            first = [mode for unit in block.units[0] for mode in self._plan.units[unit].modes]
            relief = sum(
                _rate(mode.life) * (mean(mode.repair) + mean(mode.delay)) for mode in first
            )
            for starts, units in zip(block.starts, block.units, strict=True):
                share = block.running / len(block.units)
                if block.failback and not block.rotate and not starts and relief:
                    share = min(share, max(relief, 1 / _MOST_CYCLES))
                for unit in units:
                    shares[unit] = shares.get(unit, 1.0) * share
        return shares


def _job_rate(job: Mode | Task) -> float:
    return _rate(job.life if isinstance(job, Mode) else job.every)


def _rate(law: Law | None) -> float:
    return 1 / mean(law) if mean(law) else 0.0


def _imposed_rates(plan: Plan) -> list[list[float]]:
    """Give the rate at which shocks, dependencies and failed takeovers strike each mode."""
    rates = [[0.0] * len(unit.modes) for unit in plan.units]
    for cause in plan.common_causes:
        for unit, mode in zip(cause.members, cause.modes, strict=True):
            rates[unit][mode] += _rate(cause.life)
    for rule in plan.dependencies:
        rate = rule.probability * _slowest_rate(plan, plan.units_beneath(rule.trigger), rates)
        for unit, mode in zip(rule.fails, rule.modes, strict=True):
            rates[unit][mode] += rate
    for block in plan.standbys:
        if block.fails:
            rate = block.fails * _slowest_rate(plan, plan.units_beneath(block.node), rates)
            for unit, mode in (failures[0] for failures in block.strikes if failures):
                rates[unit][mode] += rate
    return rates


def _slowest_rate(plan: Plan, units: Iterable[int], imposed: list[list[float]]) -> float:
    """Give the least rate of failure among those of some units that fail at all."""
    rates = []
    for index in units:
        unit = plan.units[index]
        memory = machine_memory(unit.machine) if unit.machine else 0.0
        memory = memory or net_memory(unit)
        own = 1 / memory if memory else sum(_rate(mode.life) for mode in unit.modes)
        rates.append(own + sum(imposed[index]))
    return min(filter(None, rates), default=0.0)


def _prolonged_life(plan: Plan, unit: Unit, mode: Mode) -> float:
    """Give the time to a failure that renewals put off; 0 if they put off none, or undo all."""
    ages = [mean(task.every) for task in renewals(unit, mode)]
    life = mode.life
    undone = not mode.coverage_in_service and math.isfinite(hiding(plan, unit, mode))
    if not (ages and life) or life.family is Family.EXPONENTIAL or undone:
        return 0.0
    from simdep.exact.laws import lifetime  # slow to load, and seldom needed

    early = float(lifetime(life).failed(min(ages)))
    return min(ages) / max(early, _LEAST_CHANCE) if early else 0.0


def hiding(plan: Plan, unit: Unit, mode: Mode) -> float:
    """Give the time for which a failure may stay hidden; infinite where no task finds it."""
    if not can_hide(mode):
        return 0.0
    tasks = finders(unit, unit.modes.index(mode))
    done = (t for t in tasks if t.every and (t.crew is None or plan.crews[t.crew].size))
    return min((reach(task.every) / task.detects for task in done), default=math.inf)


def _queue(crew: Crew, work: list[tuple[float, Law | None]]) -> float:
    """Give the time in which a crew's queue builds up or clears."""
    if not crew.size or not work:
        return 0.0
    on_shift = share_on_shift(crew)
    if not on_shift:
        return 0.0
    busy = sum(rate * (mean(law) + mean(crew.travel)) for rate, law in work)
    load = busy / (crew.size * on_shift)
    ahead = min(len(work) / crew.size, 1 / max(1 - math.sqrt(load), 1e-3) ** 2)
    longest = max(reach(law) for _, law in work) + reach(crew.travel)
    return ahead * longest / on_shift + (WEEK if crew.shift else 0.0)


def _net_outage(unit: Unit) -> float:
    if not (machine := unit.machine):
        return math.inf
    stays = [stay for stay, up in zip(state_stays(machine), machine.up, strict=True) if not up]
    return sum(stays) or machine_memory(machine)
