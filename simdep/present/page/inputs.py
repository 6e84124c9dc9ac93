"""A model's data as tables, in the words in which they were given."""

from collections.abc import Iterator
from typing import Any

from simdep.model import Model
from simdep.model.base import plain
from simdep.present.terminal.console import Grid

_MOST_ROWS, _MOST_LISTED = 300, 24
_LIFE = {"mttf": "MTTF ", "failure_rate": "rate ", "life": ""}
_REPAIR = {"mttr": "MTTR ", "repair": ""}
_NOT_DATA = ("format", "name", "description", "measures", "report")


def input_grids(model: Model) -> Iterator[tuple[str, Grid]]:
    keys = {key: value for key, value in plain(model).items() if key not in _NOT_DATA}
    components = keys.pop("components")
    headings = ["Component", "Qty", "Capacity", "Mode", "Life", "Repair", "Other data"]
    rows = [row for name, own in components.items() for row in _rows(name, dict(own))]
    yield _capped("Equipment", headings, rows, "lrrllll")
    tasks = [
        [name, kind.capitalize(), _text(task)]
        for name, own in components.items()
        for kind in ("preventive", "inspection")
        for task in _as_list(own.get(kind, []))
    ]
    if tasks:
        yield _capped("Planned work", ["Component", "Task", "Data"], tasks, "lll")
    if blocks := keys.pop("blocks", None):
        rows = [[name, _text(own)] for name, own in blocks.items()]
        yield _capped("Structure", ["Block", "Data"], rows, "ll")
    rows = []
    for key, value in keys.items():
        named = value if isinstance(value, dict) else {"": value}
        rows += ([f"{key} {name}".strip(), _text(own)] for name, own in named.items())
    yield _capped("Resources and settings", ["Setting", "Data"], rows, "ll")


def _rows(name: str, keys: dict[str, Any]) -> Iterator[list[str]]:
    """Give a row for each mode, after one for any data that they share."""
    for key in ("preventive", "inspection"):
        keys.pop(key, None)
    start = [name, _text(keys.pop("count", 1)), _text(keys.pop("capacity", ""))]
    modes = keys.pop("modes", {})
    if modes and keys.keys() <= {"renews"}:  # which the rules state
        keys = {}
    for mode, given in [*([("", keys)] if keys or not modes else []), *modes.items()]:
        own = dict(given)
        life, repair = (
            "".join(word + _text(own.pop(key)) for key, word in words.items() if key in own)
            for words in (_LIFE, _REPAIR)
        )
        yield [*start, mode, life, repair, _text(own)]
        start = ["", "", ""]


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(_entry(key, item) for key, item in value.items())
    if isinstance(value, list):
        more = f" and {len(value) - _MOST_LISTED:,} more" * (len(value) > _MOST_LISTED)
        return ", ".join(map(_inner, value[:_MOST_LISTED])) + more
    return str(value).lower() if isinstance(value, bool) or value is None else str(value)


def _entry(key: str, value: Any) -> str:
    return str(value) if key in ("dist", "description") else f"{key} {_inner(value)}"


def _inner(value: Any) -> str:
    return f"[{_text(value)}]" if isinstance(value, dict | list) else _text(value)


def _as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def _capped(title: str, headings: list[str], rows: list[list[str]], align: str) -> tuple[str, Grid]:
    title += f": the first {_MOST_ROWS} of {len(rows):,} rows" * (len(rows) > _MOST_ROWS)
    return title, Grid(headings, rows[:_MOST_ROWS], align)
