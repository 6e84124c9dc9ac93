"""Distributions of lives and other durations, precise in both tails, and integrals over them."""

from analytic.lifetimes.base import Lifetime
from analytic.lifetimes.composite import Aged, FirstOf, Mixture, Overhauled
from analytic.lifetimes.families import (
    Discrete,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Triangular,
    Uniform,
    Weibull,
)
from analytic.lifetimes.quadrature import PrecisionError, area_under, integrate

__all__ = [
    "Aged",
    "Discrete",
    "Exponential",
    "FirstOf",
    "Gamma",
    "Lifetime",
    "Lognormal",
    "Mixture",
    "Normal",
    "Overhauled",
    "PrecisionError",
    "Triangular",
    "Uniform",
    "Weibull",
    "area_under",
    "integrate",
]
