"""When an organised crew can work. While it has no job, its changes cost no event."""

from simdep.engine.rules.basics import note, set_timer
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import NEVER
from simdep.engine.rules.organisation import Access, Calendar, Roster
from simdep.engine.rules.state import Crew
from simdep.engine.rules.streams import branch, uniform
from simdep.engine.rules.world import World
from simdep.plan.tables import DAY

MOST_STEPS = 1000  # of calendars in search of a change, which may never come
LONGEST_SLEEP = 1000 * DAY  # so that catching up never keeps a run from hearing Ctrl-C


def account_duty(crew: Crew, time: float) -> None:
    if crew.on_shift and crew.here:
        crew.on_duty += crew.size * (time - crew.accounted_at)
    crew.accounted_at = time


def read_calendar(world: World, calendar: Calendar) -> None:
    if calendar.place == 0:
        luck = uniform(branch(branch(world.key, calendar.source), calendar.passed))
        calendar.period = calendar.periods[int(luck * len(calendar.periods))]
    changes, place = calendar.period.changes, calendar.place
    calendar.on = calendar.period.starts_on == (place % 2 == 0)
    calendar.until = calendar.began_at + (
        changes[place] if place < len(changes) else calendar.length
    )


def turn_page(world: World, calendar: Calendar) -> None:
    calendar.place += 1
    if calendar.place > len(calendar.period.changes):
        calendar.place = 0
        calendar.passed += 1
        calendar.began_at = calendar.until
    read_calendar(world, calendar)


def access_of(roster: Roster) -> Access:
    access = Access.FULL
    for calendar in roster.calendars:
        if not calendar.on and access != Access.NONE:
            access = calendar.otherwise
    return access


def look_ahead(world: World, roster: Roster) -> None:
    """Take the access that the calendars stand at, and move them on to its next change."""
    roster.access = access_of(roster)
    for _ in range(MOST_STEPS):
        roster.changes_at = NEVER
        for calendar in roster.calendars:
            roster.changes_at = min(roster.changes_at, calendar.until)
        if roster.changes_at == NEVER:
            return
        for calendar in roster.calendars:
            if calendar.until == roster.changes_at:
                turn_page(world, calendar)
        if access_of(roster) != roster.access:
            return


def bring_up_to_date(world: World, roster: Roster) -> int:
    """Follow a crew's calendars up to now, and count the changes. Its jobs are accounted for."""
    crew, changes = roster.crew, 0
    while roster.changes_at <= world.now:
        changes += 1
        account_duty(crew, roster.changes_at)
        look_ahead(world, roster)
        set_on_shift(world, roster)
    account_duty(crew, world.now)
    crew.late = time_open(world, roster) >= roster.lasts
    return changes


def set_on_shift(world: World, roster: Roster) -> None:
    crew, on = roster.crew, roster.access == Access.FULL and not roster.halted
    if crew.on_shift != on:
        crew.on_shift = on
        if roster.has_weather:
            note(world, Note.ACCESS_BEGINS if on else Note.ACCESS_ENDS, crew.index, 0)
        else:
            note(world, Note.SHIFT_STARTS if on else Note.SHIFT_ENDS, crew.index, 0)


def time_open(world: World, roster: Roster) -> float:
    """Tell how long ago the day's time for starting jobs began."""
    return (world.origin % DAY + (world.now - roster.opens)) % DAY


def is_busy(roster: Roster) -> bool:
    return roster.waiting > 0 or roster.crew.free < roster.crew.size


def time_roster(world: World, roster: Roster) -> None:
    due = roster.changes_at
    if not (is_busy(roster) or world.books.tracing):
        due = max(due, world.now + LONGEST_SLEEP)
    elif roster.lasts < DAY and roster.waiting > 0:
        left = (DAY if roster.crew.late else roster.lasts) - time_open(world, roster)
        whole = (world.now + left + 0.5) // 1.0  # as every time of day is
        due = min(due, max(whole, world.now * (1.0 + 1e-15)))
    set_timer(world, roster.crew.timer, due)
