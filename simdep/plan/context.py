"""What every step of the lowering needs: the values of keys, and somewhere to put warnings."""

from decimal import Decimal
from typing import overload

from simdep.model.base import Part
from simdep.model.document import Model, source_of
from simdep.model.errors import ModelError, Problem, quoted, suggest, under
from simdep.model.fields import kind_of
from simdep.model.quantities import Values
from simdep.plan.tables import LEAST_URGENT


class Context:
    """Reads the keys of a model's parts as they were declared. Problems come under the key."""

    def __init__(self, model: Model) -> None:
        self.values = Values(model.parameters, model.time_unit)
        self.warnings = dict.fromkeys(source_of(model).warnings)
        self.shuffles: dict[str, tuple[float, int] | None] = {}  # how each source is cut up
        self._rows = {
            "crew": {name: row for row, name in enumerate(model.crews)},
            "stock": {name: row for row, name in enumerate(model.stocks)},
        }

    def warn(self, message: str, *path: str | int) -> None:
        self.warnings[Problem(message, path)] = None

    def exact(self, part: Part, key: str) -> Decimal:
        """Read a key that was given, without rounding it to binary."""
        with under(key):
            return self.values.exact(getattr(part, key), kind_of(type(part), key))

    @overload
    def number(self, part: Part, key: str, default: float = 0.0) -> float: ...
    @overload
    def number(self, part: Part, key: str, default: None) -> float | None: ...
    def number(self, part: Part, key: str, default: float | None = 0.0) -> float | None:
        return default if getattr(part, key) is None else float(self.exact(part, key))

    def whole(self, part: Part, key: str, default: int = 0) -> int:
        return int(self.number(part, key, default))

    def word(self, part: Part, key: str, default: str) -> str:
        if (raw := getattr(part, key)) is None:
            return default
        with under(key):
            return self.values.word(raw, kind_of(type(part), key))

    def flag(self, part: Part, key: str, default: bool = False) -> bool:
        return self.word(part, key, str(default).lower()) == "true"

    def names(self, part: Part, key: str) -> list[str]:
        """Read a key that takes one name or a list."""
        given = getattr(part, key) or []
        with under(key):
            return [self.values.text(raw) for raw in ([given] if isinstance(given, str) else given)]

    def priority(self, part: Part) -> int:
        return self.whole(part, "priority", LEAST_URGENT)

    def row(self, part: Part, key: str) -> int | None:
        """Find the "crew" or the "stock" that a part names."""
        if (raw := getattr(part, key)) is None:
            return None
        rows = self._rows[key]
        with under(key):
            name = self.values.text(raw)
            if name not in rows:
                hint = suggest(name, rows) if rows else f'Define it under "{key}s".'
                raise ModelError(f"there is no {key} {quoted(name)}. {hint}")
        return rows[name]
