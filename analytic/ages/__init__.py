"""Processes whose states carry ages, by the method of supplementary variables. Private.

A process is in one of finitely many `stages`, each with some ages that run. `basis` stands for
what depends on one age by a polynomial, `grid` makes the process a linear system in those terms,
and `flow` solves it. `refinement` bounds the error from results of rising degree.
"""

from analytic.ages.basis import Axis
from analytic.ages.flow import Flow, limit, powers
from analytic.ages.grid import Grid
from analytic.ages.krylov import Work
from analytic.ages.refinement import Refinement
from analytic.ages.stages import END, Move, Reading, Stage, lasting, without_idle_axes

__all__ = [
    "END",
    "Axis",
    "Flow",
    "Grid",
    "Move",
    "Reading",
    "Refinement",
    "Stage",
    "Work",
    "lasting",
    "limit",
    "powers",
    "without_idle_axes",
]
