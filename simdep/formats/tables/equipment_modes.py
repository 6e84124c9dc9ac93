"""One component from the rows of an equipment list that give its failure modes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from simdep.formats.tables.equipment_rows import Entry
from simdep.model import Mode
from simdep.model.errors import ModelError, Problem, quoted

_LIFE = ("life", "mttf", "failure_rate")
# Left empty below a row that has one, these may be meant as "ditto".
_IF_EMPTY = {
    ("repair", "mttr"): "is never repaired",
    ("crew",): "needs no crew",
    ("inspection",): "is not inspected",
}


def with_modes(rows: Sequence[Entry]) -> Entry:
    """Join rows of one name. The first may be the component's own, with no mode."""
    first = rows[0]
    if problems := [problem for row in rows for problem in _conflicts(row, rows)]:
        raise ModelError(problems)
    keys = {k: v for k, v in first.keys.items() if not (first.mode and k in Mode.model_fields)}
    modes = {
        row.mode: {key: value for key, value in row.keys.items() if key in Mode.model_fields}
        for row in rows
        if row.mode
    }
    for row in rows[1:]:
        if task := _own_task(row, first):
            earlier = keys.get("preventive", [])
            keys["preventive"] = [*(earlier if isinstance(earlier, list) else [earlier]), task]
    listed = first.listed._replace(modes={row.mode: row.row.line for row in rows if row.mode})
    return replace(first, keys={"renews": "mode"} | keys | {"modes": modes}, listed=listed)


def doubtful_gaps(rows: Sequence[Entry]) -> Iterator[Problem]:
    """Warn of a cell that is empty in a later mode's row, since modes share none of these."""
    first = rows[0]
    for keys, result in _IF_EMPTY.items() if first.mode else ():
        given = [key for key in keys if key in first.keys]
        for row in rows[1:] if given else ():
            if row.keys.keys().isdisjoint(keys) and not row.cell(given[0]):
                message = (
                    f"the mode {quoted(row.mode)} {result}, unlike {quoted(first.mode)}. "
                    'Fill in this cell, or write "none".'
                )
                yield row.problem(message, given[0])


def _own_task(row: Entry, first: Entry) -> dict[str, Any] | None:
    """Give a later row's preventive task, if it says which modes it is for."""
    task = row.keys.get("preventive")
    is_own = isinstance(task, dict) and "modes" in task and task != first.keys.get("preventive")
    return task if is_own else None


def _conflicts(row: Entry, rows: Sequence[Entry]) -> Iterator[Problem]:
    first, name = rows[0], quoted(row.name)
    if "modes" in row.keys:
        yield row.problem('give the modes in rows, or under "modes", not both.', "modes")
    if row is first:
        if not row.mode and not row.keys.keys().isdisjoint(_LIFE):
            yield row.problem(f"{name} has a row for each mode. Name this row's mode too.", "mode")
        return
    earlier = next(other for other in rows if other.mode == row.mode)
    if not row.mode:
        yield row.problem(f"{name} is also in row {first.row.line}. Name this row's mode.", "mode")
    elif earlier is not row:
        message = f"this mode of {name} is also in row {earlier.row.line}. Keep one."
        yield row.problem(message, "mode")
    whole = {key: value for key, value in row.keys.items() if key not in Mode.model_fields}
    if _own_task(row, first):
        del whole["preventive"]
    for key, value in (whole | ({"parent": row.parent} if row.parent else {})).items():
        if not _agree(value, first.parent if key == "parent" else first.keys.get(key)):
            way_out = "Give it in the first row alone, or alike in all."
            if key == "preventive":
                way_out += ' For a task of this mode, name the mode under "preventive modes".'
            message = (
                f'"{key}" is that of {name} as a whole, but differs from row {first.row.line}.'
            )
            yield row.problem(f"{message} {way_out}", key)


def _agree(one: object, other: object) -> bool:
    try:
        return float(str(one)) == float(str(other))
    except ValueError:
        return one == other
