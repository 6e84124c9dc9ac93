"""Which failures a sequence or a mutual exclusion bars, and those that wait meanwhile."""

from collections.abc import Iterable
from itertools import pairwise

from simdep.exact.chain.instant import Instant
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import Imposed, State
from simdep.plan.tables import Failure, Kind, Restriction


def is_barred(scope: Scope, state: State, unit: int) -> bool:
    restrictions, blocks = scope.held[unit]
    falling = {unit} - state.down
    for block in blocks:
        is_reached = block not in state.down and not falling.isdisjoint(scope.members[block])
        if is_reached and _would_fall(scope, state, block, falling):
            falling.add(block)
    return any(_would_break(each, state.down, falling) for each in restrictions)


def _would_fall(scope: Scope, state: State, block: int, falling: set[int]) -> bool:
    node = scope.plan.nodes[block]
    left = [member for member in node.members if member not in state.down and member not in falling]
    if node.kind is Kind.STANDBY:
        left = [m for m in left if m not in state.posts or state.posts[m].block == node.detail]
    if node.kind is not Kind.ORDER:
        return len(left) < node.need
    first, *others = node.members
    if node.first_alone:
        tied = node.exclusive and not falling.isdisjoint(others)
        return first in falling and state.down.isdisjoint(others) and not tied
    late = (a in falling and (node.exclusive or b in state.down) for a, b in pairwise(node.members))
    return not (left or state.late[block] or any(late))


def _would_break(restriction: Restriction, down: set[int], falling: set[int]) -> bool:
    members = restriction.members
    fallen = [member in down or member in falling for member in members]
    if restriction.ordered:
        return any(m in falling and not all(fallen[:place]) for place, m in enumerate(members))
    return sum(fallen) > 1 and not falling.isdisjoint(members)


def hold(now: Instant, failures: Iterable[Failure], *, known: bool, waits: bool) -> list[Failure]:
    """Set aside the failures of the units that a restriction can hold back. Give the others."""
    others = []
    for failure in failures:
        earlier = now.state.conditions[failure.unit].imposed
        if failure.unit not in now.scope.held:
            others.append(failure)
        elif earlier is None or (waits and not earlier.waits):
            now.state.change(failure.unit, imposed=Imposed(failure.mode, known, waits))
    return others


def is_released(now: Instant, unit: int) -> bool:
    condition = now.state.conditions[unit]
    return bool(condition.imposed) and condition.up and not is_barred(now.scope, now.state, unit)


def drop_barred_shocks(now: Instant) -> None:
    for unit in now.scope.held:
        if (imposed := now.state.conditions[unit].imposed) and not imposed.waits:
            now.state.change(unit, imposed=None)
