"""Field records from a table, a frame or arrays. What could mean two things is refused."""

import numbers
import os
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from simdep.formats.tables.cells import is_nothing
from simdep.formats.tables.grids import Grid, Row
from simdep.formats.tables.table import Table, read_table
from simdep.formats.tables.titles import Vocabulary
from simdep.formats.tables.units import parts, read_unit
from simdep.model.errors import ModelError, Problem, quoted
from simdep.model.quantities import Values, whole_numbers
from simdep.studies.fitting.ages import DATED, WATCHED, Ages, duration, listed, refusal
from simdep.studies.fitting.components import mode_name
from simdep.studies.fitting.logbook import Logbook, Reading
from simdep.studies.fitting.row_checks import check_rows
from simdep.studies.fitting.statuses import STATUSES, read_statuses

_TIMES = (
    "time", "age", "life", "lifetime", "duration", "ttf", "time_to_failure", "failure_time",
    "running_time", "run_time", "operating_time", "operating", "running_hours", "service_time",
    "time_in_service", "uptime", "t", "hours", "days", "weeks", "months", "years",
)  # fmt: skip
_COUNTS = ("count", "quantity", "qty", "frequency", "number_of_units")
_LABELS = ("unit", "machine", "asset", "tag", "serial", "serial_number", "item", "name", "id")
_ALIASES = (
    dict.fromkeys(
        ("install_date", "installation_date", "date_installed", "start_date"), "installed"
    )
    | dict.fromkeys(("end_date", "date_ended"), "ended")
    | {"failure_mode": "mode"}
)
_WORDS = Vocabulary(
    keys=(*_TIMES, *STATUSES, *_COUNTS, *WATCHED, *DATED, "mode", *_ALIASES),
    timed=(*_TIMES, *WATCHED),
    names=_LABELS,
)
_MOST_MODES = 50

_COUNT = whole_numbers(0, 10**9)


def read_records(data: Any, failed: Iterable[Any] | None, reading: Reading) -> Logbook:
    """Read a file, a frame or mapping of columns, or times with what became of each unit."""
    is_file = isinstance(data, str | os.PathLike)
    if not (is_file or isinstance(data, Mapping) or hasattr(data, "columns")):
        data = {"time": data} | ({} if failed is None else {"failed": failed})
    elif failed is not None:
        raise ModelError('goes with a list of times. A table has a column "failed".', "failed")
    try:
        return _logbook(read_table(data, _WORDS) if is_file else _table_of(data), reading)
    except ModelError as error:
        problems = error.problems
        if is_file:
            placed = (p if p.file else Problem(p.message, file=os.fspath(data)) for p in problems)
        else:
            placed = (Problem(p.message, (f"row {p.line}",) if p.line else ()) for p in problems)
        raise ModelError(placed) from None


def _table_of(data: Any) -> Table:
    titles = list(data.keys())
    try:
        columns = [[_text(value) for value in data[title]] for title in titles]
        rows = [Row(n, list(cells)) for n, cells in enumerate(zip(*columns, strict=True), 1)]
    except (TypeError, ValueError):
        raise ModelError("the times and statuses must be lists of the same length.") from None
    table = Table("", Grid([Row(0, [str(title) for title in titles]), *rows]), 0, _WORDS)
    table.decimal_mark = "."
    return table


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        return f"{value.total_seconds()} s"
    # A frame marks an empty cell in several ways.
    if value is None or (isinstance(value, numbers.Real) and value != value):
        return ""
    return "" if str(value) in ("NaT", "<NA>") else str(value).strip()


def _logbook(table: Table, reading: Reading) -> Logbook:
    for alias, key in _ALIASES.items():
        if alias in table.columns and key not in table.columns:
            table.columns[key] = table.columns.pop(alias)
    time, status, count = (_column(table, keys) for keys in (_TIMES, STATUSES, _COUNTS))
    if time is None and not all(key in table.columns for key in DATED):
        raise ModelError(
            'no column holds the times. Name it "time", or with a unit, "time (h)"; or give the '
            'dates "installed" and "ended".'
        )
    ages, values = Ages(table, reading, dated=time is None), Values({}, reading.time_unit)
    timed = [time, *ages.timed] if time else ages.timed
    warnings = list(_settle_units(table, timed, count))
    times = [_time(table, row, time, values) for row in table.rows] if time else []
    if time and table.file:
        times = table.without_sums(time, times, (*_LABELS, *STATUSES))
    rows, machines = table.rows, _machines(table, reading)
    if status:
        failed = read_statuses(table, status)
    else:
        failed = [bool(time) or not is_nothing(table.date(row, "ended")) for row in rows]
    times = times if time else ages.at_end(failed, machines)
    bounds = [ages.bounds(r, t, failed=f) for r, t, f in zip(rows, times, failed, strict=True)]
    units = [_count(table, row, count, values) if count else 1 for row in rows]
    entered, last_good = np.array(bounds).reshape(-1, 2).T
    book = Logbook(
        times=np.array(times),
        failed=np.array(failed, dtype=np.bool_),
        units=np.array(units, dtype=np.float64),
        entered=entered,
        last_good=last_good,
        modes=_modes(table, failed, warnings),
        machines=machines,
    )
    warnings += (*ages.warnings(), *check_rows(table, time, book, reading))
    is_bare = table.file and any(_is_bare(table, row, key) for key in timed for row in rows)
    # Beside bare times, a column "unit" may hold their unit in words that are not known.
    names = [key for key in _LABELS if not (is_bare and key == "unit")]
    used = {count, *WATCHED, *((time,) if time else DATED)}
    warnings = [*map(str, table.warnings(names)), *_cautions(table, status, used), *warnings]
    if is_bare:
        warnings.append(f"the times have no unit, and are taken to be in {reading.time_unit}.")
    return replace(
        book.with_entries_shared() if reading.recurrent else book, warnings=tuple(warnings)
    )


