"""The building blocks of state that can be laid out flat, and put back as it was."""

from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any, TypeVar

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])


class Bounded(list[T]):
    """A list, empty at first, that says how much room it needs when it is laid out flat."""

    def __init__(self, room: int) -> None:
        super().__init__()
        self.room = room


class Memo:
    """A record that only saves work, and is right in any state, so that it need not be reset."""


def hot(function: F) -> F:
    """Mark a function that nearly every event passes through, for the compiler to inline."""
    function.hot = True  # type: ignore[attr-defined]
    return function


def needs_reset(record: Any) -> bool:
    return not (record.__dataclass_params__.frozen or isinstance(record, Memo))


def reachable(root: Any) -> list[Any]:
    """List every record that can be reached from one, depth first, so that neighbours stay near."""
    found: dict[int, Any] = {}
    stack = [root]
    while stack:
        item = stack.pop()
        if isinstance(item, list | tuple):
            if item and not isinstance(item[0], int | float):
                stack.extend(reversed(item))
        elif id(item) not in found and is_dataclass(item):
            found[id(item)] = item
            fields = reversed(vars(item).values())
            stack.extend(v for v in fields if v is not None and not isinstance(v, int | float))
    return list(found.values())


class Snapshot:
    """Remembers all the changeable state that a record reaches."""

    def __init__(self, root: Any) -> None:
        self._records = [(vars(r), dict(vars(r))) for r in reachable(root) if needs_reset(r)]
        values = (value for _, fields in self._records for value in fields.values())
        self._lists = [(value, list(value)) for value in values if isinstance(value, list)]

    def restore(self) -> None:
        for fields, saved in self._records:
            fields.update(saved)
        for items, contents in self._lists:
            items[:] = contents
