"""The weighted accounts of a trunk and its branches, for each stretch up to a mark."""

from simdep.engine.rare.state import Branching, Yield
from simdep.engine.rules.readings import mark_time
from simdep.engine.rules.world import World


def open_yields(world: World, branching: Branching, number: int) -> None:
    """Begin the accounts of the batch's replication of this number."""
    for mark in range(len(branching.yields)):
        part = branching.yields[mark]
        part.end = mark_time(world.books, number, mark)
        part.downtime = part.failures = part.outages = part.first_failures = part.hits = 0.0
        part.shortfall = 0.0
    branching.down = 0.0
    if world.target.outages > 0.0:
        add_outages(world, branching, 1.0, 0.0, 0.0)


def add_losses(world: World, branching: Branching, weight: float, end: float) -> None:
    """Account for the downtime and the shortfall from now to an end."""
    start, down = world.now, 0.0 if world.target.up else weight
    missing = 0.0
    if branching.producer >= 0:
        flow = world.producers[branching.producer].flow
        missing = weight * ((world.demand - flow) / world.demand)
    if down + missing == 0.0:
        return
    for part in branching.yields:
        mark = part.end - world.origin
        if start < mark:
            length = max(min(end, mark) - start, 0.0)
            part.downtime += down * length
            part.shortfall += missing * length
            start = mark


def add_outages(
    world: World, branching: Branching, weight: float, failures: float, outages: float
) -> None:
    """Account for what the target's counts have gained since they were these."""
    target, part = world.target, yield_at(world, branching)
    part.hits += 1.0
    part.outages += weight * (target.outages - outages)
    part.failures += weight * (target.failures - failures)
    part.first_failures += weight * (failures == 0.0 and target.failures > 0.0)


def yield_at(world: World, branching: Branching) -> Yield:
    mark = 0
    while world.now > branching.yields[mark].end - world.origin:
        mark += 1
    return branching.yields[mark]


def read_yields(world: World, branching: Branching) -> None:
    """Write a replication's row, which `CompiledEngine.branched` takes apart again."""
    rows = world.books.rows
    rows.append(branching.down)
    rows.append(world.first_failure)
    for part in branching.yields:
        rows.append(part.downtime)
        rows.append(part.shortfall)
        rows.append(part.failures)
        rows.append(part.outages)
        rows.append(part.first_failures)
        rows.append(part.hits)
