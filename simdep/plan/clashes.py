"""Tasks of one unit that meet: which waits and which is skipped, and where that may surprise."""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

from simdep.model.errors import Problem, dotted
from simdep.plan.tables import Clock, Task, Unit
from simdep.plan.tasks import ListedTask
from simdep.plan.walks import can_hide


def renews(task: Task, unit: Unit) -> bool:
    """Tell whether a task leaves the whole unit as good as new."""
    return task.preventive and task.restoration == 1 and len(task.modes) == len(unit.modes)


def is_only_a_cost(task: Task) -> bool:
    """Tell whether a task changes nothing and needs nothing, and so holds up no other."""
    acts = task.restoration or task.reveals if task.preventive else task.detects
    needs = task.duration or task.crew is not None or task.stock is not None
    return task.clock is Clock.CALENDAR and not (acts or needs)


def follows(task: Task, current: Task, unit: Unit) -> bool:
    """Tell whether a task that falls due waits for the unit's current one, or else is skipped."""
    if task is current or renews(current, unit):
        return False
    if is_only_a_cost(current) or (not current.preventive and not current.detects):
        return True
    if not task.preventive:
        return current.preventive or not set(task.modes) <= set(current.modes)
    if not current.preventive:
        return False
    return not _restored(task) <= _restored(current) or task.reveals > current.reveals


def _restored(task: Task) -> set[int]:
    return set(task.modes) if task.restoration else set()


def clashes(listed: list[ListedTask], unit: Unit) -> Iterator[Problem]:
    """Find the fixed calendar tasks that are skipped for an earlier-listed one of their kind."""
    tasks = unit.tasks
    dated = [(n, dates) for n, task in enumerate(tasks) if (dates := dates_of(task))]
    for (a, mine), (b, theirs) in itertools.combinations(dated, 2):
        earlier, later = tasks[a], tasks[b]
        if earlier.preventive != later.preventive or follows(later, earlier, unit):
            continue
        if _are_among(theirs, mine):
            how_often = "always skipped, since"
        elif ever_meet(mine, theirs) and _is_more_thorough(later, earlier):
            how_often = "skipped whenever"
        else:
            continue
        yield Problem(
            f"this task is {how_often} it falls due together with "
            f"{dotted(listed[a].path)}, which is listed before it. "
            'List the most thorough first, or shift one with "first".',
            listed[b].path,
        )


def _is_more_thorough(task: Task, other: Task) -> bool:
    return (
        task.restoration > other.restoration
        or task.detects > other.detects
        or (task.warning or 0) > (other.warning or 0)
    )


def early_reveals(listed: list[ListedTask], unit: Unit) -> Iterator[Problem]:
    """Find work that, by default, finds hidden failures sooner than the inspections do."""
    hidden = [number for number, mode in enumerate(unit.modes) if can_hide(mode)]
    for entry, task in zip(listed, unit.tasks, strict=True):
        # A failed unit's age stands still, so only a date or an opportunity brings work to it.
        comes = task.clock is Clock.CALENDAR or task.opportunity is not None
        if not task.preventive or entry.states_reveals or not comes:
            continue
        left = [n for n in hidden if task.restoration < 1 or n not in task.modes]
        if any(_finds_sooner(task, mode, unit) for mode in left):
            yield Problem(
                "this work does not renew the unit, yet it finds every hidden failure, as a "
                'perfect proof test would. Add "reveals: false" if it does not, or '
                '"reveals: true" if it does.',
                entry.path,
            )


def _finds_sooner(task: Task, mode: int, unit: Unit) -> bool:
    """Tell whether a task would shorten the mean time hidden by more than about a tenth."""
    looks = [t for t in unit.tasks if not t.preventive and t.detects and mode in t.modes]
    if task.opportunity is not None or not looks:
        return True
    dates = dates_of(task)
    sure = (dates_of(look) for look in looks if look.detects == 1)
    if dates and any(theirs and _are_among(dates, theirs) for theirs in sure):
        return False
    return _interval(task) < 5 * min(_interval(look) * (2 / look.detects - 1) for look in looks)


def _interval(task: Task) -> float:
    return math.inf if task.every is None else task.every.rough_mean


def dates_of(task: Task) -> tuple[int, int] | None:
    """Return the first date and the interval, in millionths of a tick, if both are fixed."""
    if task.clock is not Clock.CALENDAR or task.every is None:
        return None
    if task.every.is_random or (task.first and task.first.is_random):
        return None
    first = task.first.longest if task.first else task.every.longest * task.phase
    return round(Fraction(first) * 10**6), round(Fraction(task.every.longest) * 10**6) or 1


def _are_among(dates: tuple[int, int], others: tuple[int, int]) -> bool:
    (start, interval), (first, every) = dates, others
    return start >= first and (start - first) % every == interval % every == 0


def ever_meet(dates: tuple[int, int], others: tuple[int, int]) -> bool:
    return (dates[0] - others[0]) % math.gcd(dates[1], others[1]) == 0
