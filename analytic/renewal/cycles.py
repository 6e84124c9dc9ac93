"""Long-run results by renewal reward: what one cycle holds, over its mean length."""

from dataclasses import dataclass

from analytic.lifetimes import Lifetime


@dataclass(frozen=True, slots=True)
class Cycle:
    """The means over one cycle, from as good as new to as good as new."""

    uptime: float
    downtime: float
    failures: float = 1.0
    replacements: float = 0.0  # planned ones

    @property
    def length(self) -> float:
        return self.uptime + self.downtime

    @property
    def availability(self) -> float:
        return self.uptime / self.length

    @property
    def unavailability(self) -> float:
        return self.downtime / self.length

    @property
    def failure_rate(self) -> float:
        return self.failures / self.length

    def cost_rate(self, *, failure: float, replacement: float = 0.0) -> float:
        """Give the cost per time, from the cost of each failure and each planned replacement."""
        return (failure * self.failures + replacement * self.replacements) / self.length


def age_replacement(
    life: Lifetime, age: float, *, repair_time: float = 0.0, replacement_time: float = 0.0
) -> Cycle:
    """Give the cycle of a unit that is renewed at failure or at `age`. The times are means."""
    fails, lasts = float(life.failed(age)), float(life.survival(age))
    return Cycle(life.mean_up_to(age), fails * repair_time + lasts * replacement_time, fails, lasts)