def _machines(table: Table, reading: Reading) -> list[str]:
    """Name the machine of each row. Of lives, only "unit" is sure to name one, and not a type."""
    keys = [key for key in _LABELS if key in table.columns and (reading.recurrent or key == "unit")]
    keys = [key for key in keys if table.columns[key].position not in table.unit_columns.values()]
    if not keys:
        return [""] * len(table.rows)
    if not reading.recurrent:  # not marked as read, since it may yet be a unit of time
        return [row.cell(table.columns[keys[0]].position) for row in table.rows]
    names: list[str] = []
    for row in table.rows:  # a name may stand in a machine's first row alone
        if not (name := table.text(row, keys[0])) and not names:
            raise refusal(table, "the machine has no name. Give it one.", row, keys[0])
        names.append(name or names[-1])
    return _spelt_alike(names)


def _modes(table: Table, failed: list[bool], warnings: list[str]) -> list[str]:
    texts = [
        table.text(row, "mode") if f else "" for row, f in zip(table.rows, failed, strict=True)
    ]
    modes = _spelt_alike(["" if is_nothing(text) else text for text in texts])
    if len(set(modes) - {""}) > _MOST_MODES:
        warnings.append(
            f"there are over {_MOST_MODES} modes, so they are not told apart. Group them."
        )
        return [""] * len(modes)
    blank = [str(r.line) for r, m, f in zip(table.rows, modes, failed, strict=True) if f and not m]
    if not (blank and any(modes)):
        return modes
    warnings.append(f'failures with no mode are fitted as the mode "unknown": row {listed(blank)}.')
    return _spelt_alike([mode or "unknown" * f for mode, f in zip(modes, failed, strict=True)])


def _spelt_alike(names: list[str]) -> list[str]:
    """Give names that differ only in letter case, spaces or stops their first spelling."""
    first: dict[str, str] = {}
    names = [unicodedata.normalize("NFC", name) for name in names]
    return [first.setdefault(mode_name(" ".join(n.casefold().split())), str(n)) for n in names]


def _column(table: Table, keys: Iterable[str]) -> str | None:
    found = [key for key in keys if key in table.columns]
    if len(found) > 1:
        first, second = (quoted(table.columns[key].title) for key in found[:2])
        raise ModelError(f"the columns {first} and {second} may hold the same thing. Rename one.")
    return found[0] if found else None


def _settle_units(table: Table, timed: list[str], count: str | None) -> Iterator[str]:
    """Let a title such as "Days" be its own unit, and a count be in any, such as "pumps".

    Other ages with no unit have that of the time.
    """
    if count:
        table.columns[count] = table.columns[count]._replace(unit=table.columns[count].unit or "")
    if not timed:
        return
    time, *others = timed
    column, titled = table.columns[time], read_unit(time.removeprefix("running_"))
    if titled and column.unit is not None and not parts(column.unit)[1]:
        table.columns[time] = column = column._replace(unit=column.unit + titled)
    for key in others:
        own = table.columns[key]
        if own.unit != "" or key in table.unit_columns:
            continue
        has_unit = column.unit or time in table.unit_columns
        if has_unit and any(_is_bare(table, row, key) for row in table.rows):
            yield f"{quoted(own.title)} has no unit, and takes that of {quoted(column.title)}."
            table.columns[key] = own._replace(unit=column.unit or "")
            if time in table.unit_columns:
                table.unit_columns[key] = table.unit_columns[time]


def _cautions(table: Table, status: str | None, used: set[str | None]) -> list[str]:
    if status:
        return []
    others = [
        quoted(column.title)
        for key, column in table.columns.items()
        if key not in (*used, *_LABELS) and column.position not in table.unit_columns.values()
    ]
    if others:
        raise ModelError(
            f"no column says which units failed, unless it is among {', '.join(others[:10])}. "
            'Name it "failed", or add a column "status" that holds "failed" or "running".'
        )
    if "ended" in used:
        return ['no status is given, so each unit with a date "ended" is taken to have failed.']
    return ["no status is given, so all are taken as failures. Add any units that still run."]


def _is_bare(table: Table, row: Row, key: str) -> bool:
    return not parts(table.unit(row, key))[1] and (table.quantity(row, key) or "")[-1:].isdecimal()


def _time(table: Table, row: Row, key: str, values: Values) -> float:
    if (time := duration(table, row, key, values)) is None:
        raise refusal(table, "the time is missing. Give it, or remove the row.", row, key)
    return time


def _count(table: Table, row: Row, key: str, values: Values) -> int:
    with table.at(row, key):
        return int(values.exact(table.quantity(row, key) or "", _COUNT))
