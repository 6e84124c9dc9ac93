"""Field records from a table, a frame or arrays. What could mean two things is refused."""

import numbers
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from simdep.formats.headers import read_columns
from simdep.formats.tables import Row, Table, read_table
from simdep.model.errors import ModelError, Problem, quoted
from simdep.model.expressions import TIME_UNITS
from simdep.model.quantities import DURATION, Values, whole_numbers
from simdep.studies.fitting.records import Records

_TIMES = (
    "time", "age", "life", "lifetime", "duration", "ttf", "time_to_failure", "failure_time",
    "running_time", "run_time", "operating_time", "operating", "running_hours", "service_time",
    "time_in_service", "uptime", "t", "hours", "days", "weeks", "months", "years",
)  # fmt: skip
# What a yes, or a 1, in a column says of whether the unit failed.
_STATUSES: dict[str, bool | None] = (
    dict.fromkeys(("status", "state", "outcome", "result", "type", "censoring", "f_s"))
    | dict.fromkeys(("failed", "failure", "event", "observed", "is_failed", "has_failed"), True)
    | dict.fromkeys(("censored", "is_censored", "right_censored", "suspended", "survived"), False)
    | dict.fromkeys(("running", "still_running", "in_service", "working"), False)
)
_COUNTS = ("count", "quantity", "qty", "frequency", "number_of_units")
_LABELS = ("id", "unit", "item", "name", "serial", "serial_number", "tag", "asset")
_KNOWN = (*_TIMES, *_STATUSES, *_COUNTS)

_FAILED = {"f", "failed", "failure", "fail", "broken", "dead", "died", "uncensored"}
_RUNNING = {
    "s", "c", "suspended", "suspension", "censored", "right censored", "running", "still running",
    "working", "operating", "in service", "survived", "surviving", "survivor", "alive", "ok",
    "not failed", "unfailed",
}  # fmt: skip
_YES_OR_NO = dict.fromkeys(("1", "1.0", "yes", "y", "true", "t"), True)
_YES_OR_NO |= dict.fromkeys(("0", "0.0", "no", "n", "false"), False)
_COUNT = whole_numbers(0, 10**9)


def read_records(data: Any, failed: Iterable[Any] | None, time_unit: str) -> Records:
    """Read a file, a frame or mapping of columns, or times with what became of each unit."""
    is_file = isinstance(data, str | os.PathLike)
    if not (is_file or isinstance(data, Mapping) or hasattr(data, "columns")):
        data = {"time": data} | ({} if failed is None else {"failed": failed})
    elif failed is not None:
        raise ModelError('goes with a list of times. A table has a column "failed".', "failed")
    table = read_table(data, expect=_KNOWN) if is_file else _table_of(data)
    try:
        return _records(table, time_unit)
    except ModelError as error:
        problems = error.problems
        if is_file:
            placed = (p if p.file else Problem(p.message, file=table.file) for p in problems)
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
    header, _ = read_columns([(0, [str(title) for title in titles])], _KNOWN)
    return Table("", header, rows, ".", ())


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        return f"{value.total_seconds()} s"
    if isinstance(value, numbers.Real) and value != value:  # how a frame marks an empty cell
        return ""
    return "" if value is None else str(value).strip()


def _records(table: Table, time_unit: str) -> Records:
    time, status, count = (_column(table, keys) for keys in (_TIMES, _STATUSES, _COUNTS))
    if time is None:
        raise ModelError('no column holds the times. Name it "time", or with a unit, "time (h)".')
    values, rows = Values({}, time_unit), table.rows
    times = [_time(table, row, time, values) for row in rows]
    failed = _statuses(table, status) if status else [True] * len(rows)
    for row, age, ended in zip(rows, times, failed, strict=True):
        if ended and not age:
            message = 'no life ends at 0. Leave this row out, and see "failed_at_start".'
            raise ModelError([table.problem(message, row, time)])
    units = [_count(table, row, count, values) if count else 1 for row in rows]
    used = {time, status, count, *_LABELS}
    others = [quoted(column.title) for key, column in table.columns.items() if key not in used]
    warnings = [*map(str, table.warnings), *_cautions(status, others)]
    if rows and time not in TIME_UNITS and table.file and _is_bare(table, time):
        warnings.append(f"the times have no unit, and are taken to be in {time_unit}.")
    return Records.of(times, failed, units, tuple(warnings))


def _column(table: Table, keys: Iterable[str]) -> str | None:
    found = [key for key in keys if key in table.columns]
    if len(found) > 1:
        first, second = (quoted(table.columns[key].title) for key in found[:2])
        raise ModelError(f"the columns {first} and {second} may hold the same thing. Rename one.")
    return found[0] if found else None


def _cautions(status: str | None, others: list[str]) -> list[str]:
    names = ", ".join(others[:10])
    if status:
        return [f"these columns are not used: {names}."] if others else []
    if others:
        raise ModelError(
            f'no column says which units failed, unless it is among {names}. Name it "failed", '
            'or add a column "status" that holds "failed" or "running".'
        )
    return ["no status is given, so all are taken as failures. Add any units that still run."]


def _is_bare(table: Table, key: str) -> bool:
    return any((table.quantity(row, key) or "")[-1:].isdecimal() for row in table.rows)


def _time(table: Table, row: Row, key: str, values: Values) -> float:
    with table.at(row, key):
        text = table.quantity(row, key)
        if text is None:
            raise ModelError("the time is missing. Give it, or remove the row.")
        if (unit := key.removeprefix("running_")) in TIME_UNITS and text[-1].isdecimal():
            text += f" {unit}"
        return float(values.exact(text, DURATION) / values.ticks)


def _count(table: Table, row: Row, key: str, values: Values) -> int:
    with table.at(row, key):
        return int(values.exact(table.quantity(row, key) or "", _COUNT))


def _statuses(table: Table, key: str) -> list[bool]:
    words = [table.text(row, key).casefold().replace("_", " ") for row in table.rows]
    meanings = dict.fromkeys(_FAILED, True) | dict.fromkeys(_RUNNING, False)
    if (yes := _STATUSES[key]) is not None:
        meanings |= {word: said == yes for word, said in _YES_OR_NO.items()}
        if "t" in words:
            meanings["f"] = not yes
        elif yes and not _RUNNING.intersection(words):
            del meanings["f"]  # "failed", or "false"
    for row, word in zip(table.rows, words, strict=True):
        if word not in meanings:
            way_out = 'Write "failed" or "running".'
            if word in _YES_OR_NO:
                way_out = 'Name the column "failed" or "censored", whichever 1 or yes means.'
            shown = quoted(table.text(row, key) or None)
            message = f"{shown} does not say whether the unit failed. {way_out}"
            raise ModelError([table.problem(message, row, key)])
    return [meanings[word] for word in words]
