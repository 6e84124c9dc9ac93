"""How near each marking of a Petri net is to one in which it is down."""

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from simdep.plan.tables import Plan

if TYPE_CHECKING:
    from simdep.plan.markings import Reachability

MOST_MARKINGS = 2_000
MOST_RISK = 0.1  # keeps each failure a clear step up in the danger


class NetRisks(NamedTuple):
    weights: tuple[float, ...] = ()  # by place; with them, a marking's tokens sum to its key
    keys: tuple[float, ...] = ()  # rising
    # For each key, and last for any other: the risk, and then that after each transition.
    risks: tuple[float, ...] = (MOST_RISK,)
    rates: tuple[float, ...] = ()  # of each transition, in the first marking that enables it
    outage: float = 1.0


def markings_for_branches(plan: Plan, unit: int) -> "Reachability | None":
    from simdep.plan.rough_nets import rough_markings  # slow to load, and seldom needed

    return rough_markings(plan, plan.units[unit], MOST_MARKINGS)


@lru_cache(maxsize=32)
def net_risks(found: "Reachability | None", span: float) -> NetRisks:
    """Give each marking the chance of its likeliest way to one that is down."""
    if found is None:
        return NetRisks()
    down, moves = found.firing.is_down(found.markings), found.rates.tocoo()
    exits = np.bincount(moves.row, moves.data * (moves.row != moves.col), down.size)
    exits = np.maximum(exits, 1 / span)
    outage = max(float((1 / exits[down]).max()), 1.0) if down.any() else span
    chances = np.minimum(moves.data * np.minimum(1 / exits[moves.row], outage), MOST_RISK)
    near, before = down.astype(float), np.zeros(down.size)
    while (near > before).any():
        before = near.copy()
        np.maximum.at(near, moves.row, chances * near[moves.col])
    table = np.column_stack([near, found.after_firing(near)]).clip(min=1e-300)
    weights = np.random.default_rng(0).integers(1, 2**30, len(found.markings)).astype(float)
    keys = weights @ found.markings
    order = keys.argsort()
    rates = (found.firings(number)[0] for number in range(table.shape[1] - 1))
    return NetRisks(
        weights=tuple(weights.tolist()),
        keys=tuple(keys[order].tolist()),
        risks=(*table[order].ravel().tolist(), *[MOST_RISK] * table.shape[1]),
        rates=tuple(float(each[(each > 0).argmax()]) for each in rates),
        outage=outage,
    )
