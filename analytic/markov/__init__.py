"""Finite Markov chains, solved to six significant digits in every probability or not at all."""

from analytic.markov._chains import ContinuousChain, DiscreteChain, FirstPassage
from analytic.markov._limits import AccuracyError, SolverError, TooLargeError
from analytic.markov._phases import Cycle, Phase
from analytic.markov._uniformisation import Run

__all__ = [
    "AccuracyError",
    "ContinuousChain",
    "Cycle",
    "DiscreteChain",
    "FirstPassage",
    "Phase",
    "Run",
    "SolverError",
    "TooLargeError",
]
