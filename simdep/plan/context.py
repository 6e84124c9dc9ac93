"""What every step of the lowering needs: the values of keys, and somewhere to put warnings."""

from decimal import Decimal
from typing import overload

from simdep.model.base import Part, key_of
from simdep.model.document import Model, source_of
from simdep.model.errors import ModelError, Problem, quoted, suggest, under
from simdep.model.fields import kind_of
from simdep.model.quantities import COUNT, Values
from simdep.plan.tables import LEAST_URGENT, Need


class Context:
    """Reads the keys of a model's parts as they were declared. Problems come under the key."""

    def __init__(self, model: Model) -> None:
        self.values = Values(model.parameters, model.time_unit)
        self.warnings = dict.fromkeys(source_of(model).warnings)
        self.shuffles: dict[str, tuple[float, int] | None] = {}  # how each source is cut up
        self._rows = {
            "crew": {name: row for row, name in enumerate(model.crews)},
            "stock": {name: row for row, name in enumerate(model.stocks)},
            "shutdown": {name: row for row, name in enumerate(model.shutdowns)},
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

    def row(self, part: Part, key: str, kind: str = "") -> int | None:
        """Find the crew, the stock or the shutdown that a key names."""
        if (raw := getattr(part, key)) is None:
            return None
        with under(key_of(key)):
            return self._find(raw, kind or key)

    def people(self, part: Part) -> tuple[int | None, tuple[Need, ...]]:
        """Read "crew": the first that it names, and the whole team if that is more than one."""
        given = getattr(part, "crew", None)
        if not isinstance(given, dict):
            return self.row(part, "crew"), ()
        members: dict[int, int] = {}
        for raw, count in given.items():
            with under("crew", raw):
                if (crew := self._find(raw, "crew")) in members:
                    raise ModelError("this crew is in the team twice. List it once.")
                members[crew] = int(self.values.exact(count, COUNT))
        team = tuple(Need(*need) for need in sorted(members.items()) if need[1])
        return team[0].crew if team else None, team if sum(members.values()) > 1 else ()

    def _find(self, raw: str, kind: str) -> int:
        rows, name = self._rows[kind], self.values.text(raw)
        if name not in rows:
            hint = suggest(name, rows) if rows else f'Define it under "{kind}s".'
            raise ModelError(f"there is no {kind} {quoted(name)}. {hint}")
        return rows[name]
