"""Rivals are timed in turns, so that a machine that speeds up or slows down treats them alike."""

import statistics
import time
from collections.abc import Callable
from functools import partial

from validation.benchmark.workloads import Runner

ROUNDS = 5


def seconds_of(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def in_turns(*works: Callable[[], object]) -> list[float]:
    """Give the median seconds of each."""
    rounds = [[seconds_of(work) for work in works] for _ in range(ROUNDS)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def rates(*entries: tuple[Runner, int]) -> list[float]:
    """Give the replications a second of each runner, once it has compiled what it needs."""
    values = [run(max(count // 4, 2)) for run, count in entries]
    if max(values) > 1.5 * min(values):
        raise RuntimeError(f"the rivals do not simulate the same system: {values}")
    seconds = in_turns(*(partial(run, count) for run, count in entries))
    return [count / each for (_, count), each in zip(entries, seconds, strict=True)]
