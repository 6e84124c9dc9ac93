"""A batch of replications that can be broken off and taken up again, to hear Ctrl-C."""

from dataclasses import dataclass

from simdep.engine.compiled.agenda import Agenda
from simdep.engine.compiled.loop import fill_agenda, run_until
from simdep.engine.compiled.primitives import copy_words
from simdep.engine.rules.books import Books
from simdep.engine.rules.events import set_clock, start
from simdep.engine.rules.readings import mark_time, read
from simdep.engine.rules.streams import Bits


@dataclass(eq=False)
class Batch:
    books: Books
    seed: Bits
    first: int
    count: int
    state: int  # the address of all that a replication changes
    pristine: int  # the address of a copy
    state_words: int
    effort: int  # the events to handle before breaking off
    done: int = 0
    mark: int = -1  # the next in the replication under way, if there is one
    events: int = 0


def advance(agenda: Agenda, batch: Batch) -> bool:
    """Go on with a batch for a while, and tell whether it is finished."""
    world, books = agenda.world, batch.books
    limit = batch.events + batch.effort + (world.events if batch.mark >= 0 else 0)
    while batch.done < batch.count:
        if batch.mark < 0:
            if batch.events >= limit:
                return False
            copy_words(batch.state, batch.pristine, batch.state_words)
            start(world, books, batch.seed, batch.first + batch.done)
            fill_agenda(agenda)
            limit -= len(world.units)
            batch.mark = 0
        while batch.mark < len(books.marks):
            end = mark_time(books, batch.done, batch.mark)
            if not run_until(agenda, end, limit - batch.events):
                return False
            set_clock(world, end)
            read(world, batch.mark)
            batch.mark += 1
        batch.events += world.events
        batch.done += 1
        batch.mark = -1
    return True
