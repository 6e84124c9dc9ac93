"""The ages that the rows of field records give, as times or as dates."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from simdep.formats.tables.dates import Calendar, is_date
from simdep.formats.tables.grids import Row
from simdep.formats.tables.table import Table
from simdep.model.errors import ModelError, quoted, under
from simdep.model.expressions import TICKS
from simdep.model.quantities import DURATION, Values
from simdep.studies.fitting.logbook import Reading

DATED = ("installed", "ended")
WATCHED = ("entered", "last_good")


def duration(table: Table, row: Row, key: str, values: Values) -> float | None:
    with table.at(row, key):
        text = table.quantity(row, key) if key in table.columns else None
        return None if text is None else float(values.exact(text, DURATION) / values.ticks)


def refusal(table: Table, message: str, row: Row, key: str | None) -> ModelError:
    return ModelError([table.problem(message, row, key)])


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3:,} more" if names[3:] else "")


class Ages:
    """Reads the columns that are counted from the day on which a unit was installed."""

    def __init__(self, table: Table, reading: Reading, *, dated: bool) -> None:
        self._table, self._reading, self._values = table, reading, Values({}, reading.time_unit)
        self._origins: dict[int, datetime] = {}  # by line: when the unit's age was 0
        self._dates = [key for key in WATCHED if self._holds_dates(key)] + [*DATED] * dated
        for key in () if dated else self._dates:
            message = (
                f"{quoted(table.columns[key].title)} holds dates. Give ages, or else give the "
                'columns "installed" and "ended" in place of the time.'
            )
            raise refusal(table, message, Row(table.columns[key].line, []), key)
        for option in () if dated else ("date_order", "as_of"):
            if getattr(reading, option) is not None:
                raise ModelError(
                    f"--{option.replace('_', '-')} has no effect: dates are read only from the "
                    'columns "installed" and "ended", where there is no "time".'
                )
        self._calendar = Calendar(table, self._dates, reading.date_order)
        self._first_day: set[int] = set()  # the rows that fail on the date of installation
        self._unused: list[str] = []  # the rows of units that run, yet have another `last_good`

    def warnings(self) -> Iterator[str]:
        yield from self._calendar.warnings
        if rows := [str(line) for line in sorted(self._first_day)]:
            yield f"a failure on the day of installation is put within 24 h: row {listed(rows)}."
        if self._unused:
            yield (
                '"last_good" is not read for units that still run, as in row '
                f"{listed(self._unused)}. If that is when one was last seen, give it as its time."
            )

    @property
    def timed(self) -> list[str]:
        return [key for key in WATCHED if key in self._table.columns and key not in self._dates]

    def _holds_dates(self, key: str) -> bool:
        table = self._table
        return key in table.columns and any(is_date(table.date(row, key)) for row in table.rows)

    def at_end(self, failed: Sequence[bool], machines: Sequence[str]) -> list[float]:
        """Give the age at the end of each row, from its dates."""
        table, calendar = self._table, self._calendar
        with under("as_of"):
            today = None if self._reading.as_of is None else calendar.given(self._reading.as_of)
        spans: list[tuple[datetime, datetime]] = []
        latest: dict[str, datetime] = {}
        for row, has_failed, machine in zip(table.rows, failed, machines, strict=True):
            start, end = (calendar.read(row, key) for key in DATED)
            start = start or (latest.get(machine) if self._reading.recurrent else None)
            if start is None or (end is None and has_failed):
                key = "ended" if start else "installed"
                raise refusal(table, "the date is missing. Give it, or remove the row.", row, key)
            if not (end := end or today):
                message = "the date is missing. Give that of the records, here or with --as-of."
                raise refusal(table, message, row, "ended")
            if end < start:
                message = (
                    f"the unit ends on {end:%d %b %Y}, before it is installed on {start:%d %b %Y}."
                )
                raise refusal(table, f"{message} Check both dates.", row, "ended")
            self._origins[row.line] = latest[machine] = start
            spans.append((start, end))
        if self._reading.recurrent:
            self._join_runs(spans, machines)
        ages = [self._age(row, end) for row, (_, end) in zip(table.rows, spans, strict=True)]
        for place, row in enumerate(table.rows):
            if failed[place] and not ages[place] and not self._reading.recurrent:
                self._first_day.add(row.line)
                ages[place] = TICKS["d"] / self._values.ticks
        return ages

    def _join_runs(self, spans: list[tuple[datetime, datetime]], machines: Sequence[str]) -> None:
        """Let a machine that is put back on a later date go on from the age that it had."""
        last: dict[str, tuple[datetime, datetime, datetime]] = {}
        for (start, end), machine, row in sorted(
            zip(spans, machines, self._table.rows, strict=True)
        ):
            origin, began, stopped = last.get(machine, (start, start, start))
            if began < start < stopped:
                message = f"this run of {quoted(machine)} begins before its last one ended."
                raise refusal(self._table, f"{message} Check the dates.", row, "installed")
            self._origins[row.line] = origin = origin + (start - stopped) * (start > began)
            last[machine] = origin, start, end

    def _age(self, row: Row, moment: datetime) -> float:
        seconds = (moment - self._origins[row.line]).total_seconds()
        return seconds * TICKS["s"] / self._values.ticks

    def watched(self, row: Row, key: str) -> float | None:
        """Give `entered` or `last_good`. A date before the unit was installed is an age of 0."""
        if key not in self._dates:
            return duration(self._table, row, key, self._values)
        moment = self._calendar.read(row, key)
        return None if moment is None else max(self._age(row, moment), 0.0)

    def bounds(self, row: Row, time: float, *, failed: bool) -> tuple[float, float]:
        """Give the ages at which a unit came under watch, and was last seen working."""
        entered = self.watched(row, "entered") or 0.0
        good = self.watched(row, "last_good")
        if not failed and good not in (None, time):
            self._unused.append(str(row.line))
        good = 0.0 if row.line in self._first_day else good if failed else None
        if entered > time or (failed and entered == time > 0):
            message = "the unit comes under watch no sooner than it ends. Count both from new."
            raise refusal(self._table, message, row, "entered")
        if good is not None and good > time:
            message = "the unit is seen working after it failed. Check which column is which."
            raise refusal(self._table, message, row, "last_good")
        if good is not None and good < time and self._reading.recurrent:
            message = "a history needs the age at each failure. Give your best guess as its time."
            raise refusal(self._table, message, row, "last_good")
        return entered, time if good is None else max(good, entered)
