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
from simdep.engine.rare.state import Explorer, Path
from simdep.engine.rare.yields import add_losses, add_outages, open_yields
from simdep.engine.rules.primitives import copy_words
from simdep.engine.rules.state import NEVER, Tilt
from simdep.engine.rules.streams import Bits, branch, uniform
from simdep.engine.rules.world import World

RISE = 2.0  # in the danger, that is worth a branch
EVENTS_PER_STRETCH = 60  # that a path's branches may use before they are thinned
DEEPEST_LONG_REPAIR = 2
FERTILITY = 1.2  # branches for each path; with fewer than 1, deep failures would not be reached
LEAST_BROOD = 0.5  # of a path's first stretch
LARGEST_BROOD = 4.0
UNDECIDED = -1


def plant_trunk(world: World, explorer: Explorer, number: int) -> None:
    open_yields(world, explorer, number)
    assess(world, explorer)
    begin_path(explorer, 1.0, 0.0)
    follow_danger(explorer, explorer.paths[0])


def explore(agenda: Agenda, explorer: Explorer, most_events: int) -> bool:
    """Take the trunk to the last mark. Tell whether that kept within a limit on all events."""
    last_mark = explorer.yields[len(explorer.yields) - 1].end
    while explorer.depth >= 0:
        if explorer.events >= most_events:
            return False
        path, end = explorer.paths[explorer.depth], last_mark - agenda.world.origin
        if not (path.brood == 0 or path.muted or path.newborn):
            may_branch(agenda, explorer, path, end)
        elif not step(agenda, explorer, path, end):
            explorer.depth -= 1
            if explorer.depth >= 0:
                copy_words(explorer.state, saved_at(explorer), explorer.state_words)
    return True


def begin_path(explorer: Explorer, weight: float, floor: float) -> None:
    explorer.depth += 1
    path = explorer.paths[explorer.depth]
    path.weight = weight
    path.floor = floor
    path.newborn = explorer.depth > 0
    path.muted = path.delegates = False
    path.brood = UNDECIDED
    path.threshold = path.promised = 0.0
    path.stretches = 0
    path.born_at = explorer.events


def saved_at(explorer: Explorer) -> int:
    return explorer.saved + 8 * explorer.depth * explorer.state_words


def may_branch(agenda: Agenda, explorer: Explorer, path: Path, end: float) -> None:
    """Start the next branch of the stretch at hand, having first decided how many there are."""
    world = agenda.world
    if path.brood != UNDECIDED:
        assess(world, explorer)  # the last branch has left its own figures
    elif explorer.depth == len(explorer.paths) - 1 or explorer.danger >= 1.0:
        path.brood = 0
        return
    promise = delegate(agenda, explorer, path, end)
    if promise == 0.0:
        path.delegates = False
        path.brood = 0
        return
    bits = branch(~world.key, world.events)
    if path.brood == UNDECIDED:
        length = min(first_time(agenda.tree), end) - world.now
        path.mean_brood = mean_brood(explorer, path, promise, length)
        path.brood = int(path.mean_brood + uniform(bits))
    if path.brood > 0:
        path.brood -= 1
        split(agenda, explorer, path, promise, end, branch(bits, path.brood))


def mean_brood(explorer: Explorer, path: Path, promise: float, length: float) -> float:
    """Give a stretch branches in proportion to its length, so that their weights are alike."""
    path.stretches += 1
    path.promised += promise
    outages = 0.0
    for channel in explorer.channels:
        outages += channel.promise / promise * length / channel.outage
    share = promise / path.promised  # so that a path which is soon over may branch all the same
    if explorer.depth == 0:
        return min(max(share, outages), 1.0)
    brood = min(
        max(LEAST_BROOD * share, FERTILITY * outages * max(explorer.in_work, 1)), LARGEST_BROOD
    )
    used = explorer.events - path.born_at - path.stretches
    return brood * min(EVENTS_PER_STRETCH * path.stretches / max(used, 1), 1.0)


def split(
    agenda: Agenda, explorer: Explorer, path: Path, promise: float, end: float, bits: Bits
) -> None:
    copy_words(saved_at(explorer), explorer.state, explorer.state_words)
    channel = choose_channel(explorer, promise, uniform(branch(bits, 0)))
    redraw_repairs(agenda, force(agenda, channel, uniform(branch(bits, 1)), end), branch(bits, 3))
    agenda.world.key = branch(bits, 2)
    weight = path.weight * channel.exposure / (path.mean_brood * channel.promise)
    begin_path(explorer, weight, path.threshold)


def step(agenda: Agenda, explorer: Explorer, path: Path, end: float) -> bool:
    """Take a path through its next event, and tell whether it goes on."""
    world, target = agenda.world, agenda.world.target
    if world.books.until_failure and world.first_failure < NEVER:
        return False
    time = first_time(agenda.tree)
    if not path.muted:
        add_losses(world, explorer, path.weight, time)
        explorer.down += path.weight * (time > end and not target.up)
    if time > end:
        return False
    failures, outages, events = target.failures, target.outages, world.events
    if path.newborn:
        world.tilt = Tilt.REPAIRS if explorer.depth <= DEEPEST_LONG_REPAIR else Tilt.CHANCES
        world.likelihood = 1.0
    run_until(agenda, time, events + 1)
    if path.newborn:
        world.tilt = Tilt.NONE
        path.weight *= world.likelihood
    explorer.events += world.events - events
    path.muted = path.muted or path.delegates
    if not path.muted and target.outages > outages:
        add_outages(world, explorer, path.weight, failures, outages)
    path.newborn = path.delegates = False
    path.brood = UNDECIDED
    assess(world, explorer)
    follow_danger(explorer, path)
    return explorer.danger >= path.floor


def follow_danger(explorer: Explorer, path: Path) -> None:
    danger = explorer.danger
    path.muted = path.muted and danger >= path.threshold
    if not path.muted and not path.threshold / RISE**2 <= danger < path.threshold:
        path.threshold = min(RISE * danger, 1.0)
