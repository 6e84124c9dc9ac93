"""At least k of n independent inputs, which needs no search for a diagram."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from analytic.diagrams.course import Course
from analytic.diagrams.diagram import MOST_NODES, Diagram, Indices, TooLargeError


def vote(count: int, courses: Sequence[Course]) -> Course:
    """Give the course of "at least `count` inputs are down"."""
    total = len(courses)
    if total > 2 and all(course is courses[0] for course in courses):
        return _binomial(count, total, courses[0])
    # Counting the side with the lower threshold keeps series and parallel blocks linear.
    counts_down = count <= total - count + 1
    limit = count if counts_down else total - count + 1
    moving = any(course.flows for course in courses)
    # table[0, j]: j inputs so far are counted. table[1:, j]: the flows of one input, with j others.
    table = np.zeros((3 if moving else 1, limit, courses[0].states.shape[1]))
    table[0, 0] = 1.0
    reached = np.zeros(table.shape[2])
    for done, course in enumerate(courses):
        passed, counted = course.states if counts_down else course.states[::-1]
        reached += table[0, -1] * counted
        before = table[:, : done + 2].copy()
        table[:, : done + 2] *= passed
        table[:, 1 : done + 2] += before[:, :-1] * counted
        if course.flows:
            table[1, : done + 2] += before[0] * course.failure_rate
            table[2, : done + 2] += before[0] * course.repair_rate
    short = table[0].sum(axis=0)
    up, down = (short, reached) if counts_down else (reached, short)
    return Course.of(up, down, *table[1:, -1])


def _binomial(count: int, total: int, course: Course) -> Course:
    spare = total - count
    p, q = np.minimum(course.states, 1.0)
    ways = math.lgamma(total + 1) - math.lgamma(count) - math.lgamma(spare + 1)
    critical = np.exp(ways + special.xlogy(count - 1, q) + special.xlogy(spare, p))
    up, down = special.betainc(spare + 1, count, p), special.betainc(count, spare + 1, q)
    return Course.of(up, down, critical * course.failure_rate, critical * course.repair_rate)


@lru_cache(maxsize=16)
def voting_diagram(count: int, total: int) -> Diagram:
    """Lay out the diagram of a vote: each level has a node for each number still needed."""
    if count * (total - count + 1) > MOST_NODES:
        raise TooLargeError(f"its decision diagram has over {MOST_NODES:,} nodes")
    layers: list[Indices] = []
    by_need = np.zeros(count + 1, dtype=np.int64)
    by_need[0] = 1
    size = 2
    for level in reversed(range(total)):
        needs = np.arange(max(1, count - level), min(count, total - level) + 1)
        layers.append(np.stack([by_need[needs], by_need[needs - 1]], axis=1))
        by_need[needs] = size + np.arange(len(needs))
        size += len(needs)
    return Diagram(layers[::-1], size - 1)
