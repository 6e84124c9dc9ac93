"""A plan turned into a world at the moment before time 0."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from simdep.engine.buffering import Storage, add_stoppages
from simdep.engine.interface import Cost
from simdep.engine.net_building import add_nets
from simdep.engine.organising import NO_TIME, Organiser, share_queues, team_of
from simdep.engine.organising import stream as _stream
from simdep.engine.phasing import build_phasing
from simdep.engine.rules import elements, observers, state
from simdep.engine.rules.ageing import change_pace
from simdep.engine.rules.books import Books
from simdep.engine.rules.elements import NEVER, Cause
from simdep.engine.rules.flows import mark_flow_stale, update_flows
from simdep.engine.rules.order import Turn
from simdep.engine.rules.records import Bounded
from simdep.engine.rules.sampling import Sampler, sampler_of
from simdep.engine.rules.structure import evaluate, set_state
from simdep.engine.rules.world import World
from simdep.engine.scheduling import build_profile, follow_profiles
from simdep.engine.wiring import list_defer_scope, wire_nodes, wire_restraints
from simdep.plan import tables, walks
from simdep.plan.clashes import follows, is_only_a_cost
from simdep.plan.laws import Law
from simdep.plan.net_rows import constant_of
from simdep.plan.tables import Kind, Plan

AT_HAND = tables.Crew("", size=2**62, preempt=False, shift=None, work_cost=0.0, salary=0.0)
CLOCK_RANGE = 2.0**34  # in shortest durations, which then keep six digits


def build_world(plan: Plan, producers: Sequence[int], room: int = 0) -> World:
    """`room` is for lists that have no bound, where the world is to be laid out flat."""
    world = _Builder(plan, room).world(producers)
    add_nets(plan, world)
    _take_first_state(world)
    return world


def _clock_range(plan: Plan) -> float:
    durations = [law.rough_mean for law in walks.laws(plan)]
    durations += (unit.machine.step or 0.0 for unit in plan.units if unit.machine)
    moves = (move for unit in plan.units if unit.net for move in unit.net.transitions)
    rates = (constant_of(move.rate) for move in moves if not (move.priority or move.after))
    durations += (1 / rate for rate in rates if rate)
    shortest = min((duration for duration in durations if duration > 0), default=math.inf)
    return 2.0 ** math.ceil(math.log2(min(max(shortest * CLOCK_RANGE, 1.0), 1e300)))


class _Builder:
    def __init__(self, plan: Plan, room: int) -> None:
        self.plan, self.room = plan, room
        self.timers: list[elements.Timer] = []
        # By identity: the units of one component share their laws and modes, and so the cache.
        self._samplers: dict[int, Sampler] = {}
        self._modes: dict[int, tuple[state.Mode, ...]] = {}
        self.crews = [self.crew(i, crew) for i, crew in enumerate((*plan.crews, AT_HAND))]
        share_queues(plan, self.crews)
        self.stocks = [self.stock(i, stock) for i, stock in enumerate(plan.stocks)]
        self.nodes = [
            state.Node(i, node.kind, node.need, len(node.members), in_series=node.in_series)
            for i, node in enumerate(plan.nodes)
        ]
        self.timed_jobs: list[state.Job] = []
        self.units = [self.unit(i, unit) for i, unit in enumerate(plan.units)]
        self.standbys = [self.standby(i, standby) for i, standby in enumerate(plan.standbys)]
        self.causes = [self.common_cause(i) for i in range(len(plan.common_causes))]
        wire_nodes(plan, self.nodes, self.units)
        list_defer_scope(plan, self.units)
        self.storage = Storage(plan, self.nodes, self.timer)
        self.stoppages = add_stoppages(plan, self.nodes, self.units, self.timer)
        self.phasing = build_phasing(plan, self.nodes, self.units, self.timer)
        self.schedules = follow_profiles(plan, self.units, self.timer)

    def world(self, producers: Sequence[int]) -> World:
        plan, nodes = self.plan, self.nodes
        tasks = [task for unit in self.units for task in unit.tasks]
        producing = [] if plan.demand is None else list(producers) or [plan.system]
        demand = plan.demand or float(bool(plan.buffers))
        jobs = [*(unit.job for unit in self.units), *self.timed_jobs]
        organiser = Organiser(plan, nodes, self.units, self.crews, self.stocks, jobs, self.timer)
        rosters, shutdowns, berths = organiser.rosters(), organiser.shutdowns(), organiser.berths()
        organiser.link_stocks()
        return World(
            books=Books(),
            clock_range=_clock_range(plan),
            most_ties=10_000 + 100 * (len(nodes) + len(tasks) + len(jobs) - len(self.units)),
            system=nodes[plan.system],
            target=nodes[plan.system],
            blamed=Bounded(len(nodes)),
            holders=Bounded(len(nodes)),
            fallen=Bounded(len(nodes)),
            climbed=Bounded(len(nodes)),
            reassigned=Bounded(5 * len(jobs)),
            preempted=Bounded(len(jobs) if plan.crews else 0),
            touched=Bounded(len(self.units)),
            moved=Bounded(len(self.timers)),
            untold=Bounded(sum(len(node.parents) for node in nodes)),
            changed=Bounded(len(nodes)),
            unsettled=Bounded(len(self.standbys)),
            stale_flows=Bounded(len(nodes) if plan.highest_flow else 0),
            switched=Bounded(len(nodes) if self.standbys else 0),
            freeze=plan.freeze,
            demand=demand,
            wanted=build_profile(plan.demand_profile or demand),
            has_costs=plan.has_costs,
            downtime_cost=plan.costs.downtime,
            shortfall_cost=plan.costs.lost_production,
            volume_cost=plan.costs.lost_volume,
            anything_else=len(plan.units) + len(plan.common_causes) + len(shutdowns),
            units=tuple(self.units),
            doubtful=tuple(unit for unit in self.units if unit.failed_at_start > 0),
            nodes=tuple(nodes),
            jobs=tuple(jobs),
            timers=tuple(self.timers),
            standbys=tuple(self.standbys),
            common_causes=tuple(self.causes),
            dependencies=self.dependencies(),
            restraints=wire_restraints(plan, nodes, self.units),
            opportunities=organiser.link_opportunities(),
            crews=tuple(self.crews),
            rosters=rosters,
            stocks=tuple(self.stocks),
            shutdowns=shutdowns,
            berths=berths,
            watched_berths=organiser.watched(berths),
            follows_jobs=bool(shutdowns or berths),
            producers=tuple(observers.Producer(nodes[n], demand) for n in producing),
            schedules=self.schedules,
            stopped=Bounded(len(self.stoppages)),
            buffers=self.storage.buffers,
            refill_order=self.storage.refill_order,
            supplies=tuple(self.storage.supplies.values()),
            supply_of=self.storage.supply_of,
            demand_timer=self.storage.demand_timer,
            phasing=self.phasing,
        )

    def sampler(self, law: Law) -> Sampler:
        if id(law) not in self._samplers:
            self._samplers[id(law)] = sampler_of(law)
        return self._samplers[id(law)]

    def optional(self, law: Law | None) -> Sampler | None:
        return None if law is None else self.sampler(law)

    def timer(self, turn: Turn, subject: int) -> elements.Timer:
        self.timers.append(elements.Timer(len(self.plan.units) + len(self.timers), turn, subject))
        return self.timers[-1]

    def crew(self, index: int, row: tables.Crew) -> state.Crew:
        # The repairer who is always at hand has no shifts, and so needs no slot.
        timer = (
            elements.Timer(-1, Turn.SHIFT, index)
            if row is AT_HAND
            else self.timer(Turn.SHIFT, index)
        )
        crew = state.Crew(index, row.size, row.size, timer, preempt=row.preempt)
        crew.work_cost, crew.salary = row.work_cost, row.salary
        if row.shift is not None:
            crew.on_shift = crew.starts_on_shift = row.shift.on_at_start
            crew.finish = row.shift.finish
            crew.changes = row.shift.changes
        crew.interrupts = crew.preempt or bool(crew.changes)
        return crew

    def stock(self, index: int, stock: tables.Stock) -> state.Stock:
        return state.Stock(
            index=index,
            balance=stock.initial,
            lead_time=self.optional(stock.lead_time),
            reorder_at=stock.reorder_at,
            order=stock.order,
            unit_cost=stock.unit_cost,
            holding_cost=stock.holding_cost,
            lead_times=_stream(stock.name, "lead time"),
            timer=self.timer(Turn.DELIVERY, index),
            arrivals=Bounded(self.room),
            chances=_stream(stock.name, "scrap"),
        )

    def unit(self, index: int, row: tables.Unit) -> state.Unit:
        if id(row.modes) not in self._modes:
            self._modes[id(row.modes)] = tuple(self.mode(row, n) for n in range(len(row.modes)))
        unit = state.Unit(
            index=index,
            node=self.nodes[index],
            modes=self._modes[id(row.modes)],
            lives=_stream(row.name, "life"),
            job=state.Job(index, _stream(row.name, "repair"), _stream(row.name, "delay")),
            chances=_stream(row.name, "chance"),
            age=row.age,
            dormancy=row.dormancy,
            capacity=row.capacity,
            failed_at_start=row.failed_at_start,
            start_mode=row.start_mode,
        )
        unit.job.unit = unit
        if row.age_law is not None:
            unit.initial_age = elements.InitialAge(
                self.sampler(row.age_law), _stream(row.name, "age")
            )
        if row.machine is not None:
            unit.machine = self.machine(unit, row.name, row.machine)
        partial = [number for number, mode in enumerate(row.modes) if mode.carries is not None]
        if row.renews_mode or partial:
            unit.mode_ages = tuple(
                state.ModeAge(mode, _stream(_mode_name(row, own), "life"), row.age, 0.0, -row.age)
                for mode, own in zip(unit.modes, row.modes, strict=True)
            )
        for number in partial:
            own, mode = unit.mode_ages[number], row.modes[number]
            own.job, own.carries = (
                self.timed_job(unit, _mode_name(row, mode), number),
                mode.carries or 0.0,
            )
        if partial:
            unit.jobs += (unit.job,)
        unit.tasks = tuple(self.task(unit, row, number) for number in range(len(row.tasks)))
        return unit

    def timed_job(self, unit: state.Unit, name: str, number: int) -> state.Job:
        """Give a unit one more job, for a mode that fails partly or for a transition."""
        index = len(self.plan.units) + len(self.timed_jobs)
        streams = _stream(name, "repair"), _stream(name, "delay")
        job = state.Job(index, *streams, unit, self.timer(Turn.WORK_ENDS, index), number=number)
        self.timed_jobs.append(job)
        unit.jobs += (job,)
        return job

    def mode(self, unit: tables.Unit, index: int) -> state.Mode:
        mode, repair = unit.modes[index], None
        if mode.repair is not None:
            repair = self.work(Cost.REPAIR, mode, self.sampler(mode.repair), _flags(unit, [index]))
        life = self.optional(mode.life)
        return state.Mode(index, life, repair, mode.coverage_in_service, mode.coverage_standby)

    def work(
        self, kind: Cost, row: tables.Mode | tables.Task, duration: Sampler, modes: tuple[bool, ...]
    ) -> state.Work:
        return state.Work(
            kind=kind,
            crew=self.crews[-1 if row.crew is None else row.crew],
            team=team_of(walks.needs(row), self.crews),
            priority=tables.LEAST_URGENT if row.crew is None else row.priority,
            duration=duration,
            delay=self.optional(row.delay) if isinstance(row, tables.Mode) else None,
            stock=None if row.stock is None else self.stocks[row.stock],
            cost=row.cost,
            restoration=row.restoration,
            kijima=row.kijima,
            modes=modes,
            offline=row.offline and (isinstance(row, tables.Task) or row.carries is not None),
            defer=isinstance(row, tables.Task) and row.defer,
            wait_for=-1 if isinstance(row, tables.Task) or row.wait_for is None else row.wait_for,
        )

    def task(self, unit: state.Unit, row: tables.Unit, number: int) -> state.Task:
        task = row.tasks[number]
        kind = Cost.PREVENTIVE if task.preventive else Cost.INSPECTION
        # Numbered within its kind, so that adding one kind leaves the other's draws alone.
        earlier = sum(other.preventive == task.preventive for other in row.tasks[:number])
        name = f"{row.name}:{kind.name} {earlier}"
        return state.Task(
            unit=unit,
            number=number,
            work=self.work(
                kind, task, self.optional(task.duration) or NO_TIME, _flags(row, task.modes)
            ),
            clock=task.clock,
            every=self.optional(task.every),
            first=self.optional(task.first),
            phase=task.phase,
            detects=task.detects,
            reveals=task.reveals,
            is_only_a_cost=is_only_a_cost(task),
            follows=tuple(follows(task, other, row) for other in row.tasks),
            warning=-math.inf if task.warning is None else task.warning,
            opportunity=NEVER if task.opportunity is None else task.opportunity,
            intervals=_stream(name, "interval"),
            durations=_stream(name, "duration"),
            findings=_stream(name, "finding"),
        )

    def machine(self, unit: state.Unit, name: str, machine: tables.Machine) -> state.Machine:
        exits: list[list[tables.Transition]] = [[] for _ in machine.states]
        worked: list[list[state.JobMove]] = [[] for _ in machine.states]
        for number, move in enumerate(machine.transitions):
            if move.after is None or not move.is_job:
                exits[move.source].append(move)
                continue
            job = self.timed_job(unit, f"{name}:transition {number}", number)
            work = self.work(Cost.REPAIR, move.as_repair, self.sampler(move.after), ())
            worked[move.source].append(state.JobMove(job, work, move.target))
        unit.share = machine.share(machine.start)
        states = tuple(
            state.MachineState(
                up=machine.up[number],
                share=machine.share(number),
                job_moves=tuple(worked[number]),
                targets=tuple(move.target for move in moves),
                delays=tuple(self.sampler(move.after) for move in moves if move.after is not None),
                probabilities=tuple(move.probability for move in moves),
                leaving=math.fsum(move.probability for move in moves),
            )
            for number, moves in enumerate(exits)
        )
        return state.Machine(states, machine.step or 0.0, machine.start)

    def standby(self, index: int, row: tables.Standby) -> state.Standby:
        node = self.plan.nodes[row.node]
        standby = state.Standby(
            index=index,
            node=self.nodes[row.node],
            lost=self.nodes[row.lost],
            level=row.level,
            running=row.running,
            fails=row.fails,
            bumpless=row.bumpless,
            outage=self.optional(row.outage),
            manual=self.optional(row.manual),
            failback=row.failback,
            rotate=row.rotate or NEVER,
            chances=_stream(node.name, "takeover"),
            outages=_stream(node.name, "outage"),
            timer=self.timer(Turn.OUTAGE_ENDS, index),
            serving=sum(row.starts),
        )
        standby.node.standby = standby.lost.standby = standby
        standby.lost.need = node.need
        driven = set(node.drives)
        standby.seats = tuple(
            state.Seat(
                standby=standby,
                member=self.nodes[member],
                units=tuple(self.units[unit] for unit in row.units[seat]),
                strikes=self.failures(row.strikes[seat] if row.fails else ()),
                driven=member in driven,
                serving=row.starts[seat],
            )
            for seat, member in enumerate(node.members)
        )
        for seat in standby.seats:
            seat.member.seats += (seat,)
            seat.member.taken |= seat.serving
        for unit in {unit for seat in standby.seats for unit in seat.units}:
            unit.standbys += (standby,)
        return standby

    def failures(self, pairs: Iterable[tuple[int, int]]) -> tuple[state.Failure, ...]:
        return tuple(state.Failure(self.units[unit], mode) for unit, mode in pairs)

    def common_cause(self, index: int) -> observers.CommonCause:
        row = self.plan.common_causes[index]
        failures = self.failures(zip(row.members, row.modes, strict=True))
        streams = _stream(row.name, "shock"), _stream(row.name, "shock coverage")
        return observers.CommonCause(
            index, self.sampler(row.life), failures, *streams, self.timer(Turn.SHOCK, index)
        )

    def dependencies(self) -> tuple[state.Dependency, ...]:
        built = []
        seen: Counter[int] = Counter()
        for row in self.plan.dependencies:
            seen[row.trigger] += 1
            stream = _stream(self.plan.nodes[row.trigger].name, f"dependency {seen[row.trigger]}")
            fails = self.failures(zip(row.fails, row.modes, strict=True))
            built.append(state.Dependency(fails, row.probability, stream))
            self.nodes[row.trigger].dependencies += (built[-1],)
        return tuple(built)


def _mode_name(unit: tables.Unit, mode: tables.Mode) -> str:
    return f"{unit.name}.{mode.name}" if mode.name else unit.name


def _flags(unit: tables.Unit, modes: Sequence[int]) -> tuple[bool, ...]:
    return tuple(mode in modes for mode in range(len(unit.modes)))


def _take_first_state(world: World) -> None:
    """Bring down what is down with every unit working. Each replication then judges it."""
    for unit in world.units:
        change_pace(world, unit)
        if unit.machine is not None and unit.machine.net is None:
            world.culprit = unit.index
            set_state(world, unit.node, unit.machine.states[unit.machine.state].up, Cause.KNOWN)
            set_state(world, unit.aspects[unit.machine.state], False, Cause.KNOWN)
    for node in world.nodes:
        if node.unit is None and node.kind is not Kind.GATE:
            set_state(world, node, evaluate(world, node), Cause.KNOWN)
    for node in reversed(world.nodes):
        mark_flow_stale(world, node)
    update_flows(world)
