"""The result of a SIL verification. Times are in hours, and rates per hour."""

import math
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from simdep.estimate import presenting
from simdep.model import Model
from simdep.studies.safety.design import Design

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class Integrity:
    """The figures of a subsystem, or of the whole function. A SIL of 0 stands for none."""

    pfd_avg: float
    pfh: float
    sil: int  # the band of PFDavg in low demand, and else of PFH
    spurious_trip_rate: float
    simplified_pfd_avg: float
    simplified_pfh: float
    pfd_avg_gap: dict[str, float]  # by reason; they add up to exact less simplified
    pfh_gap: dict[str, float]
    hft: int  # of the whole function, the least; so too for the next three
    sff: float
    sil_by_route_1h: int
    sil_by_iec_61511: int
    longest_test_interval: float | None  # for the whole function, one that all subsystems share

    @property
    def rrf(self) -> float:
        return 1 / self.pfd_avg if self.pfd_avg else math.inf

    def _to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"rrf": self.rrf if self.pfd_avg else "inf"}


@dataclass(frozen=True, kw_only=True)
class SilVerification:
    """The figures of a safety function, `function`, and those of its `subsystems` by name."""

    name: str
    mission_time: float
    low_demand: bool
    target: float | None  # the PFDavg or PFH to stay below: as given, or that of the band reached
    meets_target: bool | None  # None if no target was given
    function: Integrity
    subsystems: dict[str, Integrity]
    warnings: tuple[str, ...]
    models: dict[str, Model] = field(repr=False)  # "dangerous" and "spurious"
    _design: Design = field(repr=False)
    _curves: "pd.DataFrame" = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        plain = ("name", "mission_time", "low_demand", "target", "meets_target")
        return {
            "format": 1,
            **{key: getattr(self, key) for key in plain},
            "function": self.function._to_dict(),
            "subsystems": {name: each._to_dict() for name, each in self.subsystems.items()},
            "warnings": list(self.warnings),
        }

    def to_frame(self) -> "pd.DataFrame":
        """Give a row for each subsystem, and a last one for the whole function."""
        import pandas as pd

        rows = {**self.subsystems, WHOLE: self.function}
        frame = pd.json_normalize([each._to_dict() for each in rows.values()])
        return frame.set_index(pd.Index(list(rows), name="subsystem"))

    def curves(self) -> "pd.DataFrame":
        """Give the PFD of each subsystem and of the whole, by time in hours."""
        return self._curves.copy()

    def plot(self, subsystem: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the PFD of the function, or of one subsystem, with its mean and the SIL bands."""
        return presenting.plot(self, ax, subsystem=subsystem)

    def _repr_html_(self) -> str:
        return presenting.html(self)


WHOLE = "Whole function"
