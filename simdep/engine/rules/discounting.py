"""Stretches of time, each moment of them discounted to time 0."""

import math

from simdep.engine.rules.world import World


def present_length(world: World, start: float) -> float:
    return present_span(world, start, world.now)


def present_span(world: World, start: float, end: float) -> float:
    rate = world.books.discount_rate
    if rate == 0.0:
        return end - start
    discount = math.exp(-rate * (world.origin + start))
    return discount * -math.expm1(-rate * (end - start)) / rate
