"""Whether two junctions are joined, decided one link at a time.

All that the links so far mean for the rest is which junctions of the frontier reach which, so
the many ways of getting there merge into few states.
"""

from collections.abc import Sequence
from functools import lru_cache

from analytic.diagrams.diagram import TooLargeError

SEVERED, JOINED = -1, -2
_MOST_STATES = 300_000

_State = tuple[int, tuple[tuple[int, int], ...]]
"""As bit masks: the junctions that the source reaches, and those that each other one reaches."""


@lru_cache(maxsize=4)
def decisions(
    links: Sequence[tuple[int, int, bool]], source: int, sink: int, *, directed: bool
) -> list[list[tuple[int, int]]]:
    """Give for each link (tail, head, may it fail), and each state, the next without and with it.

    The next state is its place in the next list, or SEVERED or JOINED. The first is state 0.
    """
    frontiers = [0] * len(links)
    for place in range(len(links) - 1, 0, -1):
        frontiers[place - 1] = frontiers[place] | 1 << links[place][0] | 1 << links[place][1]
    states: dict[_State, int] = {(1 << source, ()): 0}
    table, total = [], 0
    for (tail, head, may_fail), frontier in zip(links, frontiers, strict=True):
        following: dict[_State, int] = {}
        rows = []
        for reached, pairs in states:
            reach = dict(pairs)
            without = _number(reached, reach, frontier, sink, following) if may_fail else SEVERED
            reached = _link(reached, reach, tail, head)
            if not directed:
                reached = _link(reached, reach, head, tail)
            rows.append((without, _number(reached, reach, frontier, sink, following)))
        table.append(rows)
        states = following
        if (total := total + len(states)) > _MOST_STATES:
            raise TooLargeError(f"following its paths takes over {_MOST_STATES:,} states")
    return table


def _link(reached: int, reach: dict[int, int], tail: int, head: int) -> int:
    gained = 1 << head | reach.get(head, 0)
    if reached >> tail & 1:
        return reached | gained
    reach[tail] = reach.get(tail, 0) | gained
    for junction, mask in reach.items():
        if mask >> tail & 1:
            reach[junction] = mask | gained
    return reached


def _number(
    reached: int, reach: dict[int, int], frontier: int, sink: int, states: dict[_State, int]
) -> int:
    """Forget what can no longer matter, and number the state that is left."""
    if reached >> sink & 1:
        return JOINED
    if not reached & frontier:
        return SEVERED
    still_open = frontier & ~reached
    pairs = [
        (junction, kept)
        for junction, mask in sorted(reach.items())
        if junction != sink
        and still_open >> junction & 1
        and (kept := mask & 1 << sink or mask & still_open & ~(1 << junction))
    ]
    return states.setdefault((reached & frontier, tuple(pairs)), len(states))
