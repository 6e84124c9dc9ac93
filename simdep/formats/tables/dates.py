"""Columns of dates. The order of day and month is never guessed."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from simdep.formats.tables.cells import is_nothing
from simdep.formats.tables.grids import Row
from simdep.formats.tables.table import Table
from simdep.model.errors import ModelError, quoted

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_PART = r"(?:(\d{1,4})(?:st|nd|rd|th)?|([a-z]{3,9}))"
_DATE = re.compile(
    rf"{_WEEKDAY}{_PART}[-/., 年]{{1,2}}{_PART}[-/., 月]{{1,2}}{_PART}[.日]?"
    r"(?:,?[ t](\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(?:z|utc|([-+]\d\d):?(\d\d))?)?",
    re.ASCII,
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_PATTERN = re.compile(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b")
_CENTURY_TURNS = 69  # as in POSIX: 68 is 2068, and 69 is 1969


@lru_cache(maxsize=20_000)
def _readings(text: str) -> dict[str, datetime]:
    """Give what a text means in each order that fits. One that shows its own fits them all."""
    text = " ".join(text[:100].casefold().split())
    if compact := _COMPACT.fullmatch(text):
        text = "-".join(compact.groups())
    if not (found := _DATE.fullmatch(text)):
        return {}
    parts = [found[n] or found[n + 1] for n in (1, 3, 5)]
    is_worded = not all(map(str.isdecimal, parts))
    is_year_first = parts[0].isdecimal() and len(parts[0]) == 4
    # In "04-Mar-21", as spreadsheets write it, the day comes first.
    orders = ("ymd",) if is_year_first else ORDERS[:2] if is_worded else ORDERS
    readings = {}
    for order in orders:
        try:
            day = _day(**dict(zip(order, parts, strict=True)))
            readings[order] = day + _clock(*found.groups()[6:])
        except (ValueError, OverflowError):
            continue
    if readings and (is_worded or is_year_first):
        return dict.fromkeys(ORDERS, *readings.values())
    return readings


def _day(d: str, m: str, y: str) -> datetime:
    named = [number for number, month in enumerate(_MONTHS, 1) if month.startswith(m)]
    if len(y) not in (2, 4) or len(d) > 2:
        raise ValueError(y)
    century = 0 if len(y) == 4 else 2000 if int(y) < _CENTURY_TURNS else 1900
    return datetime(century + int(y), named[0] if named else int(m), int(d), tzinfo=UTC)


def _clock(*parts: str | None) -> timedelta:
    hour, minute, second, half, zone, zone_minutes = (part or "0" for part in parts)
    if int(hour) > (24 if half == "0" else 12) or max(int(minute), int(second)) > 59:
        raise ValueError(hour)
    hours = int(hour) if half == "0" else int(hour) % 12 + 12 * (half == "pm")
    minutes = int(minute) - int(zone_minutes) * (-1 if zone[0] == "-" else 1)
    return timedelta(hours=hours - int(zone), minutes=minutes, seconds=int(second))


def is_date(text: str) -> bool:
    return not text.isdecimal() and bool(_readings(text))


class Calendar:
    """Reads some columns of a table in the one order that all their dates allow."""

    def __init__(self, table: Table, keys: Sequence[str], order: str | None) -> None:
        reason = f"--date-order {order}"
        for key in () if order else keys:  # as in "Installed (dd/mm/yyyy)"
            if shown := _PATTERN.search(table.columns[key].title.casefold()):
                order, reason = (
                    "".join(shown.groups()),
                    f"the title {quoted(table.columns[key].title)}",
                )
                order = order if order in ORDERS else None
        self._table, self._orders = table, [order] if order else list(ORDERS)
        self.warnings: list[str] = []
        cells = [(row, key, table.date(row, key)) for key in keys for row in table.rows]
        cells = [cell for cell in cells if not is_nothing(cell[2])]
        for row, key, text in cells:
            with table.at(row, key):
                left = self._fitting(text, reason)
            if left != self._orders:
                self._orders, reason = left, f"the order of {quoted(text)} in row {row.line}"
        for row, key, text in cells:
            with table.at(row, key):
                self._settled(text)
        for key in () if order else dict.fromkeys(key for _, key, _ in cells):
            own = [_readings(text) for _, column, text in cells if column == key]
            if all(len(each) > 1 and "dmy" in each and "mdy" in each for each in own) and any(
                each["dmy"] != each["mdy"] for each in own
            ):
                title = quoted(table.columns[key].title)
                self.warnings.append(f"day and month of {title} are told apart only by {reason}.")

    def read(self, row: Row, key: str) -> datetime | None:
        text = self._table.date(row, key)
        return None if is_nothing(text) else _readings(text)[self._orders[0]]

    def given(self, value: object) -> datetime:
        """Read a date that comes from outside the table."""
        return self._settled(value.isoformat() if isinstance(value, date) else str(value))

    def _fitting(self, text: str, reason: str) -> list[str]:
        if not (readings := _readings(text)):
            raise ModelError(f"{quoted(text)} is not a date. Write it like 2024-03-31.")
        if not (left := [order for order in self._orders if order in readings]):
            raise ModelError(f"{quoted(text)} does not fit {reason}. Write all dates alike.")
        return left

    def _settled(self, text: str) -> datetime:
        meanings = {o: _readings(text)[o] for o in self._fitting(text, "the order of the records")}
        if len(set(meanings.values())) > 1:
            ways = " or ".join(f"{order} for {day:%d %b %Y}" for order, day in meanings.items())
            raise ModelError(
                f"{quoted(text)} is ambiguous, and no other date tells day from month and year. "
                f"Give --date-order: {ways}."
            )
        return next(iter(meanings.values()))
