"""A scenario with its settings, and what is known of it without simdep's solver."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

import simdep
from analytic._domains import Values
from simdep.api import prepare
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from validation.variants import Variant

ROOT = Path(__file__).resolve().parent.parent
SCENARIOS = ROOT / "scenarios"
YEAR = 8760.0


@dataclass(frozen=True)
class Setup:
    """A scenario file, with other parameters or another horizon, or a variant of its plan."""

    scenario: str
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    horizon: str | None = None
    variant: Variant | None = None

    def __str__(self) -> str:
        changes = [f"{name}={value}" for name, value in self.parameters.items()]
        changes += [f"over {self.horizon}"] if self.horizon else []
        changes += [self.variant.__name__] if self.variant else []
        return ", ".join([self.scenario, *changes])

    def prepare(self, measures: Iterable[str]) -> tuple[Plan, list[Measure]]:
        path = SCENARIOS / f"{self.scenario}.yaml"
        model = simdep.load(path, parameters=self.parameters, horizon=self.horizon)
        plan, wanted = prepare(model, measures)
        return self.variant(plan) if self.variant else plan, wanted


@dataclass(frozen=True)
class Case:
    """What to compare. The closed forms restate the figures, so they check the file as well."""

    setup: Setup
    closed_forms: Mapping[str, Values | None]  # by measure; None where there is none
    references: Mapping[str, str] = field(default_factory=dict)  # as printed elsewhere
    beyond_solver: tuple[str, ...] = ()  # the measures that the solver may decline
    effort: int = 1  # multiplies the compiled engine's budget, where failures are scarce
    rare: bool = False  # beyond plain simulation, and so beyond SimPy


def rounds_to(value: float, printed: str) -> bool:
    """Say whether a value agrees with a printed figure in all the digits that it shows."""
    figure = Decimal(printed.replace(",", ""))
    return Decimal(value).quantize(figure) == figure
