"""The walk over a trunk and its branches, depth first.

In each stretch between two events of a path, branches may be given a dangerous event at a random
moment, and share the weight of that event's cumulative hazard. A branch keeps the accounts until
the danger has passed. When the path meets such an event by itself, it is muted for just as long, so
nothing is counted twice.
"""

from simdep.engine.compiled.agenda import Agenda
from simdep.engine.compiled.loop import run_until
from simdep.engine.compiled.tree import first_time
from simdep.engine.rare.danger import assess
from simdep.engine.rare.forcing import choose_channel, delegate, force, redraw_repairs
from simdep.engine.rare.state import Branching, Path
from simdep.engine.rare.yields import add_losses, add_outages, open_yields
from simdep.engine.rules.elements import NEVER, Tilt
from simdep.engine.rules.primitives import copy_words
from simdep.engine.rules.streams import Bits, branch, uniform
from simdep.engine.rules.world import World

RISE = 2.0  # in the danger, that is worth a branch
EVENTS_PER_STRETCH = 60  # that a path's branches may use before they are thinned
DEEPEST_LONG_REPAIR = 2
FERTILITY = 1.2  # branches for each path; with fewer than 1, deep failures would not be reached
LEAST_OFFSPRING = 0.5  # of a path's first stretch
LARGEST_OFFSPRING = 4.0
UNDECIDED = -1


def plant_trunk(world: World, branching: Branching, number: int) -> None:
    open_yields(world, branching, number)
    assess(world, branching)
    begin_path(branching, 1.0, 0.0)
    follow_danger(branching, branching.paths[0])


def run_branches(agenda: Agenda, branching: Branching, most_events: int) -> bool:
    """Take the trunk to the last mark. Tell whether that kept within a limit on all events."""
    last_mark = branching.yields[len(branching.yields) - 1].end
    while branching.depth >= 0:
        if branching.events >= most_events:
            return False
        path, end = branching.paths[branching.depth], last_mark - agenda.world.origin
        if not (path.offspring == 0 or path.muted or path.newborn):
            may_branch(agenda, branching, path, end)
        elif not step(agenda, branching, path, end):
            branching.depth -= 1
            if branching.depth >= 0:
                copy_words(branching.state, saved_at(branching), branching.state_words)
    return True


def begin_path(branching: Branching, weight: float, floor: float) -> None:
    branching.depth += 1
    path = branching.paths[branching.depth]
    path.weight = weight
    path.floor = floor
    path.newborn = branching.depth > 0
    path.muted = path.delegates = False
    path.offspring = UNDECIDED
    path.threshold = path.promised = 0.0
    path.stretches = 0
    path.born_at = branching.events


def saved_at(branching: Branching) -> int:
    return branching.saved + 8 * branching.depth * branching.state_words


def may_branch(agenda: Agenda, branching: Branching, path: Path, end: float) -> None:
    """Start the next branch of the stretch at hand, having first decided how many there are."""
    world = agenda.world
    if path.offspring != UNDECIDED:
        assess(world, branching)  # the last branch has left its own figures
    elif branching.depth == len(branching.paths) - 1 or branching.danger >= 1.0:
        path.offspring = 0
        return
    promise = delegate(agenda, branching, path, end)
    if promise == 0.0:
        path.delegates = False
        path.offspring = 0
        return
    bits = branch(~world.key, world.events)
    if path.offspring == UNDECIDED:
        length = min(first_time(agenda.tree), end) - world.now
        path.mean_offspring = mean_offspring(branching, path, promise, length)
        path.offspring = int(path.mean_offspring + uniform(bits))
    if path.offspring > 0:
        path.offspring -= 1
        split(agenda, branching, path, promise, end, branch(bits, path.offspring))


def mean_offspring(branching: Branching, path: Path, promise: float, length: float) -> float:
    """Give a stretch branches in proportion to its length, so that their weights are alike."""
    path.stretches += 1
    path.promised += promise
    outages = 0.0
    for channel in branching.channels:
        outages += channel.promise / promise * length / channel.outage
    share = promise / path.promised  # so that a path which is soon over may branch all the same
    if branching.depth == 0:
        return min(max(share, outages), 1.0)
    offspring = min(
        max(LEAST_OFFSPRING * share, FERTILITY * outages * max(branching.in_work, 1)),
        LARGEST_OFFSPRING,
    )
    used = branching.events - path.born_at - path.stretches
    return offspring * min(EVENTS_PER_STRETCH * path.stretches / max(used, 1), 1.0)


def split(
    agenda: Agenda, branching: Branching, path: Path, promise: float, end: float, bits: Bits
) -> None:
    copy_words(saved_at(branching), branching.state, branching.state_words)
    channel = choose_channel(branching, promise, uniform(branch(bits, 0)))
    redraw_repairs(agenda, force(agenda, channel, uniform(branch(bits, 1)), end), branch(bits, 3))
    agenda.world.key = branch(bits, 2)
    weight = path.weight * channel.exposure / (path.mean_offspring * channel.promise)
    begin_path(branching, weight, path.threshold)


def step(agenda: Agenda, branching: Branching, path: Path, end: float) -> bool:
    """Take a path through its next event, and tell whether it goes on."""
    world, target = agenda.world, agenda.world.target
    if world.books.until_failure and world.first_failure < NEVER:
        return False
    time = first_time(agenda.tree)
    if not path.muted:
        add_losses(world, branching, path.weight, time)
        branching.down += path.weight * (time > end and not target.up)
    if time > end:
        return False
    failures, outages, events = target.failures, target.outages, world.events
    if path.newborn:
        world.tilt = Tilt.REPAIRS if branching.depth <= DEEPEST_LONG_REPAIR else Tilt.CHANCES
        world.likelihood = 1.0
    run_until(agenda, time, events + 1)
    if path.newborn:
        world.tilt = Tilt.NONE
        path.weight *= world.likelihood
    branching.events += world.events - events
    path.muted = path.muted or path.delegates
    if not path.muted and target.outages > outages:
        add_outages(world, branching, path.weight, failures, outages)
    path.newborn = path.delegates = False
    path.offspring = UNDECIDED
    assess(world, branching)
    follow_danger(branching, path)
    return branching.danger >= path.floor


def follow_danger(branching: Branching, path: Path) -> None:
    danger = branching.danger
    path.muted = path.muted and danger >= path.threshold
    if not path.muted and not path.threshold / RISE**2 <= danger < path.threshold:
        path.threshold = min(RISE * danger, 1.0)
