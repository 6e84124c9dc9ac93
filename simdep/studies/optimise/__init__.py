"""The search for the best settings of a model."""

from simdep.studies.optimise.result import Optimum
from simdep.studies.optimise.study import optimise

__all__ = ["Optimum", "optimise"]
