"""What the compiled loop keeps beside the world: the next events, and the short cuts to them."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass

from simdep.engine.compiled.buffered_draws import Forecast
from simdep.engine.compiled.tree import Tree, empty_tree
from simdep.engine.rules.records import Memo
from simdep.engine.rules.state import Crew, Job, Node, Unit, Work
from simdep.engine.rules.world import World
from simdep.plan.tables import Kind

LARGEST_TEAM = 6  # its next event is found by looking at every member


@dataclass(frozen=True, eq=False)
class Plain:
    """All that `express` needs of a unit, within one step's reach."""

    unit: Unit
    node: Node
    block: Node
    job: Job
    repair: Work
    crew: Crew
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
    tree: Tree  # a slot for each unit, for each timer, and last for the first starts of work
    plain: tuple[Plain | None, ...]  # by slot; empty if no unit is plain


def build_agenda(world: World) -> Agenda:
    slots = len(world.units) + len(world.timers) + 1
    teams: defaultdict[Node, Team] = defaultdict(Team)
    plain = [_plain(world, unit, teams) for unit in world.units]
    _fill_teams(world, teams, plain)
    plain += [None] * (slots - len(plain))
    return Agenda(world, empty_tree(slots), tuple(plain) if any(plain) else ())


def _plain(world: World, unit: Unit, teams: dict[Node, Team]) -> Plain | None:
    """Tell whether a unit only ever fails openly, is renewed, and counts in one gate."""
    node = unit.node
    if len(unit.modes) != 1 or len(node.parents) != 1:
        return None
    (mode,), (block,) = unit.modes, node.parents
    life, job = mode.life, mode.repair
    if life is None or job is None or block.kind is not Kind.GATE or node is world.system:
        return None
    more = (
        *(world.freeze, world.demand, node.dependencies),
        *(unit.tasks, unit.aspects, unit.loads, unit.standbys, mode.coverage_in_service < 1),
        *(job.delay, job.stock, job.cost, job.restoration < 1),
        *(job.crew.interrupts, not job.crew.on_shift, job.crew.work_cost),
    )
    if any(more):
        return None
    lives, repairs = Forecast(life, unit.lives), Forecast(job.duration, unit.job.durations)
    return Plain(unit, node, block, unit.job, job, job.crew, lives, repairs, teams[block])


def _fill_teams(world: World, teams: dict[Node, Team], plains: list[Plain | None]) -> None:
    customers: Counter[Crew] = Counter()
    for unit in world.units:
        jobs = [mode.repair for mode in unit.modes] + [task.work for task in unit.tasks]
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
