"""What all the experiments of one run have in common."""

from dataclasses import dataclass
from functools import cached_property

from simdep.estimate.estimators.reachability import Reachability, is_random
from simdep.estimate.estimators.timescales import TimeScales
from simdep.plan.capabilities import Consumer, declined
from simdep.plan.tables import Plan


@dataclass(frozen=True)
class RunContext:
    plan: Plan
    seed: int
    producers: tuple[int, ...]  # the nodes whose production the engine accounts for
    extended: bool  # users' processes take part, so the plan does not tell all that can happen
    least_warm_up: float = 0.0  # paired long runs share the longest that any of them needs

    @cached_property
    def scales(self) -> TimeScales:
        return TimeScales(self.plan)

    @cached_property
    def allows_proofs(self) -> bool:
        """Whether the proofs allow for every feature of the plan."""
        return not declined(self.plan, Consumer.PROOFS)

    @cached_property
    def reachability(self) -> Reachability | None:
        return Reachability(self.plan) if self.allows_proofs and not self.extended else None

    @cached_property
    def certain(self) -> bool:
        """Whether all replications are the same."""
        return self.reachability is not None and not is_random(self.plan)
