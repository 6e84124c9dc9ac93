"""A batch of replications that can be broken off and taken up again, to hear Ctrl-C."""

from dataclasses import dataclass

from simdep.engine.compiled.agenda import Agenda
from simdep.engine.compiled.loop import fill_agenda, run_until
from simdep.engine.rare.branching import plant_trunk, run_branches
from simdep.engine.rare.state import Branching
from simdep.engine.rare.yields import read_yields
from simdep.engine.rules.books import Books
from simdep.engine.rules.clock import set_clock
from simdep.engine.rules.events import start
from simdep.engine.rules.primitives import copy_words
from simdep.engine.rules.readings import mark_time, read
from simdep.engine.rules.records import hot
from simdep.engine.rules.streams import Bits

EFFORT = 200_000  # plain events, or as much work, before breaking off


@dataclass(eq=False)
class Batch:
    books: Books
    seed: Bits
    first: int
    count: int
    numbers: tuple[Bits, ...]  # if any: those of the replications, in place of a run from `first`
    state: int  # the address of all that a replication changes
    pristine: int  # the address of a copy
    state_words: int
    branching: Branching | None  # if there are to be rare-event branches
    effort: int = 0  # what is left
    done: int = 0
    mark: int = -1  # the next in the replication under way, if there is one
    events: int = 0


def advance(agenda: Agenda, batch: Batch) -> bool:
    """Go on with a batch for a while, and tell whether it is finished."""
    world, branching = agenda.world, batch.branching
    batch.effort = EFFORT
    while batch.done < batch.count:
        if batch.mark < 0:
            if batch.effort <= 0:
                return False
            copy_words(batch.state, batch.pristine, batch.state_words)
            start(world, batch.books, batch.seed, next_number(batch))
            fill_agenda(agenda)
            if branching is not None:
                plant_trunk(world, branching, batch.done)
            batch.events += world.events
            batch.effort -= len(world.units)
            batch.mark = 0
        if not (go_on(agenda, batch) if branching is None else branch_on(agenda, batch, branching)):
            return False
        batch.done += 1
        batch.mark = -1
    return True


@hot
def next_number(batch: Batch) -> Bits:
    # One variable for both would be typed as a float, which drops the low bits.
    if len(batch.numbers) > 0:
        return batch.numbers[batch.done]
    return unsigned(batch.first + batch.done)


@hot
def unsigned(number: Bits) -> Bits:
    return number


@hot
def go_on(agenda: Agenda, batch: Batch) -> bool:
    """Go on with a replication for as long as the effort lasts, and tell whether it has ended."""
    world = agenda.world
    while batch.mark < len(batch.books.marks):
        end, before = mark_time(batch.books, batch.done, batch.mark), world.events
        reached = run_until(agenda, end - world.origin, before + batch.effort)
        batch.events += world.events - before
        batch.effort -= world.events - before
        if not reached:
            return False
        set_clock(world, end - world.origin)
        read(world, batch.mark)
        batch.mark += 1
    return True


def branch_on(agenda: Agenda, batch: Batch, branching: Branching) -> bool:
    """Do as `go_on`, with rare-event branches."""
    before, cost = branching.events, len(branching.risks)
    ended = run_branches(agenda, branching, before + max(batch.effort, 0) // cost + 1)
    batch.events += branching.events - before
    batch.effort -= (branching.events - before) * cost
    if ended:
        read_yields(agenda.world, branching)
    return ended
