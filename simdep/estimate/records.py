"""What all results share: look-up by measure, strict JSON and pandas frames."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, fields, is_dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from simdep.model.errors import suggest
from simdep.plan.tables import Plan

if TYPE_CHECKING:
    import pandas as pd
    from _typeshed import DataclassInstance

FORMAT = 1
"""The version of the JSON form of results."""

Row = TypeVar("Row", bound="DataclassInstance")


@dataclass(frozen=True, kw_only=True, eq=False)
class ByMeasure(Mapping[str, Row], Generic[Row]):
    """Maps the name of each measure, as it was asked for, to its figures."""

    measures: Mapping[str, Row]
    model: str
    time_unit: str
    horizon: float | None
    when_down: str
    warnings: tuple[str, ...]

    def __getitem__(self, name: str) -> Row:
        if name not in self.measures:
            raise KeyError(f'there is no "{name}" here. {suggest(str(name), self.measures)}')
        return self.measures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.measures)

    def __len__(self) -> int:
        return len(self.measures)

    def to_frame(self) -> "pd.DataFrame":
        """Give the measures as a pandas frame, one in each row."""
        import pandas as pd

        rows = {name: asdict(row) for name, row in self.measures.items()}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("measure")

    def to_dict(self) -> dict[str, Any]:
        """Give what `--json` prints: infinity as "inf", and an undefined value as None."""
        return as_json(self)


def heading(plan: Plan) -> dict[str, Any]:
    """Give the fields of a result that describe the model."""
    return {
        "model": plan.name,
        "time_unit": plan.time_unit,
        "horizon": None if plan.horizon is None else plan.horizon / plan.ticks,
        "when_down": "freeze" if plan.freeze else "run",
    }


def as_json(result: "DataclassInstance") -> dict[str, Any]:
    return {"format": FORMAT, **plain(result)}


def table_as_json(table: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """Turn columns into rows."""
    return [plain(dict(zip(table, row, strict=True))) for row in zip(*table.values(), strict=True)]


def plain(value: Any) -> Any:
    """Turn a value into what strict JSON can hold, leaving out private fields."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if is_dataclass(value) and not isinstance(value, type):
        public = (each.name for each in fields(value) if not each.name.startswith("_"))
        return {name: plain(getattr(value, name)) for name in public}
    if isinstance(value, Mapping):  # after dataclasses, since a result is both
        return {key: plain(item) for key, item in value.items()}
    return value
