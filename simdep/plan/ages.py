"""The ages with which the units of a component start."""

from dataclasses import dataclass, replace

from simdep.model import Component
from simdep.model.errors import ModelError, under
from simdep.model.quantities import DURATION
from simdep.plan.context import Context
from simdep.plan.distributions import finite_law, fixed
from simdep.plan.laws import Law
from simdep.plan.tables import Mode, Unit


@dataclass(frozen=True, slots=True)
class InitialAges:
    laws: tuple[Law, ...]  # one for all the units, unless they are listed
    is_listed: bool

    def check_count(self, units: int, *, in_each: int) -> None:
        """`in_each` of the units are in one copy of the counted blocks above."""
        if self.is_listed and len(self.laws) != units:
            copies = ", counting those that counted blocks make" if in_each != units else ""
            raise ModelError(
                f"this lists {len(self.laws):,} for {units:,} unit{'s' * (units != 1)}{copies}. "
                'Give one age for each, or use "{dist: empirical, values: [...]}" to draw them.',
                "age",
            )

    def give(self, unit: Unit, position: int) -> Unit:
        law = self.laws[position if self.is_listed else 0]
        if not law.longest:
            return unit
        return replace(unit, age=law.rough_mean, age_law=law if law.is_random else None)


def lower_ages(component: Component, modes: tuple[Mode, ...], context: Context) -> InitialAges:
    longest = min((mode.life.longest for mode in modes if mode.life), default=float("inf"))
    if not isinstance(component.age, list):
        law = finite_law(component, "age", context) or fixed(0.0)
        with under("age"):
            return InitialAges((_within(law, longest),), is_listed=False)
    laws = []
    for position, age in enumerate(component.age):
        with under("age", position):
            laws.append(_within(fixed(float(context.values.exact(age, DURATION))), longest))
    return InitialAges(tuple(laws), is_listed=True)


def _within(age: Law, longest: float) -> Law:
    if age.longest <= longest:
        return age
    if age.is_random:
        raise ModelError(
            "this can be beyond the longest possible life. "
            'Use a distribution that ends sooner, such as "uniform".'
        )
    raise ModelError("this is beyond the longest possible life. Lower it.")
