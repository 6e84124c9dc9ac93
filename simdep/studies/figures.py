"""The figures that studies give, and what all their results share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from simdep.estimate import presenting
from simdep.estimate.records import as_json
from simdep.model.errors import ModelError, quoted, suggest
from simdep.plan.definitions import COMPLEMENTS, Form, Span, definition_of
from simdep.studies.solution import EXACT_ERROR

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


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

    @property
    def is_nil(self) -> bool:
        return self.low == self.high == 0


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

    def to_frame(self) -> "pd.DataFrame":
        """Give the figures as a pandas frame."""
        import pandas as pd

        return pd.DataFrame(self._rows())

    def to_dict(self) -> dict[str, Any]:
        """Give what `--json` prints: infinity as "inf", and an undefined value as None."""
        return as_json(self)

    def plot(self, *, measure: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draw the study, for one of its measures or else the first."""
        if measure is not None and measure not in self.units:
            hint = suggest(measure, self.units)
            raise ModelError(f"the study has no measure {quoted(measure)}. {hint}", "measure")
        return presenting.plot(self, ax, measure=measure)

    @abstractmethod
    def _rows(self) -> list[dict[str, Any]]:
        """Give the rows of `to_frame`."""

    def _repr_html_(self) -> str:
        return presenting.html(self)


def quantity_of(name: str) -> str:
    return name.rpartition(":")[2].strip()


def lack(name: str, value: float) -> float:
    """Give what an availability or the like lacks of 1; for any other measure, its value."""
    return 1 - value if definition_of(name).form is Form.COMPLEMENT else value


def more_is_better(name: str) -> bool:
    definition = definition_of(name)
    return definition.span is Span.FIRST_FAILURE or definition.form is not Form.PLAIN


def exact_error(name: str, value: float) -> float:
    """Give how far an exact value of a measure may be out."""
    return EXACT_ERROR * abs(lack(name, value)) + rounding(name) * abs(value)


def rounding(name: str) -> float:
    """Give how far rounding may move a share near 1: little, if it comes from its complement."""
    return 1e-15 if quantity_of(name) in COMPLEMENTS else 1e-10
