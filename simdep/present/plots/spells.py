"""The events of a trace, turned into the spells that units and crews spend in each state."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum

from simdep.engine.interface import Event
from simdep.engine.tracing import name_job
from simdep.plan.tables import Buffer, Kind, Need, Plan
from simdep.plan.walks import Work, needs


class State(Enum):
    UP = "Up"
    STANDBY = "In standby"
    DEGRADED = "Up, degraded"
    HIDDEN = "Failed, not yet found"
    WAITING = "Failed, waiting"
    TRAVEL = "Failed, crew on the way"
    REPAIR = "Under repair"
    PLANNED = "Down for planned work"
    DOWN = "Down"
    FULL = "Buffer full"
    PARTLY_FULL = "Buffer partly full"
    EMPTY = "Buffer empty"


_NOT_ON_A_UNIT = ("shutdown", "part", "berth")
_TAKING = ("travels", "work starts", "work resumes")
_LEAVING = ("work stops", "work ends", "dropped")
_LEVELS = {
    "full": State.FULL,
    "empty": State.EMPTY,
    "drains": State.PARTLY_FULL,
    "fills": State.PARTLY_FULL,
}

Changes = list[tuple[float, State]]


@dataclass
class _Unit:
    failed: State | None = None
    down: bool = False
    mode: str = ""
    partial: set[str] = field(default_factory=set)  # the modes that have failed partly
    share: float = 1.0  # of a machine's state
    at_work: set[str] = field(default_factory=set)  # the jobs whose work is going on
    changes: Changes = field(default_factory=list)


class History:
    """The changes of state of the system and each unit, and of the numbers at work in each crew."""

    def __init__(self, plan: Plan, events: Iterable[Event]) -> None:
        self._plan = plan
        self._numbers = {node.name: index for index, node in enumerate(plan.nodes)}
        self._crews = {crew.name: index for index, crew in enumerate(plan.crews)}
        self._drivers: dict[int, list[int]] = defaultdict(list)
        for index, node in enumerate(plan.nodes):
            for member in node.drives:
                self._drivers[member].append(index)
        self._serving = {
            (block.node, member)
            for block in plan.standbys
            for member, starts in zip(plan.nodes[block.node].members, block.starts, strict=True)
            if starts
        }
        self._units = [
            _Unit(down=bool(u.machine and not u.machine.up[u.machine.start])) for u in plan.units
        ]
        for unit, given in zip(self._units, plan.units, strict=True):
            unit.share = given.machine.share(given.machine.start) if given.machine else 1.0
        self.phases: list[tuple[float, str]] = []  # when each began
        self.system: Changes = [(0.0, State.UP)]
        self.buffers: dict[str, Changes] = {
            node.name: [(0.0, _first_level(node.buffer))] for node in plan.nodes if node.buffer
        }
        self.at_work = [[(0.0, 0)] for _ in plan.crews]
        self._rostered = [not crew.shift or crew.shift.on_at_start for crew in plan.crews]
        self._here = [not crew.call_out for crew in plan.crews]
        self.on_shift = [[(0.0, a and b)] for a, b in zip(self._rostered, self._here, strict=True)]
        self._teams: dict[tuple[str, str], list[tuple[Need, ...]]] = defaultdict(list)
        self._shutdowns = {shutdown.name: shutdown for shutdown in plan.shutdowns}
        self._stops = 0  # of the whole system
        self._stocks = {stock.name: stock for stock in plan.stocks}
        self._berths = {plan.nodes[berth.node].name: berth.crew for berth in plan.berths}
        self._review(0.0, range(len(plan.units)))
        for event in events:
            self._follow(event)

    @property
    def units(self) -> list[Changes]:
        return [unit.changes for unit in self._units]

    def _follow(self, event: Event) -> None:
        time, subject, what, detail = event
        if what.startswith(("shift", "access")) or what in ("arrives", "leaves"):
            crew = self._crews[subject]
            flags = self._here if what in ("arrives", "leaves") else self._rostered
            flags[crew] = what in ("shift starts", "access begins", "arrives")
            self.on_shift[crew].append((time, self._rostered[crew] and self._here[crew]))
        elif detail in _NOT_ON_A_UNIT and what in (*_TAKING, *_LEAVING, "due", "skipped", "ends"):
            self._follow_other_job(event)
        elif what.startswith(("takes over", "leaves service")):
            seat = self._numbers[detail], self._numbers[subject]
            (self._serving.add if what.startswith("takes") else self._serving.discard)(seat)
            self._review(time, self._plan.units_beneath(seat[1]))
        elif what in _LEVELS:
            self.buffers[subject].append((time, _LEVELS[what]))
        elif what == "phase begins":
            self._begin_phase(time, subject)
        elif what not in ("shock", "order", "delivery", "called"):
            node = self._numbers[subject]
            if node == self._plan.system and what in ("up", "down"):
                down = State.PLANNED if self._stops else State.DOWN
                self.system.append((time, State.UP if what == "up" else down))
            if node < len(self._units):
                self._follow_unit(node, event)
                self._review(time, [node])

    def _begin_phase(self, time: float, name: str) -> None:
        self.phases.append((time, name))
        drives = next(phase.drives for phase in self._plan.phases if phase.name == name)
        for node, members in drives:
            for member in self._plan.nodes[node].members:
                others = [driver for driver in self._drivers[member] if driver != node]
                self._drivers[member] = others + [node] * (member in members)
        self._review(time, range(len(self._units)) if drives else ())

    def _follow_unit(self, index: int, event: Event) -> None:
        unit, repair = self._units[index], event.detail == "repair"
        match event.event:
            case "up" | "down":
                unit.down = event.event == "down"
                unit.failed = unit.failed if unit.down else None
            case "fails partly" | "fails partly hidden":
                unit.partial.add(event.detail)
            case "moves" if machine := self._plan.units[index].machine:
                unit.share = machine.share(machine.states.index(event.detail))
            case "fails" | "fails hidden" | "found" if event.detail not in unit.partial:
                unit.mode = event.detail
                unit.failed = State.HIDDEN if event.event == "fails hidden" else State.WAITING
            case "travels":
                self._take(event, needs(self._work_for(index, event.detail)))
                unit.failed = State.TRAVEL if repair else unit.failed
            case "work starts" | "work resumes":
                self._take(event, needs(self._work_for(index, event.detail)))
                unit.at_work.add(event.detail)
                unit.failed = State.REPAIR if repair else unit.failed
            case "work stops" | "work ends" | "dropped":
                self._free(event)
                unit.at_work.discard(event.detail)
                unit.failed = State.WAITING if repair else unit.failed
        if event.event == "work ends":
            unit.partial -= self._mended_by(index, event.detail)

    def _mended_by(self, index: int, job: str) -> set[str]:
        unit = self._plan.units[index]
        mended = {m.name for n, m in enumerate(unit.modes) if name_job(unit, -2 - n) == job}
        for number, task in enumerate(unit.tasks):
            if task.preventive and task.restoration == 1 and name_job(unit, number) == job:
                mended |= {unit.modes[mode].name for mode in task.modes}
        return mended

    def _follow_other_job(self, event: Event) -> None:
        if event.detail == "shutdown" and event.event in ("work starts", "ends"):
            self._follow_shutdown(event)
        if event.event in _LEAVING:
            self._free(event)
        elif event.event not in _TAKING:
            return
        elif event.detail == "berth":
            self._take(event, (Need(self._berths[event.subject], 1),))
        elif event.detail == "shutdown":
            self._take(event, needs(self._shutdowns[event.subject]))
        elif repair := self._stocks[event.subject].repair:
            # Several parts may be at the bench. Where people travel, each is counted as they do.
            team = needs(repair)
            if event.event == "travels" or not any(self._plan.crews[n.crew].travel for n in team):
                self._teams[event.subject, event.detail].append(team)
                self._count(team, 1, event.time)

    def _follow_shutdown(self, event: Event) -> None:
        if self._shutdowns[event.subject].node == self._plan.system:
            self._stops += 1 if event.event == "work starts" else -1
            if self._stops and self.system[-1][1] is State.DOWN:
                self.system.append((event.time, State.PLANNED))

    def _work_for(self, index: int, job: str) -> Work:
        unit = self._plan.units[index]
        if job == "repair":
            return next(mode for mode in unit.modes if mode.name == self._units[index].mode)
        others = [m.as_repair for m in unit.machine.transitions] if unit.machine else unit.modes
        named: dict[str, Work] = {name_job(unit, -2 - n): each for n, each in enumerate(others)}
        return (named | {name_job(unit, n): task for n, task in enumerate(unit.tasks)})[job]

    def _take(self, event: Event, team: tuple[Need, ...]) -> None:
        if not (teams := self._teams[event.subject, event.detail]):
            teams.append(team)
            self._count(team, 1, event.time)

    def _free(self, event: Event) -> None:
        if teams := self._teams[event.subject, event.detail]:
            self._count(teams.pop(), -1, event.time)

    def _count(self, team: tuple[Need, ...], step: int, time: float) -> None:
        for crew, members in team:
            self.at_work[crew].append((time, self.at_work[crew][-1][1] + step * members))

    def _review(self, time: float, indices: Iterable[int]) -> None:
        for index in indices:
            changes, state = self._units[index].changes, self._state(index)
            if not changes or changes[-1][1] is not state:
                changes.append((time, state))

    def _state(self, index: int) -> State:
        unit, given = self._units[index], self._plan.units[index]
        if not unit.down:
            if unit.partial or unit.share < 1:
                return State.DEGRADED
            return State.UP if self._in_use(index) else State.STANDBY
        if any(job.startswith("repair of") or given.machine for job in unit.at_work):
            return State.REPAIR
        mendable = any(mode.repair for mode in given.modes if mode.name == unit.mode)
        if not given.modes or (unit.failed is State.WAITING and not mendable):
            return State.DOWN
        return unit.failed or State.PLANNED

    def _in_use(self, unit: int) -> bool:
        nodes, seen, pending = self._plan.nodes, {unit}, [unit]
        while pending:
            node = pending.pop()
            if nodes[node].root:
                return True
            for driver in self._drivers[node]:
                idle = nodes[driver].kind is Kind.STANDBY and (driver, node) not in self._serving
                if not idle and driver not in seen:
                    seen.add(driver)
                    pending.append(driver)
        return False


def _first_level(buffer: Buffer) -> State:
    if not buffer.start * buffer.size:
        return State.EMPTY
    return State.FULL if buffer.start == 1 else State.PARTLY_FULL


def spells(changes: Changes, start: float, end: float) -> list[tuple[float, float, State]]:
    """Give each spell that touches a window, cut to it. One of no length counts only if down."""
    ends = [time for time, _ in changes[1:]] + [end]
    return [
        (max(since, start), min(until, end), state)
        for (since, state), until in zip(changes, ends, strict=True)
        if until >= start and since <= end and (until > since or state is State.DOWN)
    ]
