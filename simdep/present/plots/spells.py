"""The events of a trace, turned into the spells that units and crews spend in each state."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum

from simdep.engine.interface import Event
from simdep.engine.tracing import name_job
from simdep.plan.tables import Kind, Plan


class State(Enum):
    UP = "Up"
    STANDBY = "In standby"
    DEGRADED = "Up, degraded"
    HIDDEN = "Failed, not yet found"
    WAITING = "Failed, waiting"
    REPAIR = "Under repair"
    PLANNED = "Down for planned work"
    DOWN = "Down"


Changes = list[tuple[float, State]]


@dataclass
class _Unit:
    failed: State | None = None
    down: bool = False
    mode: str = ""
    partial: set[str] = field(default_factory=set)  # the modes that have failed partly
    share: float = 1.0  # of a machine's state
    crews: dict[str, int | None] = field(default_factory=dict)  # by the job in hand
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
        self.at_work = [[(0.0, 0)] for _ in plan.crews]
        self.on_shift = [[(0.0, not c.shift or c.shift.on_at_start)] for c in plan.crews]
        self._review(0.0, range(len(plan.units)))
        for event in events:
            self._follow(event)

    @property
    def units(self) -> list[Changes]:
        return [unit.changes for unit in self._units]

    def _follow(self, event: Event) -> None:
        time, subject, what, detail = event
        if what.startswith("shift"):
            self.on_shift[self._crews[subject]].append((time, what == "shift starts"))
        elif what.startswith(("takes over", "leaves service")):
            seat = self._numbers[detail], self._numbers[subject]
            (self._serving.add if what.startswith("takes") else self._serving.discard)(seat)
            self._review(time, self._plan.units_beneath(seat[1]))
        elif what == "phase begins":
            self._begin_phase(time, subject)
        elif what not in ("shock", "order", "delivery"):
            node = self._numbers[subject]
            if node == self._plan.system and what in ("up", "down"):
                self.system.append((time, State.UP if what == "up" else State.DOWN))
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
            case "work starts" | "work resumes":
                unit.crews[event.detail] = self._crew_for(index, event.detail)
                self._count(unit.crews[event.detail], 1, event.time)
                unit.failed = State.REPAIR if repair else unit.failed
            case "work stops" | "work ends" | "dropped":
                self._count(unit.crews.pop(event.detail, None), -1, event.time)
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

    def _crew_for(self, index: int, job: str) -> int | None:
        unit = self._plan.units[index]
        if job == "repair":
            return next(mode.crew for mode in unit.modes if mode.name == self._units[index].mode)
        others = [m.as_repair for m in unit.machine.transitions] if unit.machine else unit.modes
        crews = {name_job(unit, -2 - n): other.crew for n, other in enumerate(others)}
        return (crews | {name_job(unit, n): task.crew for n, task in enumerate(unit.tasks)})[job]

    def _count(self, crew: int | None, step: int, time: float) -> None:
        if crew is not None:
            self.at_work[crew].append((time, self.at_work[crew][-1][1] + step))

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
        if any(job.startswith("repair of") or given.machine for job in unit.crews):
            return State.REPAIR
        mendable = any(mode.repair for mode in given.modes if mode.name == unit.mode)
        if given.machine or (unit.failed is State.WAITING and not mendable):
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


def spells(changes: Changes, start: float, end: float) -> list[tuple[float, float, State]]:
    """Give each spell that touches a window, cut to it. One of no length counts only if down."""
    ends = [time for time, _ in changes[1:]] + [end]
    return [
        (max(since, start), min(until, end), state)
        for (since, state), until in zip(changes, ends, strict=True)
        if until >= start and since <= end and (until > since or state is State.DOWN)
    ]
