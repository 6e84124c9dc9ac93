"""Field records from a table, a frame or arrays. What could mean two things is refused."""

import numbers
import os
import re
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from simdep.formats.grids import Grid, Row
from simdep.formats.tables import Table, read_table
from simdep.formats.titles import Vocabulary
from simdep.formats.units import parts, plain, read_unit
from simdep.model.errors import ModelError, Problem, quoted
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
_WORDS = Vocabulary(keys=(*_TIMES, *_STATUSES, *_COUNTS), timed=_TIMES, names=_LABELS)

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
    try:
        return _records(read_table(data, _WORDS) if is_file else _table_of(data), time_unit)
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
    if isinstance(value, numbers.Real) and value != value:  # how a frame marks an empty cell
        return ""
    return "" if value is None else str(value).strip()


def _records(table: Table, time_unit: str) -> Records:
    time, status, count = (_column(table, keys) for keys in (_TIMES, _STATUSES, _COUNTS))
    if time is None:
        raise ModelError('no column holds the times. Name it "time", or with a unit, "time (h)".')
    _settle_units(table, time, count)
    values = Values({}, time_unit)
    times = [_time(table, row, time, values) for row in table.rows]
    if table.file:
        times = table.without_sums(time, times, (*_LABELS, *_STATUSES))
    rows = table.rows
    failed = _statuses(table, status) if status else [True] * len(rows)
    for row, age, ended in zip(rows, times, failed, strict=True):
        if ended and not age:
            message = 'no life ends at 0. Leave this row out, and see "failed_at_start".'
            raise ModelError([table.problem(message, row, time)])
    units = [_count(table, row, count, values) if count else 1 for row in rows]
    is_bare = table.file and any(_is_bare(table, row, time) for row in rows)
    # Beside bare times, a column "unit" may hold their unit in words that are not known.
    names = [key for key in _LABELS if not (is_bare and key == "unit")]
    warnings = [*map(str, table.warnings(names)), *_cautions(table, status, {time, count})]
    if is_bare:
        warnings.append(f"the times have no unit, and are taken to be in {time_unit}.")
    return Records.of(times, failed, units, tuple(warnings))


def _column(table: Table, keys: Iterable[str]) -> str | None:
    found = [key for key in keys if key in table.columns]
    if len(found) > 1:
        first, second = (quoted(table.columns[key].title) for key in found[:2])
        raise ModelError(f"the columns {first} and {second} may hold the same thing. Rename one.")
    return found[0] if found else None


def _settle_units(table: Table, time: str, count: str | None) -> None:
    """Let a title such as "Days" be its own unit, and a count be in any, such as "pumps"."""
    column, titled = table.columns[time], read_unit(time.removeprefix("running_"))
    if titled and column.unit is not None and not parts(column.unit)[1]:
        table.columns[time] = column._replace(unit=column.unit + titled)
    if count:
        table.columns[count] = table.columns[count]._replace(unit=table.columns[count].unit or "")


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
    return ["no status is given, so all are taken as failures. Add any units that still run."]


def _is_bare(table: Table, row: Row, key: str) -> bool:
    return not parts(table.unit(row, key))[1] and (table.quantity(row, key) or "")[-1:].isdecimal()


def _time(table: Table, row: Row, key: str, values: Values) -> float:
    with table.at(row, key):
        text = table.quantity(row, key)
        if text is None:
            raise ModelError("the time is missing. Give it, or remove the row.")
        return float(values.exact(text, DURATION) / values.ticks)


def _count(table: Table, row: Row, key: str, values: Values) -> int:
    with table.at(row, key):
        return int(values.exact(table.quantity(row, key) or "", _COUNT))


def _word(text: str) -> str:
    return " ".join(plain(text).casefold().replace("_", " ").split()).rstrip(".")


def _legend(table: Table, key: str, meanings: dict[str, bool]) -> dict[str, bool]:
    """Read the codes that a title explains, as in "Status (1 = failed, 0 = running)"."""
    column = table.columns[key]
    legend = {}
    for code, word in re.findall(
        r"\b(\w) ?[=:] ?([^,;/)\]=]+?)(?= \w ?[=:]|[,;/)\]]|$)", column.title
    ):
        if _word(word) not in meanings:
            message = (
                f'{quoted(word)} does not say whether a unit failed. Write "failed" or "running".'
            )
            raise ModelError([table.problem(message, Row(column.line, []), key)])
        legend[_word(code)] = meanings[_word(word)]
    for code, other in ("01", "10"):
        if code in legend:
            legend.setdefault(other, not legend[code])
    return legend


def _statuses(table: Table, key: str) -> list[bool]:
    words = [_word(table.text(row, key)) for row in table.rows]
    meanings = dict.fromkeys(_FAILED, True) | dict.fromkeys(_RUNNING, False)
    if (yes := _STATUSES[key]) is not None:
        meanings |= {word: said == yes for word, said in _YES_OR_NO.items()}
        if "t" in words:
            meanings["f"] = not yes
        elif yes and not _RUNNING.intersection(words):
            del meanings["f"]  # "failed", or "false"
    meanings |= _legend(table, key, meanings)
    for row, word in zip(table.rows, words, strict=True):
        if word not in meanings:
            way_out = 'Write "failed" or "running".'
            if word in _YES_OR_NO:
                way_out = 'Name the column "failed" or "censored", whichever 1 or yes means.'
            shown = quoted(table.text(row, key) or None)
            message = f"{shown} does not say whether the unit failed. {way_out}"
            raise ModelError([table.problem(message, row, key)])
    return [meanings[word] for word in words]
