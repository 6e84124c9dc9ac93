"""One way in which a plan can go wrong."""

from dataclasses import dataclass

from simdep.estimate.estimators.rare.strata import Draws


@dataclass(frozen=True, slots=True)
class InitiatingEvent:
    name: str
    rate: float
    nodes: tuple[int, ...]  # that it brings down
    outage: float  # for about so long
    draws: Draws | None = None  # that bring it about
    hastened: bool = True  # by branches
    follows: float = 0.0  # the rate of a hastened failure that it may come with
    failures: float = 1.0  # that it adds to those nodes
    fee: float = 0.0
    work: float = 0.0
    crew: int | None = None
    at_start: bool = False
    stock: int | None = None
    stock_outs: float = 0.0  # that it adds there
