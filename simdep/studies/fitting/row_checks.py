"""Whether the rows of field records can be what they are read as: lives, or histories."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from simdep.formats.tables.table import Table
from simdep.model.errors import ModelError, quoted
from simdep.studies.fitting.ages import listed, refusal
from simdep.studies.fitting.logbook import Logbook, Reading

_OPEN = (
    'no "running" row ends the watch of {}, so the last failure does. If the machine ran on, the '
    "failure rate comes out too high: add its age today."
)
_UNSORTED = "the failures of {} are out of order. They are read as total ages, not times between."
_TIED = "several failures of {} are at one age. Those of one mode count as one."
_REPAIRED = (
    "there are several failures of {}, and each is read as a life from new. If the times are the "
    "total ages of repaired machines, this fit is wrong: use --recurrent."
)


def check_rows(table: Table, time: str | None, book: Logbook, reading: Reading) -> Iterator[str]:
    """Refuse what cannot be, and give the warnings."""
    for place in np.flatnonzero(book.failed & (book.times == 0)):
        message = 'no life ends at 0. Leave this row out, and see "failed_at_start".'
        raise refusal(table, message, table.rows[place], time or "ended")
    counted = book.units > 0
    if (book.times > book.entered)[counted].any() and not (book.last_good > book.entered)[
        counted
    ].any():
        raise ModelError(
            "every unit had failed when it was first inspected, so the records set no lower limit "
            "on its life. Add the units that were found working."
        )
    if not reading.recurrent:
        if book.repaired_units:
            yield _REPAIRED.format(listed([quoted(name) for name in book.repaired_units]))
        return
    histories: dict[str, list[int]] = defaultdict(list)
    suspicions: dict[str, list[str]] = defaultdict(list)
    for place in np.flatnonzero(counted):
        histories[book.machines[place]].append(int(place))
    for machine, places in histories.items():
        name = quoted(machine) if machine else "the machine"
        times = [book.times[place] for place in places if book.failed[place]]
        _check_history(table, time or "ended", book, name, places)
        suspicions[_OPEN] += [name] * (len(times) == len(places))
        suspicions[_UNSORTED] += [name] * (bool(time) and sorted(times) not in (times, times[::-1]))
        suspicions[_TIED] += [name] * (len(set(times)) < len(times))
    yield from (suspicion.format(listed(names)) for suspicion, names in suspicions.items() if names)


def _check_history(table: Table, time: str, book: Logbook, name: str, places: list[int]) -> None:
    times = [book.times[place] for place in places if book.failed[place]]
    ends = [place for place in places if not book.failed[place]]
    if ends[1:]:
        message = f'{name} has several rows that end its watch. Name each machine under "unit".'
        raise refusal(table, message, table.rows[ends[1]], time)
    if ends and book.times[ends[0]] < max(times, default=0):
        message = f"{name} fails after its watch ends. Give total ages, not times between failures."
        raise refusal(table, message, table.rows[ends[0]], time)
    for place in places:
        if times and book.units[place] != 1:
            message = "a row of a history is about one machine, so its count must be 1."
            raise refusal(table, message, table.rows[place], None)
    entries = set(book.entered[places]) - {0.0}
    if len(entries) > 1 or max(entries, default=0) >= min(times, default=math.inf):
        message = f"{name} comes under watch once, before its first failure. Give that one age."
        raise refusal(table, message, table.rows[places[-1]], "entered")
