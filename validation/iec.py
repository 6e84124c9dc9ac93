"""The simplified equations of IEC 61508-6, Annex B, beside simdep's exact PFDavg."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

import simdep
from analytic.protection import iec_61508_pfd
from validation.cases import YEAR
from validation.tables import Line

HEADINGS = ("Architecture", "λD (/h)", "DC", "β", "βD", "Annex B", "simdep", "Difference")
TOLERANCE = 0.05
"""The equations are of first order, and hold while λD (1 − DC) T is below about this."""


@dataclass(frozen=True)
class Design:
    architecture: Literal["1oo1", "1oo2", "2oo2", "1oo3", "2oo3"]
    dangerous_rate: float
    coverage: float
    beta: float = 0.0
    beta_detected: float = 0.0
    mttr: float = 8.0
    test_interval: float = YEAR

    def model(self) -> simdep.Model:
        """A channel is one unit, with a detected and an undetected mode."""
        need, count = map(int, self.architecture.split("oo"))
        tested = {"coverage": 0, "inspection": {"every": self.test_interval}}
        modes: dict[str, Any] = {}
        causes: dict[str, Any] = {}
        for name, share, beta, more in (
            ("detected", self.coverage, self.beta_detected, {}),
            ("undetected", 1 - self.coverage, self.beta, tested),
        ):
            if share:
                modes[name] = {"failure_rate": share * self.dangerous_rate, **more}
            if share and beta:
                causes[f"all_{name}"] = {"members": [f"channel.{name}"], "beta": beta}
        parts: dict[str, Any] = {"channel": {"count": count, "mttr": self.mttr, "modes": modes}}
        blocks: dict[str, Any] = {"vote": {"need": need, "of": ["channel"]}}
        return simdep.Model(components=parts, common_causes=causes, blocks=blocks, system="vote")

    def exact_pfd(self) -> float:
        measure = "steady_unavailability"
        return simdep.solve(self.model(), measures=[measure])[measure].value


DESIGNS = (
    Design("1oo1", 5e-7, 0.6),
    Design("1oo1", 2.5e-6, 0.99),
    Design("2oo2", 2.5e-6, 0.9),
    Design("1oo2", 5e-7, 0.0, 0.02, 0.01),
    Design("1oo2", 2.5e-6, 0.6, 0.1, 0.05),
    Design("2oo3", 5e-7, 0.9, 0.02, 0.01),
    Design("2oo3", 2.5e-6, 0.6, 0.1, 0.05),
    Design("1oo3", 2.5e-6, 0.9, 0.1, 0.05),
)


def compare(design: Design) -> list[Line]:
    formula, exact = float(iec_61508_pfd(**asdict(design))), design.exact_pfd()
    shares = (design.coverage, design.beta, design.beta_detected)
    difference = exact / formula - 1
    cells = (
        *(design.architecture, f"{design.dangerous_rate:g}", *(f"{s:.0%}" for s in shares)),
        *(f"{formula:.4e}", f"{exact:.4e}", f"{difference:+.2%}"),
    )
    return [Line(cells, None if abs(difference) <= TOLERANCE else "too far apart")]
