"""The figures that studies give, and what all their results share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from simdep.estimate.gauges import Form, recipe_of
from simdep.estimate.records import FORMAT, plain

if TYPE_CHECKING:
    import pandas as pd

# Exact values have six good digits, so those that differ by less than this share are the same.
_EXACT_ERROR = 2e-6
_ROUNDING = 4e-16  # of a share that is close to 1


@dataclass(frozen=True, kw_only=True)
class Figure:
    """A measure of one variant of a model, with its interval."""

    estimate: float
    low: float
    high: float
    method: str  # "exact", "simulated" or "branching"
    replications: int

    @property
    def exact(self) -> bool:
        return self.method == "exact"


@dataclass(frozen=True, kw_only=True)
class Change:
    """A measure of one variant, and how far it lies from that of another."""

    estimate: float
    change: float
    low: float  # of the change
    high: float
    method: str  # "exact", "paired" or "independent"

    @property
    def sign(self) -> int:
        """1 for a clear rise, -1 for a clear fall, and otherwise 0."""
        return (self.low > 0) - (self.high < 0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Study(ABC):
    """The account that a study gives of its model and of itself."""

    model: str
    time_unit: str
    horizon: float | None
    when_down: str
    units: Mapping[str, str]  # of each measure
    warnings: tuple[str, ...]
    engine: str | None  # None where nothing was simulated
    seed: int
    confidence: float
    replications: int  # the most that any figure had
    events: int
    seconds: float  # of simulation
    stop: str

    @abstractmethod
    def rows(self) -> list[dict[str, Any]]:
        """Give the rows of `to_frame`."""

    def to_frame(self) -> "pd.DataFrame":
        """Give the figures as a pandas frame."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def to_dict(self) -> dict[str, Any]:
        """Give what `--json` prints: infinity as "inf", and an undefined value as None."""
        values = {each.name: plain(getattr(self, each.name)) for each in fields(self)}
        return {"format": FORMAT} | values


def quantity_of(name: str) -> str:
    return name.rpartition(":")[2].strip()


def lack(name: str, value: float) -> float:
    """Give what an availability or the like lacks of 1; for any other measure, its value."""
    return 1 - value if recipe_of(quantity_of(name)).form is Form.COMPLEMENT else value


def more_is_better(name: str) -> bool:
    quantity = quantity_of(name)
    return quantity == "mttf" or recipe_of(quantity).form is not Form.PLAIN


def exact_error(name: str, value: float) -> float:
    """Give how far an exact value of a measure may be out."""
    return _EXACT_ERROR * abs(lack(name, value)) + _ROUNDING * abs(value)
