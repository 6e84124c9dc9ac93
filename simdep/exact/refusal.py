"""How an exact method declines a model."""

from collections.abc import Mapping, Set

from simdep.plan.capabilities import Consumer, declined
from simdep.plan.indices import Address
from simdep.plan.tables import Plan

_LIMITS = {
    Consumer.PARTS: "which is not solved part by part",
    Consumer.CHAIN: "which a Markov chain cannot hold",
    Consumer.NUMERICAL: "which the numerical solver does not follow",
    Consumer.CUT_SETS: "which a fault tree cannot stand for",
    Consumer.PRISM: "which a PRISM CTMC cannot hold",
}


class NoExactMethod(Exception):
    """No exact answer can be given. The message says what in the model prevents one."""


def refusal_of(unsolved: Mapping[str, str]) -> NoExactMethod:
    """Give the refusal of some measures, each with its reason."""
    return NoExactMethod("\n".join(f"{name}: {why}" for name, why in unsolved.items()))


def require_features(plan: Plan, method: Consumer, within: Set[Address] | None = None) -> None:
    """Refuse a plan, or some of its rows, with any feature that a method does not handle."""
    if use := declined(plan, method, within):
        raise NoExactMethod(f"{use}, {_LIMITS[method]}.")
