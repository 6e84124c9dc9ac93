"""What all the experiments of one run have in common."""

from dataclasses import dataclass
from functools import cached_property

from simdep.estimate.estimators.reachability import Foresight, is_random
from simdep.estimate.estimators.timescales import TimeScales
from simdep.plan.tables import Plan


@dataclass(frozen=True)
class Setting:
    plan: Plan
    seed: int
    producers: tuple[int, ...]  # the nodes whose production the engine accounts for
    extended: bool  # users' processes take part, so the plan does not tell all that can happen
    least_warm_up: float = 0.0  # paired long runs share the longest that any of them needs

    @cached_property
    def scales(self) -> TimeScales:
        return TimeScales(self.plan)

    @cached_property
    def foresight(self) -> Foresight | None:
        return None if self.extended else Foresight(self.plan)

    @cached_property
    def certain(self) -> bool:
        """Whether all replications are the same."""
        return not self.extended and not is_random(self.plan)
