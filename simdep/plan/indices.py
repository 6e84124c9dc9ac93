"""How a plan's rows refer to each other, read from the types of their fields.

Nothing here names a field, so a new one cannot be overlooked.
"""

from collections.abc import Callable, Iterator
from dataclasses import MISSING, fields, is_dataclass, replace
from enum import Enum
from functools import cache
from types import NoneType
from typing import Annotated, Any, NamedTuple, TypeVar, cast, get_args, get_origin, get_type_hints

from simdep.plan.tables import Plan

Row = TypeVar("Row")

Address = tuple[str, int]
"""A table of the plan, and an index in it. A unit's address is its node's."""


class Column(NamedTuple):
    """A field of a row. It holds a value of one type, None, or tuples of those."""

    name: str
    holds: type
    default: object  # MISSING if it has none
    refers_to: str | dict[Any, str | None] | None  # a table, or one for each `kind` of row
    is_nested: bool  # it holds rows

    def table(self, row: Any) -> str | None:
        return self.refers_to[row.kind] if isinstance(self.refers_to, dict) else self.refers_to


@cache
def columns(kind: type) -> tuple[Column, ...]:
    if is_dataclass(kind):
        defaults = {field.name: field.default for field in fields(kind)}
    else:
        defaults = vars(kind)["_field_defaults"]
    found = []
    for name, hint in get_type_hints(kind, include_extras=True).items():
        held, *others = _innermost(hint)
        holds, refers_to = get_args(held) if get_origin(held) is Annotated else (held, None)
        is_nested = is_dataclass(holds) or hasattr(holds, "_fields")
        is_plain = held in (float, str, bool) or issubclass(holds, Enum)
        if others or not (is_nested or is_plain or held is not holds):
            raise TypeError(
                f"{kind.__name__}.{name} must hold one type. Declare a whole number as an index, "
                "such as NodeIndex, or as Local, and give mixed values a row class of their own."
            )
        default = defaults.get(name, MISSING)
        found.append(Column(name, holds, default, refers_to, is_nested))
    return tuple(found)


def _innermost(hint: Any) -> list[Any]:
    if get_origin(hint) in (None, Annotated):
        return [] if hint in (NoneType, Ellipsis) else [hint]
    return [inner for argument in get_args(hint) for inner in _innermost(argument)]


_TUPLES = [name for name, hint in get_type_hints(Plan).items() if Ellipsis in get_args(hint)]
TABLES = tuple(c.name for c in columns(Plan) if c.is_nested and c.name in _TUPLES)
"""The fields of a plan that are tables."""


def values(held: Any) -> Iterator[Any]:
    """Take what a field holds out of its tuples."""
    if type(held) is tuple:
        for each in held:
            yield from values(each)
    elif held is not None:
        yield held


def rows(plan: Plan) -> Iterator[tuple[Address, Any]]:
    """List the rows of all tables. A unit and its node come with the same address."""
    for table in TABLES:
        for index, row in enumerate(getattr(plan, table)):
            yield ("nodes" if table == "units" else table, index), row


@cache
def _leading_to(kind: type, wanted: type) -> tuple[Column, ...]:
    """List the fields that hold a type, at any depth. With `int`, only indices count."""
    return tuple(
        column
        for column in columns(kind)
        if (column.refers_to if wanted is int else column.holds is wanted)
        or (column.is_nested and column.holds is not kind and _leading_to(column.holds, wanted))
    )


@cache
def referred_to(kind: type) -> frozenset[str]:
    """Give the tables that a class of rows can refer to."""
    found: set[str | None] = set()
    for column in _leading_to(kind, int):
        if column.is_nested:
            found |= referred_to(column.holds)
        else:
            tables = column.refers_to
            found.update(tables.values() if isinstance(tables, dict) else [tables])
    return frozenset(filter(None, found))


def references(row: Any, *names: str) -> Iterator[Address]:
    """List the rows that a row, or some of its fields, refers to."""
    kind: type = type(row)
    for column in _leading_to(kind, int):
        if names and column.name not in names:
            continue
        if column.is_nested:
            for inner in values(getattr(row, column.name)):
                yield from references(inner)
        elif table := column.table(row):
            yield from ((table, index) for index in values(getattr(row, column.name)))


def held_in(row: Any, wanted: type[Row]) -> Iterator[Row]:
    """List the laws, or the profiles, that a row holds at any depth."""
    kind, sought = cast(tuple[type, type], (type(row), wanted))
    for column in _leading_to(kind, sought):
        for inner in values(getattr(row, column.name)):
            yield from (inner,) if column.holds is wanted else held_in(inner, wanted)


def renumbered(row: Row, number: Callable[[str, int], int]) -> Row:
    """Give a row in which every index is replaced by its `number`, given the table and itself."""

    def renew(held: Any, table: str | None) -> Any:
        if type(held) is tuple:
            return tuple(renew(each, table) for each in held)
        if held is None:
            return None
        return number(table, held) if table else renumbered(held, number)

    kind: type = type(row)
    changes = {
        column.name: renew(getattr(row, column.name), column.table(row))
        for column in _leading_to(kind, int)
        if column.is_nested or column.table(row)
    }
    return _replaced(row, changes) if changes else row


def nameless(row: Row) -> Row:
    """Give a row of a table without its names, so that like rows compare equal."""
    return _replaced(row, {field: "" for field in ("name", "component") if hasattr(row, field)})


def _replaced(row: Row, changes: dict[str, Any]) -> Row:
    old: Any = row
    new: Row = old._replace(**changes) if hasattr(old, "_replace") else replace(old, **changes)
    return new
