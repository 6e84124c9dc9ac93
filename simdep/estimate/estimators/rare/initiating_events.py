"""All that can go wrong in a plan, each with a rough count and a rough length.

These only tell what a run may have missed, and steer its effort. No estimate rests on them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scipy import special

from simdep.estimate.estimators.durations import mean
from simdep.estimate.estimators.net_scales import with_rough_machines
from simdep.estimate.estimators.rare.blind_spots import has_steps
from simdep.estimate.estimators.rare.event import InitiatingEvent
from simdep.estimate.estimators.rare.machine_events import machine_events
from simdep.estimate.estimators.rare.strata import Draws
from simdep.estimate.estimators.rare.tails import (
    exposure,
    in_range,
    life_rate,
    long_parts,
    short_life,
)
from simdep.estimate.estimators.timescales import hiding
from simdep.plan.laws import Law
from simdep.plan.tables import Failure, Kind, Mode, Plan, Standby, Task, Unit
from simdep.plan.walks import jobs_of, renewals, share_on_shift

_CYCLES_OUTLASTED = 7.0  # a life longer than so many mean cycles of its unit hardly ever runs out
_MOST_AGEING = 30.0  # by which imperfect repair is taken to raise a rate
_LIKELY = 0.2  # that a unit fails while its crew is taken
_MOST_QUEUED = 20


def list_events(plan: Plan, span: float, subject: int | None = None) -> list[InitiatingEvent]:
    """List what can happen between time 0 and `span`, for a `subject` that may be a state."""
    return [
        event
        for event in _Finder(with_rough_machines(plan), span).events(subject)
        if event.rate > 0
    ]


class _Finder:
    def __init__(self, plan: Plan, span: float) -> None:
        self.plan, self.span = plan, span
        self.aspects: dict[tuple[int, int], int] = {
            (node.members[0], node.detail): index
            for index, node in enumerate(plan.nodes)
            if node.kind in (Kind.MODE, Kind.STATE)
        }
        known: dict[tuple[str, float], list[float]] = {}
        for unit in plan.units:
            if (unit.component, unit.age) not in known:
                known[unit.component, unit.age] = [self.rate(unit, job) for job in jobs_of(unit)]
        self.rates = [known[unit.component, unit.age] for unit in plan.units]
        self.imposed = list(self.imposed_failures())
        self.struck: defaultdict[Failure, float] = defaultdict(float)
        for event, failures in self.imposed:
            for failure in failures:
                self.struck[failure] += event.rate
        self.requests: defaultdict[int | None, float] = defaultdict(float)
        self.users: defaultdict[int | None, list[tuple[float, int]]] = defaultdict(list)
        for index, (unit, rates) in enumerate(zip(plan.units, self.rates, strict=True)):
            for number, (job, rate) in enumerate(zip(jobs_of(unit), rates, strict=True)):
                self.requests[job.stock] += rate + self.struck.get(Failure(index, number), 0.0)
                alone = job.crew is not None and plan.crews[job.crew].size == 1
                if alone and isinstance(job, Mode):
                    self.users[job.crew].append((rate, index))
        for users in self.users.values():
            users[:] = sorted(users, reverse=True)[:_MOST_QUEUED]

    def events(self, subject: int | None) -> Iterator[InitiatingEvent]:
        plan = self.plan
        watched = {subject, plan.system, *(m for node in plan.nodes for m in node.members)}
        for index, unit in enumerate(plan.units):
            if unit.net and unit.machine:
                moves = machine_events(index, unit, {}, self.span)
                yield from (replace(move, draws=None) for move in moves)  # a net has other streams
            elif unit.machine:
                nodes = (self.aspects[index, state] for state in range(len(unit.machine.states)))
                states = {node: state for state, node in enumerate(nodes) if node in watched}
                yield from machine_events(index, unit, states, self.span)
            else:
                for event in self.of_unit(index, unit):
                    yield event
                    yield from self.of_queue(event)
        for event, failures in self.imposed:
            yield event
            yield from self.of_hidden(event, failures)
        for block in plan.standbys:
            yield from self.of_standby(block)

    def imposed_failures(self) -> Iterator[tuple[InitiatingEvent, Sequence[Failure]]]:
        plan, span = self.plan, self.span
        for cause in plan.common_causes:
            rate = life_rate(cause.life, 0.0, span)
            draws = short_life(f"{cause.name}:shock", cause.life, 0.0, span, rate * span)
            struck = list(map(Failure, cause.members, cause.modes))
            shock = self.strike(f'the common cause "{cause.name}"', rate, struck, draws)
            yield replace(shock, hastened=not has_steps(cause.life)), struck
        seen: Counter[int] = Counter()
        for rule in plan.dependencies:
            seen[rule.trigger] += 1
            trigger, rate = plan.nodes[rule.trigger].name, self.failure_rate(rule.trigger)
            stream = f"{trigger}:dependency {seen[rule.trigger]}"
            draws = in_range(stream, 0.0, rule.probability, rate * span)
            name = f'a failure that follows from "{trigger}"'
            struck = list(map(Failure, rule.fails, rule.modes))
            yield self.strike(name, rate * rule.probability, struck, draws), struck

    def rate(self, unit: Unit, job: Mode | Task) -> float:
        if isinstance(job, Task):
            return life_rate(job.every, 0.0, self.span)
        cycle = self.cycle(unit, job, 2.0)
        rate = life_rate(job.life, unit.age, cycle)
        if job.life and job.repair and job.restoration < 1:  # as if it were as bad as old
            old = min(exposure(job.life, unit.age, cycle) / cycle, _MOST_AGEING * rate)
            rate = max(rate, old * (1 - job.restoration))
        return rate / (1 + rate * self.outage(unit, job))

    def cycle(self, unit: Unit, mode: Mode, cycles: float) -> float:
        """Give about the longest that one life of a mode runs before other work renews it."""
        others = sum(
            1 / max(mean(other.life), 1.0)
            for other in (() if unit.renews_mode else unit.modes)
            if other is not mode and other.life and other.repair and other.restoration == 1
        )
        dates = (mean(task.every) for task in renewals(unit, mode))
        return max(min(self.span, cycles / others if others else math.inf, *dates), 1.0)

    def failure_rate(self, node: int) -> float:
        """Give the rate of failures of all the units beneath a node."""
        units = self.plan.units_beneath(node)
        return sum(sum(self.rates[u][: len(self.plan.units[u].modes)]) for u in units)

    def outage(self, unit: Unit, mode: Mode) -> float:
        """Give the time for which a failure usually keeps its unit down."""
        crew = None if mode.crew is None else self.plan.crews[mode.crew]
        pace = share_on_shift(crew) * bool(crew.size) if crew else 1.0
        if mode.repair is None or not pace:
            return self.span / 2
        hidden = 0.0 if mode.coverage_in_service else hiding(self.plan, unit, mode) / 2
        return min(hidden + mean(mode.delay) + mean(mode.repair) / pace, self.span / 2)

    def fee(self, job: Mode | Task, work: float) -> float:
        wage = 0.0 if job.crew is None else self.plan.crews[job.crew].work_cost
        part = 0.0 if job.stock is None else self.plan.stocks[job.stock].unit_cost
        return job.cost + part + wage * work

    def of_unit(self, index: int, unit: Unit) -> Iterator[InitiatingEvent]:
        rates = self.rates[index]
        struck = [self.struck.get(Failure(index, n), 0.0) for n in range(len(unit.modes))]
        failures = sum(rates[: len(unit.modes)]) + sum(struck)
        for number, mode in enumerate(unit.modes):
            label = f'"{unit.name}.{mode.name}"' if mode.name else f'"{unit.name}"'
            draws = self.early_failure(unit, mode, failures)
            nodes = (index, self.aspects[index, number]) if mode.name else (index,)
            work = min(mean(mode.repair), self.span)
            smooth = not (mode.life and has_steps(mode.life))
            failure = InitiatingEvent(
                f"a failure of {label}",
                rates[number],
                nodes,
                self.outage(unit, mode),
                draws,
                hastened=smooth and all(task.warning is None for task in unit.tasks),
                fee=self.fee(mode, work) if mode.repair else 0.0,
                work=work,
                crew=mode.crew,
            )
            yield failure
            if mode.repair:
                rate = failure.rate + struck[number]
                longer = replace(failure, failures=0.0, fee=0.0, work=0.0)
                longer = replace(longer, follows=rate * failure.hastened)
                yield from self.of_detection(unit, mode, longer, label, failures)
                yield from self.of_repair(unit, mode, replace(longer, rate=rate), label, failures)
        yield from self.of_tasks(index, unit)
        if chance := unit.failed_at_start:
            draws = Draws(f"{unit.name}:chance", 0.0, chance, 1)
            name = f'the failed_at_start of "{unit.name}"'
            start = self.strike(name, chance / self.span, [Failure(index, unit.start_mode)], draws)
            lasting = self.span if start.outage >= self.span / 2 else start.outage
            yield replace(start, outage=lasting, hastened=False, at_start=True)

    def early_failure(self, unit: Unit, mode: Mode, failures: float) -> Draws | None:
        if mode.life is None:
            return None
        within = self.cycle(unit, mode, _CYCLES_OUTLASTED)
        rate = sum(self.rate(unit, task) for task in unit.tasks if task.preventive)
        if unit.renews_mode:
            lives = (rate + self.rate(unit, mode)) * self.span
            return short_life(f"{unit.name}.{mode.name}:life", mode.life, unit.age, within, lives)
        lives, each = (rate + failures) * self.span, sum(bool(m.life) for m in unit.modes)
        return short_life(f"{unit.name}:life", mode.life, unit.age, within, lives, each)

    def of_detection(
        self, unit: Unit, mode: Mode, failure: InitiatingEvent, label: str, failures: float
    ) -> Iterator[InitiatingEvent]:
        if 0 < (cover := mode.coverage_in_service) < 1:
            yield replace(
                failure,
                name=f"a missed detection of {label}",
                rate=failure.rate * (1 - cover),
                outage=min(hiding(self.plan, unit, mode), self.span) / 2,
                draws=in_range(f"{unit.name}:chance", cover, 1.0, failures * self.span),
            )
        if mode.coverage_in_service and mode.coverage_standby < 1 and unit.dormancy:
            life = 1 / max(failure.rate, 1 / self.span)  # a demand finds it
            yield replace(
                failure,
                name=f"a hidden failure of {label} in standby",
                rate=failure.rate * unit.dormancy * (1 - mode.coverage_standby) / 2,
                outage=min(hiding(self.plan, unit, mode), life) / 2,
            )

    def of_hidden(
        self, event: InitiatingEvent, failures: Sequence[Failure]
    ) -> Iterator[InitiatingEvent]:
        """Tell of an imposed failure that goes undetected."""
        unit = self.plan.units[failures[0].unit]
        mode = unit.modes[failures[0].mode]
        if 0 < mode.coverage_in_service < 1:
            rate = event.rate * (1 - mode.coverage_in_service)
            outage = min(hiding(self.plan, unit, mode), self.span) / 2
            hidden = replace(event, rate=rate, outage=outage, failures=0.0, fee=0.0)
            yield replace(hidden, hastened=False, follows=event.rate * event.hastened)

    def of_repair(
        self, unit: Unit, mode: Mode, longer: InitiatingEvent, label: str, failures: float
    ) -> Iterator[InitiatingEvent]:
        """List the ways in which a repair takes longer than it usually does."""
        at_once = longer.hastened and mode.delay is None and mode.coverage_in_service > 0
        for purpose, law in (("repair", mode.repair), ("delay", mode.delay)):
            name, stream = f"a long {purpose} of {label}", f"{unit.name}:{purpose}"
            for part in self.long(replace(longer, name=name), law, stream, failures):
                work = part.outage if purpose == "repair" else 0.0
                fee = self.fee(mode, work) - self.fee(mode, 0.0)
                yield replace(part, hastened=at_once and purpose == "repair", work=work, fee=fee)
        if mode.stock is not None:
            yield from self.of_stock(mode.stock, longer)

    def of_queue(self, event: InitiatingEvent) -> Iterator[InitiatingEvent]:
        """Tell which other units would queue behind long work for a crew of one."""
        users = self.users[event.crew]
        queued = tuple(unit for rate, unit in users if rate * event.work > _LIKELY)
        if queued and event.rate * self.span < 1:
            share = min(users[0][0] * event.work / 2, 1.0)
            nodes, rate = tuple({*event.nodes, *queued}), event.rate * share
            yield InitiatingEvent(
                event.name, rate, nodes, event.work / 2, event.draws, False, failures=0.0
            )

    def long(
        self, usual: InitiatingEvent, law: Law | None, stream: str, calls: float
    ) -> Iterator[InitiatingEvent]:
        for low, high, length in long_parts(law) if law else ():
            yield replace(
                usual,
                rate=usual.rate * (high - low),
                outage=min(length, self.span / 2),
                draws=in_range(stream, low, high, calls * self.span),
                hastened=False,
            )

    def of_stock(self, index: int, failure: InitiatingEvent) -> Iterator[InitiatingEvent]:
        stock, requests = self.plan.stocks[index], self.requests[index]
        cover = max(stock.reorder_at + 1, 0) if stock.lead_time else stock.initial

        def short(lead: float) -> float:
            return float(special.gammainc(cover, requests * lead)) if cover else 1.0

        lead = min(mean(stock.lead_time) if stock.lead_time else math.inf, self.span / 2)
        name = f'a stock-out of "{stock.name}"'
        yield replace(
            failure,
            name=name if cover else failure.name,
            rate=failure.rate * short(lead) / (stock.order if cover else 1),
            outage=lead / (1 + cover / 2),
            draws=None if cover else failure.draws,
        )
        late = replace(failure, name=f'a long lead time of "{stock.name}"')
        for part in self.long(late, stock.lead_time, f"{stock.name}:lead time", requests):
            # One late order takes but one part out of circulation.
            chance = short(part.outage) if cover <= stock.order else 0.0
            starved = requests * part.outage
            yield replace(part, rate=part.rate * chance, stock=index, stock_outs=starved)

    def of_tasks(self, index: int, unit: Unit) -> Iterator[InitiatingEvent]:
        seen = {True: 0, False: 0}
        for task, rate in zip(unit.tasks, self.rates[index][len(unit.modes) :], strict=True):
            kind = "PREVENTIVE" if task.preventive else "INSPECTION"
            stream = f"{unit.name}:{kind} {seen[task.preventive]}:duration"
            seen[task.preventive] += 1
            work, nodes = mean(task.duration), (index,) * task.offline
            usual = InitiatingEvent(
                f'planned work on "{unit.name}"', rate, nodes, work, failures=0.0
            )
            yield replace(usual, fee=self.fee(task, work), work=work, crew=task.crew)
            longer = replace(usual, name=f"long {usual.name}", crew=task.crew)
            for part in self.long(longer, task.duration, stream, rate):
                fee = self.fee(task, part.outage) - self.fee(task, 0.0)
                yield replace(part, work=part.outage, fee=fee)

    def strike(
        self, name: str, rate: float, failures: Sequence[Failure], draws: Draws | None
    ) -> InitiatingEvent:
        """Describe a failure that is imposed on some units."""
        units = self.plan.units
        struck = [(units[unit], units[unit].modes[mode]) for unit, mode in failures]
        outage = max(self.outage(unit, mode) + self.wait(mode) for unit, mode in struck)
        fee = sum(self.fee(mode, mean(mode.repair)) for _, mode in struck if mode.repair)
        aspects = (self.aspects[failure] for failure in failures if failure in self.aspects)
        nodes = (*(failure.unit for failure in failures), *aspects)
        return InitiatingEvent(name, rate, nodes, min(outage, self.span / 2), draws, fee=fee)

    def wait(self, mode: Mode) -> float:
        """Give the wait for a part that is not kept in stock."""
        if mode.stock is None or (stock := self.plan.stocks[mode.stock]).initial:
            return 0.0
        return mean(stock.lead_time) if stock.lead_time else math.inf

    def of_standby(self, block: Standby) -> Iterator[InitiatingEvent]:
        name, spares = self.plan.nodes[block.node].name, len(block.units) - block.running
        most = self.failure_rate(block.node) * self.span
        members = sorted(map(self.failure_rate, self.plan.nodes[block.node].members))
        calls = sum(members[-block.running :])
        stream = f"{name}:takeover"
        units = [failures[0] for failures in block.strikes if failures]
        if block.fails and spares and units:
            draws = in_range(stream, 0.0, block.fails, most)
            failed = self.strike(f'a failed takeover in "{name}"', 0.0, units, draws)
            rate, fee = calls * block.fails, failed.fee / len(units)
            yield replace(failed, rate=rate, nodes=(), fee=fee)
            nodes, outage = (block.node, block.lost), failed.outage / (1 + spares)
            rate = calls * block.fails**spares
            yield replace(failed, rate=rate, nodes=nodes, outage=outage, fee=0.0)
        if block.outage and spares and (smooth := block.fails + block.bumpless) < 1:
            draws = in_range(stream, smooth, 1.0, most)
            rate, outage = calls * (1 - smooth), min(mean(block.outage), self.span / 2)
            bump = InitiatingEvent(
                f'a takeover outage of "{name}"', rate, (block.node,), outage, draws
            )
            yield bump
            longer = replace(bump, name=f'a long takeover outage of "{name}"', failures=0.0)
            yield from self.long(longer, block.outage, f"{name}:outage", rate)
