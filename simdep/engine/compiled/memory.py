"""Records laid out flat, in words of 64 bits, for compiled code to work on.

A record is its fields in order. A tuple or list is its length, its room, and its items. A reference
is an address, or 0 for None. All that can change comes first, so that one copy resets or saves it.
"""

import struct
from dataclasses import fields
from typing import Any, get_type_hints

import numpy as np
from numpy.typing import NDArray

from simdep.engine.rules.records import needs_reset, reachable

WORD = 8
HEADER = 2  # words before the items of a sequence
Words = NDArray[np.uint64]


_hints: dict[type, dict[str, Any]] = {}


def field_hints(record_class: type) -> dict[str, Any]:
    if record_class not in _hints:
        hints = get_type_hints(record_class, include_extras=True)
        _hints[record_class] = {field.name: hints[field.name] for field in fields(record_class)}
    return _hints[record_class]


def field_number(record_class: type, name: str) -> int:
    return list(field_hints(record_class)).index(name)


class Image:
    """The words of everything that a record reaches, with addresses counted from the first."""

    def __init__(self, root: Any) -> None:
        self.root = root  # also keeps alive the objects whose identities are the keys
        self.places: dict[int, int] = {}
        self.size = 0
        self.records = records = reachable(root)
        sequences: list[tuple[Any, Any]] = []
        for record in records:
            if needs_reset(record):
                self._place(record, sequences)
        self.changeable = self.size
        for record in records:
            if not needs_reset(record):
                self._place(record, sequences)
        self._runs: list[tuple[int, bytes]] = []
        self._references: list[int] = []
        for record in records:
            hints = field_hints(type(record))
            self._encode(self.places[id(record)], [vars(record)[n] for n in hints], hints.values())
        for items, hint in sequences:
            head = [len(items), _room(items)]
            self._encode(
                self.places[id(items)], head + list(items), [int, int] + [hint] * len(items)
            )
        self.references = np.array(self._references, dtype=np.intp)
        self.words = np.zeros(self.size, dtype=np.uint64)
        memory = self.words.data.cast("B")
        for place, data in self._runs:
            memory[place * WORD : place * WORD + len(data)] = data
        del self._runs, self._references

    def _place(self, record: Any, sequences: list[tuple[Any, Any]]) -> None:
        hints = field_hints(type(record))
        self.places[id(record)] = self.size
        self.size += len(hints)
        for name, value in vars(record).items():
            if isinstance(value, list | tuple) and id(value) not in self.places:
                self.places[id(value)] = self.size
                self.size += HEADER + _room(value)
                sequences.append((value, hints[name].__args__[0]))

    def _encode(self, place: int, values: list[Any], hints: Any) -> None:
        codes = []
        for number, hint in enumerate(hints):
            value = values[number]
            if hint is float:
                codes.append("d")
                continue
            if value is None:
                values[number] = 0
            elif not isinstance(value, int):
                values[number] = self.places[id(value)] * WORD
                self._references.append(place + number)
            codes.append("q" if values[number] < 0 else "Q")
        self._runs.append((place, struct.pack("=" + "".join(codes), *values)))


class Arena:
    """An image put to work at a real address."""

    def __init__(self, image: Image, *, copy: bool = True) -> None:
        self.image = image
        self.words = image.words.copy() if copy else image.words
        self.base = self.words.ctypes.data
        self.words[image.references] += np.uint64(self.base)

    def address(self, record: Any) -> int:
        return self.base + WORD * self.image.places[id(record)]

    def floats(self, items: list[float]) -> NDArray[np.float64]:
        """See what compiled code has made of a list."""
        place = self.image.places[id(items)]
        first = place + HEADER
        return self.words[first : first + int(self.words[place])].view(np.float64)

    def field(self, record: Any, name: str) -> Any:
        """See what compiled code has made of a number in a record."""
        place = self.image.places[id(record)] + field_number(type(record), name)
        is_float = field_hints(type(record))[name] is float
        return self.words[place : place + 1].view(np.float64 if is_float else np.int64).item()


def _room(items: list[Any] | tuple[Any, ...]) -> int:
    return max(getattr(items, "room", 0), len(items))
