"""What the compiled loop keeps beside the world: who waits for what, and until when."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass

from simdep.engine.compiled.forecasts import Forecast
from simdep.engine.compiled.tree import Tree, empty_tree
from simdep.engine.rules.records import Bounded, Memo
from simdep.engine.rules.state import NEVER, Crew, Job, Node, Stage, Stock, Unit, World
from simdep.plan.tables import Kind

LARGEST_TEAM = 6  # its next event is found by looking at every member


@dataclass(eq=False)
class Ticket:
    """A unit's job on its way, in place of a SimPy process."""

    unit: Unit
    job: Job | None = None
    stage: Stage = Stage.NEW
    due: float = NEVER  # the end of its delay or its work
    length: float = 0.0  # of its work, as drawn
    left: float = -1.0  # of its work; negative until that has begun
    priority: int = 0
    joined: float = 0.0
    began: float = 0.0
    ahead: Ticket | None = None  # its neighbours in a line
    behind: Ticket | None = None


@dataclass(eq=False)
class Line:
    first: Ticket | None = None
    last: Ticket | None = None


@dataclass(eq=False)
class Workshop:
    crew: Crew
    free: int
    queue: Line
    in_hand: Line  # kept only if the work can be interrupted
    interrupts: bool


@dataclass(eq=False)
class Store:
    stock: Stock
    queue: Line
    arrivals: list[float]  # the next is last
    waiting: int = 0


@dataclass(frozen=True, eq=False)
class Plain:
    """All that `express` needs of a unit, within one step's reach."""

    unit: Unit
    node: Node
    block: Node
    ticket: Ticket
    job: Job
    crew: Crew
    workshop: Workshop
    lives: Forecast
    repairs: Forecast
    team: Team


@dataclass(eq=False)
class Team(Memo):
    """A block's members, if they are all plain and nothing outside the block bears on them."""

    members: tuple[Plain, ...] = ()


@dataclass(eq=False)
class Agenda:
    world: World
    tree: Tree
    tickets: tuple[Ticket, ...]
    workshops: tuple[Workshop, ...]
    stores: tuple[Store, ...]
    plain: tuple[Plain | None, ...]  # by slot; empty if no unit is plain
    # The tree's slots: the units from 0, and then these.
    standby_slots: int
    stock_slots: int
    crew_slots: int
    shock_slots: int
    start_slot: int
    queued: int = 0  # jobs that wait for a crew
    parts_moved: bool = False


def build_agenda(world: World, most_orders: int) -> Agenda:
    standby_slots = len(world.units)
    stock_slots = standby_slots + len(world.standbys)
    crew_slots = stock_slots + len(world.stocks)
    shock_slots = crew_slots + len(world.crews) - 1
    start_slot = shock_slots + len(world.common_causes)
    tickets = tuple(Ticket(unit) for unit in world.units)
    workshops = tuple(
        Workshop(crew, crew.size, Line(), Line(), crew.preempt or bool(crew.changes))
        for crew in world.crews
    )
    teams: defaultdict[Node, Team] = defaultdict(Team)
    plain = [_plain(world, ticket, workshops, teams) for ticket in tickets]
    _fill_teams(world, teams, plain)
    plain += [None] * (start_slot + 1 - len(plain))
    return Agenda(
        world=world,
        tree=empty_tree(start_slot + 1),
        tickets=tickets,
        workshops=workshops,
        plain=tuple(plain) if any(plain) else (),
        stores=tuple(Store(stock, Line(), Bounded(most_orders)) for stock in world.stocks),
        standby_slots=standby_slots,
        stock_slots=stock_slots,
        crew_slots=crew_slots,
        shock_slots=shock_slots,
        start_slot=start_slot,
    )


def _plain(
    world: World, ticket: Ticket, workshops: tuple[Workshop, ...], teams: dict[Node, Team]
) -> Plain | None:
    """Tell whether a unit only ever fails openly, is renewed, and counts in one gate."""
    unit, node = ticket.unit, ticket.unit.node
    if len(unit.modes) != 1 or len(node.parents) != 1:
        return None
    (mode,), (block,) = unit.modes, node.parents
    life, job = mode.life, mode.repair
    if life is None or job is None or block.kind is not Kind.GATE or node is world.system:
        return None
    workshop = workshops[job.crew.index]
    more = (
        *(world.freeze, world.demand, node.dependencies),
        *(unit.tasks, unit.aspects, unit.loads, unit.standbys, mode.coverage_in_service < 1),
        *(job.delay, job.stock, job.cost, job.restoration < 1),
        *(workshop.interrupts, not job.crew.on_shift, job.crew.work_cost),
    )
    if any(more):
        return None
    lives, repairs = Forecast(life, unit.lives), Forecast(job.duration, unit.repairs)
    return Plain(unit, node, block, ticket, job, job.crew, workshop, lives, repairs, teams[block])


def _fill_teams(world: World, teams: dict[Node, Team], plains: list[Plain | None]) -> None:
    customers: Counter[Crew] = Counter()
    for unit in world.units:
        jobs = [mode.repair for mode in unit.modes] + [task.job for task in unit.tasks]
        customers.update({job.crew for job in jobs if job is not None})
    involved = {failure.unit for cause in world.common_causes for failure in cause.failures}
    involved |= {failure.unit for each in world.dependencies for failure in each.failures}
    involved |= {unit for node in world.nodes for unit in node.beneath}
    apart = {
        plain.node: plain
        for plain in plains
        if plain and customers[plain.crew] <= plain.crew.size and plain.unit not in involved
    }
    for block, team in teams.items():
        if len(block.members) <= LARGEST_TEAM and all(node in apart for node in block.members):
            team.members = tuple(apart[node] for node in block.members)
