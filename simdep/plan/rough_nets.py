"""A Petri net as a rough state machine, to set warm-ups and steer effort. No estimate rests on it.

Every time is taken as exponential, and each node that the net reads as failing on its own.
"""

from dataclasses import replace
from functools import lru_cache

from simdep.model.errors import ModelError
from simdep.plan.distributions import exponential
from simdep.plan.indices import held_in
from simdep.plan.laws import Law
from simdep.plan.markings import Reach, Reachability, TooManyMarkingsError
from simdep.plan.net_faults import marked
from simdep.plan.net_firing import Firing
from simdep.plan.net_rows import NetArc, NetTransition, constant
from simdep.plan.net_values import value_in
from simdep.plan.tables import Machine, Net, Plan, Transition, Unit

_MACHINE_STATES = 200


def rough_markings(plan: Plan, unit: Unit, limit: int) -> Reachability | None:
    """Give about `limit` markings nearest to the start, unless the net has a fault among them."""
    net = unit.net
    assert net is not None
    changes = []
    for place, node in enumerate(net.reads, len(net.places)):
        if times := [
            t for index in plan.units_beneath(node) for t in mean_times(plan.units[index])
        ]:
            arc = (NetArc(place, constant(1.0)),)
            changes.append(NetTransition(name="", takes=arc, rate=constant(1 / max(times))))
            rate = constant(1 / min(times))
            changes.append(NetTransition(name="", unless=arc, gives=arc, rate=rate))
    alone = replace(net, transitions=(*net.transitions, *changes), reads=(0,) * len(net.reads))
    return _search(alone, limit)


@lru_cache(maxsize=32)
def _search(net: Net, limit: int) -> Reachability | None:
    firing = Firing(Unit("", "", (), net=net))
    try:
        found = Reachability(firing, (*net.tokens, *[1] * len(net.reads)), Reach.NEAR, limit)
        firing.is_down(found.markings)
    except (ModelError, TooManyMarkingsError):
        return None
    return found


def mean_times(unit: Unit) -> list[float]:
    """List the means of a unit's times. A net's rates are taken with a token in every place."""
    times = [law.rough_mean for law in held_in(unit, Law)]
    if net := unit.net:
        tokens = (*(max(n, 1) for n in net.tokens), *[1] * len(net.reads))
        rates = (value_in(t.rate, tokens) for t in net.transitions if not (t.priority or t.after))
        times += (1 / rate for rate in rates if rate > 0)
    return [time for time in times if 0 < time < 1e100]


def rough_machine(plan: Plan, unit: Unit) -> Machine | None:
    """Give a state for each tangible marking, if they are few."""
    found = rough_markings(plan, unit, _MACHINE_STATES)
    return _machine(found) if found and found.is_whole else None


@lru_cache(maxsize=32)
def _machine(found: Reachability) -> Machine:
    rates, net = found.rates.tocoo(), found.firing.net
    moves = zip(rates.row.tolist(), rates.col.tolist(), rates.data.tolist(), strict=True)
    return Machine(
        states=tuple(f"({marked(net, tokens)})" for tokens in found.markings.T.tolist()),
        up=tuple((~found.firing.is_down(found.markings)).tolist()),
        start=int(found.start.argmax()),
        transitions=tuple(
            Transition(a, b, exponential(1 / r)) for a, b, r in moves if a != b and r
        ),
    )
