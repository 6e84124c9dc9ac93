"""Ratios of expected values, which may be 0."""

import math


def ratio(above: float, below: float) -> float:
    if below:
        return above / below
    return math.inf if above else math.nan
