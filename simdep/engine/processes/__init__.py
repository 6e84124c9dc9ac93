"""The engine made of SimPy processes, which users can add to."""

from simdep.engine.processes.engine import ProcessEngine
from simdep.engine.processes.plant import Plant, PlantProcess

__all__ = ["Plant", "PlantProcess", "ProcessEngine"]
